"""Annuities and life insurance: what one unit costs today and pays on each life history."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.premiums import term_shares
from simulation.household import alive_at_year_end


class Product(Protocol):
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
    """Pays at each year's end while `person` lives (Hibiki and Shibahara, eq. 4.1 and 4.2)."""

    name: str
    person: int
    price: float
    benefit: float
    term: float
    annual_premium: ClassVar[float] = 0.0

    def cash_flows(self, years_lived: Integers, years: int) -> Floats:
        alive = alive_at_year_end(years_lived[:, self.person], years)
        return alive * (self.benefit * term_shares(self.term, years))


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
