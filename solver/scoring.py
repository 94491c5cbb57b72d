"""What a fixed plan does to wealth on a set of paths."""

from dataclasses import dataclass, field

import numpy as np

from actuarial.arrays import Flags, Floats, Integers
from simulation.engine.compiled import kernel
from solver.percentiles import percentiles
from solver.problem import Ledger, Problem
from solver.wealth import ROUNDING_GAP, next_wealth

PERCENTILES = np.array([5.0, 25.0, 50.0, 75.0, 95.0])
# The histogram leaves out the ends, which would squeeze the rest into one bar.
HISTOGRAM_RANGE, HISTOGRAM_BINS = np.array([0.5, 99.5]), 24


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
        lowest, highest = float(wealth.min()), float(wealth.max())
        *points, first, last = percentiles(wealth, np.append(PERCENTILES, HISTOGRAM_RANGE))
        counts, edges = np.array([len(wealth)]), np.array([lowest, highest])
        if last - first > 1e-9 * max(abs(first), abs(last), 1e-200):
            counts, edges = np.histogram(wealth, HISTOGRAM_BINS, (first, last))
        shares = counts / len(wealth)
        return cls(mean, spread, skewness, lowest, highest, np.array(points), edges, shares)


@dataclass(frozen=True)
class Score:
    """What one plan does on every path, before any interval is put on it.

    `losses[path]` is each path's weighted term of the LPM(1). By year, `mean_gap` is the mean
    amount below target and `short_share` the chance of being below it, over all paths.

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


def score(problem: Problem, units: Floats, years_alive: Integers) -> Score:
    """Roll wealth forward on every path with `units` bought, and summarise it.

    `years_alive[group]` counts the year-ends at which anyone is alive.
    """
    # Allocated by NumPy, which asks for huge pages; Numba does not.
    wealth = np.empty(problem.returns[:: problem.plain_every].shape[::-1])
    losses, final, bequests, living, gaps, short, fell_short = _roll(
        problem.ledger(units),
        years_alive,
        ROUNDING_GAP * problem.money_scale,
        problem.plain_every,
        wealth,
    )
    by_year = [wealth[year, :count] for year, count in enumerate(living) if count]
    return Score(
        losses=losses,
        short_paths=int(np.count_nonzero(fell_short)),
        mean_gap=gaps[: len(by_year)] / problem.paths,
        short_share=np.minimum(short[: len(by_year)] / problem.paths, 1.0),
        mean_wealth=np.array([balances.mean() for balances in by_year]),
        wealth_percentiles=np.array([percentiles(balances, PERCENTILES) for balances in by_year]),
        at_horizon=WealthSummary.of(final),
        at_last_death=WealthSummary.of(bequests),
        fell_short=fell_short,
    )


@kernel(allocates=True)
def _roll(
    ledger: Ledger, years_alive: Integers, rounding: float, every: int, wealth_of_living: Floats
) -> tuple[Floats, Floats, Floats, Integers, Floats, Floats, Flags]:
    invested, returns, outflows, group, group_flows, weights, target, shares, debt_rate = ledger
    (paths, years), plain_paths = returns.shape, wealth_of_living.shape[1]
    losses, fell_short = np.zeros(paths), np.zeros(paths, dtype=np.bool_)
    final, bequests = np.empty(plain_paths), np.empty(plain_paths)
    living, short, gaps = np.zeros(years, dtype=np.int64), np.zeros(years), np.zeros(years)
    for path in range(paths):
        row, wealth, is_plain, place = group[path], invested, path % every == 0, path // every
        for year in range(years if is_plain else years_alive[row]):
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow, debt_rate)
            if is_plain and year <= years_alive[row]:
                bequests[place] = wealth
            if year < years_alive[row]:
                if is_plain:
                    wealth_of_living[year, living[year]] = wealth
                    living[year] += 1
                gap = target[year] - wealth
                if gap > rounding:
                    losses[path] += shares[path] * weights[row, year] * gap
                    gaps[year] += shares[path] * gap
                    short[year] += shares[path]
                    fell_short[path] = True
        if is_plain:
            final[place] = wealth
    return losses, final, bequests, living, gaps, short, fell_short
