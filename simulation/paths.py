"""One household's simulated futures, in plain NumPy. Every claim age is judged on the same ones.

This is the readable statement of what is drawn. The solver draws the same futures several times
as fast with `path_blocks`, which the tests hold to this.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation import cash_flows
from simulation.accounts import Savings
from simulation.care import Care
from simulation.cash_flows import CashFlow
from simulation.household import (
    ClaimAges,
    Person,
    alive_at_year_end,
    distinct_histories,
    draw_years_lived,
    draw_years_under_trends,
)
from simulation.inflation import Inflation
from simulation.markets import Portfolio
from simulation.medical import MedicalCosts
from simulation.pensions.assessed import AssessedRules, SavingsRules
from simulation.pensions.in_blocks import is_compiled
from simulation.pensions.rules import Circumstances, PensionRules
from simulation.reforms import Reforms
from simulation.shocks import Risk, Sample
from simulation.tilting import Streams, Tilt

# Small enough that a block's temporaries stay in cache. Results do not depend on it.
BLOCK_PATHS = 512


@dataclass(frozen=True)
class Household:
    """Everything that decides a household's cash flows, but for its choices.

    `survival[person, t]` is the chance of living t more years, for t from 0 to `years`. Each
    path's death rates drift from that by a yearly rate whose deviation is `trend_volatility`.
    `cost_shares[year]`, if there are any, multiply the living cost. Without `savings`, wealth is
    one untaxed heap.
    """

    people: tuple[Person, ...]
    survival: Floats
    living_cost: float
    survivor_cost_ratio: float
    medical: MedicalCosts
    inflation: Inflation
    portfolio: Portfolio
    pension_rules: PensionRules
    cash_flows: tuple[CashFlow, ...] = ()
    care: Care | None = None
    reforms: Reforms | None = None
    trend_volatility: float = 0.0
    cost_shares: Floats | None = None
    savings: Savings | None = None

    @property
    def years(self) -> int:
        return int(self.survival.shape[1]) - 1

    @property
    def living_costs(self) -> Floats:
        """By year, while all are alive, in today's money."""
        shares = np.ones(self.years) if self.cost_shares is None else self.cost_shares
        return np.asarray(self.living_cost * shares, dtype=np.float64)

    def living_costs_on(self, years_lived: Integers) -> Floats:
        """Eq. 2.3 by `[history, year]`, in today's money."""
        alive = alive_at_year_end(years_lived, self.years)
        ratio = np.where(alive.all(axis=1), 1.0, self.survivor_cost_ratio * alive.any(axis=1))
        return np.asarray(self.living_costs * ratio)

    @property
    def pension_varies_by_path(self) -> bool:
        """Whether the pension depends on random inflation or reforms, besides the deaths."""
        return not self.inflation.is_constant or self.reforms is not None

    @cached_property
    def savings_rules(self) -> SavingsRules | None:
        rules = self.pension_rules
        return (
            rules.savings_rules if is_compiled(rules) and isinstance(rules, AssessedRules) else None
        )

    @property
    def has_statement(self) -> bool:
        """Whether a ledger can say what is drawn and taxed under its rules."""
        return self.savings_rules is not None

    @property
    def keeps_books(self) -> bool:
        """Whether tax or benefits depend on wealth, so that only a ledger gives the cash flows."""
        rules = self.savings_rules
        return rules is not None and (self.savings is not None or rules.tests_capital)

    @property
    def medical_follows_income(self) -> bool:
        return self.medical.by_income and self.has_statement

    @property
    def has_help_with_care(self) -> bool:
        return bool(self.care and self.savings_rules and self.savings_rules.care_floor >= 0)

    @property
    def has_own_outflows(self) -> bool:
        """Whether each choice needs an array of outflows, and not only a table of pensions."""
        return self.pension_varies_by_path or self.medical_follows_income or self.keeps_books

    @cached_property
    def first_deaths(self) -> tuple[Integers, Integers]:
        """The life histories in which someone outlives the plan, and a table of their row numbers.

        The last death only stops the pension, so these are all that the rules need work out. The
        table is indexed by each person's years lived.
        """
        lived = np.indices((self.years + 1,) * len(self.people))
        outlived = (lived == self.years).any(axis=0)
        rows = np.cumsum(outlived, dtype=np.int64).reshape(outlived.shape) - 1
        return np.argwhere(outlived), rows

    @cached_property
    def known_incomes(self) -> dict[tuple[ClaimAges, ClaimAges | None], Floats]:
        """A cache of net pensions on `first_deaths`, by claim ages, for all samples and mixes."""
        return {}


@dataclass(frozen=True)
class Paths:
    """One sample of futures. Nothing in it depends on the claim ages or the purchases.

    `returns`, `spending` and `prices` are `[path, year]`; `prices` has one row if it is certain.
    `spending` is net of `other_income`. `pension_levels` is the share of the pension that reforms
    leave. `weights[path]` are importance weights, or None if all paths count alike. Where the
    rules need them apart from the spending, `care` has its cost, and `medical[path, person, year]`
    the payments before the cap.

    A couple has at most (years + 1)² life histories however many paths there are. So whatever
    depends on the deaths alone is worked out once for each row of `histories[history, person]`,
    which holds whole years lived. `history[path]` is each path's row.
    """

    returns: Floats
    spending: Floats
    prices: Floats
    histories: Integers
    history: Integers
    weights: Floats | None = None
    other_income: Floats | None = None
    pension_levels: Floats | None = None
    medical: Floats | None = None
    care: Floats | None = None


def simulate(
    household: Household, paths: int, seed: int, sample: Sample, tilts: tuple[Tilt, ...] = ()
) -> Paths:
    """Draw so many paths from a seed, by importance sampling if there are `tilts`."""
    return draw_paths(household, paths, Streams(seed, sample, paths, tilts))


def draw_paths(household: Household, paths: int, streams: Streams) -> Paths:
    """Draw markets, lives, prices, and living and medical costs (eq. 2.3 to 2.8)."""
    years, members = household.years, range(len(household.people))
    years_lived = _draw_lives(household, paths, streams)
    histories, history = distinct_histories(years_lived, years)
    alive_by_history = alive_at_year_end(histories, years)
    living_cost = household.living_costs_on(histories)

    prices_rng = streams.of(Risk.INFLATION)
    medical_rngs = [streams.of(Risk.MEDICAL, person) for person in members]
    certain = household.inflation.is_constant
    spending, prices = np.empty((paths, years)), np.empty((1 if certain else paths, years))
    for block in _blocks(paths):
        rows = history[block]
        block_prices = household.inflation.draw_prices(prices_rng, len(rows), years)
        prices[slice(1) if certain else block] = block_prices
        medical = household.medical.draw_payments(
            household.people, medical_rngs, alive_by_history[rows], block_prices
        )
        np.add(living_cost[rows] * block_prices, medical, out=spending[block])
    care = np.zeros_like(spending) if household.has_help_with_care else None
    _add_care(household, years_lived, prices, streams, spending if care is None else care)
    spending += 0.0 if care is None else care
    uncapped = None
    if household.medical_follows_income:
        again = [streams.anew().of(Risk.MEDICAL, person) for person in members]
        uncapped = household.medical.draw_uncapped(
            household.people, again, alive_by_history[history]
        )
    other_income = _add_cash_flows(household, years_lived, prices, spending)
    returns = draw_returns(household.portfolio, paths, streams)
    levels = None
    if household.reforms:
        levels, rng = np.empty((paths, years)), streams.of(Risk.REFORM)
        for block in _blocks(paths):
            levels[block] = household.reforms.draw_levels(rng, len(levels[block]), years)
    weights = streams.weights()
    return Paths(
        returns, spending, prices, histories, history, weights, other_income, levels, uncapped, care
    )


def draw_returns(portfolio: Portfolio, paths: int, streams: Streams) -> Floats:
    """Draw a portfolio's returns by `[path, year]`.

    Every portfolio meets the same shocks, so a path's importance weight holds for any mix.
    """
    returns_rng, curve_rng = streams.of(Risk.RETURNS), streams.of(Risk.YIELD_CURVE)
    surprises = [streams.anew().of(Risk.INFLATION)] if portfolio.follows_inflation else []
    returns = np.empty((paths, len(portfolio.means)))
    for block in _blocks(paths):
        count = len(returns[block])
        returns[block] = portfolio.draw_returns(returns_rng, curve_rng, count, *surprises)
    return returns


def _draw_lives(household: Household, paths: int, streams: Streams) -> Integers:
    lives = [(one, streams.of(Risk.LIFETIME, at)) for at, one in enumerate(household.survival)]
    if not household.trend_volatility:
        return np.column_stack([draw_years_lived(curve, rng, paths) for curve, rng in lives])
    shocks = streams.of(Risk.MORTALITY_TREND).standard_normal((paths, 1))[:, 0]
    trends = household.trend_volatility * shocks
    return np.column_stack([draw_years_under_trends(curve, trends, rng) for curve, rng in lives])


def _add_care(
    household: Household, years_lived: Integers, prices: Floats, streams: Streams, spending: Floats
) -> None:
    if not (care := household.care):
        return
    paths, years = spending.shape
    for number, person in enumerate(household.people):
        rngs = streams.of(Risk.CARE_ONSET, number), streams.of(Risk.CARE_LENGTH, number)
        spells = care.draw_spells(person, years, *rngs, paths)
        for block in _blocks(paths):
            alive = alive_at_year_end(years_lived[block, number], years)
            spending[block] += care.costs(spells[block], years) * alive * _rows(prices, block)


def _add_cash_flows(
    household: Household, years_lived: Integers, prices: Floats, spending: Floats
) -> Floats | None:
    """Add other spending to `spending` and take other income off it; return that income."""
    if not household.cash_flows:
        return None
    income = np.zeros_like(spending)
    for block in _blocks(len(spending)):
        for flow in household.cash_flows:
            amounts = flow.by_person(years_lived[block], _rows(prices, block)).sum(axis=0)
            (income if flow.is_income else spending)[block] += amounts
    spending -= income
    return income


def pension_income(
    household: Household,
    paths: Paths,
    claim_ages: ClaimAges,
    employee_claim_ages: ClaimAges | None = None,
) -> Floats:
    """The public pensions less tax and social insurance, for these claim ages.

    It is `[path, year]` if the pension varies by path, and otherwise `[history, year]`.
    """
    years, ages = household.years, (claim_ages, employee_claim_ages)
    if household.pension_varies_by_path:
        income = np.empty_like(paths.spending)
        for block in _blocks(len(income)):
            level = 1.0 if paths.pension_levels is None else paths.pension_levels[block]
            years_lived = paths.histories[paths.history[block]]
            income[block] = net_income(
                household, *ages, years_lived, _rows(paths.prices, block), level
            )
        return income
    # The last death only ends the income, so the rules need see only the first.
    first_deaths, row_of = household.first_deaths
    known, key = household.known_incomes, (claim_ages, employee_claim_ages)
    if key not in known:
        known[key] = net_income(household, *ages, first_deaths, paths.prices)
    last_death = paths.histories.max(axis=1)
    outliving = np.where(paths.histories == last_death[:, None], years, paths.histories)
    rows: Integers = row_of[tuple(outliving.T)]
    return known[key][rows] * alive_at_year_end(last_death, years)


def net_income(
    household: Household,
    claim_ages: ClaimAges,
    employee_claim_ages: ClaimAges | None,
    years_lived: Integers,
    prices: Floats,
    level: Floats | float = 1.0,
) -> Floats:
    """What the household's rules give on these histories, with its other income taxed as well."""
    flows, basics = household.cash_flows, (household.people, claim_ages, years_lived, prices)
    kinds = (
        [flow for flow in flows if flow.taxable],
        [flow for flow in flows if flow.is_pay],
        [flow for flow in flows if flow.is_untaxed_income and household.has_statement],
    )
    if not (any(kinds) or employee_claim_ages or household.reforms):
        return household.pension_rules.net_income(*basics)
    taxable, pay, untaxed = (cash_flows.total(kind, years_lived, prices) for kind in kinds)
    circumstances = Circumstances(employee_claim_ages, level, taxable, pay, untaxed.sum(axis=0))
    return household.pension_rules.net_income(*basics, circumstances)


def _rows(prices: Floats, block: slice) -> Floats:
    return prices if len(prices) == 1 else prices[block]


def _blocks(paths: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK_PATHS) for start in range(0, paths, BLOCK_PATHS))
