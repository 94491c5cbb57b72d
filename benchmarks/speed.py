"""Speed and memory of whole requests, as ratios measured in one run. Prints Markdown."""

import argparse
import gc
import json
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.condensed_lp import solve_condensed
from benchmarks.server import OUTLAST, serving
from benchmarks.timing import median_seconds, timed
from service.core.cores import usable_cores
from service.core.errors import validate
from service.core.memory import set_memory_limit
from service.examples import find_example
from service.scenario.model import Scenario
from service.workers import tasks
from simulation.engine.threads import using_cores
from simulation.shocks import Sample
from solver.futures import Futures
from solver.wealth import path_losses

SMALL, LARGE = 10_000, 1_000_000
REPEATS = 9
BASELINE_AGE = 65
SIMULTANEOUS = 16
# The extensive form at this size is over the default limit on memory.
EXTENSIVE_BYTES = 8 * 10**9
README_COUPLE = {
    "public_pension": {"rules": "japan-2026"},
    "people": [
        {"age": 65, "sex": "male", "basic_pension": 847_300, "employee_pension": 1_150_000},
        {"age": 63, "sex": "female", "basic_pension": 847_300},
    ],
    "initial_wealth": 15_000_000,
    "living_cost": 2_900_000,
    "search": {},
    "simulation": {"paths": SMALL},
}
FIXED_INFLATION = {"inflation": {"volatility": 0}, "stresses": False}
RANDOM_INFLATION = {
    "inflation": {"rate": 0.02, "volatility": 0.012, "autocorrelation": 0.6},
    "stresses": False,
}


class Measured(NamedTuple):
    """Median seconds on every core and on one, F meanwhile, the peak bytes, and seed 0's answer."""

    seconds: float
    on_one_core: float
    floor: float
    peak: float
    answer: bytes


def body(paths: int, seed: int = 0, sampling: str = "importance", **changes: Any) -> dict[str, Any]:
    scenario: dict[str, Any] = json.loads(find_example("hibiki-shibahara").text())
    return scenario | {"simulation": {"paths": paths, "seed": seed, "sampling": sampling}} | changes


def optimize(scenario: dict[str, Any], cores: int = 1) -> bytes:
    """All that a worker does: read, check, simulate, solve, score and write."""
    with using_cores(cores):
        return tasks.answer("plans/optimize", json.dumps(scenario).encode())


def floor_seconds(paths: int) -> float:
    """F, at its quickest, which makes every ratio to it the least flattering."""
    draw = np.random.default_rng(0).standard_normal
    return min(timed(draw, (3, 35, paths))[0] for _ in range(REPEATS if paths == SMALL else 3))


def _measure_warm(scenario: dict[str, Any], repeats: int) -> Measured:
    set_memory_limit(EXTENSIVE_BYTES)
    tasks.warm_up()
    is_extensive = scenario.get("method") == "extensive"
    optimize(scenario | {"method": "fast", "simulation": {"paths": 1000}})
    shared, alone = [], []
    for seed in range(repeats):
        seeded = scenario | {"simulation": scenario["simulation"] | {"seed": seed}}
        shared.append(timed(optimize, seeded, usable_cores()))
        alone.append(shared[-1] if is_extensive else timed(optimize, seeded, 1))
        assert alone[-1][1] == shared[-1][1], "the answer depends on the cores"
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit
    seconds, on_one_core = (median(run[0] for run in runs) for runs in (shared, alone))
    floor = floor_seconds(scenario["simulation"]["paths"])
    return Measured(seconds, on_one_core, floor, peak, shared[0][1])


def measure(scenario: dict[str, Any], repeats: int) -> Measured:
    """In a process of its own, so that the peak memory is this request's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_warm, scenario, repeats).result()


def print_requests() -> dict[str, Measured]:
    runs = {
        f"The paper's household, {SMALL:,} paths": (body(SMALL), REPEATS),
        "The same, on plain paths": (body(SMALL, 0, "plain"), REPEATS),
        f"The paper's household, {LARGE:,} paths": (body(LARGE), 3),
        "The README's couple with its search, fixed inflation and no stresses": (
            README_COUPLE | FIXED_INFLATION,
            REPEATS,
        ),
        "The same, with random inflation": (README_COUPLE | RANDOM_INFLATION, REPEATS),
        "The README's request, with all its defaults and stresses": (README_COUPLE, REPEATS),
        "The same, with a spending rule": (README_COUPLE | {"flexible_share": 0.1}, REPEATS),
    }
    print(f"| Request | F | Time | In F, {usable_cores()} cores | In F, one core | Peak memory |")
    print("|---|--:|--:|--:|--:|--:|")
    measured = {}
    for label, run in runs.items():
        seconds, on_one_core, floor, peak, _ = measured[label] = measure(*run)
        ratios = f"{seconds / floor:.1f} | {on_one_core / floor:.1f}"
        print(f"| {label} | {floor:.3g} s | {seconds:.3g} s | {ratios} | {peak / 1e9:.2f} GB |")
    return measured


def print_accounts() -> None:
    """Each country's example, with all of its accounts, with their sum in one, and with none."""
    print(
        "| Couple | `initial_wealth` | One taxable account | Six accounts | Against one | Against "
        "none |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name in ("japan-accounts", "uk-accounts"):
        every = json.loads(find_example(name).text()) | {"simulation": {"paths": SMALL}}
        whole = sum(account["balance"] for account in every["accounts"])
        heap = every | {"accounts": [], "initial_wealth": whole}
        single = every | {"accounts": [{"kind": "taxable", "balance": whole}]}
        none, one, six = (measure(body, REPEATS) for body in (heap, single, every))
        floor = min(run.floor for run in (none, one, six))
        times = " | ".join(f"{run.seconds / floor:.0f} F" for run in (none, one, six))
        ratios = f"{six.seconds / one.seconds:.2f}× | {six.seconds / none.seconds:.2f}×"
        print(f"| `{name}` | {times} | {ratios} |")


def print_command() -> None:
    def seconds(*command: str, given: str = "") -> float:
        return timed(
            lambda: subprocess.run(command, input=given, text=True, capture_output=True, check=True)
        )[0]

    couple, imports = find_example("couple").text(), "import numba, pyomo.core, highspy"
    pairs = [
        (seconds(OUTLAST, "optimize", "-", given=couple), seconds(sys.executable, "-c", imports))
        for _ in range(REPEATS)
    ]
    ours, bare = map(median, zip(*pairs, strict=True))
    print(
        f"\n`outlast optimize` on `couple` takes {ours:.2f} s, which is {ours / bare:.2f} ", end=""
    )
    print(f'times `python -c "{imports}"`.')


def print_pass() -> None:
    print("\n| Paths | Wealth pass | Drawing | Pensions and tax |\n|--:|--:|--:|--:|")
    for paths in (2_000, SMALL, LARGE // 4):
        checked = validate(Scenario, README_COUPLE | RANDOM_INFLATION)
        case, choice = checked.case(), checked.choice((66, 70))
        futures = Futures(case, Sample.FRESH, paths, ())
        programme = futures.programme(choice)
        times = (
            median_seconds(REPEATS, path_losses, programme, programme.lot_sizes / 2),
            median_seconds(REPEATS, lambda: Futures(case, Sample.FRESH, paths, ()).sample),  # noqa: B023
            median_seconds(REPEATS, futures.programme, choice),
        )
        each = (f"{1e9 * seconds / (paths * programme.years):.2f} ns" for seconds in times)
        print(f"| {paths:,} | {' | '.join(each)} |")


def print_baselines(six_ages: float, *, extensive: bool) -> None:
    scenario = body(SMALL, 0, "plain", claim_ages=[BASELINE_AGE], solver={"time_limit": 3600})
    print(f"\n| Claim age {BASELINE_AGE} alone, {SMALL:,} paths | LPs | Objective | Time ", end="")
    print("| Against the six-age run |\n|---|--:|--:|--:|--:|")

    def row(label: str, lps: int, objective: float, seconds: float) -> None:
        figures = f"{lps} | {objective:,.6f} | {seconds:.3g} s | {seconds / six_ages:,.1f}×"
        print(f"| {label} | {figures} |", flush=True)

    def method_row(label: str, method: str) -> None:
        measured = measure(scenario | {"method": method}, 1)
        option = json.loads(measured.answer)["recommended"]
        row(label, len(option["iterations"]), option["objective"], measured.on_one_core)

    method_row("Fast form", "fast")
    checked = validate(Scenario, scenario)
    futures = Futures(checked.case(), Sample.OPTIMISATION, SMALL, ())
    problem = futures.problem(checked.choice(checked.claim_options()[0]))
    seconds, trace = timed(solve_condensed, problem, checked.solver_options())
    row("Condensed LP straight to HiGHS", len(trace), trace[-1].objective, seconds)
    if extensive:
        method_row("Extensive form", "extensive")


def print_load() -> None:
    scenarios = [body(SMALL, seed) for seed in range(SIMULTANEOUS)]
    expected = [optimize(scenario) for scenario in scenarios]
    gc.freeze()  # A pause in this process would count as the server's.
    with (
        tempfile.TemporaryFile() as log,
        serving(2, log) as server,
        ThreadPoolExecutor(SIMULTANEOUS) as threads,
    ):
        start, waits = time.perf_counter(), []
        post = server.client.post
        answers = [threads.submit(post, "/v1/plans/optimize", json=item) for item in scenarios]
        while not all(answer.done() for answer in answers):
            seconds, health = timed(server.client.get, "/health")
            health.raise_for_status()
            waits.append(1000 * seconds)
            time.sleep(0.01)
        total = time.perf_counter() - start
    right = sum(got.result().content == want for got, want in zip(answers, expected, strict=True))
    print(f"\n{SIMULTANEOUS} simultaneous optimisations on two workers: {right} correct, ", end="")
    print(f"in {total:.1f} s. `/health` answered {len(waits)} times meanwhile: ", end="")
    print(f"median {median(waits):.0f} ms, slowest {max(waits):.0f} ms.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the extensive form")
    quick = parser.parse_args().quick

    plain = print_requests()["The same, on plain paths"]
    print_accounts()
    print_command()
    print_pass()
    print_baselines(plain.on_one_core, extensive=not quick)
    print_load()


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
