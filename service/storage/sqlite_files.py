"""A database that is a SQLite file."""

import logging
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from sqlalchemy import URL, Engine, create_engine

from service.storage.faults import DISK_IS_FULL, DatabaseUnavailableError

_log = logging.getLogger("outlast")

_LOCK_WAIT_SECONDS = 30
# The queue's statements use RETURNING.
_OLDEST_VERSION = (3, 35)
# With less room than this a write may fail, and SQLite does not always say why.
NO_ROOM_BYTES = 2**20


def file_engine(file: Path) -> Engine:
    """An engine that begins no transaction by itself, so that the caller can choose the lock."""
    if sqlite3.sqlite_version_info < _OLDEST_VERSION:
        raise DatabaseUnavailableError(
            f"this Python has SQLite {'.'.join(map(str, sqlite3.sqlite_version_info))}, and 3.35 "
            "or later is needed; use a newer Python, or set OUTLAST_DATABASE_URL to PostgreSQL"
        )
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        cause = f"{error.strerror} for its folder; set OUTLAST_DATA_DIR to one that can be written"
        raise DatabaseUnavailableError(cause) from error
    # Not parsed from text, as a folder's name may hold `?` or `%`.
    address = URL.create("sqlite", database=str(file))
    arguments = {"timeout": _LOCK_WAIT_SECONDS, "isolation_level": None}
    return create_engine(address, connect_args=arguments, hide_parameters=True)


def free_bytes(file: Path) -> int | None:
    """The room left on the file's disk, or None if its folder is missing."""
    with suppress(OSError):
        return shutil.disk_usage(file.parent).free
    return None


def sqlite_cause(error: BaseException, file: Path) -> str:
    name, free = getattr(error, "sqlite_errorname", ""), free_bytes(file)
    cannot_write = name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN"))
    if name == "SQLITE_FULL" or (cannot_write and free is not None and free < NO_ROOM_BYTES):
        return DISK_IS_FULL
    if name.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY")):
        return f"{error}; set OUTLAST_DATA_DIR to a folder that can be written"
    return str(error).partition("\n")[0]


def fold_in_log(file: Path) -> None:
    """Move what is in the write-ahead log into the file, so that the file stands alone.

    It waits only briefly for other processes, as the last of them to stop does the same.
    """
    address = f"{file.absolute().as_uri()}?mode=rw"
    try:
        with closing(sqlite3.connect(address, 1, uri=True)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    except sqlite3.Error as error:
        if (log := Path(f"{file}-wal")).exists() and log.stat().st_size:
            _log.error("%s is not whole without %s, so keep both: %s", file.name, log.name, error)
