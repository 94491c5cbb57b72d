"""Our calculators beside the four papers, given the ONS's nltuk1315reg.xls. Prints Markdown."""

import json
import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from benchmarks.blake_rows import Body, answer, history, table_1, table_2
from benchmarks.published import BLAKE_TABLE_1, DAGPUNAR_TABLE_1, PARSONS_ANNUITIES
from service.examples import find_example
from service.files.mortality.life_tables import read_life_table

BLAKE_TABLE_2 = [3.919, 3.903, 7.880, 4.200, 4.185, 8.111]
# Each row of Table 3 over its original scheme's, for the average earner.
BLAKE_TABLE_3 = {2: 0.99960, 6: 0.999995, 7: 0.999990, 8: 0.999988, 9: 1.0196}
PARSONS_FACTORS = {50: (0.401, 0.198, 0.671), 55: (0.536, 0.335, 0.755), 60: (0.725, 0.573, 0.860)}


def print_table(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    names = list(map(str, headings))
    for row in chain([names, ["--:"] * len(names)], rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def example(name: str) -> Body:
    return dict(json.loads(find_example(name).text()))


def dagpunar(workbook: Path) -> None:
    deaths = read_life_table(workbook.read_bytes()).table.by_sex["male"].period(None).tolist()
    man = {"life_table": {"first_age": 0, "death_probabilities": deaths}, "pension_age": 65}
    cells = []
    for net_rate, printed in DAGPUNAR_TABLE_1.items():
        rows = answer(
            "deferral/fair-rates", man | {"net_discount_rate": net_rate, "max_years": 11}
        )["rows"]
        cells.append(
            [
                f"{100 * row['accrual_rate']:.2f} ({theirs})"
                for row, theirs in zip(rows, printed, strict=True)
            ]
        )
    print_table(["Years", *DAGPUNAR_TABLE_1], zip(range(12), *cells, strict=True))


def moizer() -> None:
    rows = answer("deferral/break-even", example("break-even"))["rows"]
    years = [f"{row['break_even_years']:.3f}" for row in rows]
    by_rate = ([f"{rows[at]['accrual_rate']:.1%}", *years[at : at + 3]] for at in range(0, 15, 3))
    print_table(["Rate", "2 years", "4 years", "6 years"], by_rate)


def parsons() -> None:
    names = ("escalating_factor", "level_factor", "gmp_factor")
    factors = answer("early-retirement/factors", example("parsons-factors"))["rows"]
    print_table(
        ["Age", "Factor 1", "Factor 2", "Factor 3"],
        (
            [
                age,
                *(
                    f"{row[name]:.4f} ({theirs:.3f})"
                    for name, theirs in zip(names, printed, strict=True)
                ),
            ]
            for row, (age, printed) in zip(factors, PARSONS_FACTORS.items(), strict=False)
        ),
    )

    def annuity(age: int, interest_rate: float, printed: float) -> str:
        body = {"life_table": 812, "age": age, "partner": {"life_table": 811, "age": age - 3}}
        value = answer(
            "lives/annuity", body | {"interest_rate": interest_rate, "timing": "continuous"}
        )["value"]
        return f"{value:.2f} ({printed:.2f})"

    print_table(
        ["Life annuity from", "Level", "Escalating"],
        (
            [age, *map(annuity, (age, age), (0.09, 0.04), bricks["life"])]
            for age, bricks in PARSONS_ANNUITIES.items()
        ),
    )


def _by_earner(rates: list[float]) -> str:
    figures = [f"{rate:.2f}" for rate in rates]
    return figures[0] if len(set(figures)) == 1 else " / ".join(figures)


def blake() -> None:
    tables = [BLAKE_TABLE_1, *map(table_1, ("printed", "closest", "correct"))]
    rows = ([row, *(_by_earner(table[row]) for table in tables)] for row in BLAKE_TABLE_1)
    print_table(["Row", "Paper", "As printed", "Closest", "Default"], rows)
    ours = [f"{rates[1]:.2f}" for rates in table_2("printed").values()]
    print_table(
        ["Row", *range(1, 7)],
        [["Paper", *(f"{rate:.2f}" for rate in BLAKE_TABLE_2)], ["As printed", *ours]],
    )

    def ratios(convention: str, **more: object) -> list[str]:
        basic, second = (
            [
                f"{row['utility_ratio']:.3f}"
                for row in answer("returns/utility-adjusted", history(name, convention) | more)[
                    "steps"
                ]
                if row["earnings"] == 24_600
            ]
            for name in ("uk-basic-pension", "uk-second-pension")
        )
        return [basic[1], *second[1:5]]

    print_table(
        ["Row", *BLAKE_TABLE_3],
        [
            ["Paper", *BLAKE_TABLE_3.values()],
            ["As printed, fixed hours", *ratios("printed", labour=None)],
            ["As printed, chosen hours", *ratios("printed")],
            ["Default", *ratios("correct")],
        ],
    )


if __name__ == "__main__":
    dagpunar(Path(sys.argv[1]))
    moizer()
    parsons()
    blake()
