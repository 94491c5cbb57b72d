"""Databases of a test's own on the PostgreSQL that `.ci/with-postgres` starts."""

import os
import selectors
import socket
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest

ADMIN_URL = os.environ.get("OUTLAST_TEST_DATABASE_URL")

needs_postgres = pytest.mark.skipif(
    not ADMIN_URL, reason="needs PostgreSQL; `.ci/with-postgres make test` starts one"
)


def sql(url, *statements):
    """The rows that the last statement gives."""
    with psycopg.connect(url, autocommit=True) as connection:
        for statement in statements:
            cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def new_database(options=""):
    name = f"test_{uuid4().hex}"
    sql(ADMIN_URL, f"CREATE DATABASE {name} {options}")
    return f"{ADMIN_URL.rpartition('/')[0]}/{name}"


@contextmanager
def freezable(url):
    """The URL by way of a relay, and an event that stops the relay with its sockets left open.

    To a client that is a server under SIGSTOP, which other tests could not share.
    """
    parts, frozen, ended = urlsplit(url), threading.Event(), threading.Event()

    def relay():
        with selectors.DefaultSelector() as waiting:
            waiting.register(listener, selectors.EVENT_READ)
            while not ended.wait(0.05 if frozen.is_set() else 0):
                for key, _ in [] if frozen.is_set() else waiting.select(0.05):
                    if key.data is None:
                        pair = (
                            listener.accept()[0],
                            socket.create_connection(("127.0.0.1", parts.port)),
                        )
                        for end, other in (pair, pair[::-1]):
                            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                            waiting.register(end, selectors.EVENT_READ, other)
                        continue
                    with suppress(OSError):
                        if data := key.fileobj.recv(2**16):
                            key.data.sendall(data)
                            continue
                    for end in (key.fileobj, key.data):
                        with suppress(KeyError, ValueError):
                            waiting.unregister(end)
                        end.close()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=relay)
        thread.start()
        try:
            yield url.replace(f":{parts.port}/", f":{listener.getsockname()[1]}/"), frozen
        finally:
            ended.set()
            thread.join()
