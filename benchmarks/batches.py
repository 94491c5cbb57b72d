"""Batch jobs beside a bare process pool, on a real server with SQLite. Prints Markdown."""

import json
import multiprocessing
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from itertools import cycle, islice
from statistics import median
from typing import Any

from benchmarks.server import Server, serving, wait_until
from benchmarks.speed import SMALL, body, optimize
from benchmarks.timing import timed
from service.examples import EXAMPLES
from service.operations.table import find_operation
from service.workers import tasks

WORKERS, PLANS, DIRECT_CALLS = 2, 200, 9
Items = list[dict[str, Any]]


def plans(count: int) -> Items:
    return [{"operation": "plans/optimize", "input": body(SMALL, seed)} for seed in range(count)]


def calculations(count: int) -> Items:
    """Every calculator's examples, in rotation."""
    examples = [example for example in EXAMPLES if find_operation(example.operation).quick]
    items = [{"operation": one.operation, "input": json.loads(one.text())} for one in examples]
    return list(islice(cycle(items), count))


@contextmanager
def fresh_server() -> Iterator[Server]:
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile() as log,
        serving(WORKERS, log, data_dir=folder) as server,
    ):
        yield server


def submit(server: Server, items: Items) -> str:
    answer = server.client.post("/v1/jobs", content="\n".join(map(json.dumps, items)))
    return answer.raise_for_status().headers["location"]


def run_job(server: Server, items: Items) -> tuple[int, int]:
    """From posting to the last byte of the results. Returns their size, and the peak memory."""
    address, peak = submit(server, items), 0
    while (job := server.client.get(address).json())["status"] != "finished":
        peak = max(peak, memory(server))
        time.sleep(0.25)
    assert job["done"] == len(items)
    with server.client.stream("GET", f"{address}/results") as answer:
        size = sum(map(len, answer.iter_bytes()))
    return size, max(peak, memory(server))


def memory(server: Server) -> int:
    return sum(process.memory_info().rss for process in (server.process, *server.runners()))


def bare_pool_seconds(items: Items) -> float:
    context, bodies = multiprocessing.get_context("spawn"), [item["input"] for item in items]
    with ProcessPoolExecutor(WORKERS, context, tasks.warm_up) as pool:
        list(pool.map(optimize, bodies[:20]))
        return timed(lambda: list(pool.map(optimize, bodies)))[0]


def direct_seconds(server: Server, path: str, request: Any) -> float:
    def call() -> None:
        server.client.post(path, json=request).raise_for_status()

    return median(timed(call)[0] for _ in range(DIRECT_CALLS))


def print_plans() -> None:
    items = plans(PLANS)
    with fresh_server() as server:
        before = bare_pool_seconds(items)
        cold, _ = timed(run_job, server, items)
        warm, (size, _) = timed(run_job, server, items)
        bare = (before + bare_pool_seconds(items)) / 2
        print(
            f"| {PLANS} optimisations on {WORKERS} processes | Time | Throughput |\n|---|--:|--:|"
        )
        runs = {"Bare pool, warm": bare, "Job, warm": warm, "Job, starting its processes": cold}
        for label, seconds in runs.items():
            print(f"| {label} | {seconds:.1f} s | {bare / seconds:.0%} |")
        print(f"\nEach result is {size / PLANS / 1000:.0f} kB.\n")

        calls = {"plans/optimize": body(SMALL), "irr": {"cash_flows": [-1, 2]}}
        idle = [direct_seconds(server, f"/v1/{name}", call) for name, call in calls.items()]
        address = submit(server, items)
        wait_until(lambda: server.client.get(address).json()["done"])
        busy = [direct_seconds(server, f"/v1/{name}", call) for name, call in calls.items()]
        print("| Direct call | Idle | During that job | Ratio |\n|---|--:|--:|--:|")
        for name, alone, beside in zip(calls, idle, busy, strict=True):
            times = f"{1000 * alone:.1f} ms | {1000 * beside:.1f} ms"
            print(f"| `{name}` | {times} | {beside / alone:.2f} |")
        small, _ = timed(run_job, server, calculations(1))
        print(f"\nA job of one item took {small:.1f} s meanwhile.")


def print_calculations() -> None:
    print("\n| Calculator items | Time | Items a second | Peak memory |\n|--:|--:|--:|--:|")
    for count in (1000, 10_000):
        with fresh_server() as server:
            run_job(server, calculations(400))
            seconds, (_, peak) = timed(run_job, server, calculations(count))
        print(f"| {count:,} | {seconds:.1f} s | {count / seconds:,.0f} | {peak / 1e6:.0f} MB |")


if __name__ == "__main__":
    print_plans()
    print_calculations()
