"""What a plan leaves to heirs, who inherit no debt."""

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.compiled import kernel
from simulation.paths import Paths
from solver.problem import Ledger, Problem
from solver.wealth import next_wealth

# The size of the trial purchase, in lots.
_SMALL_PURCHASE = 0.05


def bequests(problem: Problem, paths: Paths, units: Floats) -> Floats:
    """The wealth left at the last death, or at the plan's end, in today's money.

    Debt counts as nothing. There is one figure for each path that importance sampling left plain.
    """
    last_year = np.minimum(paths.histories.max(axis=1), problem.returns.shape[1] - 1)
    return _roll(problem.ledger(units), last_year, paths.prices, problem.plain_every)


def costs_to_heirs(problem: Problem, paths: Paths) -> Floats:
    """By how much one unit of each product lowers the mean bequest, from a small trial purchase."""
    steps = _SMALL_PURCHASE * problem.lot_sizes
    unspent = bequests(problem, paths, 0 * steps).mean()
    left = np.array([bequests(problem, paths, units).mean() for units in np.diag(steps)])
    return np.asarray((unspent - left) / steps)


@kernel(allocates=True)
def _roll(ledger: Ledger, last_year: Integers, prices: Floats, every: int) -> Floats:
    invested, returns, outflows, group, group_flows, _, _, _, debt_rate = ledger
    left = np.empty(len(group[::every]))
    for path in range(0, len(returns), every):
        row, wealth = group[path], invested
        for year in range(last_year[row] + 1):
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow, debt_rate)
        left[path // every] = max(wealth, 0.0) / prices[path % len(prices), last_year[row]]
    return left
