"""Print our Tables 9, 10, 11 and 15 beside Hibiki and Shibahara's, as Markdown."""

import json
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

from threadpoolctl import threadpool_limits

from service.core.errors import validate
from service.examples import find_example
from service.plans import advice
from service.plans.results import PlanOption
from service.scenario.model import Scenario

SEEDS = range(10)
CLAIM_AGES = range(65, 71)
YEN_PER_PRINTED_UNIT = 10_000

TABLE_9 = (0.2807, 0.0587, 0.0169, 0.0131, 0.0505, 2.1702)
TABLE_11 = (7.3098, 2.2920, 0.7517, 0.3938, 0.3993, 4.2679)
TABLE_15 = (0.2807, 0.0495, 0.0098, 0.0026, 0.0022, 1.3433)
TABLE_10 = {
    "mean": (2611.70, 2448.12, 2326.03, 2050.83, 1532.02, 1394.82),
    "median": (2378.24, 2246.91, 2140.57, 1891.55, 1419.36, 1280.57),
    "standard_deviation": (1469.62, 1238.47, 1135.12, 997.98, 763.37, 871.34),
    "skewness": (1.21, 1.24, 1.26, 1.21, 1.17, 1.13),
    "minimum": (-1023.16, -646.27, -556.96, -581.67, -651.86, -781.65),
    "maximum": (15909.64, 13752.60, 12094.74, 9865.55, 6559.28, 7589.48),
}

Changes = Mapping[str, Any]
# The options for each claim age, one a seed.
Runs = list[tuple[PlanOption, ...]]

CASH_HEAVY: Changes = {"asset_mix": "cash_heavy"}
SURVIVOR_REFORM: Changes = {"public_pension.survivor_gets_increment": True}
_LONG_SLIDE = {"rate": 0.012, "years": 25}
READINGS: dict[str, Changes] = {
    "Survivor claims at once (the law)": {
        "public_pension.death_during_deferral": "survivor_claims"
    },
    "Survivor's pension alone starts at once": {
        "public_pension.death_during_deferral": "survivor_keeps_deferring"
    },
    "25-year slide on the survivor's pension": {"public_pension.slide.survivor": _LONG_SLIDE},
    "25-year slide on both tiers": {"public_pension.slide.employee": _LONG_SLIDE},
    "Slide with no nominal floor": {"public_pension.slide.nominal_floor": False},
    "Net income scaled, as eq. 2.1 reads": {"public_pension.taxation": "scaled_net_income"},
    "Scaled, and slide on the survivor's pension": {
        "public_pension.taxation": "scaled_net_income",
        "public_pension.slide.survivor": _LONG_SLIDE,
    },
    "Tax thresholds fixed in yen": {"public_pension.thresholds_follow_prices": False},
    "Medical volatility 1.0, autocorrelation 0.9": {
        "medical.log_volatility": 1.0,
        "medical.autocorrelation": 0.9,
    },
}


def run_seeds(changes: Changes) -> Runs:
    """The paper's household, with `changes` given by dotted path."""
    body = json.loads(find_example("hibiki-shibahara").text())
    for path, value in changes.items():
        *parents, leaf = path.split(".")
        holder = body
        for step in parents:
            holder = holder[step]
        holder[leaf] = value
    by_seed = []
    for seed in SEEDS:
        body["simulation"]["seed"] = seed
        by_seed.append(advice.optimize(validate(Scenario, body), lambda share: None).options)
    return list(zip(*by_seed, strict=True))


def objectives(runs: Runs) -> list[float]:
    """What the paper reports: the mean over seeds of the objective on the paths optimised."""
    return [_mean(option.objective for option in options) for options in runs]


def _mean(amounts: Iterable[float]) -> float:
    return fmean(amounts) / YEN_PER_PRINTED_UNIT


def _row(label: str, values: Iterable[float], decimals: int = 4) -> str:
    return f"| {label} | " + " | ".join(f"{value:,.{decimals}f}" for value in values) + " |"


def _print_table(title: str, rows: Iterable[str]) -> None:
    heading = "| Claim age | " + " | ".join(map(str, CLAIM_AGES)) + " |"
    print(f"### {title}\n", heading, "|---" + "|--:" * len(CLAIM_AGES) + "|", *rows, "", sep="\n")


def _objective_rows(paper: Sequence[float], runs: Runs) -> list[str]:
    spreads = (stdev(option.objective for option in options) for options in runs)
    return [
        _row("Paper", paper),
        _row("Ours", objectives(runs)),
        _row("Its standard error", (_mean([spread]) / len(SEEDS) ** 0.5 for spread in spreads)),
        _row("Ours on fresh paths", (_mean(o.shortfall.estimate for o in age) for age in runs)),
    ]


def _wealth_rows(runs: Runs) -> Iterable[str]:
    for name, paper in TABLE_10.items():
        label = name.replace("_", " ").capitalize()
        unit, decimals = (1, 2) if name == "skewness" else (YEN_PER_PRINTED_UNIT, 0)
        ours = (fmean(getattr(o.terminal_wealth.at_horizon, name) for o in age) for age in runs)
        yield _row(f"{label}, paper", paper, decimals)
        yield _row(f"{label}, ours", (value / unit for value in ours), decimals)
    left = (_mean(option.terminal_wealth.at_last_death.mean for option in age) for age in runs)
    yield _row("Mean at the second death, ours", left, 0)


def _insurance_premiums(runs: Runs) -> Iterable[float]:
    for options in runs:
        yield _mean(
            sum(item.premium for item in option.products if item.name.startswith("term_life"))
            for option in options
        )


def main() -> None:
    base = run_seeds({})
    _print_table("Table 9: the base case", _objective_rows(TABLE_9, base))
    _print_table("Table 10: wealth after 35 years", _wealth_rows(base))
    _print_table("Table 11: the cash-heavy mix", _objective_rows(TABLE_11, run_seeds(CASH_HEAVY)))
    reformed = _objective_rows(TABLE_15, run_seeds(SURVIVOR_REFORM))
    _print_table("Table 15: an increment on the survivor's pension", reformed)

    readings = {"The example": base} | {name: run_seeds(how) for name, how in READINGS.items()}
    rows = (_row(name, objectives(runs)) for name, runs in readings.items())
    _print_table("Table 9 under other readings", [_row("Paper", TABLE_9), *rows])
    rows = (_row(name, _insurance_premiums(runs), 2) for name, runs in readings.items())
    _print_table("Yearly life insurance premium under those readings", rows)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
