"""The price level."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import Lanes, load, maximum, spread, store
from simulation.shocks import Draws, autocorrelated_normals, correlated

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

    def turn_into_prices(self, shocks: Floats) -> None:
        """As `draw_prices`, in place on normal `shocks[block, year, lane]`."""
        _compound(float(self.rate), float(self.volatility), float(self.autocorrelation), shocks)


@inlined
def prices_in(prices: Floats, block: int, year: int) -> Lanes:
    """From `prices[block, year, lane]`, which has one block for all if prices are certain."""
    return load(prices, block if len(prices) > 1 else 0, year)


@kernel()
def _compound(rate: float, volatility: float, autocorrelation: float, shocks: Floats) -> None:
    for block in range(len(shocks)):
        level, prices = spread(0.0), spread(1.0)
        for year in range(shocks.shape[1]):
            level = correlated(level, load(shocks, block, year), autocorrelation, year)
            prices *= 1 + maximum(rate + volatility * level, DEEPEST_DEFLATION)
            store(prices, shocks, block, year)
