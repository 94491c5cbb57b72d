"""Wages, prices and yields, and what the macroeconomic slide leaves of them for pensions."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from actuarial.arrays import Floats
from simulation.funds.japan_insured import JAPAN

_AVERAGED_YEARS = 3


@dataclass(frozen=True)
class Index:
    """Grows smoothly by `rates[year]` from 1 at the start, and is 1 before it."""

    rates: Floats

    def at(self, times: Floats) -> Floats:
        logs = np.append(0.0, np.cumsum(np.log1p(self.rates)))
        return np.asarray(np.exp(np.interp(times, np.arange(len(logs)), logs)))


@dataclass(frozen=True)
class Economy:
    """Nominal rates for each year, including those after the projection while anyone lives."""

    prices: Index
    wages: Index
    yields: Index

    @classmethod
    def from_real(cls, inflation: Floats, wage_growth: Floats, real_yield: Floats) -> Self:
        nominal = ((1 + inflation) * (1 + real) - 1 for real in (wage_growth, real_yield))
        return cls(Index(inflation), *map(Index, nominal))


def slide_rates(insured: Floats) -> Floats:
    """Each year's slide: the mean yearly fall in `insured` over three years, plus a fixed part."""
    years = np.arange(len(insured))
    earlier = np.maximum(years - _AVERAGED_YEARS, 0)
    growth = (insured / insured[earlier]) ** (1 / np.maximum(years - earlier, 1))
    return np.asarray(np.maximum(1 - growth + JAPAN["slide_for_longevity"], 0.0))


@dataclass(frozen=True)
class Indexation:
    """One tier's index for new pensions, and for those past the age of wage indexation."""

    new: Index
    old: Index

    @classmethod
    def under(cls, economy: Economy, slide: Floats, years: range) -> Self:
        """The indexes when the slide runs in `years`.

        New pensions follow wages, and old ones the lower of wages and prices. The slide never cuts
        a pension in yen, and carries forward what it cannot take.
        """
        wages = economy.wages.rates
        indexes = []
        for rates in (wages.copy(), np.minimum(wages, economy.prices.rates)):
            due = 0.0
            for year in years:
                due += slide[min(year, len(slide) - 1)]
                taken = min(max(rates[year], 0.0), due)
                rates[year] -= taken
                due -= taken
            indexes.append(Index(rates))
        return cls(*indexes)

    def of_cohorts(self, entry_times: Floats, times: Floats) -> Floats:
        """The index of each cohort's pension by `[cohort, time]`, as it turns from new to old."""
        switches = entry_times + JAPAN["wage_indexed_to_age"] - JAPAN["pension_age"]
        later = np.outer(self.new.at(switches) / self.old.at(switches), self.old.at(times))
        return np.where(times < switches[:, None], self.new.at(times), later)
