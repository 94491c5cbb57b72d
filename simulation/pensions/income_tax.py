"""Income tax in bands, on each person's own income."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats


@dataclass(frozen=True)
class IncomeTax:
    """Each rate applies from its threshold to the next one's.

    Thresholds stay as they are for `frozen_years`, and follow prices from then on.
    """

    thresholds: tuple[float, ...]
    rates: tuple[float, ...]
    frozen_years: int

    def due(self, income: Floats, prices: Floats) -> Floats:
        """The tax on `income[person, history, year]`. Both are in money of the day."""
        index, frozen = prices.copy(), min(self.frozen_years, prices.shape[1])
        if frozen:
            index /= prices[:, frozen - 1 : frozen]
            index[:, :frozen] = 1.0
        tax = np.zeros_like(income)
        for threshold, rise in zip(self.thresholds, np.diff(self.rates, prepend=0.0), strict=True):
            tax += rise * np.maximum(income - threshold * index, 0.0)
        return tax
