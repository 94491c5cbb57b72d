"""Requests at each stated limit under a cap on memory, and `/health` under load. Prints Markdown.

It runs a real server with one worker. Linux only, as it caps the worker's address space.
"""

import json
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import httpx
import psutil

from benchmarks.server import Server, serving, wait_until
from benchmarks.timing import timed
from service.core import limits, memory
from service.core.errors import ServiceError, validate
from service.examples import find_example
from service.scenario.memory import fixed_bytes, growing_bytes
from service.scenario.model import Scenario

CAP_BYTES = 2_000_000_000
Body = dict[str, Any]


def example(name: str, **changes: Any) -> Body:
    body: Body = json.loads(find_example(name).text())
    return body | changes


def annuities(count: int) -> list[Body]:
    terms = {"type": "life_annuity", "payment": 100_000, "pricing": {"loading": 0.2}}
    return [
        terms | {"name": f"a{number}", "person": number % 2, "deferral_years": number}
        for number in range(count)
    ]


def households() -> dict[str, Body]:
    """Each meets one of the limits first as its paths grow."""
    person = {"age": 40, "basic_pension": 847_300}
    young = example(
        "couple",
        public_pension={"rules": "japan-2026"},
        people=[person | {"sex": "male", "employee_pension": 1.15e6}, person | {"sex": "female"}],
        initial_wealth=9e7,
        living_cost=2.9e6,
        years=limits.MAX_YEARS,
        claim_ages=[66, 70],
    )
    everything = young | {
        "inflation": {"rate": 0.02, "volatility": 0.01},
        "political_risk": {"yearly_chance": 0.03, "benefit_cut": 0.05},
        "care": {"onset": [{"from_age": 75, "yearly_chance": 0.03}], "yearly_cost": 1e6},
        "cash_flows": [
            {"name": f"f{number}", "kind": "spending", "amount": 10_000, "person": number % 2}
            for number in range(limits.MAX_OTHER_FLOWS)
        ],
    }
    hovering = example("couple", initial_wealth=9e6, products=annuities(12), claim_ages=[66, 67])
    pairs = [[one, other] for one in range(65, 76) for other in range(65, 76)]
    return {
        "The paper's household": example("hibiki-shibahara"),
        "80 years": young | {"products": annuities(3)},
        "80 years, 12 products": young | {"products": annuities(12)},
        "80 years, every risk, 20 cash flows": everything,
        "Near its target, 12 products": hovering,
        "121 pairs of ages": example("japan-2026", claim_ages=pairs, search=None),
        "A search over ages and the mix": example(
            "japan-2026", search={"asset_mix": "stock_share"}
        ),
        "Six accounts": example("uk-accounts", search=None, claim_ages=[67, 68]),
        "The extensive form": example("couple", method="extensive", claim_ages=[66]),
    }


def with_paths(body: Body, paths: int) -> Body:
    return body | {"simulation": {"paths": paths}}


def most_paths(body: Body) -> int:
    low, high = 2, limits.MAX_PATHS + 1
    while high - low > 1:
        try:
            validate(Scenario, with_paths(body, middle := (low + high) // 2))
            low = middle
        except ServiceError:
            high = middle
    return low


def own_paths(paths: int, years: int) -> bytes:
    """The most numbers that a body of its size can hold."""
    rows = {"returns": [[0] * years] * paths, "cash_flows": [[-1] * years] * paths}
    return compact(rows | {"initial_wealth": years / 2, "products": []})


def compact(body: Any) -> bytes:
    return json.dumps(body, separators=(",", ":")).encode()


def capped_peak(server: Server, route: str, body: bytes) -> tuple[float, float]:
    """The seconds and the peak bytes that a new worker takes, under the cap."""
    for worker in (old := server.workers()):
        worker.kill()
    wait_until(lambda: set(server.workers()) - set(old) and server.warm_workers())
    (worker,) = server.workers()
    worker.rlimit(psutil.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    seconds, answer = timed(lambda: server.client.post(route, content=body, timeout=None))
    assert answer.status_code == 200, answer.text
    status = Path(f"/proc/{worker.pid}/status").read_text()
    return seconds, 1024 * int(status.partition("VmHWM:")[2].split()[0])


def refusal(server: Server, route: str, body: bytes) -> str:
    seconds, answer = timed(lambda: server.client.post(route, content=body))
    assert answer.status_code in (413, 422), answer.text
    limit = answer.json()["detail"]
    figure = re.findall(r"(?:limit of|equal to) ([0-9.,]+(?: GB| bytes)?)", limit)[-1]
    return f"{figure} | {1000 * seconds:.0f} ms"


def print_edges(server: Server) -> None:
    print(
        "| Request | Most paths | Time | Peak memory | Estimate | Limit met | One more refused in |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for label, body in households().items():
        paths, route = most_paths(body), "/v1/plans/optimize"
        scenario = validate(Scenario, with_paths(body, paths))
        estimate = memory.LIBRARY_BYTES + fixed_bytes(scenario) + growing_bytes(scenario)
        seconds, peak = capped_peak(server, route, compact(with_paths(body, paths)))
        inside = f"{paths:,} | {seconds:.0f} s | {peak / 1e9:.2f} GB | {estimate / 1e9:.2f} GB"
        outside = refusal(server, route, compact(with_paths(body, paths + 1)))
        print(f"| {label} | {inside} | {outside} |", flush=True)
    years, route = limits.MAX_LPM_YEARS, "/v1/lpm/solve"
    paths = (32 * 2**20 - 100) // (5 * years + 4)
    seconds, peak = capped_peak(server, route, own_paths(paths, years))
    inside = f"{paths:,} | {seconds:.0f} s | {peak / 1e9:.2f} GB |"
    print(f"| Own paths | {inside} | {refusal(server, route, own_paths(paths + 1, years))} |")


def loads() -> Iterator[tuple[str, str, bytes, int]]:
    def job(inputs: list[Body], operation: str) -> bytes:
        return b"\n".join(compact({"operation": operation, "input": one}) for one in inputs)

    count = limits.MAX_JOB_ITEMS
    couples = job(
        [example("couple", initial_wealth=1e7 + n) for n in range(count)], "plans/optimize"
    )
    flows = job([{"cash_flows": [-100 - n, 60, 60]} for n in range(count)], "irr")
    huge = job([json.loads(own_paths(44_000, limits.MAX_LPM_YEARS))], "lpm/solve")
    members = example("contribution-rates")
    members["members"] *= 250_000 // len(compact(members["members"]))
    yield f"A job of {count:,} households", "/v1/jobs", couples, 1
    yield f"A job of one item of {len(huge) / 1e6:.0f} MB", "/v1/jobs", huge, 1
    yield "Twelve calculators of 250 kB", "/v1/funding/contribution-rates", compact(members), 12
    yield f"Checking {count:,} calculators", "/v1/jobs?validate_only=true", flows, 1
    yield f"Checking {count:,} households", "/v1/jobs?validate_only=true", couples, 1


def in_pieces(body: bytes) -> Iterator[bytes]:
    """So that copying it here does not hold up the probes, and count against the server."""
    return (body[start : start + 2**16] for start in range(0, len(body), 2**16))


def print_waits(server: Server) -> None:
    print("\n| Load | Time | Slowest `/health` | Slowest `irr` |\n|---|--:|--:|--:|")
    client = server.client
    probes: list[Callable[[], httpx.Response]] = [
        lambda: client.get("/health"),
        lambda: client.post("/v1/irr", json={"cash_flows": [-100, 60, 60]}),
    ]
    for label, route, body, times in loads():
        start, slowest = time.perf_counter(), [0.0, 0.0]
        with ThreadPoolExecutor(times) as threads:
            answers = [
                threads.submit(client.post, route, content=in_pieces(body)) for _ in range(times)
            ]
            while not all(answer.done() for answer in answers):
                for number, probe in enumerate(probes):
                    seconds, answered = timed(probe)
                    answered.raise_for_status()
                    slowest[number] = max(slowest[number], seconds)
                time.sleep(0.01)
        for answer in answers:
            answer.result().raise_for_status()
        waits = " | ".join(f"{1000 * seconds:.0f} ms" for seconds in slowest)
        print(f"| {label} | {time.perf_counter() - start:.1f} s | {waits} |", flush=True)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile() as log,
        serving(1, log, data_dir=folder, batch_workers=0) as server,
    ):
        print_edges(server)
        print_waits(server)


if __name__ == "__main__":
    main()
