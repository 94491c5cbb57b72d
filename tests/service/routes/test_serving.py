"""One server's life as systemd would give it, from its start to its stop."""

import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from benchmarks.server import children_running, free_port, has_ended, running, serving, wait_until
from tests.batches import ENDLESS, item, one_value, submit
from tests.requests import paper, run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("serving")


@pytest.fixture(scope="module")
def lone(folder):
    (folder / "signal.py").write_text("open('was run', 'w').close()")
    settings = {"data_dir": folder, "batch_workers": 0, "drain_seconds": 60}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        with serving(workers=1, **settings) as server:
            yield server


def test_a_signal_to_the_group_as_the_first_worker_starts_is_a_clean_stop(tmp_path):
    with (
        (tmp_path / "log").open("wb") as log,
        running("serve", "--port", str(free_port()), log=log, data_dir=tmp_path) as process,
    ):
        wait_until(lambda: children_running(process, "spawn_main"), pause=0.03)
        os.killpg(process.pid, signal.SIGTERM)
        wait_until(lambda: has_ended(process), seconds=30)
    assert '"error"' not in (tmp_path / "log").read_text()


def test_no_module_in_the_working_folder_is_run(lone, folder):
    assert not (folder / "was run").exists()


def test_it_stays_healthy_while_it_replaces_the_worker_of_a_client_that_left(lone):
    (before,) = lone.workers()
    with pytest.raises(httpx.ReadTimeout):
        lone.client.post("/v1/plans/optimize", json=ENDLESS, timeout=0.5)

    def is_replaced():
        assert lone.client.get("/health").status_code == 200
        return has_ended(before) and lone.warm_workers()

    wait_until(is_replaced)


def test_large_jobs_and_calculations_are_read_elsewhere_and_wait_for_no_solver(lone):
    (solver,) = lone.workers()
    solver.suspend()
    flows = {"cash_flows": [-100, *[0.123456789] * 9000]}
    assert lone.client.post("/v1/irr", json=flows).json() == run("irr", flows)
    key = {"Idempotency-Key": "large"}
    assert len({submit(lone.client, [item(1, body=flows)], headers=key) for _ in range(2)}) == 1
    twice = lone.client.post("/v1/jobs", json=[item(1, body=flows)] * 2)
    assert (twice.status_code, twice.json()["errors"][0]["field"]) == (422, "items[1].id")
    solver.resume()
    assert len(lone.workers()) == 3


def test_a_signal_to_the_whole_group_drains_and_leaves_one_whole_file(lone, folder, tmp_path):
    for number in range(3):
        submit(lone.client, [item(number)])
    stored = len(lone.client.get("/v1/jobs").json())
    with ThreadPoolExecutor(1) as thread:
        slow = paper(claim_ages=[70], method="extensive", simulation={"paths": 150})
        answer = thread.submit(lone.client.post, "/v1/plans/optimize", json=slow)
        wait_until(lambda: any(worker.cpu_percent(0.05) > 20 for worker in lone.workers()), pause=0)
        children = lone.process.children()
        os.killpg(lone.process.pid, signal.SIGTERM)
        assert not answer.done()
    assert answer.result().status_code == 200
    wait_until(lambda: all(map(has_ended, [lone.process, *children])), seconds=30)
    alone = shutil.copy(folder / "outlast.sqlite", tmp_path)
    assert one_value(alone, "SELECT count(*) FROM jobs") == stored
