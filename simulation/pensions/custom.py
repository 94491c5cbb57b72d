"""A public pension described as data. Arrays are `[person, history, year]`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.household import ClaimAges, Person, alive_at_year_end
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.income_tax import IncomeTax
from simulation.pensions.rules import (
    ORDINARY,
    Circumstances,
    by_person,
    share_of_year_from,
    yearly_inflation,
)


@dataclass(frozen=True)
class Indexation:
    """Each year's rise is a share of inflation plus a margin, kept between a floor and a cap."""

    share_of_inflation: float
    margin: float
    floor: float
    cap: float

    def index(self, prices: Floats) -> Floats:
        rises = self.share_of_inflation * yearly_inflation(prices) + self.margin
        return np.cumprod(1 + np.clip(rises, self.floor, self.cap), axis=1, dtype=np.float64)


@dataclass(frozen=True)
class SurvivorRule:
    """A survivor gets `share` of the deceased's pension from `from_age`.

    It is paid whether or not they have claimed their own. With `tops_up` they get the larger of
    the two, and otherwise both.
    """

    share: float
    includes_increment: bool
    tops_up: bool
    from_age: float


@dataclass(frozen=True)
class CustomRules:
    claiming: ClaimingRules
    indexation: Indexation
    survivor: SurvivorRule
    tax: IncomeTax

    def net_income(
        self,
        people: Sequence[Person],
        claim_ages: ClaimAges,
        years_lived: Integers,
        prices: Floats,
        circumstances: Circumstances = ORDINARY,
    ) -> Floats:
        years = prices.shape[1]
        age, planned = by_person([person.age for person in people]), by_person(claim_ages)
        ages = age + np.arange(years)
        alive = alive_at_year_end(years_lived.T, years)
        standard = by_person([person.basic_pension + person.employee_pension for person in people])
        standard = standard * self.indexation.index(prices) * circumstances.level
        pension = standard * self.claiming.factors(planned) * share_of_year_from(planned, ages)

        if len(people) == 2:
            rule = self.survivor
            left = rule.share * standard
            if rule.includes_increment:
                ended = np.minimum(planned, age + years_lived.T[:, :, None])
                left = left * np.maximum(self.claiming.factors(ended), 1.0)
            inherited = left[::-1] * ~alive[::-1] * share_of_year_from(rule.from_age, ages)
            pension = np.maximum(pension, inherited) if rule.tops_up else pension + inherited

        gross = pension * alive
        tax = self.tax.due(gross + circumstances.other_income, prices)
        return np.asarray((gross - tax).sum(axis=0))
