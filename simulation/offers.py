"""What an insurer has on sale, before the household has chosen when to claim.

Most products are the same whatever the claim age. A bridge is not: it is an annuity that pays
until the pension starts, so its term and its price follow from that age.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from actuarial.arrays import Floats
from simulation.products import Annuity, Product


@dataclass(frozen=True)
class PricingBasis:
    """An insurer's assumptions. `survival[t]` is the buyer's chance of living t more years."""

    survival: Floats
    interest_rate: float
    loading: float
    partner_survival: Floats | float = 0.0

    def price(self, annuity: Annuity) -> float:
        """The single premium: (1 + loading) × Σ_t E[payment in year t] / (1 + interest_rate)^t."""
        payments = annuity.expected_payments(self.survival, self.partner_survival)
        discount = (1 + self.interest_rate) ** -np.arange(1.0, len(self.survival))
        return float(payments @ discount) * (1 + self.loading)


@dataclass(frozen=True)
class Bridge:
    """An annuity whose term is still open.

    It costs `price_per_year` for each year of the term, or else what `basis` makes it. With
    neither, the price in `annuity` stands.
    """

    annuity: Annuity
    age_today: float
    price_per_year: float | None
    basis: PricingBasis | None

    def lasting(self, term: float) -> Annuity:
        annuity = replace(self.annuity, term=term)
        if self.price_per_year:
            return replace(annuity, price=self.price_per_year * term)
        return replace(annuity, price=self.basis.price(annuity)) if self.basis else annuity


@dataclass(frozen=True)
class Offer:
    """A product on one `person`'s life, with the limits on its sale.

    If `claim_ages` has any, it is sold only where that person claims at one of them.
    """

    terms: Product | Bridge
    person: int
    most_units: float = math.inf
    claim_ages: tuple[float, ...] = ()

    def product(self, fully_paid_at: float) -> Product | None:
        """The product for someone whose whole pension is paid from that age, if there is one."""
        if not isinstance(self.terms, Bridge):
            return self.terms
        term = fully_paid_at - self.terms.age_today
        return self.terms.lasting(term) if term > 0 else None
