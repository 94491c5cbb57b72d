"""Scaling the LP's purchases down, where a part of them is enough.

Without a price of risk the LP would spend a fortune against a negligible one. "Thrift" is this
module's correction, where a household says what chance it will bear: every purchase is multiplied
by one share, from 0 to 1.
"""

import numpy as np

from actuarial.arrays import Floats
from solver.preferences import Preference
from solver.programme import AnyProblem, as_programme
from solver.wealth import path_losses, risk

# Standard errors to spare, so that a plan which is safe on these paths is safe on fresh ones too.
_MARGIN = 3
_HALVINGS = 7
_FIRST_FEW = 8
_SHARES = (1.0, 0.75, 0.5, 0.25, 0.0)


def is_safe(problem: AnyProblem, units: Floats, preference: Preference) -> bool:
    """Whether buying `units` keeps the risk within the household's limits, with a margin.

    The chance of falling short, plus three standard errors, must be at most `safe_chance`. The same
    goes for any `most_chance`, and for the shortfall against any `most_shortfall`.
    """
    limit = min(preference.safe_chance, preference.most_chance)
    # Most plans are far from safe, and the short paths among the first few are already too many.
    programme = as_programme(problem)
    for part in (programme.first(problem.paths // _FIRST_FEW + 1), programme):
        if risk(part, units).chance * part.paths > limit * problem.paths * (1 + 1e-9):
            return False
    losses = path_losses(problem, units)
    short = problem.sample_weights * (losses > 0)
    chance = short.mean() + _MARGIN * short.std() / np.sqrt(problem.paths)
    within = losses.mean() + _MARGIN * losses.std() / np.sqrt(problem.paths)
    return bool(chance <= limit and within <= preference.most_shortfall)


def share_worth_buying(problem: AnyProblem, units: Floats, preference: Preference) -> float:
    """The share of the LP's purchases, `units`, that the household should buy.

    If `safe_chance` is above 0 and they are safe, it is the smallest share that still is, found by
    bisection. Otherwise it is 1, unless a smaller share comes nearer to meeting a limit on the
    chance of falling short.
    """
    if not units.any():
        return 1.0
    if preference.safe_chance and is_safe(problem, units, preference):
        low, high = 0.0, 1.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            safe = is_safe(problem, middle * units, preference)
            low, high = (low, middle) if safe else (middle, high)
        return high
    if preference.most_chance == np.inf:
        return 1.0

    # The plan with the least shortfall need not be the one least likely to fall short.
    def strain(share: float) -> float:
        losses = path_losses(problem, share * units)
        chance = np.mean(problem.sample_weights * (losses > 0))
        return max(preference.strain(float(chance), float(losses.mean())), 1.0)

    return min(_SHARES, key=strain)
