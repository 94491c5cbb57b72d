"""Japan's macroeconomic slide, which holds pensions back against prices for some years."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, maximum, minimum, where
from simulation.pensions.rules import yearly_inflation

SlideTerms = tuple[float, float, float]


@dataclass(frozen=True)
class Slide:
    """For `years` years, a pension rises by inflation less `rate`.

    With `nominal_floor`, the slide never cuts a pension in yen: what it cannot take in one year is
    carried forward to the next.
    """

    rate: float
    years: int
    nominal_floor: bool

    @property
    def terms(self) -> SlideTerms:
        return float(self.rate), float(self.years), float(self.nominal_floor)

    def index(self, prices: Floats) -> Floats:
        """What a pension of 1 today has become, for each row of `prices[path, year]`."""
        state, indices = (1.0, 0.0), np.empty(prices.shape)
        for year, inflation in enumerate(yearly_inflation(prices).T):
            state = slid(self.terms, year, 1 + inflation, state)
            indices[:, year] = state[0]
        return indices


@inlined
def slid(
    terms: SlideTerms, year: int, price_growth: Lanes, state: tuple[Lanes, Lanes]
) -> tuple[Lanes, Lanes]:
    """A year's step of `state`, which is the pension's index and the slide carried forward."""
    (rate, years, has_floor), (index, carried) = terms, state
    if year >= years:
        return index * price_growth, carried
    due = carried + rate
    taken = where(has_floor > 0, minimum(maximum(price_growth - 1, 0.0), due), due)
    return index * (price_growth - taken), due - taken
