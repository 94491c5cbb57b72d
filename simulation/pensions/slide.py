"""Japan's macroeconomic slide, which holds pensions back against prices for some years."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats


@dataclass(frozen=True)
class Slide:
    """For `years` years, a pension rises by inflation less `rate`.

    With `nominal_floor`, the slide never cuts a pension in yen: what it cannot take in one year is
    carried forward to the next.
    """

    rate: float
    years: int
    nominal_floor: bool

    def index(self, prices: Floats) -> Floats:
        """What a pension of 1 today has become, for each row of `prices[path, year]`."""
        growth = prices.copy()
        growth[:, 1:] /= prices[:, :-1]
        carried = np.zeros(len(prices))
        for year in range(min(self.years, prices.shape[1])):
            due = carried + self.rate
            taken = np.clip(growth[:, year] - 1, 0.0, due) if self.nominal_floor else due
            growth[:, year] -= taken
            carried = due - taken
        return np.cumprod(growth, axis=1, dtype=np.float64)
