"""A search for a better local optimum than the sign loop's, for programmes with few paths.

The true objective is not convex. Over many paths its bumps average out, but over a few the loop can
settle well short of the best plan.
"""

import numpy as np

from actuarial.arrays import Floats
from solver.programme import AnyProblem, as_programme
from solver.scaling import Scaling
from solver.wealth import risk

MOST_PATH_YEARS = 10_000

_STEPS = np.concatenate([np.geomspace(1e-4, 0.02, 6), np.linspace(0.04, 1, 25)])
_WORTHWHILE_GAIN = 1e-7


def better_plan(problem: AnyProblem, scaling: Scaling, units: Floats) -> Floats | None:
    """The best plan on a few lines through `units`, or None if none beats `units`.

    The lines run to buying nothing, to spending the whole budget on one product, and to dropping
    one product.
    """

    programme = as_programme(problem)

    def charged(plan: Floats) -> float:
        found = risk(programme, plan)
        return scaling.charged(found.shortfall + found.cut_cost, plan / problem.lot_sizes)

    each = np.eye(len(units))
    corners = each * problem.lot_sizes * max(scaling.budget, 1.0)
    without_one = (1 - each) * units
    ends = [problem.affordable(end) for end in (0 * units, *corners, *without_one)]
    plans = (problem.affordable(units + step * (end - units)) for end in ends for step in _STEPS)
    best = min(plans, key=charged)
    return best if charged(best) < charged(units) * (1 - _WORTHWHILE_GAIN) else None
