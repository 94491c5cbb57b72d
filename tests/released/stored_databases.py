"""Databases that a release wrote open whole on a real server. `make released` runs this."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from benchmarks.server import running, serving
from tests.batches import finished, results

RELEASED = Path(__file__).resolve().parents[3] / "shared" / "released"
SAMPLES = sorted(RELEASED.glob("stored-*"))
ADMIN_URL = os.environ.get("OUTLAST_TEST_DATABASE_URL")


def psql(url, *arguments):
    command = ["psql", "--quiet", "--no-psqlrc", "--set", "ON_ERROR_STOP=1", url, *arguments]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def assert_holds(released, now, tolerance=0):
    """Every released field has its value. A later release may add fields."""
    if isinstance(released, dict):
        for name, value in released.items():
            assert_holds(value, now[name], tolerance)
    elif isinstance(released, list):
        for pair in zip(released, now, strict=True):
            assert_holds(*pair, tolerance)
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=tolerance, abs=0)
    else:
        assert now == released


@pytest.fixture(params=SAMPLES, ids=lambda folder: folder.name)
def sample(request):
    return request.param


@pytest.fixture(params=["sqlite", "postgres"])
def restored(request, sample, tmp_path, stop_for_lack):
    """The settings that open a copy of the sample, and what it should hold."""
    settings = {"data_dir": tmp_path, "job_retention_days": 0}
    if request.param == "sqlite":
        shutil.copyfile(sample / "outlast.sqlite", tmp_path / "outlast.sqlite")
        return settings, json.loads((sample / "expected.json").read_text("utf-8"))
    if not ADMIN_URL:
        stop_for_lack("needs PostgreSQL; `.ci/with-postgres make released` starts one")
    name = sample.name.replace("-", "_")
    psql(ADMIN_URL, "-c", f"DROP DATABASE IF EXISTS {name}", "-c", f"CREATE DATABASE {name}")
    url = f"{ADMIN_URL.rpartition('/')[0]}/{name}"
    psql(url, "--file", sample / "postgres.sql")
    expected = json.loads((sample / "expected-postgres.json").read_text("utf-8"))
    return settings | {"database_url": url}, expected


def test_there_are_samples():
    assert SAMPLES, "the released databases are not in ../shared/released"


def test_uploads_and_jobs_are_as_they_were_and_an_unfinished_job_goes_on(restored):
    settings, expected = restored
    with serving(1, batch_workers=0, **settings) as server:
        client = server.client
        for kind in ("life_tables", "populations"):
            route = f"/v1/{kind.replace('_', '-')}"
            listed = {entry["id"] for entry in client.get(route).json()}
            for upload in expected[kind]:
                assert upload["id"] in listed
                assert_holds(upload["get"], client.get(f"{route}/{upload['id']}").json())
        for job in expected["jobs"].values():
            address = f"/v1/jobs/{job['id']}"
            assert_holds(job["get"], client.get(address).json())
            assert results(client, address) == job["results"]
            key = {"Idempotency-Key": job["idempotency_key"]}
            assert (
                client.post("/v1/jobs", content=job["body"], headers=key).json()["id"] == job["id"]
            )

        job = expected["jobs"]["unfinished"]
        address, goal = f"/v1/jobs/{job['id']}", job["should_reach"]
        with running("worker", batch_workers=1, **settings):
            assert_holds(goal["results"], finished(client, address), tolerance=1e-9)
        assert_holds(goal["get_without_finished_at"], client.get(address).json())
