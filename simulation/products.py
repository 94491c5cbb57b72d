"""Annuities and life insurance: what one unit costs today and pays on each life history."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.premiums import term_shares
from simulation.household import alive_at_year_end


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
    and any guarantee, `survivor_share` goes on while the partner lives.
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
    annual_premium: ClassVar[float] = 0.0

    def cash_flows(self, years_lived: Integers, years: int) -> Floats:
        lived, last_death = years_lived[:, self.person], years_lived.max(axis=1)
        shares = alive_at_year_end(lived, years).astype(np.float64)
        if self.survivor_share:
            shares = np.maximum(shares, self.survivor_share * alive_at_year_end(last_death, years))
        if not self.guarantee:
            return shares * self.payments(years)
        certain = self.payments(self.deferral + self.guarantee)
        year = np.arange(years)
        guaranteed = (lived >= self.deferral)[:, None] & (year < len(certain))
        shares = np.where(guaranteed, alive_at_year_end(last_death, years), shares)
        still_due = np.cumsum(certain[::-1])[::-1][np.minimum(year, len(certain) - 1)]
        lump_sums = (guaranteed & (year == last_death[:, None])) * still_due
        return np.asarray(shares * self.payments(years) + lump_sums)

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

    def cash_flows(self, years_lived: Integers, years: int) -> Floats:
        lived = years_lived[:, self.person, None]
        year = np.arange(1, years + 1)
        payouts = (year == lived + 1) & (year <= self.term)
        premiums = (year <= lived) & (year < self.term)
        return np.asarray(self.benefit * payouts - self.price * premiums, dtype=np.float64)
