"""What the search gains and costs, on the paper's household with 11m yen. Prints Markdown."""

import itertools
import json
from statistics import median
from typing import Any

from threadpoolctl import threadpool_limits

from benchmarks.speed import SMALL, body, optimize
from benchmarks.timing import timed
from service.core.wording import ages_in_words
from service.workers import tasks

SEEDS, WEALTH = 5, 11_000_000
TODAY = {"public_pension": {"rules": "japan-2026"}, "stresses": False}
MIX = {"asset_mix": "stock_share"}
PAIRS = [list(pair) for pair in itertools.product(range(65, 76), repeat=2)]


def searching(**terms: Any) -> dict[str, Any]:
    return {"claim_ages": None, "search": terms}


RUNS: dict[str, dict[str, Any]] = {
    "2018: the paper's six ages": {},
    "2018: 36 pairs": searching(),
    "2018: 36 pairs and the stock share": searching(**MIX),
    "2026: 121 pairs, each solved in full": TODAY | {"claim_ages": PAIRS},
    "2026: 121 pairs": TODAY | searching(),
    "2026: 121 pairs and the stock share": TODAY | searching(**MIX),
    "2026: by month and tier, with a glide path": TODAY
    | searching(step="month", separate_tiers=True, asset_mix="glide_path"),
}


def main() -> None:
    tasks.warm_up()
    # Each seed runs every row, so that a change in the machine's speed falls on all alike.
    results = [
        [timed(optimize, body(SMALL, seed, initial_wealth=WEALTH, **run)) for run in RUNS.values()]
        for seed in range(SEEDS)
    ]
    print("| Rules and choices | Best ages | Shortfall | Time | Against six ages |")
    print("|---|--:|--:|--:|--:|")
    for number, label in enumerate(RUNS):
        best = json.loads(results[0][number][1])["recommended"]
        seconds = median(runs[number][0] for runs in results)
        ratio = median(runs[number][0] / runs[0][0] for runs in results)
        found = f"{ages_in_words(best['claim_ages'])} | {best['shortfall']['estimate']:,.0f}"
        print(f"| {label} | {found} | {seconds:.2f} s | {ratio:.1f}× |")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
