"""The UK's State Pension, tax and Pension Credit.

A person's `basic_pension` is the new or basic State Pension. The `employee_pension` is the
protected payment or the Additional State Pension.
"""

import math
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import by_path, in_blocks
from simulation.engine.lanes import LANES
from simulation.household import ClaimAges, Person
from simulation.pensions.assessed import AssessedRules, SavingsRules, gross_pensions
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.in_blocks import World
from simulation.pensions.income_tax import IncomeTax
from simulation.pensions.rules import yearly_inflation
from simulation.pensions.uk_assessment import UkTaxes
from simulation.pensions.uk_pensions import LockTerms, Member, UkPensions, locked
from simulation.products import Annuity


@dataclass(frozen=True)
class TripleLock:
    """Each year's rise is the highest of inflation, earnings growth and `floor`.

    From the year `weaker_from`, earnings only keep the pension at the ratio to them that it had
    then.
    """

    real_earnings_growth: float
    floor: float
    weaker_from: float = math.inf

    @property
    def terms(self) -> LockTerms:
        return float(self.real_earnings_growth), float(self.floor), float(self.weaker_from)

    def index(self, prices: Floats) -> Floats:
        state, indices = (1.0, 1.0), np.empty(prices.shape)
        for year, inflation in enumerate(yearly_inflation(prices).T):
            state = locked(self.terms, year, 1 + inflation, state)
            indices[:, year] = state[0]
        return indices


# A rise of inflation alone.
_NO_LOCK = TripleLock(0.0, -1.0)


@dataclass(frozen=True, eq=False)
class UkLaw:
    """The rules in full. They hold only while the `UkRules` have the `tax` that they stand for.

    `inherited_shares` has each person's share of an additional pension that passes to a spouse.
    """

    tax: IncomeTax
    taxes: UkTaxes
    savings: SavingsRules
    full_new_pension: float
    inherited_shares: tuple[float, ...]


@dataclass(frozen=True)
class UkRules(AssessedRules):
    """`claiming` and `in_old_scheme` have an item for each person.

    Without the `law`, or with a caller's own `tax`, that is all that is charged.
    """

    claiming: tuple[ClaimingRules, ...]
    in_old_scheme: tuple[bool, ...]
    triple_lock: TripleLock | None
    full_basic_pension: float
    inherited_share: float
    tax: IncomeTax
    law: UkLaw | None = None

    def pension_terms(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        years: int,
    ) -> UkPensions:
        members, earned = [Member(*[0.0] * 9)] * 2, np.zeros((2, years + 1))
        for number, (person, age) in enumerate(zip(people, claim_ages, strict=True)):
            old, partners = self.in_old_scheme[number], people[-1 - number].basic_pension
            top_up = old * max(min(partners, self.full_basic_pension) - person.basic_pension, 0.0)
            left = max(self.inherited_share, self.law.inherited_shares[number] if self.law else 0)
            room = self.law.full_new_pension - person.basic_pension if self.law and not old else 0
            ages = person.age, self.claiming[number].standard_age, age
            pensions = person.basic_pension, person.employee_pension
            members[number] = Member(*map(float, (*ages, *pensions, old, left, top_up, room)))
            earned[number] = self.claiming[number].factors_by_death(age, person.age, years) - 1
        lock = (self.triple_lock or _NO_LOCK).terms
        return UkPensions(members[0], members[1], earned, lock, int(self.tax.frozen_years))

    def tax_terms(self, people: tuple[Person, ...]) -> UkTaxes:
        assert self.law is not None
        return self.law.taxes

    def indexed(self, world: World) -> World:
        return world.indexed_by(TripleLock, self.triple_lock or _NO_LOCK)

    @property
    def savings_rules(self) -> SavingsRules | None:
        return self.law.savings if self.law and self.law.tax == self.tax else None

    def taxable_share(
        self, annuity: Annuity, people: tuple[Person, ...], survival: Floats
    ) -> float:
        """One less the price's share of the payments that are expected."""
        partners = survival[1 - annuity.person] if annuity.survivor_share else 0.0
        expected = float(annuity.expected_payments(survival[annuity.person], partners).sum())
        return max(1 - annuity.price / expected, 0.0) if expected else 0.0

    def write_net_income(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        world: World,
        income: Floats,
    ) -> None:
        if self.savings_rules:
            super().write_net_income(people, claim_ages, employee_claim_ages, world, income)
            return
        years, paths = income.shape[1], len(income) * LANES
        pensions = self.pension_terms(people, claim_ages, None, years)
        taxable = gross = gross_pensions(pensions, self.indexed(world), years)[: len(people)]
        for more in (world.other_income, world.pay):
            taxable = taxable + more[: len(people)] if more.size else taxable
        prices = by_path(np.broadcast_to(world.prices, income.shape), paths)
        due = self.tax.due(np.array([by_path(one, paths) for one in taxable]), prices)
        income[:] = gross.sum(axis=0) - in_blocks(due.sum(axis=0))
