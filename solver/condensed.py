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

from actuarial.arrays import Floats, Integers
from simulation.engine.blocks import Bits, block_count, by_path, empty_lanes
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import (
    LANES,
    anywhere,
    as_bits,
    as_mask,
    load,
    lowest_bit,
    spread,
    store,
    total,
    where,
)
from solver.programme import AnyProblem, Flows, Scratch, as_programme
from solver.scaling import Scaling
from solver.step import ROUNDING_GAP, buy, gap_in, roll, weight_in
from solver.wealth import Signs, as_regimes

# A cell within NEAR of falling short is watched, and one that is short by over DEEP is pooled.
# Both are multiples of `money_scale`. If the solve starts near its answer, both shrink to
# MARGIN_FOR_ONE_PATH / √paths. They change the speed only, never the answer.
NEAR, DEEP = 0.2, 1.0
MARGIN_FOR_ONE_PATH = 50.0
_CROWDED_CELLS_PER_PATH = 2
# The terms may take this much memory, or this much for each path-year if that is more.
MOST_BYTES, MOST_BYTES_A_CELL = 16_000_000, 1


class Cells:
    """The role of every cell. Between restarts, a cell that is watched stays watched."""

    def __init__(self, problem: AnyProblem, scaling: Scaling, *, start_is_near: bool) -> None:
        self._programme = programme = as_programme(problem)
        margin = min(MARGIN_FOR_ONE_PATH / problem.paths**0.5, NEAR)
        self._near, self._deep = (margin, margin) if start_is_near else (NEAR, DEEP)
        factor = scaling.weight_factor / problem.money_scale
        self._factors = factor * np.append(1.0, problem.lot_sizes)
        self._watched = np.zeros(programme.flows.returns.shape[:2], dtype=np.uint16)
        self._pooled = np.zeros_like(self._watched)
        # How many years of each block need rolling: up to its last cell that is not left out.
        self._reach = np.zeros(len(self._watched), dtype=np.int64)
        self._count = 0

    @property
    def is_crowded(self) -> bool:
        """Whether so many cells are watched that it pays to assign the roles afresh."""
        return self._count > _CROWDED_CELLS_PER_PATH * self._programme.paths or not self.fits

    @property
    def fits(self) -> bool:
        """Whether the terms would keep within their limit on memory."""
        room = max(MOST_BYTES, MOST_BYTES_A_CELL * self._watched.size * LANES)
        return 8 * self._count * len(self._factors) <= room

    def restart(self, lots: Floats, earning: Signs) -> None:
        """Assign every cell's role afresh, from its gap when `lots` are bought."""
        for marks in (self._watched, self._pooled, self._reach):
            marks.fill(0)
        self._count = 0
        self.review(lots, earning, self._deep)
        self._deep = self._near  # Later restarts are from an LP's answer, so pool more.

    def review(self, lots: Floats, earning: Signs, deep: float = np.inf) -> int:
        """Update the roles from the gaps at `lots`, and count the cells whose role was wrong.

        A role was wrong if a left-out cell is short, or a pooled one is not. Newly short cells are
        pooled if their gap is over `deep` money scales.
        """
        programme, scale = self._programme, self._programme.money_scale
        misjudged, newly_watched = _review(
            programme.flows,
            lots * programme.lot_sizes,
            as_regimes(earning),
            programme.scratch,
            self._near * scale,
            deep * scale,
            self._watched,
            self._pooled,
            self._reach,
        )
        self._count += round(newly_watched)
        return round(misjudged)

    def terms(self, earning: Signs) -> Floats:
        """The LP's terms, sixteen to a block: `(1, *lots) @ terms[block, :, lane]` is a scaled gap.

        The first is the pool.
        """
        programme = self._programme
        terms = empty_lanes(block_count(1 + self._count), len(self._factors))
        terms[-1] = 0.0
        nothing, roles = np.zeros(len(programme.prices)), (self._watched, self._pooled, self._reach)
        regimes, scratch = as_regimes(earning), programme.scratch
        _condense(programme.flows, nothing, regimes, scratch, *roles, self._factors, terms)
        return terms

    def gaps(self, earning: Signs) -> Floats:
        """The same by `[term, cell]`."""
        return np.ascontiguousarray(by_path(self.terms(earning), 1 + self._count).T)


@kernel()
def _review(
    flows: Flows,
    units: Floats,
    regimes: Bits,
    scratch: Scratch,
    near: float,
    deep: float,
    watched: Bits,
    pooled: Bits,
    reach: Integers,
) -> tuple[float, float]:
    buy(flows, units, scratch)
    misjudged, newly_watched, rounding = spread(0.0), spread(0.0), ROUNDING_GAP * flows.money_scale
    for block in range(len(reach)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        for year in range(flows.reach[block]):
            gap, was_pooled = gap_in(flows, year, scratch), as_mask(pooled[block, year])
            was_watched, counts = as_mask(watched[block, year]), weight_in(flows, block, year) > 0
            enters = (gap > -near) & counts & ~(was_watched | was_pooled)
            surfaces = was_pooled & (gap < near / 2)
            if not anywhere(enters | surfaces):
                continue
            to_watch = (enters & (gap <= deep)) | surfaces
            watched[block, year] = as_bits(was_watched | to_watch)
            pooled[block, year] = as_bits((was_pooled | enters) & ~to_watch)
            reach[block] = max(reach[block], year + 1)
            is_wrong = (enters & (gap > rounding)) | (surfaces & (gap < -rounding))
            misjudged += where(is_wrong, 1.0, 0.0)
            newly_watched += where(to_watch, 1.0, 0.0)
    return total(misjudged), total(newly_watched)


@inlined
def _roll_slope(flows: Flows, product: int, block: int, years: int, scratch: Scratch) -> None:
    """Fills a row of `sums` with the slope of the gap in one product, year by year."""
    slope = spread(flows.prices[product])
    for year in range(years):
        paid = load(flows.path_flows, block, year, product) if len(flows.path_flows) else spread(0.0)
        for window in range(flows.windows.shape[2]):
            if flows.payouts[product, year, window]:
                is_due = as_mask(flows.windows[block, year, window])
                paid = where(is_due, paid + flows.payouts[product, year, window], paid)
        slope = slope * load(scratch.growth, year) - paid
        store(slope, scratch.sums, 1 + product, year)


@kernel()
def _condense(
    flows: Flows,
    nothing: Floats,
    regimes: Bits,
    scratch: Scratch,
    watched: Bits,
    pooled: Bits,
    reach: Integers,
    factors: Floats,
    terms: Floats,
) -> None:
    """Each cell's gap with nothing bought, and its slope in each product."""
    buy(flows, nothing, scratch)
    filled, sums, weights, pool = 1, scratch.sums, scratch.growth, scratch.pool
    pool[:] = 0.0
    for block in range(len(reach)):
        roll(flows, nothing, regimes, block, reach[block], scratch)
        for product in range(len(nothing)):
            _roll_slope(flows, product, block, reach[block], scratch)
        for year in range(reach[block]):
            if not watched[block, year] | pooled[block, year]:
                continue
            weight = weight_in(flows, block, year) * load(flows.path_weights, block)
            store(gap_in(flows, year, scratch), sums, 0, year)
            store(weight, weights, year)  # The growth there has been used by now.
            if pooled[block, year]:
                weight = where(as_mask(pooled[block, year]), weight, 0.0)
                for term in range(len(factors)):
                    store(load(pool, term) + weight * load(sums, term, year), pool, term)
            lanes = watched[block, year]
            while lanes:
                lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
                for term in range(len(factors)):
                    amount = factors[term] * weights[year, lane] * sums[term, year, lane]
                    terms[filled // LANES, term, filled % LANES] = amount
                filled += 1
    for term in range(len(factors)):
        terms[0, term, 0] = factors[term] * total(load(pool, term))
