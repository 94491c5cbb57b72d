"""Connections and transactions."""

import atexit
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DataError, DBAPIError, IntegrityError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from service.core.database_url import SQLITE
from service.storage import faults, sqlite_files
from service.storage.faults import DatabaseUnavailableError
from service.storage.schema import migrate

__all__ = ["Database", "DatabaseUnavailableError", "close_databases", "open_database"]

_LOCK_WAIT = "7s"
_opened: dict[str, "Database"] = {}


class Database:
    """Our tables, brought up to date. They are in PostgreSQL's `schema`, or SQLite's `file`."""

    def __init__(self, url: str, *, as_it_is: bool = False) -> None:
        self.is_sqlite, self._url = url.startswith(SQLITE), url
        self.file = Path(url.removeprefix(SQLITE)) if self.is_sqlite else None
        self.schema: str | None = None
        self.on_close: list[Callable[[], None]] = []
        if self.file:
            self.engine = sqlite_files.file_engine(self.file)
            with self._transaction("PRAGMA journal_mode = WAL"):
                pass
        else:
            from service.storage import postgres  # Its driver is slow to import.

            self.engine = postgres.server_engine(url)
            with self.reading() as connection:
                self.schema = postgres.find_schema(connection, url)
        if not as_it_is:
            with self.writing() as connection:
                migrate(connection)

    @property
    def url(self) -> str:
        return self.engine.url.render_as_string(hide_password=False)

    def upsert(
        self, table: Table, key: Mapping[str, Any], row: Mapping[str, Any], *changing: str
    ) -> None:
        """Adds the row, or if its key is there, replaces the `changing` columns."""
        insert = (sqlite if self.is_sqlite else postgresql).insert(table).values(**key, **row)
        changes = {name: row[name] for name in changing}
        with self.writing() as connection:
            connection.execute(insert.on_conflict_do_update(index_elements=list(key), set_=changes))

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
    def snapshot(self) -> Iterator[Connection]:
        """Every statement sees the database as the first did, and no writer has to wait."""
        with self.reading() as connection:
            if not self.is_sqlite:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection

    @contextmanager
    def naming_faults(self) -> Iterator[None]:
        """Turns the driver's errors into a 503 that names the cause."""
        try:
            yield
        except PoolTimeoutError as error:
            raise faults.unavailable(error, "every connection is busy") from error
        except UnicodeEncodeError as error:
            if self.is_sqlite or error.encoding == "utf-8":
                raise
            raise DatabaseUnavailableError(faults.NOT_UNICODE.format("not UTF8")) from error
        except DBAPIError as error:
            cause = self._cause(error.orig or error)
            if isinstance(error, IntegrityError | DataError) and "UTF8" not in cause:
                raise
            raise faults.unavailable(error.orig or error, cause) from error

    def close(self) -> None:
        """Leaves a SQLite file standing alone. The database can still be used afterwards."""
        if self.file:
            for close_other_connections in self.on_close:
                close_other_connections()
            self.engine.dispose()
            sqlite_files.fold_in_log(self.file)

    def _cause(self, error: BaseException) -> str:
        if self.file:
            return sqlite_files.sqlite_cause(error, self.file)
        from service.storage.postgres import names_a_database

        cause = faults.postgres_cause(error)
        unnamed = cause.endswith("does not exist") and not names_a_database(self._url)
        return faults.NO_DATABASE if unnamed else cause

    @contextmanager
    def _transaction(self, sqlite_opening: str) -> Iterator[Connection]:
        with self.naming_faults(), self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql(sqlite_opening)
            elif self.schema:
                # So that another schema's `jobs`, earlier on the search path, is never taken.
                name = self.engine.dialect.identifier_preparer.quote_identifier(self.schema)
                # A session would go on waiting for a lock after we had given it up as silent.
                connection.exec_driver_sql(
                    f"SET LOCAL search_path = {name}; SET LOCAL lock_timeout = '{_LOCK_WAIT}'"
                )
            yield connection


def open_database(url: str) -> Database:
    """The process's own, opened on first use."""
    return _opened.get(url) or _opened.setdefault(url, Database(url))


@atexit.register
def close_databases() -> None:
    for database in list(_opened.values()):
        database.close()
