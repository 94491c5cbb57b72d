"""What deferral at a flat statutory rate is worth, in years of pension (Dagpunar, eq. 14)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from actuarial.annuities import life_streams_from
from actuarial.arrays import Floats
from actuarial.life import Life

_SEARCH_STEP = 1 / 12
# A gain below this share of the pension's value is taken for rounding.
_NO_GAIN = 1e-10


@dataclass(frozen=True)
class Gain:
    """The best period of deferral, its gain over not deferring, and when gain turns to loss."""

    best_years: float
    best_gain: float
    ends_at_years: float


@dataclass(frozen=True)
class FlatAccrual:
    """Each year deferred adds `accrual_rate` of the undeferred pension, without compounding."""

    life: Life
    accrual_rate: float
    net_discount_rate: float = 0.0

    def pension_years(self, years: Floats) -> Floats:
        """Expected years of undeferred pension, valued at pension age, for each deferral."""
        streams = life_streams_from(years, self.life, self.net_discount_rate)
        return (1 + self.accrual_rate * years) * streams

    def gain(self) -> Gain:
        grid = np.append(np.arange(0.0, self.life.span, _SEARCH_STEP), self.life.span)
        values = self.pension_years(grid)

        def loss(years: float) -> float:
            return float(values[0] - self.pension_years(np.array([years]))[0])

        peak = int(np.argmax(values))
        around = grid[max(peak - 1, 0)], grid[peak + 1]
        best = minimize_scalar(loss, bounds=around, method="bounded", options={"xatol": 1e-6})
        margin = _NO_GAIN * values[0]
        if -best.fun < margin:
            return Gain(0.0, 0.0, 0.0)
        losing = grid[(grid > best.x) & (values < values[0] - margin)][0]
        return Gain(float(best.x), float(-best.fun), brentq(loss, best.x, losing, xtol=1e-8))
