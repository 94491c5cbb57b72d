"""What a plan leaves to heirs, who inherit no debt."""

import numpy as np

from actuarial.arrays import Floats
from simulation.path_blocks import PathBlocks
from simulation.paths import Paths
from solver.programme import AnyProblem, as_programme, with_lives
from solver.wealth import outcomes

# The size of the trial purchase, in lots.
_SMALL_PURCHASE = 0.05


def in_todays_money(left: Floats, last_prices: Floats) -> Floats:
    """The bequests that this wealth at the last death makes. Debt counts as nothing."""
    return np.asarray(np.maximum(left, 0.0) / last_prices)


def bequests(problem: AnyProblem, paths: Paths | PathBlocks, units: Floats) -> Floats:
    """The wealth left at the last death, or at the plan's end, in today's money.

    There is one figure for each path that importance sampling left plain.
    """
    if isinstance(paths, Paths):
        problem = with_lives(as_programme(problem), paths.histories.max(axis=1)[paths.history])
        paths = PathBlocks.of(paths)
    return in_todays_money(outcomes(problem, units).left[:: problem.plain_every], paths.last_prices)


def costs_to_heirs(problem: AnyProblem, paths: Paths | PathBlocks) -> Floats:
    """By how much one unit of each product lowers the mean bequest, from a small trial purchase."""
    steps = _SMALL_PURCHASE * problem.lot_sizes
    unspent = bequests(problem, paths, 0 * steps).mean()
    left = np.array([bequests(problem, paths, units).mean() for units in np.diag(steps)])
    return np.asarray((unspent - left) / steps)
