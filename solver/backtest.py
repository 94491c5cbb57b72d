"""A fixed plan on given returns and inflation, with nothing left to chance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from actuarial.arrays import Floats
from simulation.inflation import Inflation
from simulation.path_blocks import PathBlocks
from simulation.paths import simulate
from simulation.shocks import Draws, Sample
from solver.case import Case
from solver.outlook import Plan
from solver.posing import Poser
from solver.step import ROUNDING_GAP
from solver.wealth import wealth_and_cuts


class Replayed(NamedTuple):
    """`first_short` counts years from 0. Wealth is in money of the start."""

    first_short: int | None
    lowest: float
    final: float
    years_cut: int


@dataclass(frozen=True, kw_only=True)
class _KnownPrices(Inflation):
    prices: Floats

    def draw_prices(self, rng: Draws, paths: int, years: int) -> Floats:
        return self.prices[None]


def replay(
    case: Case, plan: Plan, returns: Floats, inflation: Floats, reserve: float, cash: Floats
) -> Iterator[Replayed]:
    """One run for each row of `returns[run, year]` and `inflation`. The deaths must be certain.

    The `reserve` follows each run's own prices, and is added to the case's target. Cash accounts
    earn `cash[run, year]`, or where that is NaN what they do in the case.
    """
    (choice, units), rounding = plan, ROUNDING_GAP * case.household.living_cost
    medical = replace(case.household.medical, log_volatility=0.0)
    household = replace(case.household, medical=medical, care=None, reforms=None)
    for row, prices, rates in zip(returns, np.cumprod(1 + inflation, axis=1), cash, strict=True):
        known = replace(household, inflation=_KnownPrices(0.0, 0.0, 0.0, prices=prices))
        if savings := known.savings:
            earned = np.where(np.isnan(rates), savings.cash_rates, rates)
            known = replace(known, savings=replace(savings, cash_rates=earned))
        run = replace(case, household=known, target=case.target + reserve * prices)
        paths = replace(simulate(known, 1, 0, Sample.FRESH), returns=np.maximum(row[None], -1.0))
        programme = Poser(run, PathBlocks.of(paths)).programme(choice, None, units)
        (wealth,), (cuts,) = wealth_and_cuts(programme, units)
        alive, real = int(paths.histories.max()), wealth / prices
        short = np.flatnonzero((run.target - wealth)[:alive] > rounding)
        yield Replayed(
            first_short=int(short[0]) if len(short) else None,
            lowest=float(real[: max(alive, 1)].min()),
            final=float(real[min(alive, len(real) - 1)]),
            years_cut=int(np.count_nonzero(cuts > rounding)),
        )
