"""Backups, and sharing a database with another DBOS application."""

import json
import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from dbos import DBOS, DBOSClient
from sqlalchemy import create_engine, text
from typer.testing import CliRunner

from benchmarks.server import running, wait_until
from service.cli import commands
from service.core.settings import Settings
from service.jobs.items import read_items
from service.jobs.lanes import Lane
from service.jobs.outcomes import run_item
from service.jobs.results import Results
from service.jobs.store import JobStore
from service.jobs.takeover import Takeover
from service.storage import schema
from service.storage.access import Access
from service.storage.database import Database
from service.storage.uploads import Upload, UploadStore
from tests.batches import expected, item, one_value, slow_items
from tests.postgres import needs_postgres, new_database, sql

KINDS = ["sqlite", pytest.param("postgres", marks=needs_postgres)]


@pytest.fixture
def new_url(tmp_path_factory):
    def make(kind):
        file = tmp_path_factory.mktemp("database") / "outlast.sqlite"
        url = f"sqlite:///{file}" if kind == "sqlite" else new_database()
        return Settings(database_url=url).database

    return make


def jobs(url):
    return JobStore(Access(url), Settings())


def stored(url, items, key=None):
    body = json.dumps(items).encode()
    return jobs(url).submit(body, lambda: read_items(body, 1000), key).id


def work_through(lane):
    lane.take()
    while claimed := lane.claim():
        lane.record({row.position: run_item(row.id, row.operation, row.body) for row in claimed})


def command(url, *arguments):
    return CliRunner().invoke(commands.app, map(str, arguments), env={"OUTLAST_DATABASE_URL": url})


@pytest.mark.parametrize("kind", KINDS)
def test_a_backup_taken_in_mid_job_restores_to_every_item_exactly_once(kind, new_url, tmp_path):
    url, items, file = new_url(kind), slow_items(30), tmp_path / "backup.sqlite"
    UploadStore(Access(url), "lt").put(Upload("生命表", "[1]"))
    job_id = stored(url, items, "tonight")
    held, working = (Lane(jobs(url).database, job_id, number, 0, "gone") for number in (0, 1))
    held.take()
    held.claim()
    with ThreadPoolExecutor(1) as thread:
        thread.submit(work_through, working)
        wait_until(lambda: jobs(url).get(job_id).done, pause=0.001)
        assert command(url, "backup", file).stdout.startswith("Backed up 1 upload and 1 job")
    written = file.read_bytes()

    url = new_url(kind)
    assert command(url, "restore", file).stdout == "Restored 1 upload and 1 job\n"
    assert 0 < jobs(url).get(job_id).done < 30
    with running("worker", database_url=url, batch_workers=1):
        wait_until(lambda: jobs(url).get(job_id).status == "finished")
    lines = b"".join(Results(jobs(url), job_id).json_lines()).splitlines()
    assert list(map(json.loads, lines)) == expected(items)
    assert (jobs(url).get(job_id).done, stored(url, items, "tonight")) == (30, job_id)
    assert UploadStore(Access(url), "lt").entries() == ["生命表"]
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == (written, 0o600)


@pytest.mark.parametrize("kind", KINDS)
def test_a_restore_adds_what_is_lacking_and_changes_nothing_else(kind, new_url, tmp_path):
    url, file = new_url(kind), tmp_path / "backup.sqlite"
    lost, kept = stored(url, [item(1)], "key"), stored(url, [item(2)])
    command(url, "backup", file)
    jobs(url).delete(lost)
    work_through(Lane(jobs(url).database, kept, 0, 0, "runner"))
    later = stored(url, [item(3)], "key")
    assert "Restored 0 uploads and 1 job, of" in command(url, "restore", file).stdout
    statuses = {job.id: job.status for job in jobs(url).latest(None, 0, 9)}
    assert statuses == {lost: "queued", kept: "finished", later: "queued"}


def test_an_earlier_releases_database_is_backed_up_as_it_is_and_restores(
    new_url, tmp_path, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", schema.MIGRATIONS[:2])
        old = Database(f"sqlite:///{tmp_path / 'old.sqlite'}")
    row = {"kind": "lt", "created_at": 0, "entry": "old", "content": "[1]"}
    old.upsert(schema.uploads, {"owner": "", "id": "lt_1"}, row, "entry")
    old.close()
    before, url = old.file.read_bytes(), new_url("sqlite")
    assert command(old.url, "backup", tmp_path / "backup").exit_code == 0
    assert one_value(tmp_path / "backup", "SELECT version FROM outlast_schema") == 2
    assert command(url, "restore", tmp_path / "backup").exit_code == 0
    assert (UploadStore(Access(url), "lt").entries(), old.file.read_bytes()) == (["old"], before)


def test_a_backup_that_would_lose_something_or_hold_nothing_is_refused(new_url, tmp_path):
    url, file = new_url("sqlite"), tmp_path / "notes.txt"
    assert "there is no database at" in command(url, "backup", file).stderr
    live = jobs(url).database.file
    file.write_text("mine")
    for arguments, words in [
        (["backup", file], "add --overwrite"),
        (["backup", live, "--overwrite"], "it is the database itself"),
        (["backup", tmp_path / "missing" / "b"], "No such file or directory"),
        (["restore", file], "is not a whole backup"),
        (["restore", tmp_path / "missing"], "no such file"),
    ]:
        result = command(url, *arguments)
        assert (result.exit_code, words in result.stderr) == (2, True)
    assert (list(tmp_path.iterdir()), file.read_text()) == ([file], "mine")


@needs_postgres
def test_a_database_without_our_tables_is_not_given_any(tmp_path):
    result = command(url := new_database(), "backup", tmp_path / "backup")
    assert "no tables of Outlast's" in result.stderr
    assert sql(url, "SELECT to_regclass('outlast_schema')") == [(None,)]


def test_a_damaged_backup_is_not_blamed_on_the_database(new_url, tmp_path):
    stored(url := new_url("sqlite"), slow_items(20))
    command(url, "backup", file := tmp_path / "backup")
    with file.open("rb+") as written:
        written.seek(-200_000, os.SEEK_END)
        written.write(bytes(100_000))
    assert "is not a whole backup" in command(new_url("sqlite"), "restore", file).stderr


def test_without_settings_it_backs_up_the_users_own_data_folder(tmp_path):
    variables = {name: value for name, value in os.environ.items() if "OUTLAST" not in name}
    variables |= {"HOME": str(tmp_path), "XDG_DATA_HOME": ""}
    program = (
        "from service.storage import access, uploads; from service.cli.entry import main;"
        "uploads.UploadStore(access.current_access(), 'lt').put(uploads.Upload('e', '1')); main()"
    )
    subprocess.run([sys.executable, "-c", program, "backup", tmp_path / "b"], env=variables)
    with closing(sqlite3.connect(tmp_path / "b")) as connection:
        assert connection.execute("SELECT entry FROM uploads").fetchall() == [("e",)]
    assert [file.name for file in tmp_path.rglob("outlast.sqlite*")] == ["outlast.sqlite"]


@pytest.mark.parametrize("kind", KINDS)
def test_an_unnamed_applications_workflows_are_left_alone(kind, new_url):
    url = new_url(kind)
    DBOS.migrate(url)
    other, table = DBOSClient(system_database_url=url), "workflow_status"
    table = table if kind == "sqlite" else f"dbos.{table}"
    with create_engine(url).connect() as connection:
        for status in ("PENDING", "SUCCESS"):
            other.enqueue({"workflow_name": "bill", "queue_name": "bills", "workflow_id": status})
        connection.execute(text(f"UPDATE {table} SET status = workflow_uuid, executor_id = 'x'"))
        connection.commit()
        before = connection.execute(text(f"SELECT * FROM {table}")).all()
        connection.commit()
        Takeover(url, "ours", timeout=1).tend(set())
        assert connection.execute(text(f"SELECT * FROM {table}")).all() == before
    other.destroy()
