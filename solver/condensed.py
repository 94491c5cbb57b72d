"""The LP with wealth eliminated, on the few path-years that can matter.

With the signs fixed, wealth is affine in the lots x that are bought. So is the weighted gap below
target in each year of each path, which we call a cell, and the LP is

    minimise  Σ_cells max(a[cell] + b[cell] · x, 0).

Each cell has one of three roles. One that is far from falling short is left out. Those that are
deeply short are pooled: added up into a single term. The rest are watched, and keep a term each.

Leaving out and pooling can only lower the sum. So if, at the reduced LP's optimum, no left-out cell
is short and every pooled one is, that is the optimum of the whole LP.

The cost of a spending rule's cuts is affine too, and is one more term of the same form.
"""

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import Bits, block_count, by_path, empty_lanes, in_blocks
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import (
    LANES,
    as_mask,
    load,
    lowest_bit,
    spread,
    store,
    total,
    where,
)
from simulation.engine.threads import aside
from solver.programme import AnyProblem, Flows, Scratch, as_programme
from solver.scaling import Scaling
from solver.slopes import carry_back, measure, slope_in
from solver.step import buy, gap_in, roll, weight_in
from solver.survey import Survey, survey
from solver.wealth import Signs, as_regimes

# The roles. A cell's is held as a bit in each of two masks.
LEFT_OUT, WATCHED, POOLED = 0, 1, 2

# A cell within NEAR of falling short is watched, and one that is short by over DEEP is pooled.
# Both are multiples of `money_scale`. If the solve starts near its answer, both shrink to
# MARGIN_FOR_ONE_PATH / √paths. They change the speed only, never the answer.
NEAR, DEEP = 0.2, 1.0
MARGIN_FOR_ONE_PATH, _LEAST_MARGIN = 4.0, 0.01
# New signs move an LP's answer far less than the first LP moved from its start.
_LATER_SHARE = 0.25
# The terms may take this much memory, or this much for each path-year if that is more.
MOST_BYTES, MOST_BYTES_A_CELL = 16_000_000, 1


class Cells:
    """The role of every cell. Until an LP is solved, a cell that is watched stays watched."""

    def __init__(self, problem: AnyProblem, scaling: Scaling, *, start_is_near: bool) -> None:
        self._programme = programme = as_programme(problem)
        self._margin = min(max(MARGIN_FOR_ONE_PATH / problem.paths**0.5, _LEAST_MARGIN), NEAR)
        self._first_margins = (self._margin, self._margin) if start_is_near else (NEAR, DEEP)
        factor = scaling.weight_factor / problem.money_scale
        self._factors = factor * np.append(1.0, problem.lot_sizes)
        payouts, shape = programme.flows.payouts, programme.flows.returns.shape[:2]
        self._by_product = in_blocks(payouts if len(payouts) else np.zeros((1, *payouts.shape[1:])))
        self._watched, self._pooled = np.zeros((2, *shape), dtype=np.uint16)
        room = max(MOST_BYTES, MOST_BYTES_A_CELL * self._watched.size * LANES)
        self._count, self._most = 0, room // (8 * len(self._factors))

    @property
    def is_crowded(self) -> bool:
        """Whether the last review found more cells to watch than there is room for."""
        return self._count > self._most

    def restart(self, lots: Floats, earning: Signs) -> None:
        """Assign every cell's role afresh, from its gap at `lots` under these signs."""
        units, regimes = lots * self._programme.lot_sizes, as_regimes(earning)
        margins = self._first_margins
        self.assign(survey(self._programme, units, regimes, self._pooled, *margins, follow=False))

    def restart_truly(self, units: Floats, regimes: Bits) -> Survey:
        """The same from its true gap."""
        self.assign(found := survey(self._programme, units, regimes, None, *self._first_margins))
        return found

    def review(self, lots: Floats, earning: Signs, deep: float = np.inf) -> int:
        """Count the cells whose role is wrong at `lots`, and watch them. For released callers.

        A role is wrong if a left-out cell is short, or a pooled one is not. A left-out cell that is
        short by over `deep` money scales is pooled instead.
        """
        units, regimes = lots * self._programme.lot_sizes, as_regimes(earning)
        found = survey(
            self._programme, units, regimes, self._pooled, self._margin, deep, follow=False
        )
        misjudged = _count(found.wrong & ~self._watched)
        self._pooled |= found.deep & ~self._watched
        self._watched |= found.close | (found.wrong & ~found.deep)
        self._pooled &= ~self._watched
        self._count = _count(self._watched)
        return misjudged

    def check(self, units: Floats, regimes: Bits) -> tuple[Survey, bool]:
        """A survey at an LP's answer, and whether every role was right. If not, it watches more."""
        margin = _LATER_SHARE * self._margin
        found = survey(self._programme, units, regimes, self._pooled, margin, margin)
        if is_right := not (found.wrong & ~self._watched).any():
            self.assign(found)
        else:
            self.watch(found.wrong | found.close)
        return found, is_right

    def assign(self, found: Survey) -> None:
        self._watched[:], self._pooled[:] = 0, found.deep
        self.watch(found.close)

    def watch(self, cells: Bits) -> None:
        """Where they would not fit, it watches no more, and is crowded."""
        watched = self._watched | cells
        self._count = _count(watched)
        if not self.is_crowded:
            self._watched[:] = watched
            self._pooled &= ~watched

    def terms(self, earning: Signs) -> Floats:
        """The LP's terms, sixteen to a block: `(1, *lots) @ terms[block, :, lane]` is a scaled gap.

        The first is the pool, and under a spending rule the last is the cuts' cost.
        """
        programme = self._programme
        count = 1 + _count(self._watched) + programme.has_cuts
        terms = empty_lanes(block_count(count), len(self._factors))
        terms[-1] = 0.0
        nothing, roles = np.zeros(len(programme.prices)), (self._watched, self._pooled)
        regimes, scratch = as_regimes(earning), programme.scratch
        aside(
            programme.size,
            _condense,
            programme.flows,
            self._by_product,
            nothing,
            regimes,
            scratch,
            *roles,
            self._factors,
            terms,
        )
        if programme.has_cuts:
            # With no target to fall short of, the slopes are the cuts' alone.
            flows = programme.flows._replace(target=np.full(programme.years, -np.inf))
            slopes = np.empty(len(nothing))
            cost = aside(programme.size, measure, flows, nothing, regimes, scratch, slopes)[2]
            terms[-1, :, -1] = self._factors * np.append(cost, slopes)
        return terms

    def gaps(self, earning: Signs) -> Floats:
        """The same by `[term, cell]`, for released callers."""
        return np.ascontiguousarray(by_path(self.terms(earning), 1 + _count(self._watched)).T)


def _count(cells: Bits) -> int:
    return int(np.bitwise_count(cells).sum())


@inlined
def _write_slopes(
    flows: Flows,
    by_product: Floats,
    block: int,
    lane: int,
    watched: Bits,
    scratch: Scratch,
    factors: Floats,
    terms: Floats,
    filled: int,
) -> int:
    """Writes one path's watched cells from `filled` on, and returns where the next would go.

    Few paths have any, so here the lanes are the products. `by_product` is `payouts` laid out so.
    """
    years, slopes = flows.reach[block], scratch.spare
    while not watched[block, years - 1] >> lane & 1:
        years -= 1
    cell = filled
    for group in range(len(by_product)):
        cell, first = filled, group * LANES
        count = min(len(flows.prices) - first, LANES)
        slopes[:] = 0.0
        for product in range(count):
            slopes[0, product] = flows.prices[first + product]
        slope = load(slopes, 0)
        for year in range(years):
            slope *= scratch.growth[year, lane]
            for window in range(flows.windows.shape[2]):
                if flows.windows[block, year, window] >> lane & 1:
                    slope -= load(by_product, group, year, window)
            if len(flows.path_flows):
                for product in range(count):
                    slopes[0, product] = flows.path_flows[block, year, first + product, lane]
                slope -= load(slopes, 0)
            if watched[block, year] >> lane & 1:
                store(weight_in(flows, block, year) * load(flows.path_weights, block), slopes, 1)
                weight, at, place = slopes[1, lane], cell // LANES, cell % LANES
                gap = flows.target[year] - scratch.wealth[year + 1, lane]
                store(weight * slope, slopes, 1)
                terms[at, 0, place] = factors[0] * weight * gap
                for product in range(count):
                    term = 1 + first + product
                    terms[at, term, place] = factors[term] * slopes[1, product]
                cell += 1
    return cell


@kernel()
def _condense(
    flows: Flows,
    by_product: Floats,
    nothing: Floats,
    regimes: Bits,
    scratch: Scratch,
    watched: Bits,
    pooled: Bits,
    factors: Floats,
    terms: Floats,
) -> None:
    """Each cell's gap with nothing bought, and its slope in each product."""
    buy(flows, nothing, scratch)
    scratch.sums[:] = 0.0
    filled, pool, by_start = 1, spread(0.0), spread(0.0)
    for block in range(len(watched)):
        years = flows.reach[block]
        while years and not watched[block, years - 1] | pooled[block, years - 1]:
            years -= 1
        roll(flows, nothing, regimes, block, years, scratch)
        weights, slope, lanes, is_pooling = load(flows.path_weights, block), spread(0.0), 0, False
        for year in range(years - 1, -1, -1):
            lanes |= watched[block, year]
            if pooled[block, year]:
                weight = weights * weight_in(flows, block, year)
                weight, is_pooling = where(as_mask(pooled[block, year]), weight, 0.0), True
                pool += weight * gap_in(flows, year, scratch)
                slope -= weight
            if is_pooling:
                slope = carry_back(flows, block, year, slope, scratch)
        by_start += slope
        while lanes:
            lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            filled = _write_slopes(
                flows, by_product, block, lane, watched, scratch, factors, terms, filled
            )
    terms[0, 0, 0] = factors[0] * total(pool)
    for product in range(len(nothing)):
        terms[0, 1 + product, 0] = factors[1 + product] * slope_in(
            flows, product, by_start, scratch
        )
