"""What is said, and what is still found, when the database is not as we would have it."""

import getpass
import os
import shutil
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest
from prometheus_client import generate_latest
from sqlalchemy import event

from benchmarks.server import free_port, has_ended, serving, wait_until
from service.core.errors import ServiceError
from service.core.settings import Settings
from service.routes.metrics import Metrics
from service.storage import database, faults, schema
from service.storage.access import Access
from service.storage.database import Database, open_database
from service.storage.uploads import Upload, UploadStore
from tests.batches import expected, finished, item, submit
from tests.postgres import ADMIN_URL, freezable, needs_postgres, new_database, sql


def uploads(url):
    return UploadStore(Access(Settings(database_url=url).database), "lt")


def refusal(url, entry="{}"):
    with pytest.raises(ServiceError) as caught:
        uploads(url).put(Upload(entry, "[1]" * 10_000))
    assert caught.value.status == 503
    return str(caught.value)


def metrics(url):
    return generate_latest(Metrics(Settings(database_url=url), int, int).registry).decode()


@pytest.fixture(autouse=True)
def no_earlier_full_disk(monkeypatch):
    monkeypatch.setattr(faults, "_last_full", float("-inf"))


@pytest.fixture
def file_url(tmp_path):
    return f"sqlite:///{tmp_path / 'outlast.sqlite'}"


def test_an_old_sqlite_is_named(file_url, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    assert "SQLite 3.31.1, and 3.35 or later is needed" in refusal(file_url)


def test_anothers_table_in_the_file_is_named_and_left_alone(file_url, tmp_path):
    with closing(sqlite3.connect(tmp_path / "outlast.sqlite")) as connection:
        connection.execute("CREATE TABLE jobs (title)")
        assert "table named 'jobs' that is not Outlast's" in refusal(file_url)
        assert connection.execute("SELECT name FROM sqlite_master").fetchall() == [("jobs",)]


def test_a_full_file_is_named_and_shows_in_the_metrics(file_url):
    engine = open_database(file_url).engine
    assert "outlast_database_full 0.0" in metrics(file_url)
    event.listen(engine, "checkout", lambda raw, *_: raw.execute("PRAGMA max_page_count = 1"))
    assert "disk is full" in refusal(file_url)
    assert "outlast_database_full 1.0" in metrics(file_url)
    assert "outlast_database_free_bytes" in metrics(file_url)


@needs_postgres
def test_a_full_server_is_named_and_shows_in_the_metrics():
    uploads(url := new_database())
    sql(
        url,
        "CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'",
        "CREATE TRIGGER fail BEFORE INSERT ON uploads EXECUTE FUNCTION fail()",
    )
    assert "disk is full" in refusal(url)
    assert "outlast_database_full 1.0" in metrics(url)


@needs_postgres
def test_each_fault_of_a_servers_set_up_is_named():
    server, other = ADMIN_URL.rpartition("/")[0], "TEMPLATE template0 LOCALE 'C' ENCODING"
    sql(taken := new_database(), "CREATE TABLE uploads (name text)")
    assert "table named 'uploads' that is not Outlast's" in refusal(taken)
    assert "no schema on its search_path" in refusal(f"{taken}?options=-csearch_path=nowhere")
    assert "URL names no database" in refusal(server)
    assert "URL names does not exist" in refusal(f"{server}/nowhere")
    assert "encoding is SQL_ASCII" in refusal(new_database(f"{other} 'SQL_ASCII'"))
    assert "encoding is not UTF8" in refusal(new_database(f"{other} 'LATIN1'"), '"生命表"')


@needs_postgres
def test_a_session_is_not_left_waiting_for_a_lock(monkeypatch):
    monkeypatch.setattr(database, "_LOCK_WAIT", "50ms")
    uploads(url := new_database())
    with psycopg.connect(url) as other:
        other.execute("LOCK TABLE uploads")
        assert "holds a lock" in refusal(url)


@needs_postgres
def test_a_list_of_hosts_is_tried_in_turn():
    url = new_database().replace("@", f"@127.0.0.1:{free_port()},")
    assert uploads(f"{url}?target_session_attrs=read-write").entries() == []


@needs_postgres
def test_the_urls_search_path_is_honoured_and_keeps_two_outlasts_apart():
    sql(url := new_database(), "CREATE SCHEMA second")
    uploads(url).put(Upload("first", "[1]"))
    uploads(f"{url}?options=-csearch_path=second").put(Upload("second", "[1]"))
    assert sql(url, "SELECT entry FROM public.uploads") == [("first",)]
    assert sql(url, "SELECT entry FROM second.uploads") == [("second",)]


@needs_postgres
@pytest.mark.parametrize("path", ["app", "app,public"])
def test_tables_that_version_2_put_in_public_are_still_found(path, monkeypatch):
    sql(url := new_database(), "CREATE SCHEMA app", "CREATE TABLE app.uploads (name text)")
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", schema.MIGRATIONS[:2])
        Database(Settings(database_url=url).database)
    sql(url, "INSERT INTO uploads VALUES ('', 'lt_1', 'lt', 0, 'released', '[1]')")
    for start in ("first", "next"):
        assert uploads(
            f"{url}?options=-csearch_path={path}&application_name={start}"
        ).entries() == ["released"]


@pytest.fixture(scope="module")
def pooled(tmp_path_factory, stop_for_lack):
    """A new database by way of PgBouncer, which gives each transaction to any of two sessions."""
    if not (program := shutil.which("pgbouncer", path=f"{os.defpath}:/usr/sbin:/usr/local/bin")):
        stop_for_lack("needs pgbouncer")
    address, _, name = new_database().rpartition("/")
    port, settings = free_port(), tmp_path_factory.mktemp("pooler") / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\n{name} = host=127.0.0.1 port={address.rpartition(':')[2]} user=outlast\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = any\npool_mode = transaction\nserver_round_robin = 1\n"
        + "user = nobody\n"
        * (getpass.getuser() == "root")
    )
    with subprocess.Popen([program, "--quiet", settings]) as pooler:
        yield f"postgresql://outlast@127.0.0.1:{port}/{name}"
        pooler.kill()


@needs_postgres
def test_jobs_run_through_a_pooler_and_a_silent_database_holds_up_no_answer_and_no_stop(pooled):
    with (
        freezable(pooled) as (url, frozen),
        serving(1, database_url=url, drain_seconds=1) as server,
        ThreadPoolExecutor(60) as threads,
    ):
        client, items = server.client, [item(number) for number in range(3)]
        assert finished(client, submit(client, items)) == expected(items)
        frozen.set()
        *listed, measured = threads.map(client.get, ["/v1/jobs"] * 59 + ["/metrics"])
        assert {answer.status_code for answer in listed} == {503}
        assert "outlast_database_up 0.0" in measured.text
        assert client.post("/v1/irr", json=items[0]["input"]).status_code == 200
        children = server.process.children()
        threads.submit(client.post, "/v1/jobs", json=items)
        server.process.send_signal(signal.SIGINT)
        wait_until(lambda: all(map(has_ended, [server.process, *children])), seconds=30)
