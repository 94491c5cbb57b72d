"""Our tables, and the migrations that bring any released version of them up to date."""

from collections.abc import Callable

from sqlalchemy import (
    Column,
    Connection,
    Double,
    Integer,
    MetaData,
    String,
    Table,
    Text,
    insert,
    select,
    text,
    update,
)

from service.errors import ServiceError

_metadata = MetaData()
# Any constant will do, if every process uses the same.
_MIGRATION_LOCK = 0x0071A57

version = Table("outlast_schema", _metadata, Column("version", Integer, nullable=False))

uploads = Table(
    "uploads",
    _metadata,
    Column("owner", String(64), primary_key=True),
    Column("id", String(64), primary_key=True),
    Column("kind", String(16), nullable=False),
    Column("created_at", Double, nullable=False),
    Column("entry", Text, nullable=False),
    Column("content", Text, nullable=False),
)


def _first_tables(connection: Connection) -> None:
    uploads.create(connection)


# The version is the number of these that have run. Append only. Before changing a table above,
# give the migration that creates it a copy of its old definition.
MIGRATIONS: tuple[Callable[[Connection], None], ...] = (_first_tables,)


def migrate(connection: Connection) -> None:
    """Within a writing transaction, so that processes that start together migrate once."""
    if connection.dialect.name == "postgresql":
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
    version.create(connection, checkfirst=True)
    held = connection.scalar(select(version.c.version))
    if held is None:
        connection.execute(insert(version).values(version=(held := 0)))
    if held > len(MIGRATIONS):
        raise ServiceError(
            f"the database has schema version {held}, from a later Outlast than this one, which "
            f"knows up to {len(MIGRATIONS)}; upgrade Outlast",
            503,
        )
    for migration in MIGRATIONS[held:]:
        migration(connection)
    connection.execute(update(version).values(version=len(MIGRATIONS)))
