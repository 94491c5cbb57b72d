"""Speed and memory on the paper's household, as ratios measured in one run. Prints Markdown."""

import argparse
import gc
import json
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from statistics import median
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.condensed_lp import solve_condensed
from benchmarks.server import serving
from benchmarks.timing import timed
from service.core.errors import validate
from service.examples import find_example
from service.scenario.model import Scenario
from service.workers import tasks
from simulation.paths import simulate
from simulation.shocks import Sample
from solver.case import pose

SMALL, LARGE = 10_000, 1_000_000
REPEATS = 9
BASELINE_AGE = 65
SIMULTANEOUS = 16
# The extensive form at this size is over the default limit on memory.
EXTENSIVE_BYTES = 8 * 10**9
RANDOM_INFLATION = {"inflation": {"rate": 0.0065, "volatility": 0.01, "autocorrelation": 0.6}}


def body(paths: int, seed: int = 0, sampling: str = "importance", **changes: Any) -> dict[str, Any]:
    scenario: dict[str, Any] = json.loads(find_example("hibiki-shibahara").text())
    return scenario | {"simulation": {"paths": paths, "seed": seed, "sampling": sampling}} | changes


def optimize(scenario: dict[str, Any]) -> bytes:
    """All that a worker does: read, check, simulate, solve, score and write."""
    return tasks.answer("plans/optimize", json.dumps(scenario).encode())


def floor_seconds(paths: int) -> float:
    """F, at its quickest, which makes every ratio to it the least flattering."""
    draw = np.random.default_rng(0).standard_normal
    return min(timed(draw, (3, 35, paths))[0] for _ in range(REPEATS if paths == SMALL else 3))


def _measure_warm(scenario: dict[str, Any], repeats: int) -> tuple[float, float, bytes]:
    tasks.warm_up(EXTENSIVE_BYTES)
    runs = [
        timed(optimize, scenario | {"simulation": scenario["simulation"] | {"seed": seed}})
        for seed in range(repeats)
    ]
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit
    return median(seconds for seconds, _ in runs), peak, runs[0][1]


def measure(scenario: dict[str, Any], repeats: int = 1) -> tuple[float, float, Any]:
    """Median seconds over seeds, the peak bytes of a process of its own, and seed 0's answer."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        seconds, peak, answer = process.submit(_measure_warm, scenario, repeats).result()
    return seconds, peak, json.loads(answer)


def print_baselines(six_ages: float, *, extensive: bool) -> None:
    scenario = body(SMALL, 0, "plain", claim_ages=[BASELINE_AGE], solver={"time_limit": 3600})
    print(f"\n| Claim age {BASELINE_AGE} alone, {SMALL:,} paths | LPs | Objective | Time ", end="")
    print("| Against the six-age run |\n|---|--:|--:|--:|--:|")

    def row(label: str, lps: int, objective: float, seconds: float) -> None:
        figures = f"{lps} | {objective:,.6f} | {seconds:.3g} s | {seconds / six_ages:,.1f}×"
        print(f"| {label} | {figures} |", flush=True)

    def method_row(label: str, method: str) -> None:
        seconds, _, answer = measure(scenario | {"method": method})
        option = answer["recommended"]
        row(label, len(option["iterations"]), option["objective"], seconds)

    method_row("Fast form", "fast")
    checked = validate(Scenario, scenario)
    case = checked.case()
    paths = simulate(case.household, case.paths, case.seed, Sample.OPTIMISATION)
    problem = pose(case, paths, checked.choice(checked.claim_options()[0]))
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

    runs = {
        f"{SMALL:,} paths": (body(SMALL), REPEATS),
        f"{SMALL:,} plain paths": (body(SMALL, 0, "plain"), REPEATS),
        f"{SMALL:,} paths, random inflation": (body(SMALL) | RANDOM_INFLATION, REPEATS),
        f"{LARGE:,} paths": (body(LARGE), 1),
        f"{LARGE:,} plain paths": (body(LARGE, 0, "plain"), 1),
    }
    # A child starts with its parent's peak memory, so F's large array is drawn after the runs.
    measured = {label: measure(*run) for label, run in runs.items()}
    print("| Six claim ages, with fresh-path scoring | F | Time | In F | Peak memory |")
    print("|---|--:|--:|--:|--:|")
    for label, (seconds, peak, answer) in measured.items():
        floor = floor_seconds(answer["assumptions"]["simulation"]["paths"])
        times = f"{floor:.3g} s | {seconds:.3g} s | {seconds / floor:.1f}"
        print(f"| {label} | {times} | {peak / 1e9:.2f} GB |", flush=True)
    print_baselines(measured[f"{SMALL:,} plain paths"][0], extensive=not quick)
    print_load()


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
