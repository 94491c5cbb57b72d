"""The UK's new and old State Pension, with what a spouse inherits, and income tax.

A person's `basic_pension` is the new or basic State Pension. The `employee_pension` is the
protected payment or the Additional State Pension. Arrays are `[person, history, year]`.
"""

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
class TripleLock:
    """Each year's rise is the highest of inflation, earnings growth and `floor`."""

    real_earnings_growth: float
    floor: float

    def index(self, prices: Floats) -> Floats:
        growth = (1 + yearly_inflation(prices)) * (1 + max(self.real_earnings_growth, 0.0))
        return np.cumprod(np.maximum(growth, 1 + self.floor), axis=1, dtype=np.float64)


@dataclass(frozen=True)
class UkRules:
    """The UK's pensions and tax. `claiming` and `in_old_scheme` have an item for each person."""

    claiming: tuple[ClaimingRules, ...]
    in_old_scheme: tuple[bool, ...]
    triple_lock: TripleLock | None
    full_basic_pension: float
    inherited_share: float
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
        basic = by_person([person.basic_pension for person in people])
        additional = by_person([person.employee_pension for person in people])
        old = by_person(self.in_old_scheme)
        alive = alive_at_year_end(years_lived.T, years)
        locked = self.triple_lock.index(prices) if self.triple_lock else prices

        # Deferral ends at the claim or at death. It earns a share of the pension as it then
        # stands, and that extra follows prices alone.
        ended = np.minimum(planned, age + years_lived.T[:, :, None])
        earned = np.array(
            [rules.factors(at) - 1 for rules, at in zip(self.claiming, ended, strict=True)]
        )
        real_rate = np.column_stack([np.ones(len(prices)), locked / prices])
        year_ended = np.clip(np.floor(ended - age + 1e-9), 0, years).astype(np.int64)
        basic_then = basic * np.take_along_axis(real_rate[None], year_ended, axis=2)
        pension = basic * locked + (additional + earned * (basic_then + additional)) * prices

        if len(people) == 2:
            shared = self.inherited_share * additional
            left = (shared + old * earned * (basic_then + shared)) * prices
            top_up = np.maximum(np.minimum(basic[::-1], self.full_basic_pension) - basic, 0.0)
            pension = pension + ~alive[::-1] * (left[::-1] + old * top_up * locked)

        paid = share_of_year_from(planned, age + np.arange(years)) * alive
        gross = pension * paid * circumstances.level
        tax = self.tax.due(gross + circumstances.other_income, prices)
        return np.asarray((gross - tax).sum(axis=0))
