"""Backing up the uploads and jobs to one SQLite file, and restoring them to either database."""

import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import (
    Connection,
    MetaData,
    Table,
    create_engine,
    func,
    insert,
    inspect,
    select,
    tuple_,
)
from sqlalchemy.exc import DatabaseError

from service.core.database_url import SQLITE, sqlite_url
from service.core.errors import UnreadableError
from service.jobs.housekeeping import DELETED, erase
from service.storage import schema
from service.storage.database import Database, open_database
from service.storage.schema import job_items, job_lanes, jobs, uploads
from service.storage.sqlite_files import NO_ROOM_BYTES, free_bytes

# An upload, a body or a result may be megabytes.
_ROWS_AT_ONCE = 200


@dataclass(frozen=True)
class Contents:
    uploads: int
    jobs: int

    def __str__(self) -> str:
        counts = {"upload": self.uploads, "job": self.jobs}
        return " and ".join(
            f"{count:,} {name}{'s' * (count != 1)}" for name, count in counts.items()
        )


def back_up(url: str, file: Path) -> Contents:
    """Write the database as it stands at one instant. The file appears only once it is whole.

    It changes nothing, so an earlier release can go on with the database, or open the backup.
    """
    live = Path(url.removeprefix(SQLITE)) if url.startswith(SQLITE) else None
    if live and not live.exists():
        raise UnreadableError(f"there is no database at {str(live)!r}; set OUTLAST_DATA_DIR")
    if live and re.sub("-(wal|shm)$", "", str(file.resolve())) == str(live.resolve()):
        raise UnreadableError(f"cannot write {str(file)!r}: it is the database itself")
    try:
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".outlast-backup-") as folder:
            draft = Path(folder) / "outlast.sqlite"
            draft.touch(0o600)
            if live:
                _copy_file(live, draft)
            else:
                _copy_tables(Database(url, as_it_is=True), draft)
            with _opened(draft) as copy:
                contents = _contents(copy)
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(file)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", error)
        raise UnreadableError(f"cannot back up to {str(file)!r}: {cause}") from None
    return contents


def restore(url: str, file: Path) -> tuple[Contents, Contents]:
    """Add what the database lacks, and leave what it has. Returns what was added, and of how much.

    Each job is added whole or not at all, so a restore that is cut short can be run again.
    """
    from service.jobs.queue import open_queue  # DBOS is slow to import.

    with _reading(file) as backup:
        database, queue = open_database(url), open_queue(url)
        with database.writing() as connection:
            keys = select(uploads.c.owner, uploads.c.id)
            lacking = set(backup.execute(keys)) - set(connection.execute(keys))
            for owner, name in lacking:
                _copy(backup, connection, uploads, uploads.c.owner == owner, uploads.c.id == name)
        added = 0
        for job in backup.execute(select(jobs).where(jobs.c.status != DELETED["status"])).all():
            with database.reading() as connection:
                status = connection.scalar(select(jobs.c.status).where(jobs.c.id == job.id))
            if status not in (None, DELETED["status"]):
                continue
            erase(database, job.id, job.total if status else 0)
            queue.forget_job(job.id)
            with database.writing() as connection:
                _add_job(backup, connection, job._asdict())
                queue.add_lanes(connection, jobs.c.id == job.id)
            added += 1
        return Contents(len(lacking), added), _contents(backup)


def _add_job(backup: Connection, connection: Connection, job: dict[str, Any]) -> None:
    rival = select(jobs.c.id).where(
        jobs.c.owner == job["owner"], jobs.c.key_hash == job["key_hash"]
    )
    if connection.execute(rival).first():  # Its idempotency key has been used again since.
        job["key_hash"] = None
    connection.execute(insert(jobs), job)
    _copy(backup, connection, job_items, job_items.c.job_id == job["id"])
    for lane in backup.execute(select(job_lanes).where(job_lanes.c.job_id == job["id"])):
        # The try that was in progress did not die, so it does not count.
        connection.execute(insert(job_lanes), lane._asdict() | {"runner": None, "tries": 0})


def _copy_file(live: Path, draft: Path) -> None:
    """SQLite's `.backup` starts again whenever a job writes, and so may never end."""
    free, address = free_bytes(live), live.absolute().as_uri()
    # With no room for SQLite's own files, nothing can be writing to it either.
    is_frozen = free is not None and free < NO_ROOM_BYTES and not Path(f"{live}-wal").exists()
    address += "?immutable=1" if is_frozen else ""
    with closing(sqlite3.connect(address, isolation_level=None, uri=True)) as connection:
        connection.execute("VACUUM INTO ?", [str(draft)])


def _copy_tables(database: Database, draft: Path) -> None:
    """At the database's own schema version. The queue is left out, as it can be rebuilt."""
    engine = create_engine("sqlite://", creator=lambda: sqlite3.connect(draft))
    with database.snapshot() as source, engine.begin() as copy:
        if not inspect(source).has_table(schema.version.name, database.schema):
            raise UnreadableError("the database has no tables of Outlast's; check its URL")
        held = source.scalar(select(schema.version.c.version)) or 0
        if held > len(schema.MIGRATIONS):
            raise UnreadableError("the database is from a later Outlast; back it up with that")
        try:
            schema.migrate(copy, up_to=held)
            for table in (uploads, jobs, job_lanes, job_items):
                _copy(source, copy, Table(table.name, MetaData(), autoload_with=copy))
        except DatabaseError as error:
            # The draft's fault is not the database's.
            raise error.orig if isinstance(error.orig, sqlite3.Error) else error from None
    engine.dispose()


def _copy(source: Connection, target: Connection, table: Table, *only: Any) -> None:
    """A few rows at a time in the order of their keys, so that memory stays flat."""
    keys = list(table.primary_key)
    query = page = select(table).where(*only).order_by(*keys).limit(_ROWS_AT_ONCE)
    while rows := [row._asdict() for row in source.execute(page)]:
        target.execute(insert(table), rows)
        page = query.where(tuple_(*keys) > tuple_(*(rows[-1][key.name] for key in keys)))


def _contents(connection: Connection) -> Contents:
    kept = select(func.count()).where(jobs.c.status != DELETED["status"])
    uploaded = connection.scalar(select(func.count()).select_from(uploads))
    return Contents(uploaded or 0, connection.scalar(kept) or 0)


@contextmanager
def _opened(file: Path) -> Iterator[Connection]:
    """A backup, for reading only."""
    # A copy of a live database has its latest writes in the log beside it.
    mode = "mode=ro" if Path(f"{file}-wal").exists() else "immutable=1"
    address = f"{file.absolute().as_uri()}?{mode}"
    engine = create_engine("sqlite://", creator=lambda: sqlite3.connect(address, uri=True))
    try:
        with engine.connect() as connection:
            yield connection
    except DatabaseError as error:
        raise UnreadableError(f"{str(file)!r} is not a whole backup: {error.orig}") from None
    finally:
        engine.dispose()


@contextmanager
def _reading(file: Path) -> Iterator[Connection]:
    """A sound backup at today's schema version. An earlier release's is migrated in a copy."""
    if not file.is_file():
        raise UnreadableError(f"cannot read {str(file)!r}: there is no such file")
    with _opened(file) as connection:
        # Damage that showed only later would be blamed on the database that is being written.
        if connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
            raise UnreadableError(f"{str(file)!r} is not a whole backup: it is damaged")
        if connection.scalar(select(schema.version.c.version)) == len(schema.MIGRATIONS):
            yield connection
            return
        try:
            scratch = tempfile.TemporaryDirectory()
        except OSError:
            raise UnreadableError("an older backup is migrated in a copy; set TMPDIR") from None
        with scratch as folder:
            connection.exec_driver_sql("VACUUM INTO ?", (f"{folder}/outlast.sqlite",))
            copy = Database(sqlite_url(Path(folder) / "outlast.sqlite"))
            with copy.reading() as migrated:
                yield migrated
            copy.close()
