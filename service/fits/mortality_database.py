"""Death rates by sex, age and year, checked where a fit is about to take their logarithms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from service.core.errors import UnreadableError
from service.files.mortality.death_rate_history import DeathRateHistory, read_death_rate_history
from service.files.options import NO_OPTIONS, ReadOptions, Sex, listed

# Central death rates pass 1 only at the very oldest ages; counts of deaths or people are far more.
_HIGHEST_RATE = 2


@dataclass(frozen=True)
class DeathRates:
    history: DeathRateHistory

    @property
    def title(self) -> str:
        return self.history.title

    @property
    def sexes(self) -> list[Sex]:
        return list(dict.fromkeys(sex for sex, _ in self.history.curves))

    @property
    def years(self) -> list[int]:
        return sorted({year for _, year in self.history.curves})

    def positive(self, sex: Sex, ages: Sequence[int], years: Sequence[int]) -> Floats:
        """Rates by `[age, year]`, all fit to take logarithms of."""
        if sex not in self.sexes:
            raise UnreadableError(f"the file has no {sex} rates, only {listed(self.sexes)}")
        by_year = [self._rates(sex, ages, year) for year in years]
        return np.ascontiguousarray(np.reshape(by_year, (len(years), len(ages))).T)

    def _rates(self, sex: Sex, ages: Sequence[int], year: int) -> list[float]:
        curve = self.history.curves.get((sex, year))
        indices = {age.first: index for index, age in enumerate(curve.ages)} if curve else {}
        rates = []
        for age in ages:
            if curve is None or age not in indices:
                raise UnreadableError(f"the file has no row for age {age} in {year}")
            rate = float(curve.values[indices[age]])
            if not 0 < rate <= _HIGHEST_RATE:
                place = f"{curve.place(indices[age])}: the {sex} rate at age {age} in {year}"
                if math.isnan(rate) or rate == 0:
                    raise UnreadableError(f"{place} is missing or zero; leave that age or year out")
                raise UnreadableError(
                    f"{place} is {rate:g}, which is no death rate; use an Mx file"
                )
            rates.append(rate)
        return rates


def read_death_rates(raw: bytes, options: ReadOptions = NO_OPTIONS) -> DeathRates:
    return DeathRates(read_death_rate_history(raw, options))
