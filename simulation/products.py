"""Annuities and life insurance: what one unit costs today and pays on each life history."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from actuarial.arrays import Floats, Integers
from actuarial.premiums import term_shares

# An annuity whose name is this and another's is the same one from a pot, and shares its limit.
FROM_POT = "pot_"


class Window(NamedTuple):
    """The years of a path in which a payment falls, as the deaths decide them.

    They are those in which `person` is `alive` at the year's end, the year of their `death`, those
    in which only the partner is alive (`outlived`) or `anyone` is, or the year of the `last_death`.
    There are none unless the person lives at least `after` years.
    """

    kind: Literal["alive", "death", "outlived", "anyone", "last_death"]
    person: int
    after: int = 0

    def bounds(self, lived: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The first year and the year after the last, from the years `lived[person, ...]`."""
        own = lived[self.person]
        if self.kind == "alive":
            start, end = 0 * own, own
        elif self.kind in ("outlived", "anyone"):
            start, end = own * (self.kind == "outlived"), lived.max(axis=0)
        else:
            start = own if self.kind == "death" else lived.max(axis=0)
            end = start + 1
        return start, end * (own >= self.after)


# What a unit pays in each year of each window. Where windows overlap, the amounts add up.
Payouts = dict[Window, Floats]


class Product(Protocol):
    """Something bought today, in any number of units, whose payments depend only on the deaths."""

    @property
    def name(self) -> str: ...

    @property
    def person(self) -> int:
        """Whose life it depends on."""

    @property
    def annual_premium(self) -> float:
        """What a unit costs again at the start of each later year of its term."""

    @property
    def price(self) -> float:
        """What a unit costs today."""

    @property
    def benefit(self) -> float:
        """What a unit pays: each year for an annuity, once for insurance."""

    @property
    def term(self) -> float:
        """The years for which it runs; infinite if for life."""

    def cash_flows(self, years_lived: Integers, years: int) -> Floats:
        """A unit's net cash flow by `[history, year]`, given `years_lived[history, person]`."""


@dataclass(frozen=True)
class Annuity:
    """Pays at each year's end while `person` lives (Hibiki and Shibahara, eq. 4.1 and 4.2).

    Nothing is paid for the first `deferral` years, and each later year's payment is `escalation`
    above the one before. For someone who outlives the deferral, `guarantee` years of payments are
    certain: those still due at the last death are paid then, in one sum. After the person's death
    and any guarantee, `survivor_share` goes on while the partner lives. It is bought with savings,
    or `from_pot`, with the person's pension pot.
    """

    name: str
    person: int
    price: float
    benefit: float
    term: float
    deferral: int = 0
    guarantee: int = 0
    escalation: float = 0.0
    survivor_share: float = 0.0
    from_pot: bool = False
    annual_premium: ClassVar[float] = 0.0

    def payouts(self, years: int) -> Payouts:
        person, payments = self.person, self.payments(years)
        payouts = {Window("alive", person): payments}
        if self.survivor_share:
            payouts[Window("outlived", person)] = self.survivor_share * payments
        if self.guarantee:
            certain = self.payments(self.deferral + self.guarantee)
            still_due = np.append(np.cumsum(certain[::-1])[::-1], np.zeros(years))[:years]
            rest = (1 - self.survivor_share) * payments * (np.arange(years) < len(certain))
            outlived = Window("outlived", person, self.deferral)
            payouts[outlived] = payouts.get(outlived, 0.0) + rest
            payouts[Window("last_death", person, self.deferral)] = still_due
        return payouts

    def cash_flows(self, years_lived: Integers, years: int) -> Floats:
        return cash_flows_of(self.payouts(years), years_lived, years)

    def payments(self, years: int) -> Floats:
        """What a unit pays in each year if it is paid in full, as it is while the person lives."""
        paying = np.arange(years) - self.deferral
        grown = (paying >= 0) * (1 + self.escalation) ** np.maximum(paying, 0)
        return np.asarray(self.benefit * grown * term_shares(self.term, years))

    def expected_payments(self, survival: Floats, partner_survival: Floats | float) -> Floats:
        """The expected payment in each year, for pricing.

        `survival[t]` is the chance of living t more years.
        """
        year = np.arange(len(survival)) - 1
        guaranteed = year < self.deferral + self.guarantee
        in_full = np.where(guaranteed, survival[self.deferral], survival)
        shares = in_full + (1 - in_full) * self.survivor_share * partner_survival
        return np.asarray(shares[1:] * self.payments(len(survival) - 1))


@dataclass(frozen=True)
class TermLife:
    """Costs `price` at the start of each year alive, and pays on death (eq. 4.3 to 4.5)."""

    name: str
    person: int
    price: float
    benefit: float
    term: int

    @property
    def annual_premium(self) -> float:
        return self.price

    def payouts(self, years: int) -> Payouts:
        year = np.arange(1, years + 1)
        return {
            Window("alive", self.person): np.where(year < self.term, -float(self.price), 0.0),
            Window("death", self.person): np.where(year <= self.term, float(self.benefit), 0.0),
        }

    def cash_flows(self, years_lived: Integers, years: int) -> Floats:
        return cash_flows_of(self.payouts(years), years_lived, years)


def has_own_payouts(product: Any) -> bool:
    """Whether `payouts` tells all. A caller's own class says only what it pays on a history."""
    return "payouts" in vars(type(product)) and type(product).__module__.startswith("simulation.")


@lru_cache(maxsize=256)
def payouts_of(product: Any, years: int) -> Payouts:
    payouts: Payouts = product.payouts(years)
    return payouts


def cash_flows_of(payouts: Payouts, years_lived: Integers, years: int) -> Floats:
    flows, year = np.zeros((len(years_lived), years)), np.arange(years)
    for window, amounts in payouts.items():
        start, end = window.bounds(years_lived.T)
        flows += amounts * ((start[:, None] <= year) & (year < end[:, None]))
    return flows
