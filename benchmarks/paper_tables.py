"""Print our Tables 9, 10, 11 and 15 beside Hibiki and Shibahara's, as Markdown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

import outlast
from service.plans.results import PlanOption

SEEDS = range(10)
CLAIM_AGES = range(65, 71)
YEN_PER_PRINTED_UNIT = 10_000
LAW, CLOSEST = "hibiki-shibahara", "hibiki-shibahara-closest"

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

# New values for a scenario's fields, by dotted path.
Changes = Mapping[str, Any]
# The options for each claim age, one a seed.
Runs = list[tuple[PlanOption, ...]]

CASH_HEAVY: Changes = {"asset_mix": "cash_heavy"}
SURVIVOR_REFORM: Changes = {"public_pension.survivor_gets_increment": True}
# The paper draws plain paths. That decides Table 10's extremes, and how far the LP overfits.
PLAIN: Changes = {"simulation.sampling": "plain"}
_LONG_SLIDE = {"rate": 0.012, "years": 25}
ONE_INPUT_CHANGED: dict[str, Changes] = {
    "A widow is paid at once, even during deferral": {
        "public_pension.death_during_deferral": "survivor_claims"
    },
    "The survivor's pension slides for 25 years": {"public_pension.slide.survivor": _LONG_SLIDE},
    "The employee pension does too": {"public_pension.slide.employee": _LONG_SLIDE},
    "The slide has no nominal floor": {"public_pension.slide.nominal_floor": False},
    "Net income is scaled, as eq. 2.1 reads": {"public_pension.taxation": "scaled_net_income"},
    "Tax thresholds are fixed in yen": {"public_pension.thresholds_follow_prices": False},
    "Medical volatility is 1.0, autocorrelation 0.9": {
        "medical.log_volatility": 1.0,
        "medical.autocorrelation": 0.9,
    },
}


def run_seeds(changes: Changes, example: str = LAW, seeds: Iterable[int] = SEEDS) -> Runs:
    body = outlast.example(example)
    for path, value in changes.items():
        *parents, leaf = path.split(".")
        holder = body
        for step in parents:
            holder = holder[step]
        holder[leaf] = value
    by_seed = []
    for seed in seeds:
        body["simulation"]["seed"] = seed
        by_seed.append(outlast.optimize(body).options)
    return list(zip(*by_seed, strict=True))


def objectives(runs: Runs) -> list[float]:
    """What the paper reports: the mean over seeds of the objective on the paths optimised."""
    return [_mean(option.objective for option in options) for options in runs]


def premiums(runs: Runs, product: str) -> list[float]:
    """The mean paid today for the products whose names start so."""
    return [
        _mean(
            sum(item.premium for item in option.products if item.name.startswith(product))
            for option in options
        )
        for options in runs
    ]


def _mean(amounts: Iterable[float]) -> float:
    return fmean(amounts) / YEN_PER_PRINTED_UNIT


def _row(label: str, values: Iterable[float], decimals: int = 4) -> str:
    return f"| {label} | " + " | ".join(f"{value:,.{decimals}f}" for value in values) + " |"


def _print_table(title: str, rows: Iterable[str]) -> None:
    heading = "| Claim age | " + " | ".join(map(str, CLAIM_AGES)) + " |"
    print(f"### {title}\n", heading, "|---" + "|--:" * len(CLAIM_AGES) + "|", *rows, "", sep="\n")


def _objective_rows(paper: Sequence[float], law: Runs, closest: Runs) -> Iterator[str]:
    def with_errors(label: str, runs: Runs) -> str:
        errors = (stdev(option.objective for option in age) / len(age) ** 0.5 for age in runs)
        cells = zip(objectives(runs), errors, strict=True)
        figures = (f"{mean:.4f} ± {_mean([error]):.4f}" for mean, error in cells)
        return f"| {label} | {' | '.join(figures)} |"

    yield _row("Paper", paper)
    yield with_errors("The law's reading", law)
    yield with_errors("Closest reading", closest)
    ratios = (ours / theirs for ours, theirs in zip(objectives(closest), paper, strict=True))
    yield _row("Closest over the paper's", ratios, 2)


def _wealth_rows(readings: Mapping[str, Runs]) -> Iterator[str]:
    for name, paper in TABLE_10.items():
        label = name.replace("_", " ").capitalize()
        unit, decimals = (1, 2) if name == "skewness" else (YEN_PER_PRINTED_UNIT, 0)
        yield _row(f"{label}, paper", paper, decimals)
        for reading, runs in readings.items():
            ours = (fmean(getattr(o.terminal_wealth.at_horizon, name) for o in age) for age in runs)
            yield _row(f"{label}, {reading}", (value / unit for value in ours), decimals)
    for reading, runs in readings.items():
        left = (_mean(option.terminal_wealth.at_last_death.mean for option in age) for age in runs)
        yield _row(f"Mean at the second death, {reading}", left, 0)


def _purchase_rows(readings: Mapping[str, Runs]) -> Iterator[str]:
    for label, product in (("Life annuities", "life_annuity"), ("Life insurance", "term_life")):
        for reading, runs in readings.items():
            yield _row(f"{label}, {reading}", premiums(runs, product), 1)


def main() -> None:
    law, closest = run_seeds({}), run_seeds({}, CLOSEST)
    _print_table("Table 9: the base case", _objective_rows(TABLE_9, law, closest))
    for title, paper, changes in (
        ("Table 11: the cash-heavy mix", TABLE_11, CASH_HEAVY),
        ("Table 15: an increment on the survivor's pension", TABLE_15, SURVIVOR_REFORM),
    ):
        runs = run_seeds(changes), run_seeds(changes, CLOSEST)
        _print_table(title, _objective_rows(paper, *runs))
    plain = run_seeds(PLAIN, CLOSEST)
    _print_table("Table 10: wealth after 35 years", _wealth_rows({"law": law, "closest": plain}))
    _print_table("Premiums paid today", _purchase_rows({"law": law, "closest": closest}))

    varied = {name: run_seeds(how) for name, how in ONE_INPUT_CHANGED.items()}
    readings = {"The law's reading": law} | varied
    rows = (_row(name, objectives(runs)) for name, runs in readings.items())
    _print_table("Table 9 with one input changed", rows)


if __name__ == "__main__":
    main()
