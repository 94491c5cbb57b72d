"""Fit the dynamic Nelson-Siegel model to one par curve a year (Hibiki and Shibahara, 2.4.1)."""

import numpy as np
from scipy.interpolate import CubicSpline

from actuarial.arrays import Floats
from actuarial.nelson_siegel import DynamicNelsonSiegel, loadings


def spot_rates(maturities: Floats, par_yields: Floats) -> tuple[Floats, Floats]:
    """Every half-year maturity and its annual spot rate, from bonds with half-yearly coupons."""
    half_years = np.arange(1, round(2 * maturities[-1]) + 1) / 2
    coupons = CubicSpline(maturities, par_yields, bc_type="natural")(half_years) / 2
    prices = np.zeros(len(half_years))
    for step, coupon in enumerate(coupons):
        prices[step] = (1 - coupon * prices.sum()) / (1 + coupon)
    return half_years, prices ** (-1 / half_years) - 1


def fit_nelson_siegel(maturities: Floats, par_yields: Floats, decay: float) -> DynamicNelsonSiegel:
    """Fit `par_yields[year, maturity]`; the model starts from the last year's curve."""
    factors = np.empty((len(par_yields), 3))
    for year, curve in enumerate(par_yields):
        half_years, rates = spot_rates(maturities, curve)
        factors[year] = np.linalg.lstsq(loadings(half_years, decay), rates)[0]
    before, after = factors[:-1], factors[1:]
    persistence, intercepts = np.array(
        [np.polyfit(before[:, factor], after[:, factor], 1) for factor in range(3)]
    ).T
    shocks = after - intercepts - persistence * before
    volatilities = shocks.std(axis=0, ddof=2)
    return DynamicNelsonSiegel(decay, factors[-1], intercepts, persistence, volatilities)
