"""The accrual at which one more day of deferral neither gains nor loses (Dagpunar, section 3).

Someone who has deferred x years draws 1 + B(x) times the undeferred pension. The fair accrual rate
is dB/dx = (1 + B(x)) / a(x), where a(x) values 1 a year for the rest of their life. Discounting is
net of the pension's uprating, at a continuous rate.
"""

from dataclasses import dataclass

import numpy as np

from actuarial.annuities import annuities_at, life_streams_from
from actuarial.arrays import Floats
from actuarial.life import Life


@dataclass(frozen=True)
class FairRates:
    """Each by year of deferral: dB/dx, B(x) and a(x)."""

    accrual_rates: Floats
    cumulative_accruals: Floats
    annuity_values: Floats


def fair_rates(
    life: Life, years: Floats, net_discount_rate: float, accrued: float = 0.0
) -> FairRates:
    """Equations 9 and 10, for someone who has `accrued` by the first of `years`."""
    factors = (1 + accrued) * fair_factors(life, years, years[0], net_discount_rate)
    values = annuities_at(years, life.survival, life.knots, net_discount_rate)
    return FairRates(factors / values, factors - 1, values)


def fair_factors(life: Life, years: Floats, standard: float, net_discount_rate: float) -> Floats:
    """The pension from each of `years` that is worth as much as 1 from `standard` years."""
    streams = life_streams_from(np.append(years, standard), life, net_discount_rate)
    return np.asarray(streams[-1] / streams[:-1])
