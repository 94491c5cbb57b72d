"""The living cost that a household could bear, where the one that it gave is too high."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simulation.tilting import Tilt
from solver.case import Case
from solver.menu import Choice
from solver.outlook import Plan
from solver.stressing import best_near

# The chance of falling short at which a living cost counts as affordable.
AFFORDABLE_CHANCE = 0.05
_TOLERANCE, _LEAST_SHARE = 0.01, 0.02
_FIRST_STEP = 0.06


@dataclass(frozen=True)
class Affordable:
    living_cost: float
    choice: Choice


def affordable(
    case: Case, plan: Plan, rivals: Sequence[Choice], tilts: tuple[Tilt, ...]
) -> Affordable | None:
    """The highest cost, to 1%, at which the best plan's chance is `AFFORDABLE_CHANCE` or less.

    Ages and purchases are screened anew at each cost. It is None if even a token cost is too much.
    """
    cost, best = case.household.living_cost, None
    # Both are logarithms of the share of the cost. Until `low` is found, steps down double.
    low, high, step = -math.inf, 0.0, _FIRST_STEP
    while high - low > _TOLERANCE and high > math.log(_LEAST_SHARE):
        trial, step = (low + high) / 2 if best else high - step, 2 * step
        household = replace(case.household, living_cost=cost * math.exp(trial))
        found = best_near(replace(case, household=household), plan, rivals, tilts)[1]
        plan = found.choice, np.array(list(found.purchases.values()))
        if found.merits.chance <= AFFORDABLE_CHANCE:
            low, best = trial, Affordable(household.living_cost, found.choice)
        else:
            high = trial
    return best
