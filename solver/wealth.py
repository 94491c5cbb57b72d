"""True wealth on every path: only a positive balance earns the return (eq. 4.12)."""

from typing import NamedTuple

import numpy as np

from actuarial.arrays import Flags, Floats, Integers
from simulation.engine.compiled import kernel
from solver.problem import Ledger, Problem

# An LP's optimum leaves some balances at exactly zero, which rounding puts on either side.
# A balance within this multiple of `money_scale` of zero keeps the sign that it had.
SIGN_MARGIN = 1e-7
# A gap below this multiple of `money_scale` is rounding error, not shortfall.
ROUNDING_GAP = 1e-11


class Roll(NamedTuple):
    """What one pass over the paths found.

    `shortfall` is the true LPM(1). `changed_signs` counts each change by its path's importance
    weight.
    """

    shortfall: float
    changed_signs: int
    short_paths: int


def all_earning(problem: Problem) -> Flags:
    """Signs with every balance earning the return, which is where the paper's loop starts.

    `earning[path, year]` is about the balance at the start of that year.
    """
    return np.ones(problem.returns.shape, dtype=np.bool_)


def update_signs(problem: Problem, units: Floats, earning: Flags) -> Roll:
    """Roll wealth forward with `units` bought, and overwrite `earning` with its signs."""
    ledger = problem.ledger(units)
    return Roll(*_roll_signs(ledger, problem.counted_years, problem.money_scale, earning))


def true_shortfall(problem: Problem, units: Floats) -> float:
    """The LPM(1) of buying `units`, with no sign fixed in advance."""
    return update_signs(problem, units, all_earning(problem)).shortfall


def path_losses(problem: Problem, units: Floats) -> Floats:
    """Each path's weighted term of the LPM(1), which is their mean."""
    rounding = ROUNDING_GAP * problem.money_scale
    return _roll_losses(problem.ledger(units), problem.counted_years, rounding)


@kernel(allocates=True)
def next_wealth(wealth: float, rate: float, cash_flow: float, debt_rate: float = 0.0) -> float:
    """W(t) = W(t−1) × (1 + r) + cash flow, where r is `rate` on savings and `debt_rate` on debt."""
    return wealth * (rate if wealth > 0 else debt_rate) + (wealth + cash_flow)


@kernel(allocates=True)
def _roll_losses(ledger: Ledger, counted_years: Integers, rounding: float) -> Floats:
    invested, returns, outflows, group, group_flows, weights, target, shares, debt_rate = ledger
    losses = np.zeros(len(returns))
    for path in range(len(returns)):
        row, wealth, loss = group[path], invested, 0.0
        for year in range(counted_years[row]):
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow, debt_rate)
            if target[year] - wealth > rounding:
                loss += weights[row, year] * (target[year] - wealth)
        losses[path] = shares[path] * loss
    return losses


@kernel(allocates=True)
def _roll_signs(
    ledger: Ledger, counted_years: Integers, money_scale: float, earning: Flags
) -> tuple[float, int, int]:
    invested, returns, outflows, group, group_flows, weights, target, shares, debt_rate = ledger
    margin, rounding = SIGN_MARGIN * money_scale, ROUNDING_GAP * money_scale
    total, changes, short_paths = 0.0, 0.0, 0
    for path in range(len(returns)):
        row, wealth, loss = group[path], invested, 0.0
        for year in range(counted_years[row]):
            if earning[path, year] != (wealth > 0) and abs(wealth) > margin:
                earning[path, year] = wealth > 0
                changes += shares[path]
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow, debt_rate)
            if target[year] - wealth > rounding:
                loss += weights[row, year] * (target[year] - wealth)
        total += shares[path] * loss
        short_paths += loss > 0
    return total / len(returns), round(changes), short_paths
