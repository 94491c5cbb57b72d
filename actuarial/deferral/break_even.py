"""How long someone must live for deferral to pay (Moizer, Farrar and Hyde, section III)."""

import math

from scipy.special import exprel


def break_even_years(
    accrual_rate: float,
    deferral_years: float,
    growth: float,
    interest: float,
    extra_growth: float | None = None,
) -> float | None:
    """Years after the claim until the extra pension repays the pension forgone, or None if never.

    n = ln(1 + (1 − exp(−kD)) / (rD)) / k, where k = growth − interest, both continuous, r is the
    accrual rate and D the deferral. It tends to 1/r as k tends to 0. Once in payment, the extra
    pension may grow at its own rate.
    """
    forgone = float(exprel((interest - growth) * deferral_years)) / accrual_rate
    net_growth = (growth if extra_growth is None else extra_growth) - interest
    if abs(net_growth * forgone) < 1e-15:
        return forgone
    return math.log1p(net_growth * forgone) / net_growth if net_growth * forgone > -1 else None
