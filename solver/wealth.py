"""True wealth on every path: only a positive balance earns the return (eq. 4.12)."""

import numpy as np
from numba import njit

from actuarial.arrays import Flags, Floats, Integers
from solver.problem import Problem

# An LP's optimum leaves some balances at exactly zero, which rounding puts on either side.
# Within this share of the money scale, a balance keeps the sign it had.
SIGN_MARGIN = 1e-7
# A gap below this share of the money scale is rounding, not shortfall.
ROUNDING_GAP = 1e-11


def all_earning(problem: Problem) -> Flags:
    """`earning[path, year]` says whether the balance at the start of the year earns the return."""
    return np.ones(problem.returns.shape, dtype=np.bool_)


def update_signs(problem: Problem, units: Floats, earning: Flags) -> tuple[float, int]:
    """Set `earning` to the signs that `units` lead to; return the true LPM(1) and the changes."""
    total, changes = _roll_signs(
        problem.invested(units),
        problem.returns,
        problem.outflows,
        problem.group,
        problem.group_flows(units),
        problem.weights,
        problem.counted_years,
        problem.target,
        problem.money_scale,
        earning,
    )
    return total / problem.paths, changes


@njit(cache=True, inline="always")
def next_wealth(wealth: float, rate: float, cash_flow: float) -> float:
    return max(wealth, 0.0) * rate + (wealth + cash_flow)


@njit(cache=True)
def _roll_signs(
    invested: float,
    returns: Floats,
    outflows: Floats,
    group: Integers,
    group_flows: Floats,
    weights: Floats,
    counted_years: Integers,
    target: Floats,
    money_scale: float,
    earning: Flags,
) -> tuple[float, int]:
    margin, rounding = SIGN_MARGIN * money_scale, ROUNDING_GAP * money_scale
    total, changes = 0.0, 0
    for path in range(len(returns)):
        row, wealth = group[path], invested
        for year in range(counted_years[row]):
            if earning[path, year] != (wealth > 0) and abs(wealth) > margin:
                earning[path, year] = wealth > 0
                changes += 1
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow)
            if target[year] - wealth > rounding:
                total += weights[row, year] * (target[year] - wealth)
    return total, changes
