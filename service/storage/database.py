"""Connections and transactions."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from http import HTTPStatus
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Table, create_engine
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DataError, DBAPIError, IntegrityError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from service.core.errors import ServiceError
from service.core.settings import SQLITE
from service.storage.schema import migrate

_log = logging.getLogger("outlast")

_LOCK_WAIT_SECONDS = 30
# Without the second, a machine that vanished in a transaction would hold its job's lock for hours.
_POSTGRES_ARGUMENTS = {
    "connect_timeout": 5,
    "options": "-c idle_in_transaction_session_timeout=60s",
}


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
            self._engine = create_engine(
                url, connect_args=_POSTGRES_ARGUMENTS, pool_pre_ping=True, hide_parameters=True
            )
        with self.writing() as connection:
            migrate(connection)

    @property
    def url(self) -> str:
        return self._engine.url.render_as_string(hide_password=False)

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
    def _transaction(self, sqlite_opening: str) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                if self.is_sqlite:
                    connection.exec_driver_sql(sqlite_opening)
                yield connection
        except (IntegrityError, DataError):
            raise
        except (DBAPIError, PoolTimeoutError) as error:
            # The driver's words may name hosts and users, which are not for every client.
            cause = str(getattr(error, "orig", "every connection is busy")).partition("\n")[0]
            _log.warning("The database cannot be used: %s", cause)
            raise DatabaseUnavailableError(
                cause if self.is_sqlite else "it did not answer"
            ) from error


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        cause = f"{error.strerror} for its folder; set OUTLAST_DATA_DIR to one that can be written"
        raise DatabaseUnavailableError(cause) from error


@cache
def open_database(url: str) -> Database:
    return Database(url)
