"""Connections and transactions."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from http import HTTPStatus
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine
from sqlalchemy.exc import DBAPIError

from service.errors import ServiceError
from service.settings import SQLITE
from service.storage.schema import migrate

_LOCK_WAIT_SECONDS = 30


class DatabaseUnavailableError(ServiceError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"the database cannot be used: {cause}", HTTPStatus.SERVICE_UNAVAILABLE)


class Database:
    def __init__(self, url: str) -> None:
        self.is_sqlite = url.startswith(SQLITE)
        if self.is_sqlite:
            # Not parsed, as a folder's name may hold `?` or `%`.
            address = URL.create("sqlite", database=url.removeprefix(SQLITE))
            _make_folder(Path(url.removeprefix(SQLITE)).parent)
            # Without the driver's own BEGIN, `_transaction` can choose the kind of lock.
            arguments = {"timeout": _LOCK_WAIT_SECONDS, "isolation_level": None}
            self._engine = create_engine(address, connect_args=arguments, hide_parameters=True)
            with self._transaction("PRAGMA journal_mode = WAL"):
                pass
        else:
            self._engine = create_engine(url, pool_pre_ping=True, hide_parameters=True)
        with self.writing() as connection:
            migrate(connection)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """SQLite's write lock is taken at once: one taken after a read fails without waiting."""
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    @contextmanager
    def _transaction(self, sqlite_opening: str) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                if self.is_sqlite:
                    connection.exec_driver_sql(sqlite_opening)
                yield connection
        except DBAPIError as error:
            raise DatabaseUnavailableError(str(error.orig).partition("\n")[0]) from error


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        cause = f"{error.strerror} for its folder; set OUTLAST_DATA_DIR to one that can be written"
        raise DatabaseUnavailableError(cause) from error


@cache
def open_database(url: str) -> Database:
    return Database(url)
