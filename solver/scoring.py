"""What a fixed plan does to wealth on a set of paths."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from actuarial.arrays import Floats, Integers
from solver.percentiles import percentiles
from solver.problem import Ledger, Problem
from solver.wealth import ROUNDING_GAP, next_wealth

PERCENTILES = np.array([5.0, 25.0, 50.0, 75.0, 95.0])


@dataclass(frozen=True)
class WealthSummary:
    """The statistics of Hibiki and Shibahara's Table 10."""

    mean: float
    standard_deviation: float
    skewness: float
    minimum: float
    maximum: float
    percentiles: Floats

    @classmethod
    def of(cls, wealth: Floats) -> "WealthSummary":
        mean = float(wealth.mean())
        centred = wealth - mean
        squares = centred * centred
        spread = float(np.sqrt(squares.mean()))
        varies = spread > 1e-12 * abs(mean)
        skewness = float(np.mean(squares * (centred / spread))) / spread**2 if varies else 0.0
        lowest, highest = float(wealth.min()), float(wealth.max())
        return cls(mean, spread, skewness, lowest, highest, percentiles(wealth, PERCENTILES))


@dataclass(frozen=True)
class Score:
    """`losses[path]` is each path's term of the LPM(1).

    The rest run over the years in which anyone is alive on any path. `mean_gap` and `short_share`
    average over all paths; the wealth figures over the paths on which someone is alive.
    """

    losses: Floats
    short_paths: int
    mean_gap: Floats
    short_share: Floats
    mean_wealth: Floats
    wealth_percentiles: Floats
    at_horizon: WealthSummary
    at_last_death: WealthSummary


def score(problem: Problem, units: Floats, years_alive: Integers) -> Score:
    """`years_alive[group]` counts the year-ends at which anyone is alive."""
    # Allocated by NumPy, which asks for huge pages; Numba does not.
    wealth = np.empty(problem.returns.shape[::-1])
    losses, final, bequests, living, gaps, short, short_paths = _roll(
        problem.ledger(units), years_alive, ROUNDING_GAP * problem.money_scale, wealth
    )
    by_year = [wealth[year, :count] for year, count in enumerate(living) if count]
    return Score(
        losses=losses,
        short_paths=short_paths,
        mean_gap=gaps[: len(by_year)] / problem.paths,
        short_share=short[: len(by_year)] / problem.paths,
        mean_wealth=np.array([balances.mean() for balances in by_year]),
        wealth_percentiles=np.array([percentiles(balances, PERCENTILES) for balances in by_year]),
        at_horizon=WealthSummary.of(final),
        at_last_death=WealthSummary.of(bequests),
    )


@njit(cache=True)
def _roll(
    ledger: Ledger, years_alive: Integers, rounding: float, wealth_of_living: Floats
) -> tuple[Floats, Floats, Floats, Integers, Floats, Integers, int]:
    invested, returns, outflows, group, group_flows, weights, target = ledger
    paths, years = returns.shape
    losses, final, bequests = np.zeros(paths), np.empty(paths), np.empty(paths)
    living, short = np.zeros(years, dtype=np.int64), np.zeros(years, dtype=np.int64)
    gaps, short_paths = np.zeros(years), 0
    for path in range(paths):
        row, wealth, fell_short = group[path], invested, False
        for year in range(years):
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow)
            if year <= years_alive[row]:
                bequests[path] = wealth
            if year < years_alive[row]:
                wealth_of_living[year, living[year]] = wealth
                living[year] += 1
                gap = target[year] - wealth
                if gap > rounding:
                    losses[path] += weights[row, year] * gap
                    gaps[year] += gap
                    short[year] += 1
                    fell_short = True
        final[path] = wealth
        short_paths += fell_short
    return losses, final, bequests, living, gaps, short, short_paths
