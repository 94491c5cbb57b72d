"""Connections to PostgreSQL that give up on a silent server, and the schema that we use there."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import psycopg
from psycopg.abc import RV, PQGen
from psycopg.conninfo import conninfo_attempts
from sqlalchemy import Connection, Engine, create_engine, event, make_url, text

from service.storage.faults import NO_DATABASE, NOT_UNICODE, DatabaseUnavailableError

_log = logging.getLogger("outlast")

# A call meets at worst one silent connection and then one failure to connect: 13 seconds.
SILENCE_SECONDS, CONNECT_SECONDS = 8, 5
_PAUSE_SECONDS = 1
# Otherwise a machine that vanished in a transaction would hold its job's lock for hours.
_IDLE_SETTING, _IDLE_LIMIT = "idle_in_transaction_session_timeout", "60s"


class _Outage:
    """While the server is silent, one thread at a time tries it, and the rest fail at once.

    Otherwise each waiting request would sit out its own timeout, one after another.
    """

    def __init__(self) -> None:
        self.is_on, self._next_try, self._trying = False, -math.inf, threading.Lock()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        is_trial = self.is_on
        if is_trial and (time.monotonic() < self._next_try or not self._trying.acquire(False)):
            raise psycopg.OperationalError("connection failed: the server is still silent")
        try:
            yield
            self.is_on = False
        except psycopg.errors.ConnectionTimeout:
            self.is_on, self._next_try = True, time.monotonic() + _PAUSE_SECONDS
            raise
        finally:
            if is_trial:
                self._trying.release()


class _WatchedConnection(psycopg.Connection[Any]):
    """A frozen server keeps its sockets open, so neither libpq nor TCP would ever time out."""

    outage: _Outage

    def wait(self, gen: PQGen[RV], *arguments: Any, **options: Any) -> RV:
        return super().wait(self._watched(gen), *arguments, **options)

    def _watched(self, steps: PQGen[RV]) -> PQGen[RV]:
        """Psycopg resumes `steps` ten times a second, with nothing `ready` if nothing has come."""
        last_heard = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    last_heard = time.monotonic()
                elif time.monotonic() - last_heard > SILENCE_SECONDS:
                    self.outage.is_on = True
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"no answer came for {SILENCE_SECONDS} seconds")
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]


@cache
def server_engine(url: str) -> Engine:
    """The process's engine for a URL, which the queue shares. The URL's own options all hold."""
    engine = create_engine(
        url, pool_pre_ping=True, pool_timeout=CONNECT_SECONDS, hide_parameters=True
    )
    outage = _Outage()

    @event.listens_for(engine, "do_connect")
    def connect(dialect: Any, record: Any, arguments: Any, options: dict[str, Any]) -> Any:
        with outage.attempt():
            return _connect(options, outage)

    # Not as an option of the connection, which PgBouncer refuses, nor for a session that it shares.
    if _IDLE_SETTING not in str(engine.url.query.get("options")):

        @event.listens_for(engine, "begin")
        def limit_idling(connection: Connection) -> None:
            if connection.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
                connection.exec_driver_sql(f"SET LOCAL {_IDLE_SETTING} = '{_IDLE_LIMIT}'")

    return engine


def _connect(options: dict[str, Any], outage: _Outage) -> _WatchedConnection:
    places: dict[str, Any] = {
        name: options[name] for name in ("host", "hostaddr", "port") if name in options
    }
    # The timeout is for each address in turn, and libpq takes none under two seconds.
    defaults: dict[str, Any] = {
        "connect_timeout": max(CONNECT_SECONDS // len(conninfo_attempts(places)), 2)
    }
    # A pooler may run the next transaction in a session that lacks a prepared statement.
    connection = _WatchedConnection.connect(prepare_threshold=None, **defaults | options)
    connection.outage = outage
    if connection.info.parameter_status("client_encoding") == "SQL_ASCII":
        connection.close()
        raise DatabaseUnavailableError(NOT_UNICODE.format("SQL_ASCII"))
    return connection


def names_a_database(url: str) -> bool:
    """Without a name, libpq takes one from its own settings, or else the user's."""
    address = make_url(url)
    named = address.database or address.query.keys() & {"dbname", "service"}
    defaults = psycopg.pq.Conninfo.get_defaults()
    return bool(
        named or any(item.val for item in defaults if item.keyword in (b"dbname", b"service"))
    )


def find_schema(connection: Connection, url: str) -> str:
    """The schema that has our tables, or that they are to be made in."""
    if schema := _schema_of(connection, "outlast_schema") or _released_schema(connection):
        return schema
    if not names_a_database(url):
        raise DatabaseUnavailableError(NO_DATABASE)
    if not (schema := connection.scalar(text("SELECT current_schema()"))):
        raise DatabaseUnavailableError(
            "no schema on its search_path exists, or may be used; create the one that it names"
        )
    return str(schema)


def _released_schema(connection: Connection) -> str | None:
    """Schema version 2 ignored the URL's `search_path`, and left tables on the default one."""
    source = text("SELECT source FROM pg_settings WHERE name = 'search_path'")
    if connection.scalar(source) != "client":
        return None
    usable = text(
        "SELECT format('%I.outlast_schema', nspname) FROM pg_namespace "
        "WHERE nspname IN (current_user, 'public') AND has_schema_privilege(oid, 'USAGE') "
        "ORDER BY nspname = 'public'"
    )
    readable = text("SELECT has_table_privilege(to_regclass(:table), 'SELECT')")
    for table in connection.scalars(usable).all():
        if connection.scalar(readable, {"table": table}):
            row = connection.execute(text(f"SELECT * FROM {table}")).mappings().first()
            if row and row.get("created_as", 2) <= 2:
                _log.warning(
                    "Using an earlier release's %s, though search_path leads elsewhere", table
                )
                return _schema_of(connection, table)
    return None


def _schema_of(connection: Connection, table: str) -> str | None:
    query = text(
        "SELECT nspname FROM pg_class JOIN pg_namespace ON relnamespace = pg_namespace.oid "
        "WHERE pg_class.oid = to_regclass(:table)"
    )
    schema: str | None = connection.scalar(query, {"table": table})
    return schema
