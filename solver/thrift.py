"""Buying less than the LP would, where less is safe enough or keeps within a limit on risk."""

import numpy as np

from actuarial.arrays import Floats
from solver.preferences import Preference
from solver.problem import Problem
from solver.wealth import path_losses

# Of its standard errors, so that a plan which is safe on these paths is safe on others too.
_MARGIN = 3
_HALVINGS = 7
_SHARES = (1.0, 0.75, 0.5, 0.25, 0.0)


def is_safe(problem: Problem, units: Floats, preference: Preference) -> bool:
    losses = path_losses(problem, units)
    short = problem.sample_weights * (losses > 0)
    chance = short.mean() + _MARGIN * short.std() / np.sqrt(problem.paths)
    within = losses.mean() + _MARGIN * losses.std() / np.sqrt(problem.paths)
    limit = min(preference.safe_chance, preference.most_chance)
    return bool(chance <= limit and within <= preference.most_shortfall)


def share_worth_buying(problem: Problem, units: Floats, preference: Preference) -> float:
    """Of the purchases that minimise the shortfall."""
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

    # The least shortfall need not have the least chance of any.
    def strain(share: float) -> float:
        losses = path_losses(problem, share * units)
        chance = np.mean(problem.sample_weights * (losses > 0))
        return max(preference.strain(float(chance), float(losses.mean())), 1.0)

    return min(_SHARES, key=strain)
