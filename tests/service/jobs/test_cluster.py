"""The commands and settings of docker-compose.yml, as local processes on a real PostgreSQL."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx
import pytest
import yaml
from sqlalchemy import text

from benchmarks.server import RUNNER, Server, children_running, free_port, running, wait_until
from service.core.settings import Settings
from service.storage.database import open_database
from tests.batches import expected, finished, item, progress, slow_items, submit
from tests.postgres import ADMIN_URL, needs_postgres
from tests.requests import paper

COMPOSE = Path(__file__).parents[3] / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
GIVEN = {"OUTLAST_API_KEYS": "a-key", "OUTLAST_BATCH_WORKERS": "1", "POSTGRES_PASSWORD": "unused"}


def test_the_compose_file_fits_the_schema_and_has_no_default_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*check, COMPOSE], check=True)
    secrets = re.findall(r"\$\{(POSTGRES_PASSWORD|OUTLAST_API_KEYS)(..)", COMPOSE.read_text())
    assert set(secrets) == {("POSTGRES_PASSWORD", ":?"), ("OUTLAST_API_KEYS", ":?")}


@contextmanager
def service(name):
    """On loopback and a free port, until its own health check passes."""
    described, port = SERVICES[name], str(free_port())

    def local(words):
        return [
            re.sub(r"\b[89]000\b", port, word).replace("0.0.0.0", "127.0.0.1") for word in words
        ]

    settings = {
        variable.removeprefix("OUTLAST_").lower(): re.sub(
            r"\$\{(\w+).*?}", lambda m: GIVEN.get(m[1], ""), value
        )
        for variable, value in described["environment"].items()
    }
    assert set(settings) <= set(Settings.model_fields)
    settings |= {"database_url": ADMIN_URL, "workers": 1, "worker_timeout": 2}
    check = [sys.executable, *local(described["healthcheck"]["test"][2:])]
    with running(*local(described["command"]), **settings) as process:
        yield process, port, lambda: not subprocess.run(check, capture_output=True).returncode


@pytest.fixture(scope="module")
def cluster():
    with ExitStack() as stack:
        started = [stack.enter_context(service(name)) for name in ("api", "worker", "worker")]
        (api, port, _), *workers = started
        headers = {"Authorization": "Bearer a-key"}
        client = httpx.Client(
            base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=60, trust_env=False
        )
        wait_until(Server(api, stack.enter_context(client)).warm_workers)
        assert all(is_healthy() for _, _, is_healthy in started)
        yield client, [worker for worker, _, _ in workers]


def runners_with_claims():
    query = text("SELECT count(DISTINCT runner) FROM job_lanes WHERE tries > 0")
    with open_database(Settings(database_url=ADMIN_URL).database).reading() as connection:
        return connection.scalar(query)


@needs_postgres
def test_a_job_survives_a_restart_of_the_database(cluster):
    client, _ = cluster
    table = {"first_age": 60, "death_probabilities": [round(0.01 * 1.1**n, 4) for n in range(45)]}
    body = {"life_table": client.post("/v1/life-tables", json=table).json()["id"], "age": 65}
    items = slow_items(60)
    address = submit(client, [*items, item("upload", "lives/survival", body)])
    assert wait_until(lambda: progress(client, address), pause=0.01) < 60
    subprocess.run(os.environ["OUTLAST_TEST_DATABASE_RESTART"], shell=True, check=True)
    *results, last = finished(client, address)
    assert results == expected(items)
    assert last["output"] == client.post("/v1/lives/survival", json=body).json()
    assert progress(client, address) == 61


@needs_postgres
def test_a_worker_that_never_returns_has_its_items_taken_over(cluster):
    client, (doomed, _) = cluster
    plans = [
        item(seed, "plans/optimize", paper(simulation={"paths": 300, "seed": seed}))
        for seed in range(4)
    ]
    items = plans + slow_items(10)

    def shared_job():
        """A worker that is slow to come back from the restart may miss a job altogether."""
        address = submit(client, items)
        wait_until(lambda: runners_with_claims() == 2 or progress(client, address) == 14)
        return progress(client, address) < 14 and address

    # Each is then loading the solver for its first plan, which takes seconds.
    address = wait_until(shared_job)
    for process in (*children_running(doomed, RUNNER), doomed):
        process.kill()
    assert finished(client, address) == expected(items)
    assert progress(client, address) == 14
