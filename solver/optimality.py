"""How far a plan's shortfall may be above the least that any purchases give.

Purchases are fitted to one sample, so they are not quite the best for the true distribution. To
bound the difference, each half of the fresh paths is optimised anew. What that gains over the plan
is on average at least the plan's true gap, provided that the sign loop finds each half's optimum.
This is the averaged two-replication procedure of Bayraksan and Morton (2006).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from actuarial.arrays import Floats
from simulation.tilting import PLAIN_EVERY
from solver.problem import Problem
from solver.sign_loop import SolverOptions, Status, solve
from solver.wealth import path_losses

CONFIDENCE = 0.95
MOST_PATHS_IN_A_HALF = 50_000
# With fewer short paths in a half, the bound's normal approximation cannot be trusted.
FEWEST_SHORT_PATHS = 15
# A loose tolerance for the sign loop: its last rounds move the bound far less than sampling error.
_CHANGING_SIGNS = 1e-3


@dataclass(frozen=True)
class Gap:
    """The mean gain from optimising anew, and a one-sided 95% bound on it, in money."""

    estimate: float
    high: float


def optimality_gap(fresh: Problem, units: Floats, options: SolverOptions) -> Gap | None:
    """The gap of buying `units`, or None if too few paths fall short or a solve is cut short."""
    size = min(fresh.paths // 2, MOST_PATHS_IN_A_HALF) // PLAIN_EVERY * PLAIN_EVERY
    gains = []
    for start in (0, size):
        half = fresh.part(slice(start, start + size))
        losses = path_losses(half, units)
        if np.count_nonzero(losses) < FEWEST_SHORT_PATHS:
            return None
        solution = solve(
            half, replace(options, method="fast", tolerance=_CHANGING_SIGNS), near=units
        )
        if solution.status not in (Status.CONVERGED, Status.CYCLE):
            return None
        gains.append(losses - path_losses(half, solution.units))
    mean = max(float(np.mean(gains)), 0.0)
    error = np.sqrt(np.var(gains, axis=1, ddof=1).mean() / (2 * size))
    return Gap(mean, mean + float(stdtrit(2 * size - 1, CONFIDENCE) * error))
