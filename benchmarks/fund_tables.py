"""The public funds beside the papers and the 2024 valuation, and their speed. Prints Markdown."""

import json
from typing import Any

from benchmarks.blake_rows import answer
from benchmarks.calculator_tables import example, print_table
from benchmarks.speed import SMALL, floor_seconds
from benchmarks.timing import median_seconds
from service.workers import tasks

NOBODY = {"claim_ages": [{"age": 65, "share": 1}]}
# Hibiki and Shibahara's Table 12, with nobody deferring and in case A5; and Table 14's A5.
TABLE_12 = {
    "premiums": (1332.8, 1332.8),
    "state_subsidy": (368.1, 374.8),
    "reserves": (173.8, 173.8),
    "benefits": (1141.5, 1167.7),
    "contribution": (726.3, 739.9),
    "net_debt": (-6.8, 26.2),
}
TABLE_14 = {"C": 0.59, "E": 0.59, "G": 0.56, "E1": 0.57, "E2": 0.54, "E3": 0.59}
# The employees' scheme's spending and reserves in the high-growth case, in trillion yen.
VALUATION_2024 = {
    2024: (52.8, 292.8),
    2030: (60.9, 405.7),
    2040: (83.5, 728.4),
    2060: (172.6, 1991.7),
    2080: (342.7, 4739.4),
    2120: (1094.4, 25958.0),
}


def _against(ours: float, theirs: float) -> str:
    return f"{ours / 1e12:,.1f} ({theirs:,.1f})"


def uk() -> None:
    rows = []
    for lifetimes in ("life_expectancy", "survival_curves"):
        runs = answer("funds/uk", {"lifetimes": lifetimes})["rows"]
        rows += [
            [lifetimes, f"{run['accrual_rate']:.1%}"]
            + [
                f"{run[name] / 1e9:.1f}"
                for name in ("saving", "saving_against_first_rate", "hidden_liability")
            ]
            for run in runs
            if (run["variant"], run["deferral_years"]) == ("principal", 4)
        ]
    print_table(
        ["Lifetimes", "Rate", "Against nobody deferring", "Against 10.4%", "Hidden liability"], rows
    )


def japan() -> None:
    sheets = [answer("funds/japan", body)["employees"] for body in (NOBODY, {})]
    print_table(
        ["Trillion yen", "Nobody defers", "All move to 70"],
        (
            [name, *map(_against, (sheet[name] for sheet in sheets), printed)]
            for name, printed in TABLE_12.items()
        ),
    )
    cases = [answer("funds/japan", {"economy": case}) for case in TABLE_14]
    levels = (
        [name, *(f"{case[name] / 0.12:.2f}" for case in cases)]
        for name in ("level_increment", "level_increment_within_projection")
    )
    print_table(["Per cent a month", *TABLE_14], [["Paper", *TABLE_14.values()], *levels])
    years = answer("funds/japan", NOBODY | {"economy": "high-growth-2024", "years": 107})["rows"]
    ours: dict[int, Any] = {row["year"]: row["employees"] for row in years}
    print_table(
        ["Year", "Spending", "Reserves"],
        (
            [
                year,
                _against(ours[year]["benefits"] + ours[year]["contribution"], spent),
                _against(ours[year]["reserves"], held),
            ]
            for year, (spent, held) in VALUATION_2024.items()
        ),
    )


def speed() -> None:
    one = {
        "accrual_rates": [0.058],
        "deferral_years": [4],
        "variants": [{"name": "principal", "life_table": "uk-2014"}],
    }
    runs = {
        "Japan, 100 years": ("funds/japan", example("japan-fund")),
        "UK, one run": ("funds/uk", example("uk-fund") | one),
        "UK, the grid of 27": ("funds/uk", example("uk-fund")),
    }
    floor = floor_seconds(SMALL)
    times = {
        label: median_seconds(9, tasks.answer, name, json.dumps(body).encode())
        for label, (name, body) in runs.items()
    }
    print_table(
        ["Projection", "Time", f"In F ({1000 * floor:.1f} ms)"],
        (
            [label, f"{1000 * seconds:.0f} ms", f"{seconds / floor:.1f}"]
            for label, seconds in times.items()
        ),
    )


if __name__ == "__main__":
    uk()
    japan()
    speed()
