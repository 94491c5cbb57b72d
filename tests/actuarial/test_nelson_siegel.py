import math

import numpy as np
import pytest

from actuarial.nelson_siegel import DynamicNelsonSiegel
from actuarial.nelson_siegel_fit import spot_rates

CURVE = DynamicNelsonSiegel(
    decay=0.5,
    start=np.array([0.03, -0.02, 0.01]),
    intercepts=np.array([0.01, 0.0, -0.01]),
    persistence=np.array([0.5, 0.8, 0.2]),
    volatilities=np.array([0.01, 0.02, 0.03]),
)


def spot(level, slope, curvature, maturity):
    fade = math.exp(-0.5 * maturity)
    loading = (1 - fade) / (0.5 * maturity)
    return level + slope * loading + curvature * (loading - fade)


def test_discount_factors_come_from_todays_spot_rates():
    assert CURVE.discount_factors(7)[6] == pytest.approx((1 + spot(0.03, -0.02, 0.01, 7)) ** -7)


def test_a_shock_first_shows_in_the_next_years_rate():
    rates = CURVE.one_year_rates(np.array([[[1.0, -1.0, 2.0], [9.0, 9.0, 9.0]]]))
    moved = (0.01 + 0.015 + 0.01, -0.016 - 0.02, -0.01 + 0.002 + 0.06)
    assert rates[0] == pytest.approx([spot(0.03, -0.02, 0.01, 1), spot(*moved, 1)])


def test_a_flat_par_curve_has_flat_spot_rates():
    _, rates = spot_rates(np.array([1.0, 5.0, 10.0]), np.full(3, 0.04))
    assert rates == pytest.approx(np.full(20, 1.02**2 - 1))
