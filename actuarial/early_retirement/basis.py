"""The valuation basis, and the prices of 1 a year that follow from it (Parsons, section 9)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from actuarial.annuities import streams_from
from actuarial.life import Lives


@dataclass(frozen=True)
class Parts:
    """An amount or a price for each part of a pension: the level one and the one that escalates."""

    level: float
    escalating: float

    @property
    def total(self) -> float:
        return self.level + self.escalating

    def times(self, factor: float) -> "Parts":
        return Parts(self.level * factor, self.escalating * factor)

    def at(self, prices: "Parts") -> float:
        return self.level * prices.level + self.escalating * prices.escalating

    def exchanged(self, old_prices: "Parts", new_prices: "Parts") -> "Parts":
        """What each part, sold at the old price, buys at the new."""
        return Parts(
            self.level * old_prices.level / new_prices.level,
            self.escalating * old_prices.escalating / new_prices.escalating,
        )


@dataclass(frozen=True)
class Annuities:
    """At one retirement age, the values of 1 a year until normal age, and from then on.

    The escalating values are for 1 at retirement, so `deferred` includes growth to normal age.
    """

    temporary: Parts
    deferred: Parts

    @classmethod
    def on(cls, lives: Lives, years_early: float, interest_rate: float, escalation: float) -> Self:
        """Paid continuously, and escalating smoothly."""
        force, starts = math.log1p(interest_rate), np.array([0.0, years_early])
        level, escalating = (
            streams_from(starts, lives.share_paid, lives.knots, net).tolist()
            for net in (force, force - math.log1p(escalation))
        )
        temporary = Parts(level[0] - level[1], escalating[0] - escalating[1])
        return cls(temporary, Parts(level[1], escalating[1]))

    @property
    def life(self) -> Parts:
        return Parts(
            self.temporary.level + self.deferred.level,
            self.temporary.escalating + self.deferred.escalating,
        )


@dataclass(frozen=True)
class Basis:
    """Rates are yearly. Nobody dies or leaves before retiring.

    Earnings and the guaranteed minimum pension stop growing `growth_lag` years before normal age.
    """

    normal_age: float
    interest_rate: float
    earnings_growth: float = 0.0
    escalation_in_deferment: float = 0.0
    escalation_in_payment: float = 0.0
    gmp_revaluation: float = 0.0
    growth_lag: float = 1.0

    def discount(self, from_age: float, to_age: float) -> float:
        return math.pow(1 + self.interest_rate, from_age - to_age)

    def growth(self, rate: float, from_age: float, to_age: float) -> float:
        """Of earnings or of the guaranteed minimum pension."""
        years = min(to_age, self.normal_age - self.growth_lag) - from_age
        return math.pow(1 + rate, max(years, 0.0))

    def past_service_prices(self, age: float, at_normal_age: Parts) -> Parts:
        """The reserve for 1 of accrued pension that will keep pace with earnings."""
        growth = self.growth(self.earnings_growth, age, self.normal_age)
        return at_normal_age.times(growth * self.discount(age, self.normal_age))

    def deferred_prices(self, age: float, at_normal_age: Parts) -> Parts:
        """The reserve for 1 of a leaver's pension, at its amount by `age`."""
        growth = math.pow(1 + self.escalation_in_deferment, self.normal_age - age)
        prices = Parts(at_normal_age.level, at_normal_age.escalating * growth)
        return prices.times(self.discount(age, self.normal_age))
