"""Backing up the uploads and jobs to one SQLite file, and restoring them to either database."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, create_engine, func, insert, select, tuple_
from sqlalchemy.exc import DatabaseError

from service.core.database_url import SQLITE, sqlite_url
from service.core.errors import UnreadableError
from service.jobs.housekeeping import DELETED, erase
from service.storage import schema
from service.storage.database import Database, open_database
from service.storage.schema import job_items, job_lanes, jobs, uploads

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
    """Write the database as it stands at one instant. The file appears only once it is whole."""
    if url.startswith(SQLITE):
        live = Path(url.removeprefix(SQLITE))
        if not live.exists():
            raise UnreadableError(f"there is no database at {str(live)!r}; set OUTLAST_DATA_DIR")
        if str(file.resolve()).removesuffix("-wal").removesuffix("-shm") == str(live.resolve()):
            raise UnreadableError(f"cannot write {str(file)!r}: it is the database itself")
    database = open_database(url)
    try:
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".outlast-backup-") as folder:
            draft = Path(folder) / "outlast.sqlite"
            draft.touch(0o600)
            (_copy_file if database.file else _copy_tables)(database, draft)
            with _reading(draft) as copy:
                contents = _contents(copy)
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(file)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", error)
        raise UnreadableError(f"cannot write {str(file)!r}: {cause}") from None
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


def _copy_file(database: Database, draft: Path) -> None:
    """SQLite's `.backup` starts again whenever a job writes, and so may never end."""
    with closing(sqlite3.connect(str(database.file), isolation_level=None)) as connection:
        connection.execute("VACUUM INTO ?", [str(draft)])


def _copy_tables(database: Database, draft: Path) -> None:
    """The queue is left out, as it is rebuilt from the jobs."""
    engine = create_engine("sqlite://", creator=lambda: sqlite3.connect(draft))
    with database.snapshot() as source, engine.begin() as copy:
        try:
            schema.migrate(copy)
            for table in (uploads, jobs, job_lanes, job_items):
                _copy(source, copy, table)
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
def _reading(file: Path) -> Iterator[Connection]:
    """A backup, which is never changed: one from an earlier release is migrated in a copy."""
    if not file.is_file():
        raise UnreadableError(f"cannot read {str(file)!r}: there is no such file")
    # A copy of a live database has its latest writes in the log beside it.
    mode = "mode=ro" if Path(f"{file}-wal").exists() else "immutable=1"
    address = f"{file.absolute().as_uri()}?{mode}"
    engine = create_engine("sqlite://", creator=lambda: sqlite3.connect(address, uri=True))
    try:
        with engine.connect() as connection:
            if connection.scalar(select(schema.version.c.version)) == len(schema.MIGRATIONS):
                yield connection
                return
            with tempfile.TemporaryDirectory() as folder:
                connection.exec_driver_sql("VACUUM INTO ?", (f"{folder}/outlast.sqlite",))
                copy = Database(sqlite_url(Path(folder) / "outlast.sqlite"))
                with copy.reading() as migrated:
                    yield migrated
                copy.close()
    except DatabaseError as error:
        raise UnreadableError(f"{str(file)!r} is not a whole backup: {error.orig}") from None
    finally:
        engine.dispose()
