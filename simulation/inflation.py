"""The price level."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.shocks import Draws, autocorrelated_normals

# A normal rate has no lower bound, but prices must stay positive.
DEEPEST_DEFLATION = -0.5


@dataclass(frozen=True)
class Inflation:
    """A yearly rate that is constant, or a stationary AR(1) process about `rate`."""

    rate: float
    volatility: float
    autocorrelation: float

    @property
    def is_constant(self) -> bool:
        return self.volatility == 0

    def draw_prices(self, rng: Draws, paths: int, years: int) -> Floats:
        """Draw year-end prices by `[path, year]`, today's being 1; one row if they are certain."""
        rates = np.full((1, years), self.rate)
        if not self.is_constant:
            shocks = autocorrelated_normals(rng, paths, years, self.autocorrelation)
            rates = np.maximum(rates + self.volatility * shocks, DEEPEST_DEFLATION)
        return np.cumprod(1 + rates, axis=1)
