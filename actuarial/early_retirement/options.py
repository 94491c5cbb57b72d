"""What a leaver could be paid on retiring early, and what each way costs (sections 3, 8 and 9)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from scipy.optimize import brentq

from actuarial.early_retirement.basis import Annuities, Basis, Parts

OptionName = Literal[
    "type_a",
    "type_b",
    "unreduced",
    "bad",
    "good",
    "alternative",
    "alternative_temporary",
    "value_for_money",
]
StepUp = Literal["total", "gmp_part"]


@dataclass(frozen=True)
class Pension:
    """A deferred pension a year. The guaranteed minimum pension (GMP) is level once in payment."""

    level: float
    escalating: float
    gmp: float

    @property
    def parts(self) -> Parts:
        return Parts(self.level + self.gmp, self.escalating)

    def times(self, factor: float) -> "Pension":
        return Pension(self.level * factor, self.escalating * factor, self.gmp * factor)

    def revalued(self, basis: Basis, from_age: float, to_age: float) -> "Pension":
        return Pension(
            self.level,
            self.escalating * math.pow(1 + basis.escalation_in_deferment, to_age - from_age),
            self.gmp * basis.growth(basis.gmp_revaluation, from_age, to_age),
        )

    def deferred_reserve(self, basis: Basis, age: float, prices: Parts) -> float:
        """For a pension at its amount by `age`. The GMP's revaluation is not in the prices."""
        gmp = self.revalued(basis, age, basis.normal_age).gmp
        return Parts(self.level + gmp, self.escalating).at(prices)


@dataclass(frozen=True)
class Option:
    """The pension at retirement, just before normal age and from then on; values at retirement."""

    name: OptionName
    first: Parts
    before_normal_age: Parts
    from_normal_age: Parts
    value: float
    step_up: float = 0.0
    step_up_value: float = 0.0


@dataclass(frozen=True)
class Retirement:
    """Retiring at `age` with the pension `accrued` by then, on the scheme's `factor`.

    Only someone still in service has `past_service_prices`. If a pension would be below the GMP
    at normal age it steps up: `total` tests the whole pension, `gmp_part` only what came from GMP.
    """

    basis: Basis
    age: float
    accrued: Pension
    factor: float
    annuities: Annuities
    deferred_prices: Parts
    past_service_prices: Parts | None = None
    step_up: StepUp = "total"

    @property
    def expected(self) -> Pension:
        """The pension at normal age for someone who waits."""
        return self.accrued.revalued(self.basis, self.age, self.basis.normal_age)

    @property
    def deferred_reserve(self) -> float:
        return self.accrued.deferred_reserve(self.basis, self.age, self.deferred_prices)

    @property
    def reserve_held(self) -> float:
        """The day before retiring."""
        if self.past_service_prices is None:
            return self.deferred_reserve
        return self.accrued.parts.at(self.past_service_prices)

    def options(self, value_for_money_pension: float | None = None) -> Iterator[Option]:
        if self.past_service_prices is not None:
            yield self._neutral("type_a", self.accrued, self.past_service_prices)
        with_full_gmp = Pension(self.accrued.level, self.accrued.escalating, self.expected.gmp)
        yield self._neutral("type_b", with_full_gmp, self.deferred_prices)
        yield self._paid("unreduced", self.accrued)
        yield self._paid("bad", self.expected.times(self.factor))
        yield self._paid("good", self.accrued.times(self.factor))
        yield from self._alternatives()
        if value_for_money_pension is not None:
            first = Parts(value_for_money_pension * self.factor, 0.0)
            yield Option("value_for_money", first, first, first, first.at(self.annuities.life))

    def value(self, first: Parts, from_normal_age: Parts) -> float:
        later = Parts(from_normal_age.level, from_normal_age.escalating / self._escalation)
        return first.at(self.annuities.temporary) + later.at(self.annuities.deferred)

    @property
    def _escalation(self) -> float:
        return math.pow(1 + self.basis.escalation_in_payment, self.basis.normal_age - self.age)

    def _grown(self, first: Parts) -> Parts:
        return Parts(first.level, first.escalating * self._escalation)

    def _paid(self, name: OptionName, pension: Pension) -> Option:
        first, gmp = pension.parts, self.expected.gmp
        before = self._grown(first)
        if self.step_up == "gmp_part":
            step_up = max(gmp - pension.gmp, 0.0)
            after = Parts(before.level + step_up, before.escalating)
        else:
            step_up = max(gmp - before.total, 0.0)
            # Only the excess over the GMP goes on escalating.
            escalating = min(before.escalating, max(before.total - gmp, 0.0))
            after = Parts(before.total + step_up - escalating, escalating)
        value = self.value(first, after)
        return Option(
            name, first, before, after, value, step_up, step_up * self.annuities.deferred.level
        )

    def _neutral(self, name: OptionName, pension: Pension, prices: Parts) -> Option:
        """Each part is exchanged at its own price; then all are scaled to pay for any step-up."""
        reserve, life = pension.parts.at(prices), self.annuities.life
        rates = Parts(1.0, 1.0).exchanged(prices, life)
        bought = Pension(
            pension.level * rates.level,
            pension.escalating * rates.escalating,
            pension.gmp * rates.level,
        )

        def excess(scale: float) -> float:
            return self._paid(name, bought.times(scale)).value - reserve

        if math.isclose(excess(1.0) + reserve, reserve):
            return self._paid(name, bought)
        if excess(0.0) >= 0:
            return self._paid(name, bought.times(0.0))
        highest = 2.0
        while excess(highest) < 0:
            highest *= 2
        return self._paid(name, bought.times(brentq(excess, 0.0, highest, xtol=1e-14)))

    def _alternatives(self) -> Iterator[Option]:
        """The GMP stays a deferred pension, at its deferred price, and only the rest is taken."""
        gmp, life = self.expected.gmp, self.annuities.life
        first = Parts(self.accrued.level, self.accrued.escalating).times(self.factor)
        value = first.at(life) + gmp * self.deferred_prices.level
        before = self._grown(first)
        yield Option(
            "alternative", first, before, Parts(before.level + gmp, before.escalating), value
        )
        if gmp:
            first = first.exchanged(life, self.annuities.temporary)
            yield Option("alternative_temporary", first, self._grown(first), Parts(gmp, 0.0), value)
