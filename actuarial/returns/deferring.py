"""The return on deferring a pension: the pension forgone buys extra pension for life.

Rates are continuous and net of the pension's own uprating.
"""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from actuarial.annuities import life_streams_from
from actuarial.life import Lives
from actuarial.quadrature import nodes_and_weights
from actuarial.returns.irr import continuous_rates, likeliest_rate


def expected_return(lives: Lives, accrual_rate: float, deferral_years: float) -> float:
    """The rate at which the expected flows are worth nothing.

    A partner inherits `survivor_share` of the extra pension earned by the person's death.
    """
    times, weights = map(np.ravel, nodes_and_weights(np.union1d(lives.knots, [deferral_years])))
    alive = lives.person.survival(times)
    flows = np.where(times < deferral_years, -1.0, accrual_rate * deferral_years) * alive
    if lives.partner is not None:
        deferred = np.minimum(times, deferral_years)
        lived = lives.person.expectancy() - life_streams_from(deferred, lives.person, 0.0)
        earned_by_the_dead = accrual_rate * np.maximum(lived - deferred * alive, 0.0)
        flows += lives.survivor_share * earned_by_the_dead * lives.partner.survival(times)
    amounts = flows * weights
    return likeliest_rate(continuous_rates(amounts, times), amounts, times)


def return_if_living(years: float, accrual_rate: float, deferral_years: float) -> float:
    """For someone who lives exactly so many years past pension age; −∞ if nothing is drawn."""
    extra, drawn = accrual_rate * deferral_years, years - deferral_years
    if drawn <= 0:
        return -math.inf

    def balance(rate: float) -> float:
        """Both streams are valued at the claim."""
        gained = math.log(extra) + _log_stream(-rate, drawn)
        return gained - _log_stream(rate, deferral_years)

    # The roots if the deferral, or else the payments, lasted for ever.
    low, high = -math.log1p(1 / extra) / drawn, math.log1p(extra) / deferral_years
    return brentq(balance, 2 * low, 2 * high, xtol=1e-14, maxiter=1000)


def _log_stream(growth: float, years: float) -> float:
    """ln of the integral of exp(growth × t) from 0 to `years`, without overflow."""
    return max(growth * years, 0.0) + math.log(years * exprel(-abs(growth * years)))
