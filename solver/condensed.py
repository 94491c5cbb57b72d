"""The LP with wealth eliminated, on the few path-years that can matter.

With the signs fixed, the weighted gap below target in each path-year (a cell) is affine in the
lots bought, and the objective is the sum of the gaps' positive parts. Leaving a cell out, or
pooling several into one, can only lower that sum. So if no left-out cell is short at the reduced
LP's optimum, and every pooled one is, that is the optimum of the whole LP.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from actuarial.arrays import Flags, Floats, Integers
from solver.problem import Ledger, Problem
from solver.scaling import Scaling
from solver.wealth import ROUNDING_GAP

LEFT_OUT, WATCHED, POOLED = 0, 1, 2

# In money scales: cells this near to falling short are watched, and ones this deep are pooled.
# From a start that is off by sampling error alone, both shrink with the root of the paths.
# They change the speed only, never the answer.
NEAR, DEEP = 0.2, 1.0
MARGIN_FOR_ONE_PATH = 50.0
_CROWDED_CELLS_PER_PATH = 2


class Cells:
    """Which cells the reduced LP holds. Between restarts, a watched cell stays watched."""

    def __init__(self, problem: Problem, scaling: Scaling, *, start_is_near: bool) -> None:
        self._problem, self._scaling = problem, scaling
        margin = min(MARGIN_FOR_ONE_PATH / problem.paths**0.5, NEAR)
        self._near, self._deep = (margin, margin) if start_is_near else (NEAR, DEEP)
        self._roles = np.zeros(problem.returns.shape, dtype=np.uint8)
        # For each path, the years up to its last cell that is not left out.
        self._reach = np.zeros(problem.paths, dtype=np.int64)
        self._watched = 0

    @property
    def is_crowded(self) -> bool:
        """Whether a restart would save more than it costs."""
        return self._watched > _CROWDED_CELLS_PER_PATH * self._problem.paths

    def restart(self, lots: Floats, earning: Flags) -> None:
        """Forget every cell, then take in those that matter at `lots`."""
        self._roles.fill(LEFT_OUT)
        self._reach.fill(0)
        self._watched = 0
        self.review(lots, earning, self._deep)
        self._deep = self._near  # Any later restart is from an LP's answer, which is near.

    def review(self, lots: Floats, earning: Flags, deep: float = np.inf) -> int:
        """Take in the cells that matter at `lots`; return how many had been misjudged."""
        problem = self._problem
        misjudged, newly_watched = _review(
            problem.ledger(lots * problem.lot_sizes),
            problem.counted_years,
            self._near * problem.money_scale,
            deep * problem.money_scale,
            ROUNDING_GAP * problem.money_scale,
            earning,
            self._roles,
            self._reach,
        )
        self._watched += newly_watched
        return misjudged

    def gaps(self, earning: Flags) -> Floats:
        """`gaps[:, cell] @ (1, *lots)` is a cell's weighted gap in the LP's units."""
        problem = self._problem
        gaps = np.zeros((1 + len(problem.prices), 1 + self._watched))  # Cell 0 is the pool.
        _condense(
            problem.initial_wealth,
            problem.returns,
            problem.outflows,
            problem.group,
            problem.inflows,
            problem.weights,
            problem.prices,
            problem.product_flows,
            problem.target,
            problem.sample_weights,
            float(problem.debt_rate),
            earning,
            self._roles,
            self._reach,
            gaps,
        )
        factor = self._scaling.weight_factor / problem.money_scale
        gaps *= factor * np.append(1.0, problem.lot_sizes)[:, None]
        return gaps


@njit(cache=True)
def _review(
    ledger: Ledger,
    counted_years: Integers,
    near: float,
    deep: float,
    rounding: float,
    earning: Flags,
    roles: NDArray[np.uint8],
    reach: Integers,
) -> tuple[int, int]:
    invested, returns, outflows, group, group_flows, weights, target, _, debt_rate = ledger
    misjudged, newly_watched = 0, 0
    for path in range(len(returns)):
        row, wealth = group[path], invested
        for year in range(counted_years[row]):
            growth = 1 + (returns[path, year] if earning[path, year] else debt_rate)
            wealth = wealth * growth + (group_flows[row, year] - outflows[path, year])
            gap, role = target[year] - wealth, roles[path, year]
            if role == LEFT_OUT and gap > -near and weights[row, year] > 0:
                reach[path] = max(reach[path], year + 1)
                misjudged += gap > rounding
                roles[path, year] = POOLED if gap > deep else WATCHED
                newly_watched += gap <= deep
            elif role == POOLED and gap < near / 2:
                misjudged += gap < -rounding
                roles[path, year] = WATCHED
                newly_watched += 1
    return misjudged, newly_watched


@njit(cache=True)
def _condense(
    initial_wealth: float,
    returns: Floats,
    outflows: Floats,
    group: Integers,
    inflows: Floats,
    weights: Floats,
    prices: Floats,
    product_flows: Floats,
    target: Floats,
    path_weights: Floats,
    debt_rate: float,
    earning: Flags,
    roles: NDArray[np.uint8],
    reach: Integers,
    gaps: Floats,
) -> None:
    products = len(prices)
    per_unit = np.empty(products)
    filled = 0
    for path in np.flatnonzero(reach):
        row, wealth = group[path], initial_wealth
        for product in range(products):
            per_unit[product] = -prices[product]
        for year in range(reach[path]):
            growth = 1 + (returns[path, year] if earning[path, year] else debt_rate)
            wealth = wealth * growth + (inflows[row, year] - outflows[path, year])
            for product in range(products):
                per_unit[product] = per_unit[product] * growth + product_flows[row, year, product]
            role = roles[path, year]
            if role != LEFT_OUT:
                filled += role == WATCHED
                cell = filled if role == WATCHED else 0
                weight = path_weights[path] * weights[row, year]
                gaps[0, cell] += weight * (target[year] - wealth)
                for product in range(products):
                    gaps[1 + product, cell] -= weight * per_unit[product]
