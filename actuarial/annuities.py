"""Expected present values of 1 a year."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from actuarial.arrays import Floats
from actuarial.life import Life
from actuarial.premiums import term_shares
from actuarial.quadrature import integrals_from

Timing = Literal["advance", "arrears", "continuous"]
SharePaid = Callable[[Floats], Floats]


@dataclass(frozen=True)
class AnnuityTerms:
    """Payments start at 1 a year after `deferred_years` and last for at most `term_years`.

    They rise by `escalation` on each anniversary of that start, or smoothly if continuous.
    """

    timing: Timing = "advance"
    payments_per_year: int = 1
    deferred_years: float = 0.0
    term_years: float = math.inf
    escalation: float = 0.0

    def value(self, share_paid: SharePaid, knots: Floats, interest_rate: float) -> float:
        """`share_paid` is smooth between `knots` and zero after the last."""
        term = min(self.term_years, max(knots[-1] - self.deferred_years, 0.0) + 1)
        if self.timing == "continuous":
            force = math.log1p(interest_rate) - math.log1p(self.escalation)
            ends = self.deferred_years + np.array([0.0, term])
            whole, after = streams_from(ends, share_paid, knots, force)
            return float((whole - after) / (1 + self.escalation) ** self.deferred_years)
        per_year = self.payments_per_year
        payments = np.arange(math.ceil(term * per_year))
        times = self.deferred_years + (payments + (self.timing == "arrears")) / per_year
        amounts = term_shares(term * per_year, len(payments)) / per_year
        amounts *= (1 + self.escalation) ** (payments // per_year)
        return float(np.sum(amounts * share_paid(times) * (1 + interest_rate) ** -times))


def streams_from(starts: Floats, share_paid: SharePaid, knots: Floats, force: float) -> Floats:
    """N(x), today's value of 1 a year paid continuously from each start, at a continuous rate."""
    return integrals_from(starts, lambda times: share_paid(times) * np.exp(-force * times), knots)


def life_streams_from(starts: Floats, life: Life, force: float) -> Floats:
    return streams_from(starts, life.survival, life.knots, force)


def annuities_at(starts: Floats, alive: SharePaid, knots: Floats, force: float) -> Floats:
    """The same streams, each valued at its own start and given survival to it."""
    return streams_from(starts, alive, knots, force) * np.exp(force * starts) / alive(starts)
