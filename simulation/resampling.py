"""Paths drawn from a history in blocks of years (the circular bootstrap of Politis and Romano).

A path's returns and inflation come from the same years, so whatever tied them together then, and
made bad years follow each other, is kept within a block.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from actuarial.arrays import Floats, Integers
from simulation.inflation import Inflation
from simulation.markets import Markets, Portfolio
from simulation.shocks import Draws


@dataclass(frozen=True, eq=False)
class Blocks:
    """Runs of `length` years. One that passes the last year goes on from the first.

    `starts` lists every year, from that of the worst run to that of the best. The normal shock in a
    block's first year picks one, so importance sampling can ask for bad runs as it does otherwise.
    """

    starts: Integers
    length: int

    @classmethod
    def ranked(cls, real_returns: Floats, length: int) -> Self:
        runs = (np.arange(len(real_returns))[:, None] + np.arange(length)) % len(real_returns)
        return cls(np.argsort(real_returns[runs].sum(axis=1), kind="stable"), length)

    def years(self, shocks: Floats) -> Integers:
        """The history's year for each of `shocks`, whose second axis is the plan's year."""
        count, year = len(self.starts), np.arange(shocks.shape[1])
        picks = np.minimum((ndtr(shocks[:, :: self.length]) * count).astype(np.int64), count - 1)
        within = (year % self.length).reshape(-1, *[1] * (shocks.ndim - 2))
        return np.asarray((self.starts[picks][:, year // self.length] + within) % count)


@dataclass(frozen=True, kw_only=True)
class ResampledInflation(Inflation):
    """`deviations` are the history's yearly rates less their mean, which is `rate`."""

    blocks: Blocks
    deviations: Floats

    @classmethod
    def of(cls, rates: Floats, blocks: Blocks) -> Self:
        mean = float(rates.mean())
        return cls(mean, float(rates.std()), 0.0, blocks=blocks, deviations=rates - mean)

    @property
    def is_constant(self) -> bool:
        return False

    def draw_prices(self, rng: Draws, paths: int, years: int) -> Floats:
        self.turn_into_prices(prices := rng.standard_normal((paths, years)))
        return prices

    def turn_into_prices(self, shocks: Floats) -> None:
        growth = 1 + self.rate + self.deviations[self.blocks.years(shocks)]
        np.cumprod(np.maximum(growth, 0.01), axis=1, out=shocks)


@dataclass(frozen=True, kw_only=True)
class ResampledPortfolio(Portfolio):
    """`deviations[plan's year, history's year]` are the mix's returns less their `means`."""

    blocks: Blocks
    deviations: Floats

    @classmethod
    def of(cls, markets: Markets, returns: Floats, blocks: Blocks) -> Self:
        """From the mix's `returns[plan's year, history's year]`."""
        means, none = returns.mean(axis=1), np.zeros((len(returns), 3))
        parts = means, none[:, 0], np.eye(3), none, returns.std(axis=1)
        return cls(markets, *parts, blocks=blocks, deviations=returns - means[:, None])

    @property
    def follows_inflation(self) -> bool:
        return True

    def draw_returns(
        self, returns_rng: Draws, curve_rng: Draws, paths: int, inflation_rng: Draws | None = None
    ) -> Floats:
        assert inflation_rng is not None
        return self._on(inflation_rng.standard_normal((paths, len(self.means))))

    def turn_into_returns(self, shocks: Floats, curve_shocks: Floats, surprises: Floats) -> None:
        shocks[:] = self._on(surprises)

    def _on(self, surprises: Floats) -> Floats:
        year = np.arange(len(self.means)).reshape(-1, *[1] * (surprises.ndim - 2))
        returns = self.means[year] + self.deviations[year, self.blocks.years(surprises)]
        return np.asarray(np.maximum(returns, -1.0))
