"""What a choice and its purchases are worth: the wealth that they add, by the last death.

Every cash flow is carried to the last death at the expected return of the household's own mix, and
is then put in today's money. The mean is taken over every pair of years of death, with prices at
their expected level. So it has no sampling error, and it is linear in the purchases. Where
tax or benefits depend on wealth, they are those of a ledger that meets just the expected returns.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import in_blocks
from simulation.household import ClaimAges, chances_of_lifetimes
from simulation.inflation import Inflation
from simulation.ladders import Ladder
from simulation.markets import Portfolio
from simulation.net_incomes import NetIncomes
from simulation.path_blocks import PathBlocks
from simulation.paths import Household
from simulation.products import Annuity, Product, TermLife, Window, has_own_payouts
from simulation.savings.ledger import Decisions, Ledger, Statement
from simulation.savings.purchases import is_from_pot
from solver.menu import Choice

# Money that is locked away costs at least this share of itself. So a purchase is made for the
# protection that it gives, and never because it seems to yield a little more than the savings.
LEAST_COST = 0.05
# Another mix's return counts less half this times its variance (Merton, 1969). At 3, a household
# that cannot run short holds about 40% in stocks.
RISK_AVERSION = 3.0
# What a product does to tax and benefits is found by spending this share of what could pay for it.
_TRIAL_SHARE = 0.2


class Valuation:
    """Any thread may ask. `mixes` are the portfolios that a choice may hold.

    A product's tax is that of a household which claims at the `standard_ages`.
    """

    def __init__(
        self,
        household: Household,
        savings: float,
        mixes: tuple[Portfolio, ...],
        standard_ages: ClaimAges = (),
    ) -> None:
        self._household, self._savings, self._mixes = household, savings, mixes
        self._standard_ages, self._invested = standard_ages, savings
        returns = household.portfolio.expected_returns
        if own := household.savings:
            returns = returns + own.cash_share * (own.cash_rates - returns)
            self._invested = sum(one.balance for one in own.accounts if one.kind != "cash")
        years = household.years
        chances = chances_of_lifetimes(household.survival, household.trend_volatility)
        self._lived = np.indices(chances.shape).reshape(chances.ndim, -1)
        self._last = self._lived.max(axis=0)
        self._ends = np.minimum(self._last, years - 1)
        self._growth = np.cumprod(1 + returns)
        self._prices = (1 + household.inflation.rate) ** np.arange(1.0, years + 1)
        # What 1 today adds to the mean, on each life history.
        self._carried = chances.ravel() * (self._growth / self._prices)[self._ends]
        self._costs: dict[Product, float] = {}
        self._windows: dict[Window, Floats] = {}
        self._pensions: dict[object, float] = {}

    def worth(self, choice: Choice) -> float:
        """The choice's pensions after tax, and what its mix gains over the household's own."""
        ages = choice.claim_ages, choice.employee_claim_ages
        gain = 0.0 if choice.mix is None else self._gain_from(self._mixes[choice.mix])
        return self._net_pensions(*ages) + gain

    def costs(self, choice: Choice) -> Floats:
        """What a unit of each product takes off the expected wealth."""
        return np.array([self._cost(product) for product in choice.products], dtype=np.float64)

    def is_riskier(self, choice: Choice) -> bool:
        """Whether its mix swings more than the household's own, over the plan as a whole."""
        own = self._household.portfolio.variances.sum()
        return choice.mix is not None and bool(self._mixes[choice.mix].variances.sum() > own)

    def _net_pensions(self, claim_ages: ClaimAges, employee_ages: ClaimAges | None) -> float:
        """With a constant that is the same for all ages."""
        if (worth := self._pensions.get((claim_ages, employee_ages))) is None:
            if self._household.keeps_books:
                worth = self._by_ledger(Decisions(claim_ages, employee_ages, (), np.zeros(0)))
            else:
                outflows = self._incomes.net_outflows(claim_ages, employee_ages)
                worth = -float(np.einsum("byl,byl", outflows, self._pension_weights))
            self._pensions[claim_ages, employee_ages] = worth
        return worth

    def _by_ledger(self, plan: Decisions) -> float:
        """Pensions and benefits, less tax and what income adds to medical payments."""
        statement = Statement.of(self._ledger.run(plan, weights=self._pension_weights).sums)
        return float((statement.net_pensions - statement.medical).sum())

    def _side_effects(self, product: Product) -> float:
        """What a unit adds to the mean by its effect on tax and benefits."""
        if not (self._household.keeps_books and self._standard_ages) or isinstance(
            product, TermLife
        ):
            return 0.0
        savings = self._ledger.savings
        budget = (
            savings.annuity_budget(product.person) if is_from_pot(product) else savings.outside_pots
        )
        if not (budget and product.price and has_own_payouts(product)):
            return 0.0
        units, ages = _TRIAL_SHARE * budget / product.price, (self._standard_ages, None)
        bought = self._by_ledger(Decisions(*ages, (product,), np.array([units])))
        return (bought - self._net_pensions(*ages)) / units

    def _gain_from(self, mix: Portfolio) -> float:
        """On today's savings, as if they were left to grow."""
        own, other = (
            np.maximum(1 + one.expected_returns - RISK_AVERSION / 2 * one.variances, 0.01)
            for one in (self._household.portfolio, mix)
        )
        return self._invested * float(self._carried @ (np.cumprod(other / own)[self._ends] - 1))

    def _cost(self, product: Product) -> float:
        if (cost := self._costs.get(product)) is None:
            flows = self._flows(product)
            paid = product.price * float(self._carried.sum()) - float(flows[flows < 0].sum())
            received = float(flows[flows > 0].sum()) + self._side_effects(product)
            cost = self._costs[product] = max(paid - received, LEAST_COST * paid)
        return cost

    def _flows(self, product: Product) -> Floats:
        """What each of a unit's cash flows adds to the mean."""
        years = self._household.years
        if isinstance(product, Annuity | TermLife | Ladder) and has_own_payouts(product):
            payouts = product.payouts(years).items()
            return np.array([amounts * self._within(window) for window, amounts in payouts])
        counted = (np.arange(years) <= self._ends[:, None]) * self._carried[:, None]
        return np.asarray(product.cash_flows(self._lived.T, years) * counted / self._growth)

    def _within(self, window: Window) -> Floats:
        """What 1 at each year's end adds, if it is paid only in this window."""
        if (weights := self._windows.get(window)) is None:
            (start, end), size = window.bounds(self._lived), self._household.years + 2
            opened, closed = (
                np.bincount(at, self._carried * (start < end), size) for at in (start, end)
            )
            weights = self._windows[window] = np.cumsum(opened - closed)[:-2] / self._growth
        return weights

    @cached_property
    def _expected(self) -> tuple[Household, PathBlocks]:
        steady = Inflation(self._household.inflation.rate, 0.0, 0.0)
        household = replace(self._household, inflation=steady, reforms=None)
        sample, reforms = PathBlocks.expected(household), self._household.reforms
        if reforms:
            levels = reforms.mean_levels(household.years)[:, None] + 0 * sample.returns
            sample = replace(sample, levels=levels)
        return household, sample

    @cached_property
    def _incomes(self) -> NetIncomes:
        return NetIncomes(*self._expected)

    @cached_property
    def _ledger(self) -> Ledger:
        return Ledger(*self._expected, self._savings, 0.0)

    @cached_property
    def _pension_weights(self) -> Floats:
        """What 1 adds in each year of each of the expected paths, by `[block, year, lane]`."""
        household, years = self._household, self._household.years
        histories, columns = household.first_deaths
        outliving = np.where(self._lived == self._last, years, self._lived)
        by_last_death = np.zeros((years + 1, len(histories)))
        np.add.at(by_last_death, (self._last, columns[tuple(outliving)]), self._carried)
        alive = np.cumsum(by_last_death[::-1], axis=0)[::-1][1:]
        return in_blocks(alive.T / self._growth)
