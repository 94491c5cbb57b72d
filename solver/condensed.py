"""The LP with wealth eliminated, on the few path-years that can matter.

With the signs fixed, wealth is affine in the lots x that are bought. So is the weighted gap below
target in each year of each path, which we call a cell, and the LP is

    minimise  Σ_cells max(a[cell] + b[cell] · x, 0).

Each cell has one of three roles. One that is far from falling short is left out. Those that are
deeply short are pooled: added up into a single term. The rest are watched, and keep a term each.

Leaving out and pooling can only lower the sum. So if, at the reduced LP's optimum, no left-out cell
is short and every pooled one is, that is the optimum of the whole LP.
"""

import numpy as np
from numpy.typing import NDArray

from actuarial.arrays import Flags, Floats, Integers
from simulation.engine.compiled import kernel
from solver.problem import Ledger, Problem
from solver.scaling import Scaling
from solver.wealth import ROUNDING_GAP

LEFT_OUT, WATCHED, POOLED = 0, 1, 2

# A cell within NEAR of falling short is watched, and one that is short by over DEEP is pooled.
# Both are multiples of `money_scale`. If the solve starts near its answer, both shrink to
# MARGIN_FOR_ONE_PATH / √paths. They change the speed only, never the answer.
NEAR, DEEP = 0.2, 1.0
MARGIN_FOR_ONE_PATH = 50.0
_CROWDED_CELLS_PER_PATH = 2


class Cells:
    """The role of every cell. Between restarts, a cell that is watched stays watched."""

    def __init__(self, problem: Problem, scaling: Scaling, *, start_is_near: bool) -> None:
        self._problem, self._scaling = problem, scaling
        margin = min(MARGIN_FOR_ONE_PATH / problem.paths**0.5, NEAR)
        self._near, self._deep = (margin, margin) if start_is_near else (NEAR, DEEP)
        self._roles = np.zeros(problem.returns.shape, dtype=np.uint8)
        # How many years of each path need rolling: up to its last cell that is not left out.
        self._reach = np.zeros(problem.paths, dtype=np.int64)
        self._watched = 0

    @property
    def is_crowded(self) -> bool:
        """Whether so many cells are watched that it pays to assign the roles afresh."""
        return self._watched > _CROWDED_CELLS_PER_PATH * self._problem.paths

    def restart(self, lots: Floats, earning: Flags) -> None:
        """Assign every cell's role afresh, from its gap when `lots` are bought."""
        self._roles.fill(LEFT_OUT)
        self._reach.fill(0)
        self._watched = 0
        self.review(lots, earning, self._deep)
        self._deep = self._near  # Later restarts are from an LP's answer, so pool more.

    def review(self, lots: Floats, earning: Flags, deep: float = np.inf) -> int:
        """Update the roles from the gaps at `lots`, and count the cells whose role was wrong.

        A role was wrong if a left-out cell is short, or a pooled one is not. Newly short cells are
        pooled if their gap is over `deep` money scales.
        """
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
        """The LP's terms: `gaps[:, cell] @ (1, *lots)` is a cell's weighted gap, scaled."""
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


@kernel(allocates=True)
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


@kernel(allocates=True)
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
    """Fill `gaps` by rolling forward wealth with nothing bought, and its slope in each product."""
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
