"""Real processes that die, on SQLite."""

import json
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from benchmarks.server import (
    OUTLAST,
    RUNNER,
    children_running,
    has_ended,
    running,
    serving,
    wait_until,
)
from service.core.settings import Settings
from service.jobs.items import read_items
from service.jobs.lanes import Lane
from service.jobs.outcomes import run_item
from service.jobs.queue import open_queue
from service.jobs.results import Results
from service.jobs.store import JobStore
from service.storage.access import Access
from tests.batches import (
    ENDLESS,
    expected,
    finished,
    item,
    mixed_items,
    one_value,
    progress,
    slow_items,
    submit,
)


def test_a_killed_server_leaves_no_solve_running_and_gives_every_item_once_on_restart(tmp_path):
    items, settings = slow_items(40) + mixed_items(), {"data_dir": tmp_path, "worker_timeout": 1}
    with serving(1, **settings) as server, ThreadPoolExecutor(1) as thread:
        address = submit(server.client, items)
        wait_until(lambda: progress(server.client, address))
        # The job is held where it is until a direct request is being solved as well.
        (runner,) = server.runners()
        runner.suspend()
        thread.submit(server.client.post, "/v1/plans/optimize", json=ENDLESS)
        wait_until(server.busy_workers)
        children = server.process.children()
        server.process.kill()
        runner.resume()
    wait_until(lambda: all(map(has_ended, children)), seconds=30)
    # The plan among the last items takes seconds to load, which leaves time to stop before it.
    assert 0 < one_value(tmp_path / "outlast.sqlite", "SELECT done FROM jobs") < 43
    with serving(1, **settings) as server:
        assert finished(server.client, address) == expected(items)
        job, idle = server.client.get(address).json(), server.workers()
    assert (len(idle), psutil.wait_procs(idle, timeout=10)[1]) == (1, [])
    assert (job["done"], job["failed"]) == (43, 2)


@pytest.fixture
def store(tmp_path):
    settings = Settings(data_dir=tmp_path)
    return JobStore(Access(settings.database), settings)


def stored(store, items):
    body = json.dumps(items).encode()
    return store.submit(body, lambda: read_items(body, 1000), None).id


def lines(store, job_id):
    return list(map(json.loads, b"".join(Results(store, job_id).json_lines()).splitlines()))


def test_an_item_that_always_kills_its_process_fails_alone_after_three_tries(store):
    job_id, killings = stored(store, [item(n) for n in range(5)]), 0
    while store.get(job_id).status != "finished":
        lane = Lane(store.database, job_id, 0, 0, f"runner {killings}")
        lane.take()
        while claimed := lane.claim():
            if "2" in [row.id for row in claimed]:
                killings += 1
                break
            lane.record(
                {row.position: run_item(row.id, row.operation, row.body) for row in claimed}
            )
    # The first death is among five items, so it cannot be held against one of them.
    assert killings == 1 + 3
    assert ["error" in line for line in lines(store, job_id)] == [False, False, True, False, False]
    assert "died 3 times" in lines(store, job_id)[2]["error"]["detail"]


def test_a_runner_that_was_given_up_for_dead_can_change_nothing(store):
    job_id = stored(store, [item(1)])
    slow, new = (Lane(store.database, job_id, 0, 0, name) for name in ("slow", "new"))
    slow.take()
    (row,) = slow.claim()
    new.take()
    slow.record({0: run_item(row.id, "nothing", "")})
    assert (slow.claim(), new.claim()) == ([], [row])
    for _ in range(2):
        new.record({0: run_item(row.id, row.operation, row.body)})
    assert (store.get(job_id).done, lines(store, job_id)) == (1, expected([item(1)]))


def test_a_lane_that_a_late_runner_took_back_gets_a_new_turn(store):
    job_id, queue = stored(store, [item(1)]), open_queue(store.database.url)
    late, new, third = (
        Lane(store.database, job_id, 0, turn, name)
        for turn, name in ((0, "late"), (0, "new"), (1, "third"))
    )
    new.take()
    (row,) = new.claim()
    new.rejoin_if_taken(queue)
    late.take()
    assert new.claim() == []
    new.rejoin_if_taken(queue)
    third.take()
    assert (late.claim(), third.claim()) == ([], [row])


def test_a_worker_outlives_a_killer_item_and_a_slow_one_and_drains_when_told(store, tmp_path):
    def tries():
        return one_value(
            tmp_path / "outlast.sqlite", f"SELECT tries FROM job_lanes WHERE job_id = '{job_id}'"
        )

    settings = {"data_dir": tmp_path, "batch_workers": 1, "drain_seconds": 0}
    job_id = stored(store, [item("killer", "plans/optimize", ENDLESS)])
    with running("worker", **settings, request_time_limit=1) as worker:
        for attempt in (1, 2, 3):
            wait_until(lambda attempt=attempt: tries() == attempt)
            children_running(worker, RUNNER)[0].kill()
        wait_until(lambda: store.get(job_id).failed)
        assert lines(store, job_id)[0]["error"]["status"] == 503

        job_id = stored(store, [item("slow", "plans/optimize", ENDLESS)])
        wait_until(lambda: store.get(job_id).failed)
        assert "limit of 1 seconds" in lines(store, job_id)[0]["error"]["detail"]

        job_id = stored(store, [item("handed back", "plans/optimize", ENDLESS)])
        wait_until(tries)
        (runner,) = children_running(worker, RUNNER)
    assert (runner.is_running(), tries(), store.get(job_id).status) == (False, 0, "running")


def test_a_local_batch_goes_on_after_an_interruption(tmp_path, monkeypatch):
    monkeypatch.setenv("OUTLAST_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("OUTLAST_WORKERS", "1")
    items, file = slow_items(40), tmp_path / "items.json"
    file.write_text(json.dumps({"items": items}))

    def done():
        try:
            return sum(
                one_value(found, "SELECT sum(done) FROM jobs") or 0
                for found in tmp_path.glob("batches/*/*.sqlite")
            )
        except sqlite3.OperationalError:
            return 0

    with subprocess.Popen([OUTLAST, "batch", file], stderr=subprocess.PIPE) as first:
        wait_until(done)
        first.send_signal(signal.SIGINT)
        assert b"goes on from here" in first.stderr.read()
    before = done()
    second = subprocess.run([OUTLAST, "batch", file], capture_output=True, text=True, check=True)
    assert f"{before} of 40 are already finished" in second.stderr
    assert before < 40
    assert list(map(json.loads, second.stdout.splitlines())) == expected(items)
    assert not list(tmp_path.glob("batches/*"))
