"""One household's simulated futures. Every claim age is judged on the same ones."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.household import (
    ClaimAges,
    Person,
    alive_at_year_end,
    distinct_histories,
    draw_years_lived,
)
from simulation.inflation import Inflation
from simulation.markets import Portfolio
from simulation.medical import MedicalCosts
from simulation.pensions.rules import PensionRules
from simulation.shocks import Risk, Sample, stream

# Small enough that a block's temporaries stay in cache. Results do not depend on it.
BLOCK_PATHS = 512


@dataclass(frozen=True)
class Household:
    """All that decides cash flows. `survival` is `[person, years lived]`, from 0 to `years`."""

    people: tuple[Person, ...]
    survival: Floats
    living_cost: float
    survivor_cost_ratio: float
    medical: MedicalCosts
    inflation: Inflation
    portfolio: Portfolio
    pension_rules: PensionRules

    @property
    def years(self) -> int:
        return int(self.survival.shape[1]) - 1


@dataclass(frozen=True)
class Paths:
    """`returns` and `spending` are `[path, year]`; `prices` too, or one row if certain.

    A couple has at most (years + 1)² life histories however many paths there are, so whatever
    depends on the deaths alone is worked out once for each row of `histories[history, person]`
    (whole years lived). `history[path]` names each path's row.
    """

    returns: Floats
    spending: Floats
    prices: Floats
    histories: Integers
    history: Integers


def simulate(household: Household, paths: int, seed: int, sample: Sample) -> Paths:
    """Draw markets, lives, prices, and living and medical costs (eq. 2.3 to 2.8)."""
    years, members = household.years, range(len(household.people))
    years_lived = np.column_stack(
        [
            draw_years_lived(survival, stream(seed, sample, Risk.LIFETIME, person), paths)
            for person, survival in enumerate(household.survival)
        ]
    )
    histories, history = distinct_histories(years_lived, years)
    alive_by_history = alive_at_year_end(histories, years)
    cost_ratio = np.where(
        alive_by_history.all(axis=1),
        1.0,
        household.survivor_cost_ratio * alive_by_history.any(axis=1),
    )
    living_cost = household.living_cost * cost_ratio

    returns_rng = stream(seed, sample, Risk.RETURNS)
    curve_rng = stream(seed, sample, Risk.YIELD_CURVE)
    prices_rng = stream(seed, sample, Risk.INFLATION)
    medical_rngs = [stream(seed, sample, Risk.MEDICAL, person) for person in members]
    certain = household.inflation.is_constant
    returns, spending = np.empty((paths, years)), np.empty((paths, years))
    prices = np.empty((1 if certain else paths, years))
    for block in _blocks(paths):
        rows = history[block]
        block_prices = household.inflation.draw_prices(prices_rng, len(rows), years)
        prices[slice(1) if certain else block] = block_prices
        returns[block] = household.portfolio.draw_returns(returns_rng, curve_rng, len(rows))
        medical = household.medical.draw_payments(
            household.people, medical_rngs, alive_by_history[rows], block_prices
        )
        np.add(living_cost[rows] * block_prices, medical, out=spending[block])
    return Paths(returns, spending, prices, histories, history)


def pension_income(household: Household, paths: Paths, claim_ages: ClaimAges) -> Floats:
    """Net public pension: `[history, year]` if inflation is constant, else `[path, year]`."""
    rules, people, years = household.pension_rules, household.people, household.years
    if not household.inflation.is_constant:
        income = np.empty_like(paths.spending)
        for block in _blocks(len(income)):
            years_lived = paths.histories[paths.history[block]]
            income[block] = rules.net_income(people, claim_ages, years_lived, paths.prices[block])
        return income
    # The last death only ends the income, so the rules need see only the first.
    last_death = paths.histories.max(axis=1)
    outliving = np.where(paths.histories == last_death[:, None], years, paths.histories)
    first_deaths, row = distinct_histories(outliving, years)
    income = rules.net_income(people, claim_ages, first_deaths, paths.prices)[row]
    return income * alive_at_year_end(last_death, years)


def _blocks(paths: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK_PATHS) for start in range(0, paths, BLOCK_PATHS))
