"""Political risk after Blake (2008): reforms that cut a pension, or the way that it is indexed."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from actuarial.arrays import Floats
from simulation.engine.compiled import kernel
from simulation.engine.lanes import load, spread, store, where
from simulation.shocks import Draws


@dataclass(frozen=True)
class Reforms:
    """Reforms that come at random, at most one a year, and are never undone.

    Each takes the share `benefit_cut` off pensions at once, and `indexation_cut` in that year and
    every later one. Besides, a cut of `dated_cut` is certain to come in `dated_from` years.
    """

    yearly_chance: float
    benefit_cut: float
    indexation_cut: float
    dated_cut: float = 0.0
    dated_from: int = 0

    def mean_levels(self, years: int) -> Floats:
        """A reform k years back leaves (1 − benefit_cut) × (1 − indexation_cut)^(k + 1)."""
        left = (1 - self.benefit_cut) * (1 - self.indexation_cut) ** np.arange(1, years + 1)
        return np.asarray(np.cumprod(1 - self.yearly_chance * (1 - left)) * self._dated(years))

    def draw_levels(self, rng: Draws, paths: int, years: int) -> Floats:
        """Pensions as a share of what today's rules would pay, by `[path, year]`."""
        # A reform comes when a normal draw is low, so that importance sampling can move its mean.
        so_far = np.cumsum(rng.standard_normal((paths, years)) < ndtri(self.yearly_chance), axis=1)
        eroded = (1 - self.indexation_cut) ** np.cumsum(so_far, axis=1)
        return np.asarray((1 - self.benefit_cut) ** so_far * eroded * self._dated(years))

    def turn_into_levels(self, shocks: Floats) -> None:
        """As `draw_levels`, in place on normal `shocks[block, year, lane]`."""
        cuts = float(self.benefit_cut), float(self.indexation_cut)
        _erode(float(ndtri(self.yearly_chance)), *cuts, shocks)
        if self.dated_cut:
            shocks *= self._dated(shocks.shape[1])[:, None]

    def _dated(self, years: int) -> Floats:
        return np.where(np.arange(years) < self.dated_from, 1.0, 1 - self.dated_cut)


@kernel()
def _erode(threshold: float, benefit_cut: float, indexation_cut: float, shocks: Floats) -> None:
    for block in range(len(shocks)):
        level, kept_each_year = spread(1.0), spread(1.0)
        for year in range(shocks.shape[1]):
            reformed = load(shocks, block, year) < threshold
            kept_each_year *= where(reformed, 1 - indexation_cut, 1.0)
            level *= kept_each_year * where(reformed, 1 - benefit_cut, 1.0)
            store(level, shocks, block, year)
