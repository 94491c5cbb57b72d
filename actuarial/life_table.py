"""Life tables: death probabilities by sex, age and calendar year, and the tail that closes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from actuarial.arrays import Floats, Integers

TableSex = Literal["male", "female", "unisex"]
Basis = Literal["period", "cohort"]
Tail = Literal["gompertz", "constant", "closed"]

# Whatever the tail, everyone who reaches this age dies within the year.
OLDEST_AGE = 130
_TAIL_FIT_AGES = 10
# Adult death rates rise by about 10% a year of age; a steeper fit is noise in the last few ages.
_STEEPEST_TAIL = 0.15


@dataclass(frozen=True)
class Mortality:
    """One sex's chances of dying within a year of each exact age from `first_age`.

    `by_year` has one array for each calendar year from `first_year`, or a single array if the
    table is undated. The arrays may stop at different ages.
    """

    first_age: int
    by_year: tuple[Floats, ...]
    first_year: int | None = None

    @property
    def years(self) -> range:
        """Empty if the table is undated."""
        if self.first_year is None:
            return range(0)
        return range(self.first_year, self.first_year + len(self.by_year))

    def period(self, year: int | None) -> Floats:
        """One calendar year's probabilities. The first and last years hold beyond the table."""
        if year is None or self.first_year is None:
            return self.by_year[-1]
        return self.by_year[min(max(year - self.first_year, 0), len(self.by_year) - 1)]

    def cohort(self, birth_year: int) -> Floats:
        """The probabilities that someone meets who turns x in `birth_year` + x."""
        met: list[float] = []
        while len(met) < len(period := self.period(birth_year + self.first_age + len(met))):
            met.append(period[len(met)])
        return np.array(met)

    def at(self, ages: Integers, years: Integers) -> Floats:
        """For many cohorts at once. Each calendar year has its own Gompertz tail."""
        rows = np.clip(years - (self.first_year or 0), 0, len(self.by_year) - 1)
        return np.asarray(self._completed[rows, np.minimum(ages, OLDEST_AGE) - self.first_age])

    @cached_property
    def _completed(self) -> Floats:
        grid = np.ones((len(self.by_year), OLDEST_AGE + 1 - self.first_age))
        for row, deaths in zip(grid, self.by_year, strict=True):
            completed = with_tail(deaths, self.first_age, "gompertz")
            row[: len(completed)] = completed
        return grid


@dataclass(frozen=True)
class LifeTable:
    """`year` is the calendar year that applies when a caller names none."""

    title: str
    by_sex: Mapping[TableSex, Mortality]
    year: int | None = None


def with_tail(death_probabilities: Floats, first_age: int, tail: Tail) -> Floats:
    """The probabilities carried on past the table's last age, up to the first that is 1.

    `gompertz` continues the trend of the log death rate over the last ten ages, `constant` holds
    the last rate, and under `closed` those who outlive the table die within a year.
    """
    held = death_probabilities[: OLDEST_AGE - first_age]
    if (certain := np.flatnonzero(held >= 1)).size:
        return held[: certain[0] + 1]
    beyond = np.arange(1.0, OLDEST_AGE - first_age - len(held) + 1)
    rates = -np.log1p(-held[-_TAIL_FIT_AGES:])
    if tail == "closed":
        added = np.empty(0)
    elif tail == "constant" or len(rates) < 2 or rates.min() == 0:
        added = np.full(len(beyond), held[-1])
    else:
        added = -np.expm1(-_gompertz(rates, beyond))
    return np.concatenate([held, added[added < 1], [1.0]])


def _gompertz(rates: Floats, beyond: Floats) -> Floats:
    log_rates = np.log(rates)
    ages = np.arange(len(rates)) - (len(rates) - 1) / 2
    slope = np.clip(ages @ log_rates / (ages @ ages), 0.0, _STEEPEST_TAIL)
    return np.asarray(np.exp(log_rates.mean() + slope * (ages[-1] + beyond)))


def scaled(death_probabilities: Floats, multiplier: float) -> Floats:
    """Multiplies the force of mortality, which unlike the probability has no upper limit."""
    return 1 - (1 - death_probabilities) ** multiplier


def probabilities_from_rates(central_death_rates: Floats) -> Floats:
    """q = m / (1 + m/2), which holds when deaths are spread evenly over each year of age."""
    return np.minimum(central_death_rates / (1 + central_death_rates / 2), 1.0)


def rates_from_probabilities(death_probabilities: Floats) -> Floats:
    return death_probabilities / (1 - death_probabilities / 2)
