"""A household's planning question, and the programme that it poses for each choice of ages."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from actuarial.arrays import Floats
from simulation.household import ClaimAges, alive_at_year_end
from simulation.markets import Portfolio
from simulation.paths import Household, Paths, pension_income
from simulation.savings.purchases import budgets
from simulation.spending_rule import SpendingRule
from solver.menu import Choice, Menu
from solver.preferences import Preference
from solver.problem import Cap, Cuts, Problem
from solver.valuation import Valuation

# Money that is given up in a cut counts as this share of the same money owed for a year.
CUT_WEIGHT = 0.5
# Running out at all counts as owing this many years' living cost for a year. Debt alone would make
# a shallow shortfall nearly free, though nobody who has run out finds it so.
RUNNING_OUT_WEIGHT = 8.0
# A deferral that uses up the savings leaves nothing for a bad year until they have been rebuilt.
RECOVERY_YEARS = 2


@dataclass(frozen=True)
class Case:
    """All that the solver knows of a household. It is built once from a scenario and never changes.

    `target[year]` is the wealth to stay above, and `year_weights[year]` is time weight × discount
    factor. Purchases are chosen on `paths` paths and scored on `fresh_paths` others. `mixes` are
    portfolios that a choice may hold instead of the household's own.

    `anchors` are the choices on which importance sampling is tuned. Without any, sampling is plain.
    A claim before someone's age in `prudent_ages` is a gamble.
    """

    household: Household
    initial_wealth: float
    target: Floats
    year_weights: Floats
    paths: int
    fresh_paths: int
    seed: int
    anchors: tuple[Choice, ...] = ()
    mixes: tuple[Portfolio, ...] = ()
    debt_rate: float = 0.0
    most_premium: float | None = None
    preference: Preference = field(default_factory=Preference)
    menu: Menu = field(default_factory=Menu)
    spending_rule: SpendingRule | None = None
    prudent_ages: ClaimAges = ()

    @cached_property
    def valuation(self) -> Valuation:
        return Valuation(self.household, self.initial_wealth, self.mixes, self.menu.standard_ages)

    def charges(self, choice: Choice) -> Floats | None:
        """What the objective counts for a unit of each product, if wealth has any weight."""
        weight = self.preference.wealth_weight
        return weight * self.valuation.costs(choice) if weight else None

    def charge_for(self, choice: Choice) -> float:
        """The same for the choice itself: the wealth that it forgoes against the standard ages."""
        if not (weight := self.preference.wealth_weight):
            return 0.0
        standard = Choice(self.menu.standard_ages or choice.claim_ages, ())
        return weight * (self.valuation.worth(standard) - self.valuation.worth(choice))

    @property
    def cost_of_running_out(self) -> float:
        """What ranking counts for a path that falls short at all. No LP can count it.

        It is 0 without a price of risk, or where falling short is only dipping below a target.
        """
        if self.target.any() or not self.preference.wealth_weight:
            return 0.0
        return RUNNING_OUT_WEIGHT * self.household.living_cost * float(self.year_weights.mean())

    def is_too_early(self, choice: Choice) -> bool:
        return any(
            age < least for age, least in zip(choice.claim_ages, self.prudent_ages, strict=False)
        )

    def waiting_years(self, choice: Choice) -> int:
        """The years until the last claim that could have come sooner, and a few more.

        It is 0 where there is a target, as dipping below that is not living on debt.
        """
        if self.target.any() or not self.preference.avoids_gambles:
            return 0
        latest = map(max, choice.claim_ages, choice.employee_claim_ages or choice.claim_ages)
        people = zip(self.household.people, latest, self.menu.earliest_ages, strict=False)
        waits = [age - person.age for person, age, earliest in people if age > earliest]
        return math.ceil(max(waits) - 1e-9) + RECOVERY_YEARS if waits else 0

    def caps(self, choice: Choice) -> tuple[Cap, ...]:
        """On premiums, and on what savings and each person's pots can pay for."""
        caps = [] if self.most_premium is None else [Cap(choice.premiums, self.most_premium)]
        if savings := self.household.savings:
            limits = budgets(savings, choice.products).values()
            caps += [Cap(costs, budget) for costs, budget in limits if budget < self.initial_wealth]
            for twins, most in choice.shared_limits():
                price = float(choice.prices @ twins) / 2
                caps.append(Cap(price * twins, price * most))
        return tuple(caps)

    def cuts(self, most: Floats) -> Cuts:
        """The spending rule as arrays, given the `most` that can be cut in each path-year."""
        assert self.spending_rule is not None
        multiples = self.spending_rule.multiples(len(self.target)) / self.spending_rule.share
        return Cuts(most, np.array(self.target, dtype=np.float64), multiples, CUT_WEIGHT)


def pose(case: Case, paths: Paths, choice: Choice) -> Problem:
    """The programme for one choice on these paths, with no account, means test or medical share."""
    years = case.household.years
    income = pension_income(case.household, paths, choice.claim_ages, choice.employee_claim_ages)
    if not case.household.pension_varies_by_path:
        inflows, outflows = income, paths.spending
    else:
        inflows = np.zeros((len(paths.histories), years))
        outflows = np.subtract(paths.spending, income, out=income)
    product_flows = np.empty((len(paths.histories), years, len(choice.products)))
    for number, product in enumerate(choice.products):
        product_flows[:, :, number] = product.cash_flows(paths.histories, years)
    cuts = None
    if rule := case.spending_rule:
        living_costs = case.household.living_costs_on(paths.histories)[paths.history]
        cuts = case.cuts(rule.share * living_costs * paths.prices)
    return Problem(
        initial_wealth=case.initial_wealth,
        returns=paths.returns,
        outflows=outflows,
        group=paths.history,
        inflows=inflows,
        weights=alive_at_year_end(paths.histories.max(axis=1), years) * case.year_weights,
        prices=choice.prices,
        product_flows=product_flows,
        target=case.target,
        money_scale=case.household.living_cost,
        path_weights=paths.weights,
        debt_rate=case.debt_rate,
        most_units=choice.unit_limits,
        caps=case.caps(choice),
        charges=case.charges(choice),
        cuts=cuts,
    )
