"""How far a plan's objective may be above the least that any purchases give.

Purchases are fitted to one sample, so they are not quite the best for the true distribution. To
bound the difference, each half of the fresh paths is optimised anew. What that gains over the plan
is on average at least the plan's true gap, provided that the sign loop finds each half's optimum.
This is the averaged two-replication procedure of Bayraksan and Morton (2006).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from actuarial.arrays import Floats
from simulation.engine.lanes import LANES
from simulation.engine.threads import in_parallel
from solver.programme import AnyProblem, Programme, as_programme
from solver.screening import rough_start
from solver.sign_loop import SolverOptions, Status, solve
from solver.wealth import outcomes, path_losses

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


def _costs(programme: Programme, units: Floats) -> Floats:
    """Each path's term of the objective."""
    found = outcomes(programme, units)
    return found.losses + found.cut_costs + programme.charge_for(units)


def optimality_gap(fresh: AnyProblem, units: Floats, options: SolverOptions) -> Gap | None:
    """The gap of buying `units`, or None if too few paths fall short or a solve is cut short."""
    size = min(fresh.paths // 2, MOST_PATHS_IN_A_HALF) // LANES * LANES
    if not size:
        return None
    programme, options = (
        as_programme(fresh),
        replace(options, method="fast", tolerance=_CHANGING_SIGNS),
    )

    def gain_from(start: int) -> Floats | None:
        half = programme.part(slice(start, start + size)).netted()
        if np.count_nonzero(path_losses(half, units)) < FEWEST_SHORT_PATHS:
            return None
        solution = solve(half, options, near=rough_start(half, units))
        is_settled = solution.status in (Status.CONVERGED, Status.CYCLE)
        gains = _costs(half, units) - _costs(half, solution.units)
        # The plan itself is a candidate too.
        return gains * (gains.sum() > 0) if is_settled else None

    gains = [
        gain
        for gain in in_parallel(gain_from, (0, size), size * programme.years)
        if gain is not None
    ]
    if len(gains) < 2:
        return None
    mean = max(float(np.mean(gains)), 0.0)
    error = np.sqrt(np.var(gains, axis=1, ddof=1).mean() / (2 * size))
    return Gap(mean, mean + float(stdtrit(2 * size - 1, CONFIDENCE) * error))
