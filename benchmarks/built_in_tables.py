"""Fits the built-in life tables to the official files in a folder. Prints life_tables.toml."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path

import numpy as np

from actuarial.arrays import Floats
from actuarial.graduation import Surface, fit_surface
from actuarial.lee_carter import SEXES, Sex
from actuarial.life_table import Mortality
from service.files.mortality.life_tables import read_life_table

TITLES = {
    "japan": "Japan: our fit to the Japanese Mortality Database (IPSS) for 2024, improving as in "
    "the Ministry of Health, Labour and Welfare's 2024 valuation",
    "uk": "United Kingdom: our fit to the national life table for 2021-2023, improving as in the "
    "2022-based projection for England. Source: Office for National Statistics",
    "us": "United States: our fit to the Social Security Administration's table for 2017, "
    "improving as in its 2020 intermediate projection",
    **{
        f"uk-2014{suffix}": f"United Kingdom: our fit to the 2014-based {variant}. "
        "Source: Office for National Statistics"
        for suffix, variant in (
            ("", "principal projection"),
            ("-low", "low life expectancy variant, held level after 2038"),
            ("-high", "high life expectancy variant, improving by 2.4% a year after 2038"),
        )
    },
}
# The latest year observed, the oldest age with sound rates, and the two files.
SOURCES: dict[str, tuple[int, int, str, str]] = {
    "japan": (2024, 104, "jmd_Mx_1x1.txt", "mhlw2024_future_qx_medium.csv"),
    "uk": (2022, 100, "nltuk198020213.xlsx", "en_population_projection_2022based.xlsx"),
    "us": (2017, 110, "PerLifeTables_{}_Hist_TR2020.csv", "PerLifeTables_{}_Alt2_TR2020.csv"),
    "uk-2014": (2014, 100, "uk_qx_principal_2014based.csv", "uk_qx_principal_2014based.csv"),
    "uk-2014-low": (2014, 100, "uk_qx_low_2014based.csv", "uk_qx_low_2014based.csv"),
    "uk-2014-high": (2014, 100, "uk_qx_high_2014based.csv", "uk_qx_high_2014based.csv"),
}
# The variants' files stop in 2038, when they improve at about these rates a year.
_LATER_IMPROVEMENT = {"uk-2014-low": 0.0, "uk-2014-high": 0.024}
_LATER_YEARS = 56
_OLDEST_PROJECTED_AGE = 100


def official(folder: Path, country: str, sex: Sex) -> tuple[Floats, Mortality]:
    """The observed year's death probabilities, and the projection."""
    year, last_age, *names = SOURCES[country]
    observed, projected = (
        read_life_table(
            (folder / country.partition("-")[0] / name.format(sex[0].upper())).read_bytes()
        ).table
        for name in names
    )
    return observed.by_sex[sex].period(year)[: last_age + 1], projected.by_sex[sex]


def fit(folder: Path, country: str, sex: Sex) -> Surface:
    deaths, projection = official(folder, country, sex)
    year = SOURCES[country][0]
    rows = [
        projection.period(later) if later in projection.years else deaths
        for later in range(year, projection.years[-1] + 1)
    ]
    if (improvement := _LATER_IMPROVEMENT.get(country)) is not None:
        rows += [rows[-1] * (1 - improvement) ** years for years in range(1, _LATER_YEARS + 1)]
    return fit_surface(deaths, np.array([row[: _OLDEST_PROJECTED_AGE + 1] for row in rows]), year)


def lines(folder: Path) -> Iterator[str]:
    yield "# Made by `python -m benchmarks.built_in_tables`. actuarial/graduation.py has the model."
    for country, title in TITLES.items():
        yield f'\n[{country}]\ntitle = "{title}"'
        for sex in SEXES:
            yield f"\n[{country}.{sex}]"
            yield from toml_lines(asdict(fit(folder, country, sex)))


def toml_lines(arrays: Mapping[str, Floats]) -> Iterator[str]:
    for name, values in arrays.items():
        rounded = (values.round(4) + 0.0).tolist()
        if values.ndim == 2:
            yield from (f"{name} = [", *(f"  {row}," for row in rounded), "]")
        else:
            yield f"{name} = {rounded}"


if __name__ == "__main__":
    print(*lines(Path(sys.argv[1])), sep="\n")
