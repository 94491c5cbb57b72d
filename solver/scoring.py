"""What a fixed plan does to wealth on a set of paths."""

from dataclasses import dataclass, field

import numpy as np

from actuarial.arrays import Flags, Floats, Integers
from simulation.engine.blocks import Bits, block_count, empty_lanes, zero_lanes
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import (
    Lanes,
    anywhere,
    as_mask,
    load,
    maximum,
    spread,
    store,
    where,
)
from simulation.engine.threads import aside
from solver.cutting import CutTally, Cutting
from solver.percentiles import of_sorted_rows
from solver.problem import Problem
from solver.programme import Flows, Programme, Scratch, as_programme, with_lives
from solver.step import (
    ROUNDING_GAP,
    TRUE_REGIMES,
    buy,
    gap_in,
    is_alive,
    left_at_last_death,
    pension_in,
    roll,
    weight_in,
)

PERCENTILES = np.array([5.0, 25.0, 50.0, 75.0, 95.0])
# The histogram leaves out the ends, which would squeeze the rest into one bar.
HISTOGRAM_RANGE, HISTOGRAM_BINS = np.array([0.5, 99.5]), 24
_POINTS = np.append(PERCENTILES, HISTOGRAM_RANGE)

# The rows of a tally's sums by year, over the plain paths on which anyone is alive.
LIVING, _WEALTH, PENSION, OUTFLOWS, SPENDING, RECEIVED, PAID = _ROWS = tuple(range(7))


@dataclass(frozen=True)
class WealthSummary:
    """The statistics of Hibiki and Shibahara's Table 10."""

    mean: float
    standard_deviation: float
    skewness: float
    minimum: float
    maximum: float
    percentiles: Floats
    bin_edges: Floats = field(default_factory=lambda: np.zeros(0))
    bin_shares: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def of(cls, wealth: Floats) -> "WealthSummary":
        mean = float(wealth.mean())
        centred = wealth - mean
        squares = centred * centred
        spread = float(np.sqrt(squares.mean()))
        varies = spread > 1e-12 * abs(mean)
        skewness = float(np.mean(squares * (centred / spread))) / spread**2 if varies else 0.0
        ordered = np.sort(wealth)
        lowest, highest = float(ordered[0]), float(ordered[-1])
        *points, first, last = of_sorted_rows(ordered[None], np.array([len(wealth)]), _POINTS)[0]
        counts, edges = np.array([len(wealth)]), np.array([lowest, highest])
        if last - first > 1e-9 * max(abs(first), abs(last), 1e-200):
            edges = np.linspace(first, last, HISTOGRAM_BINS + 1)
            ends = np.append(ordered.searchsorted(edges[:-1]), ordered.searchsorted(last, "right"))
            counts = np.diff(ends)
        shares = counts / len(wealth)
        return cls(mean, spread, skewness, lowest, highest, np.array(points), edges, shares)


@dataclass(frozen=True)
class Score:
    """What one plan does on every path, before any interval is put on it.

    `losses[path]` is each path's weighted term of the LPM(1). By year, `mean_gap` is the mean
    amount below target and `short_share` the chance of being below it, over all paths.
    `first_short_share` is the chance that this is the first such year. `cutting` is None without a
    spending rule.

    The figures of wealth come from the plain paths only, and the yearly ones from those on which
    someone is alive. Yearly arrays stop at the last year that has such a path.
    """

    losses: Floats
    short_paths: int
    mean_gap: Floats
    short_share: Floats
    mean_wealth: Floats
    wealth_percentiles: Floats
    at_horizon: WealthSummary
    at_last_death: WealthSummary
    fell_short: Flags = field(default_factory=lambda: np.zeros(0, dtype=np.bool_))
    first_short_share: Floats = field(default_factory=lambda: np.zeros(0))
    cutting: Cutting | None = None


class Tally:
    """Adds up what one plan does, a piece of the sample at a time, so that no paths are held."""

    def __init__(self, paths: int, years: int, plain_every: int, units: Floats) -> None:
        self._paths, self._plain_paths = paths, -(-paths // plain_every)
        self.units, self._blocks_done, self._plain_done = np.array(units, dtype=np.float64), 0, 0
        # By year the gap, and the chances of one and of a first; by path the loss, and if short.
        self._risks, self._by_path = zero_lanes(years, 3), empty_lanes(2, block_count(paths))
        # Wealth by year, infinite once nobody is alive; then at the horizon and the last death.
        self._wealth = empty_lanes(years + 2, block_count(self._plain_paths))
        self._sums = zero_lanes(years, len(_ROWS))
        self._cuts: CutTally | None = None
        self.statement: Floats | None = None

    @staticmethod
    def size(paths: int, years: int, plain_every: int) -> int:
        """The bytes that one takes."""
        return 8 * (2 * paths + (years + 2) * paths // plain_every)

    def add(
        self, programme: Programme, plain: Programme, spending: Floats, sums: Floats | None = None
    ) -> None:
        """The next piece, and the same on its plain paths alone, with what is spent on those.

        Any `sums` are the ledger's for a statement, on the plain paths too.
        """
        if sums is not None:
            self.statement = sums if self.statement is None else self.statement + sums
        given = programme.checked(self.units), TRUE_REGIMES, programme.scratch
        aside(
            programme.size,
            _add_risks,
            programme.flows,
            *given,
            self._blocks_done,
            self._risks,
            self._by_path,
        )
        if programme.has_cuts:
            self._cuts = self._cuts or CutTally(self._paths)
            self._cuts.add(programme, given[0], self._blocks_done)
        payouts = self.units[:, None, None] * plain.flows.payouts
        by_sign = np.maximum([payouts, -payouts], 0.0).sum(axis=1)
        aside(
            2 * plain.size,
            _add_money,
            plain.flows,
            *given,
            spending,
            by_sign,
            self._plain_done,
            self._sums,
            self._wealth,
        )
        self._blocks_done += len(programme.flows.returns)
        self._plain_done += len(plain.flows.returns)

    @property
    def sums(self) -> Floats:
        """By `[row, year]`."""
        return np.asarray(self._sums.sum(axis=2).T)

    @property
    def left(self) -> Floats:
        """The wealth at the last death on each plain path."""
        return np.asarray(self._wealth[-1].reshape(-1)[: self._plain_paths])

    def score(self) -> Score:
        """Once every piece has been added."""
        losses, fell_short = self._by_path.reshape(2, -1)[:, : self._paths]
        sums, wealth = self.sums, self._wealth.reshape(len(self._wealth), -1)
        living = sums[LIVING][sums[LIVING] > 0]
        years = len(living)
        gaps, short, first = self._risks[:years].sum(axis=2).T / self._paths
        aside(4 * wealth.size, wealth[:years].sort)
        return Score(
            losses=losses.copy(),
            short_paths=int(np.count_nonzero(fell_short)),
            mean_gap=gaps,
            short_share=np.minimum(short, 1.0),
            mean_wealth=sums[_WEALTH, :years] / living,
            wealth_percentiles=of_sorted_rows(wealth[:years], living.astype(np.int64), PERCENTILES),
            at_horizon=WealthSummary.of(wealth[-2, : self._plain_paths]),
            at_last_death=WealthSummary.of(self.left),
            fell_short=fell_short > 0,
            first_short_share=first,
            cutting=self._cuts.cutting() if self._cuts else None,
        )


def score(problem: Problem, units: Floats, years_alive: Integers) -> Score:
    """Roll wealth forward on every path with `units` bought, and summarise it.

    `years_alive[group]` counts the year-ends at which anyone is alive.
    """
    whole, plain = (
        with_lives(as_programme(part), years_alive[part.group])
        for part in (problem, problem.part(slice(None, None, problem.plain_every)))
    )
    tally = Tally(whole.paths, whole.years, whole.plain_every, units)
    tally.add(whole, plain, plain.flows.outflows)
    return tally.score()


@inlined
def _add(amount: Lanes, sums: Floats, year: int, row: int) -> None:
    store(load(sums, year, row) + amount, sums, year, row)


@inlined
def _bought(
    flows: Flows, units: Floats, by_sign: Floats, block: int, year: int
) -> tuple[Lanes, Lanes]:
    """What the purchases pay in a year, and what they cost."""
    received, paid = spread(0.0), spread(0.0)
    for window in range(flows.windows.shape[2]):
        is_due = as_mask(flows.windows[block, year, window])
        received += where(is_due, by_sign[0, year, window], 0.0)
        paid += where(is_due, by_sign[1, year, window], 0.0)
    for product in range(flows.path_flows.shape[2]):
        flow = units[product] * load(flows.path_flows, block, year, product)
        received, paid = received + maximum(flow, 0.0), paid + maximum(-flow, 0.0)
    return received, paid


@kernel()
def _add_risks(
    flows: Flows,
    units: Floats,
    regimes: Bits,
    scratch: Scratch,
    first_block: int,
    sums: Floats,
    by_path: Floats,
) -> None:
    buy(flows, units, scratch)
    for block in range(len(flows.returns)):
        roll(flows, units, regimes, block, flows.reach[block], scratch)
        weights, loss, fell_short = load(flows.path_weights, block), spread(0.0), spread(0.0)
        for year in range(flows.reach[block]):
            gap = gap_in(flows, year, scratch)
            is_short = is_alive(flows, block, year) & (gap > ROUNDING_GAP * flows.money_scale)
            if anywhere(is_short):
                loss += where(is_short, weight_in(flows, block, year) * gap, 0.0)
                _add(where(is_short, weights * (1 - fell_short), 0.0), sums, year, 2)
                fell_short = where(is_short, 1.0, fell_short)
                _add(where(is_short, weights * gap, 0.0), sums, year, 0)
                _add(where(is_short, weights, 0.0), sums, year, 1)
        store(loss * weights, by_path, 0, first_block + block)
        store(fell_short, by_path, 1, first_block + block)


@kernel()
def _add_money(
    flows: Flows,
    units: Floats,
    regimes: Bits,
    scratch: Scratch,
    spending: Floats,
    by_sign: Floats,
    first_block: int,
    sums: Floats,
    all_wealth: Floats,
) -> None:
    years = len(sums)
    buy(flows, units, scratch)
    for block in range(len(flows.returns)):
        roll(flows, units, regimes, block, years, scratch)
        for year in range(years):
            alive, wealth = is_alive(flows, block, year), load(scratch.wealth, year + 1)
            living = where(alive, 1.0, 0.0)
            received, paid = _bought(flows, units, by_sign, block, year)
            _add(living, sums, year, LIVING)
            _add(where(alive, wealth, 0.0), sums, year, _WEALTH)
            _add(pension_in(flows, block, year), sums, year, PENSION)
            cut = load(scratch.cuts, 0, year) if len(flows.most_cuts) else spread(0.0)
            _add(living * (load(flows.outflows, block, year) - cut), sums, year, OUTFLOWS)
            _add(living * (load(spending, block, year) - cut), sums, year, SPENDING)
            _add(living * received, sums, year, RECEIVED)
            _add(living * paid, sums, year, PAID)
            store(where(alive, wealth, np.inf), all_wealth, year, first_block + block)
        store(load(scratch.wealth, years), all_wealth, years, first_block + block)
        store(left_at_last_death(flows, block, scratch), all_wealth, years + 1, first_block + block)
