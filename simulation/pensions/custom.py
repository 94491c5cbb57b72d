"""A public pension described as data."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import Lanes, Mask, load, maximum, minimum, spread, store, where
from simulation.engine.threads import aside
from simulation.household import ClaimAges, Person
from simulation.inflation import prices_in
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.in_blocks import (
    CompiledRules,
    World,
    by_years_lived,
    index_in,
    level_in,
    other_income_of,
    share_from,
)
from simulation.pensions.income_tax import IncomeTax, tax_on, threshold_index
from simulation.pensions.rules import yearly_inflation


@dataclass(frozen=True)
class Indexation:
    """Each year's rise is a share of inflation plus a margin, kept between a floor and a cap."""

    share_of_inflation: float
    margin: float
    floor: float
    cap: float

    @property
    def terms(self) -> tuple[float, ...]:
        return tuple(map(float, (self.share_of_inflation, self.margin, self.floor, self.cap)))

    def index(self, prices: Floats) -> Floats:
        rises = _rise(self.terms, yearly_inflation(prices))
        return np.cumprod(1 + rises, axis=1, dtype=np.float64)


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


class _Member(NamedTuple):
    age: float
    claim_age: float
    pension: float
    factor: float


class _Scheme(NamedTuple):
    indexation: tuple[float, ...]
    tops_up: bool
    survivor_from_age: float
    bands: Floats
    frozen_years: int
    first_member: int
    end_member: int


@dataclass(frozen=True)
class CustomRules(CompiledRules):
    claiming: ClaimingRules
    indexation: Indexation
    survivor: SurvivorRule
    tax: IncomeTax

    def write_net_income(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        world: World,
        income: Floats,
    ) -> None:
        years, rule = income.shape[1], self.survivor
        members, left = [_Member(0.0, 0.0, 0.0, 0.0)] * 2, np.zeros((2, years + 1))
        for number, (person, age) in enumerate(zip(people, claim_ages, strict=True)):
            pension = person.basic_pension + person.employee_pension
            factor = self.claiming.factors_by_death(age, age, 0)[0]
            members[number] = _Member(*map(float, (person.age, age, pension, factor)))
            left[number] = rule.share * pension
            if rule.includes_increment:
                left[number] *= np.maximum(
                    self.claiming.factors_by_death(age, person.age, years), 1
                )
        indexation = self.indexation.terms
        survivor = bool(rule.tops_up), float(rule.from_age)
        world = world.indexed_by(Indexation, self.indexation)

        def write(bands: Floats, counted: range, out: Floats) -> None:
            scheme = _Scheme(
                indexation, *survivor, bands, int(self.tax.frozen_years), counted[0], counted.stop
            )
            aside(4 * out.size, _write, scheme, members[0], members[1], left, world, out)

        self.tax.write_net(write, len(people), world, income)


@inlined
def _rise(indexation: tuple[float, ...], inflation: Lanes) -> Lanes:
    share_of_inflation, margin, floor, cap = indexation
    return minimum(maximum(share_of_inflation * inflation + margin, floor), cap)


@inlined
def _pension(scheme: _Scheme, member: _Member, year: int, widowed: Mask, left: Lanes) -> Lanes:
    """In today's money: the member's own, with what the partner has `left`."""
    age = member.age + year
    own = member.pension * member.factor * share_from(member.claim_age, age)
    inherited = where(widowed, left * share_from(scheme.survivor_from_age, age), 0.0)
    return maximum(own, inherited) if scheme.tops_up else own + inherited


@kernel()
def _write(
    scheme: _Scheme, one: _Member, other: _Member, left: Floats, world: World, income: Floats
) -> None:
    """`left[person, years lived]` is what each leaves to the other."""
    for block in range(len(income)):
        lived = load(world.lived, 0, block), load(world.lived, 1, block)
        leaves = by_years_lived(left, 0, world, 0, block), by_years_lived(left, 1, world, 1, block)
        index, last_prices = spread(1.0), spread(1.0)
        for year in range(income.shape[1]):
            prices = prices_in(world.prices, block, year)
            index *= 1 + _rise(scheme.indexation, prices / last_prices - 1)
            index = index_in(world, 0, block, year, index)
            last_prices, net = prices, spread(0.0)
            thresholds = threshold_index(scheme.frozen_years, world.prices, block, year)
            for person in range(scheme.first_member, scheme.end_member):
                member = other if person else one
                pension = _pension(
                    scheme, member, year, lived[1 - person] <= year, leaves[1 - person]
                )
                gross = where(
                    lived[person] > year, pension * index * level_in(world, block, year), 0
                )
                taxable = gross + other_income_of(world, person, block, year)
                net += gross - tax_on(taxable, scheme.bands, thresholds)
            store(net, income, block, year)
