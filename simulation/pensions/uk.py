"""The UK's new and old State Pension, with what a spouse inherits, and income tax.

A person's `basic_pension` is the new or basic State Pension. The `employee_pension` is the
protected payment or the Additional State Pension.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import Lanes, load, maximum, spread, store, where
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
class TripleLock:
    """Each year's rise is the highest of inflation, earnings growth and `floor`."""

    real_earnings_growth: float
    floor: float

    def index(self, prices: Floats) -> Floats:
        growth = _locked(self.real_earnings_growth, self.floor, 1 + yearly_inflation(prices))
        return np.cumprod(growth, axis=1, dtype=np.float64)


# A rise of inflation alone.
_NO_LOCK = TripleLock(0.0, -1.0)


class _Member(NamedTuple):
    """`old` is 1 in the old scheme. `top_up` is what a partner's record adds once widowed."""

    age: float
    claim_age: float
    basic: float
    additional: float
    old: float
    top_up: float


class _Scheme(NamedTuple):
    real_earnings_growth: float
    floor: float
    inherited_share: float
    bands: Floats
    frozen_years: int
    first_member: int
    end_member: int


@dataclass(frozen=True)
class UkRules(CompiledRules):
    """The UK's pensions and tax. `claiming` and `in_old_scheme` have an item for each person."""

    claiming: tuple[ClaimingRules, ...]
    in_old_scheme: tuple[bool, ...]
    triple_lock: TripleLock | None
    full_basic_pension: float
    inherited_share: float
    tax: IncomeTax

    def write_net_income(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        world: World,
        income: Floats,
    ) -> None:
        years, lock = income.shape[1], self.triple_lock or _NO_LOCK
        members, earned = [_Member(*[0.0] * 6)] * 2, np.zeros((2, years + 1))
        for number, (person, age) in enumerate(zip(people, claim_ages, strict=True)):
            old, partners = self.in_old_scheme[number], people[-1 - number].basic_pension
            top_up = old * max(min(partners, self.full_basic_pension) - person.basic_pension, 0.0)
            pensions = person.basic_pension, person.employee_pension
            members[number] = _Member(*map(float, (person.age, age, *pensions, old, top_up)))
            earned[number] = self.claiming[number].factors_by_death(age, person.age, years) - 1
        terms = float(lock.real_earnings_growth), float(lock.floor), float(self.inherited_share)
        world = world.indexed_by(TripleLock, lock)

        def write(bands: Floats, counted: range, out: Floats) -> None:
            scheme = _Scheme(*terms, bands, int(self.tax.frozen_years), counted[0], counted.stop)
            aside(4 * out.size, _write, scheme, members[0], members[1], earned, world, out)

        self.tax.write_net(write, len(people), world, income)


@inlined
def _locked(real_earnings_growth: float, floor: float, price_growth: Lanes) -> Lanes:
    return maximum(price_growth * (1 + max(real_earnings_growth, 0.0)), 1 + floor)


@inlined
def _basic_then(member: _Member, lived: Lanes, year: int, so_far: Lanes, real_rate: Lanes) -> Lanes:
    """The basic pension in today's money when deferral ends, at the claim or at death."""
    deferring = (lived >= year) & (member.claim_age - member.age + 1e-9 >= year)
    return where(deferring, member.basic * real_rate, so_far)


@kernel()
def _write(
    scheme: _Scheme, one: _Member, other: _Member, increments: Floats, world: World, income: Floats
) -> None:
    """Deferral earns `increments[person, years lived]` of the pension as it stands when it ends.

    That extra follows prices alone, as does the additional pension.
    """
    members = one, other
    for block in range(len(income)):
        lived = load(world.lived, 0, block), load(world.lived, 1, block)
        earned = (
            by_years_lived(increments, 0, world, 0, block),
            by_years_lived(increments, 1, world, 1, block),
        )
        locked, last_prices, then = (
            spread(1.0),
            spread(1.0),
            (spread(one.basic), spread(other.basic)),
        )
        for year in range(income.shape[1]):
            real_rate, prices = locked / last_prices, prices_in(world.prices, block, year)
            then = (
                _basic_then(one, lived[0], year, then[0], real_rate),
                _basic_then(other, lived[1], year, then[1], real_rate),
            )
            locked *= _locked(scheme.real_earnings_growth, scheme.floor, prices / last_prices)
            locked = index_in(world, 0, block, year, locked)
            last_prices, net = prices, spread(0.0)
            thresholds = threshold_index(scheme.frozen_years, world.prices, block, year)
            for person in range(scheme.first_member, scheme.end_member):
                own, partner = members[person], members[1 - person]
                extra = earned[person] * (then[person] + own.additional)
                pension = own.basic * locked + (own.additional + extra) * prices
                shared = scheme.inherited_share * partner.additional
                left = shared + partner.old * earned[1 - person] * (then[1 - person] + shared)
                pension += where(lived[1 - person] <= year, left * prices + own.top_up * locked, 0)
                paid = share_from(own.claim_age, own.age + year) * level_in(world, block, year)
                gross = where(lived[person] > year, pension * paid, 0.0)
                taxable = gross + other_income_of(world, person, block, year)
                net += gross - tax_on(taxable, scheme.bands, thresholds)
            store(net, income, block, year)
