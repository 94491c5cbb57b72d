"""The LPM(1) programme as the compiled loops take it, in blocks of sixteen paths.

`problem.Problem` states the programme and its symbols. Either can be turned into the other.
"""

import threading
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.blocks import (
    NO_BLOCKS,
    Bits,
    Columns,
    by_path,
    empty_lanes,
    in_blocks,
    unpacked,
)
from simulation.engine.compiled import kernel
from simulation.engine.lanes import LANES, load, store, take, where
from simulation.engine.threads import aside
from solver.problem import Cap, Cuts, Problem, PurchaseLimits

# What a choice's own arrays may each take, if several choices are to be worked on at once.
MOST_OWN_BYTES = 16_000_000

NO_TABLE: Floats = np.zeros((0, 0))
NO_COLUMNS: Columns = np.zeros((0, LANES), dtype=np.int32)
NO_PATH_FLOWS: Floats = np.zeros((0, 0, 0, LANES))
NO_CUTS = Cuts(NO_BLOCKS, np.zeros(0), np.zeros(0), 0.0)


class Flows(NamedTuple):
    """All that a pass over the paths reads. What a programme does not use is empty.

    By `[block, year, lane]` are `returns` and `outflows`. A pension that depends on the deaths
    alone is `income[year, column]`, and `income_columns[block, lane]` has each path's column.

    A unit of a product pays `payouts[product, year, window]` on the paths that are marked in
    `windows[block, year, window]`. Or else it pays `path_flows[block, year, product, lane]`.

    A year counts with `year_weights[year]` for a path's first `years_alive[block, lane]` years, or
    else with `cell_weights[block, year, lane]`. No year from `reach[block]` on matters to a block.

    The last four are the fields of a `problem.Cuts`.
    """

    returns: Floats
    outflows: Floats
    income: Floats
    income_columns: Columns
    payouts: Floats
    windows: Bits
    path_flows: Floats
    year_weights: Floats
    years_alive: Floats
    cell_weights: Floats
    path_weights: Floats
    reach: Integers
    prices: Floats
    target: Floats
    initial_wealth: float
    debt_rate: float
    money_scale: float
    most_cuts: Floats = NO_CUTS.most
    cut_floors: Floats = NO_CUTS.floors
    cut_multiples: Floats = NO_CUTS.multiples
    cut_weight: float = NO_CUTS.weight

    def under(self, cuts: Cuts) -> "Flows":
        return Flows(*self[:-4], *cuts)


_BY_BLOCK = (
    *("returns", "outflows", "income_columns", "windows", "path_flows"),
    *("years_alive", "cell_weights", "path_weights", "reach", "most_cuts"),
)


class Scratch(NamedTuple):
    """A pass's working space. `roll` leaves one block's `wealth` and `growth` in it, by year.

    `wealth[0]` is today's. `paid[year, window]` is what all the purchases pay. `sums` is for
    slopes, by window and year or else by product. `spare` is for sums that a kernel keeps apart.
    Under a spending rule, `cuts[0, year]` is the cut, and `cuts[1, year]` is 1 where it is partial.
    """

    wealth: Floats
    growth: Floats
    paid: Floats
    sums: Floats
    spare: Floats
    cuts: Floats


_by_thread = threading.local()


@dataclass(frozen=True, eq=False)
class Programme(PurchaseLimits):
    """`paybacks` is what a unit of each product pays in all on a mean path.

    `turnovers` is the same with every flow counted as positive.
    """

    flows: Flows
    paths: int
    plain_every: int
    lot_sizes: Floats
    paybacks: Floats
    turnovers: Floats
    most_units: Floats | None = None
    caps: tuple[Cap, ...] = ()
    charges: Floats | None = None

    def __post_init__(self) -> None:
        for name in ("initial_wealth", "prices", "money_scale"):
            vars(self)[name] = getattr(self.flows, name)

    @property
    def years(self) -> int:
        return len(self.flows.target)

    @property
    def has_cuts(self) -> bool:
        return len(self.flows.most_cuts) > 0

    @property
    def regime_shape(self) -> tuple[int, int]:
        """Each year has a mask for the balances that earn. A spending rule adds two more runs."""
        return len(self.flows.returns), self.years * (3 if self.has_cuts else 1)

    @property
    def unit_sizes(self) -> Floats:
        """The units of each product whose cash flows come to one `money_scale` in all.

        The price would not do, as insurance costs little today but pays a great deal.
        """
        scale, turnovers = self.money_scale, np.maximum(self.turnovers, self.prices)
        return np.asarray(scale / np.where(turnovers > 1e-100 * scale, turnovers, scale))

    @property
    def size(self) -> int:
        """The path-years that a pass goes through."""
        return self.flows.returns.size

    @property
    def sample_weights(self) -> Floats:
        return self.flows.path_weights.reshape(-1)[: self.paths]

    @property
    def scratch(self) -> Scratch:
        """This thread's own."""
        products, years, windows = self.flows.payouts.shape
        made: dict[Any, Scratch] = vars(_by_thread)
        if (shape := (years, windows, products)) not in made:
            if len(made) > 16:
                made.clear()
            sums = empty_lanes(windows or products, years if windows else 1)
            paid = np.empty((years, windows))
            rolled, spare = (empty_lanes(years + 1), empty_lanes(years)), empty_lanes(2 + products)
            made[shape] = Scratch(*rolled, paid, sums, spare, empty_lanes(2, years))
        return made[shape]

    def checked(self, units: Floats) -> Floats:
        """As a kernel takes them, which checks no index."""
        if np.shape(units) != self.prices.shape:
            raise ValueError(f"there are {len(self.prices)} products, but {np.size(units)} units")
        return np.array(units, dtype=np.float64)

    def netted(self) -> Self:
        """The same with the pension taken off the outflows, which makes each later pass quicker.

        A large programme stays as it is, as that takes another array.
        """
        flows = self.flows
        if not len(flows.income) or flows.outflows.nbytes > MOST_OWN_BYTES:
            return self
        outflows = empty_lanes(*flows.outflows.shape[:2])
        aside(
            self.size,
            _take_off_income,
            flows.income,
            flows.income_columns,
            flows.years_alive,
            flows.outflows,
            outflows,
        )
        flows = flows._replace(outflows=outflows, income=NO_TABLE, income_columns=NO_COLUMNS)
        return self._on(flows, self.paths)

    def first(self, paths: int) -> Self:
        """The same programme on its first few paths, rounded up to whole blocks."""
        return self if paths >= self.paths else self.part(slice(paths))

    def until(self, years: int) -> Self:
        """The same programme, with only its first few years counted."""
        return self._on(self.flows._replace(reach=np.minimum(self.flows.reach, years)), self.paths)

    def part(self, paths: slice) -> Self:
        """The same programme on the blocks that hold these paths."""
        first, end = (paths.start or 0) // LANES, -(-paths.stop // LANES)
        parts = {name: getattr(self.flows, name)[first:end] for name in _BY_BLOCK}
        count = min(end * LANES, self.paths) - first * LANES
        return self._on(self.flows._replace(**parts), count)

    def _on(self, flows: Flows, paths: int) -> Self:
        """As `dataclasses.replace`, in a fraction of its time."""
        sizes = self.lot_sizes, self.paybacks, self.turnovers
        limits = self.most_units, self.caps, self.charges
        return type(self)(flows, paths, self.plain_every, *sizes, *limits)

    @cached_property
    def as_problem(self) -> Problem:
        """With a group for each path."""
        flows, paths = self.flows, self.paths
        alive = by_path(flows.years_alive, paths)[:, None] > np.arange(self.years)
        inflows = np.zeros(alive.shape)
        if flows.income.size:
            inflows = flows.income.T[flows.income_columns.reshape(-1)[:paths]] * alive
        bought = np.einsum("nyw,pyw->nyp", unpacked(flows.windows, paths), flows.payouts)
        weights = alive * flows.year_weights
        return Problem(
            initial_wealth=self.initial_wealth,
            returns=by_path(flows.returns, paths),
            outflows=by_path(flows.outflows, paths),
            group=np.arange(paths),
            inflows=inflows,
            weights=by_path(flows.cell_weights, paths) if len(flows.cell_weights) else weights,
            prices=self.prices,
            product_flows=by_path(flows.path_flows, paths) if len(flows.path_flows) else bought,
            target=flows.target,
            money_scale=self.money_scale,
            path_weights=None if self.plain_every == 1 else self.sample_weights,
            debt_rate=flows.debt_rate,
            most_units=self.most_units,
            caps=self.caps,
            charges=self.charges,
            cuts=Cuts(by_path(flows.most_cuts, paths), *flows[-3:]) if self.has_cuts else None,
        )


AnyProblem = Problem | Programme


def as_programme(problem: AnyProblem) -> Programme:
    return problem if isinstance(problem, Programme) else _in_blocks(problem)


def reach_of(years_alive: Floats, years: int) -> Integers:
    """Each block's years up to and including its last death."""
    return np.asarray(np.minimum(years_alive.max(axis=1) + 1, years), dtype=np.int64)


def with_lives(programme: Programme, years_alive: Integers) -> Programme:
    """A `Problem` knows which years count, but not in which anyone is alive. This says so."""
    alive = in_blocks(years_alive)
    reach = np.maximum(reach_of(alive, programme.years), programme.flows.reach)
    return replace(programme, flows=programme.flows._replace(years_alive=alive, reach=reach))


@kernel()
def _take_off_income(
    income: Floats, columns: Columns, years_alive: Floats, spending: Floats, outflows: Floats
) -> None:
    for block in range(len(outflows)):
        for year in range(len(income)):
            pension = where(
                load(years_alive, block) > year, take(income, year, columns, block), 0.0
            )
            store(load(spending, block, year) - pension, outflows, block, year)


def _in_blocks(problem: Problem) -> Programme:
    group, (paths, years) = problem.group, problem.returns.shape
    products, counted = len(problem.prices), in_blocks(problem.counted_years[group])
    shares = np.bincount(group, problem.path_weights, len(problem.product_flows)) / paths
    flows = Flows(
        returns=in_blocks(problem.returns),
        outflows=in_blocks(problem.outflows - problem.inflows[group]),
        income=NO_TABLE,
        income_columns=NO_COLUMNS,
        payouts=np.zeros((products, years, 0)),
        windows=np.zeros((len(counted), years, 0), dtype=np.uint16),
        path_flows=in_blocks(problem.product_flows[group]) if products else NO_PATH_FLOWS,
        year_weights=problem.weights.max(axis=0).astype(np.float64),
        years_alive=counted,
        cell_weights=in_blocks(problem.weights[group]),
        path_weights=in_blocks(problem.sample_weights),
        reach=reach_of(counted, years),
        prices=np.array(problem.prices, dtype=np.float64),
        target=np.array(problem.target, dtype=np.float64),
        initial_wealth=float(problem.initial_wealth),
        debt_rate=float(problem.debt_rate),
        money_scale=float(problem.money_scale),
    )
    if cuts := problem.cuts:
        flows = flows.under(cuts._replace(most=in_blocks(cuts.most), weight=float(cuts.weight)))
    paybacks, turnovers = (
        np.einsum("g,gyp->p", shares, amounts)
        for amounts in (problem.product_flows, np.abs(problem.product_flows))
    )
    limits = problem.most_units, problem.caps, problem.charges
    return Programme(
        flows, paths, problem.plain_every, problem.lot_sizes, paybacks, turnovers, *limits
    )
