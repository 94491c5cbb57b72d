"""Fits the public funds' built-in inputs to the official files in a folder. Prints fitted.toml."""

import csv
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from actuarial.graduation import hats, regress
from actuarial.lee_carter import SEXES, Sex
from benchmarks.built_in_tables import toml_lines
from service.files.populations import read_population
from service.funds.japan_request import JapanFundRequest
from simulation.funds.japan import NOBODY_DEFERS, Calibration
from simulation.funds.japan_insured import AGES, JAPAN, START_YEAR, SURVEY_YEAR, Participation
from simulation.funds.populations import Population, PopulationFit

KNOTS = {
    "japan": ([15, 20, 25, 35, 50, 60, 70, 80, 85, 90, 95, 100], [2014, 2030, 2060, 2120]),
    "uk": ([55, 65, 75], [2016, 2040, 2100]),
}
_SHARE_AGES = np.array([15.0, 18, 20, 23, 26, 35, 45, 55, 59, 60, 64, 66, 69])
# In the valuation's map of the insured: the columns of categories 2 and 3.
_COLUMNS = {"employees": slice(1, 7), "dependants": slice(7, 11)}


def read(file: Path, sex: Sex) -> Population:
    counts = read_population(file.read_bytes())
    return Population.from_groups(counts.years, counts.ages, 1, counts.by_sex[sex])


def official(folder: Path, country: str, sex: Sex) -> Population:
    if country == "japan":
        projected = read(folder / "japan" / f"ipss2023_population_{sex}.csv", sex)
        return projected.preceded_by(read(folder / "japan" / "jmd_Exposures_1x1.txt", sex))
    # The 2016-based projection is for England and Wales; their share of the UK is that of 2022.
    part = read(folder / "uk" / "ew_ppp_opendata2016.xlsx", sex)
    whole = read(folder / "uk" / "uk_population_principal_2022based.csv", sex)
    ages, year = np.arange(55, 76), np.array(2022)
    scale = whole.at(ages, year).sum() / part.at(ages, year).sum()
    return Population(part.first_year, part.first_age, scale * part.people)


def participation(folder: Path, populations: dict[Sex, Population]) -> dict[str, Any]:
    lines = (
        (folder / "japan" / "mhlw2024_insured_by_age_fy2022.csv").read_text("cp932").splitlines()
    )
    rows = np.array([row for row in csv.reader(lines) if row[0].isdigit()], dtype=np.float64)
    fitted: dict[str, Any] = {"ages": _SHARE_AGES, "start_scale": dict.fromkeys(_COLUMNS, 1.0)}
    for sex, block in zip(SEXES, np.split(rows, 2), strict=True):
        people = official(folder, "japan", sex).at(AGES, np.array(SURVEY_YEAR))
        shares = {
            name: block[: len(AGES), part].sum(axis=1) / people for name, part in _COLUMNS.items()
        }
        design, weights = hats(AGES, _SHARE_AGES), np.ones(len(AGES))
        fitted[sex] = {
            name: regress(design, share, weights).clip(0, 1).round(4)
            for name, share in shares.items()
        }
    at_start = Participation(fitted, rising=False).people(populations, np.array([START_YEAR]))
    for name in _COLUMNS:
        fitted["start_scale"][name] = round(
            float(JAPAN["insured"][name] / getattr(at_start, name).sum()), 4
        )
    return fitted


def calibration(populations: dict[Sex, Population], shares: dict[str, Any]) -> Calibration:
    """Each present value is proportional to its factor, so one run gives all three."""
    request = JapanFundRequest()
    finance = request.finance_with(populations, shares, Calibration())
    accounts, _ = finance.accounts(finance.payments(NOBODY_DEFERS), 0.0)
    published = JAPAN["published"].items()
    return Calibration(
        *(
            round(total / finance.present_value(getattr(accounts, name)), 5)
            for name, total in published
        )
    )


def lines(folder: Path) -> Iterator[str]:
    yield "# Made by `python -m benchmarks.fund_inputs`. docs/funds.md gives the sources."
    japan = {}
    for country, (ages, years) in KNOTS.items():
        for sex in SEXES:
            fit = PopulationFit.to(
                official(folder, country, sex), np.array(ages, float), np.array(years, float)
            )
            arrays = {name: values.round(4) for name, values in asdict(fit).items()}
            yield from (f"\n[population.{country}.{sex}]", *toml_lines(arrays))
            if country == "japan":
                japan[sex] = PopulationFit(**arrays).population()
    shares = participation(folder, japan)
    yield from ("\n[participation]", *toml_lines({"ages": shares["ages"]}))
    for sex in SEXES:
        yield from (f"\n[participation.{sex}]", *toml_lines(shares[sex]))
    for name, factors in {
        "participation.start_scale": shares["start_scale"],
        "calibration": asdict(calibration(japan, shares)),
    }.items():
        yield from (f"\n[{name}]", *(f"{key} = {value}" for key, value in factors.items()))


if __name__ == "__main__":
    print(*lines(Path(sys.argv[1])), sep="\n")
