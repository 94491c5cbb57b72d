"""Spending that bends: part of the living cost is given up while savings are low."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats


@dataclass(frozen=True)
class SpendingRule:
    """In a year that starts with savings W, and whose living cost is C, the household spends less
    by

        cut = min(max(threshold − W, 0), share × C),   threshold = target + multiple × C.

    So the cut is the whole `share`, unless less would bring the savings back to the threshold.
    The multiple is `years_of_cost` in the first year, and falls evenly to nothing at the plan's
    end, as there is ever less to pay for.
    """

    share: float
    years_of_cost: float

    def multiples(self, years: int) -> Floats:
        return np.asarray(self.years_of_cost * (1 - np.arange(years) / years))
