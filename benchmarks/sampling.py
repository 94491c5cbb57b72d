"""What importance sampling gains on the paper's household, and its coverage. Prints Markdown."""

import argparse
import json
from dataclasses import replace
from statistics import median
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from actuarial.arrays import Floats
from benchmarks.speed import SMALL, body, optimize
from benchmarks.timing import timed
from service.core.errors import validate
from service.scenario.model import Scenario
from service.workers import tasks
from simulation.shocks import Sample
from solver.case import Case
from solver.futures import Futures
from solver.menu import Choice
from solver.outlook import Scorer
from solver.tuning import tune
from solver.wealth import path_losses

BLOCK_PATHS, PLAN_PATHS = 50_000, 200_000
Plan = tuple[Choice, Floats]


def answer(sampling: str, seed: int, paths: int = SMALL) -> Any:
    return json.loads(optimize(body(paths, seed, sampling)))


def reference(case: Case, plans: list[Plan], paths: int) -> tuple[Floats, Floats]:
    """Each plan's shortfall on plain paths that no run below uses, and its standard error."""
    sums = np.zeros((2, len(plans)))
    for block in range(paths // BLOCK_PATHS):
        futures = Futures(replace(case, seed=10**6 + block), Sample.FRESH, BLOCK_PATHS, ())
        for number, (choice, units) in enumerate(plans):
            losses = path_losses(futures.programme(choice), units)
            sums[:, number] += losses.sum(), losses @ losses
    mean, square = sums / paths
    return mean, np.sqrt((square - mean**2) / paths)


def scores(case: Case, plans: list[Plan], seeds: int) -> Floats:
    """`[seed, plan, (estimate, low, high)]`."""
    tilts, rows = tune(case), []
    for seed in range(1, seeds + 1):
        outlooks = Scorer(replace(case, seed=seed), tilts).outlooks(plans)
        rows.append(
            [(it.shortfall.estimate, it.shortfall.low, it.shortfall.high) for it in outlooks]
        )
    return np.array(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--reference-paths", type=int, default=100_000_000)
    options = parser.parse_args()
    tasks.warm_up()

    scenario = validate(Scenario, body(SMALL, 0, "importance"))
    case, fitted = scenario.case(), answer("importance", 0, PLAN_PATHS)["options"]
    plans = [
        (scenario.choice(tuple(option["claim_ages"])), np.array(list(option["purchases"].values())))
        for option in fitted
    ]
    truth, error = reference(case, plans, options.reference_paths)
    weighted = scores(case, plans, options.seeds)
    plain = scores(replace(case, anchors=()), plans, options.seeds)

    runs: dict[str, list[tuple[float, Any]]] = {"plain": [], "importance": []}
    for seed in range(1, options.seeds + 1):
        for sampling, timings in runs.items():
            timings.append(timed(answer, sampling, seed))
    optimised = {
        sampling: np.array(
            [[it["shortfall"]["estimate"] for it in run["options"]] for _, run in timings]
        )
        for sampling, timings in runs.items()
    }

    optimised_cut = optimised["plain"].var(axis=0) / optimised["importance"].var(axis=0)

    print("| Age | Reference | Mean estimate | Gap in standard errors | Covered ", end="")
    print("| Variance cut, fixed plan | Variance cut, optimised |\n|--:|--:|--:|--:|--:|--:|--:|")
    for number, (choice, _) in enumerate(plans):
        (estimates, lows, highs), value = weighted[:, number].T, truth[number]
        spread = np.hypot(estimates.std(ddof=1) / np.sqrt(options.seeds), error[number])
        cells = [
            f"{choice.claim_ages[0]:g}",
            f"{value:,.1f} ± {error[number]:.1f}",
            f"{estimates.mean():,.1f}",
            f"{(estimates.mean() - value) / spread:+.1f}",
            f"{np.sum((lows <= value) & (value <= highs))}",
            f"{plain[:, number, 0].var() / estimates.var():.1f}×",
            f"{optimised_cut[number]:.1f}×",
        ]
        print(f"| {' | '.join(cells)} |")
    best = int(np.argmin(truth))
    for sampling, timings in runs.items():
        seconds = median(seconds for seconds, _ in timings)
        first = sum(run["options"][best]["rank"] == 1 for _, run in timings)
        tied = sum(run["options"][best]["tied_with_best"] for _, run in timings)
        print(f"\n{sampling}: {seconds:.3f} s a run. The best age is recommended ", end="")
        print(f"for {first} of {options.seeds} seeds, and recommended or tied for {tied}.")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
