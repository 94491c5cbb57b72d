"""Portfolio returns (Hibiki and Shibahara, section 2.4)."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from actuarial.nelson_siegel import DynamicNelsonSiegel
from simulation.shocks import Draws


@dataclass(frozen=True)
class Markets:
    """Risky assets with jointly normal yearly returns, and the yield curve that cash follows.

    `correlations` covers the assets, then the shocks to the curve's level, slope and curvature.
    """

    expected_returns: Floats
    volatilities: Floats
    correlations: Floats
    yield_curve: DynamicNelsonSiegel
    lowest_risk_free_rate: float


@dataclass(frozen=True)
class Portfolio:
    """The distribution of one asset mix's return in each year (eq. 2.7 and 2.8).

    A weighted sum of normal returns is normal, so one draw z a year stands for all the risky
    assets. With e the three independent normals that move the yield curve,

        return = means + own_volatility × z + curve_exposure · e + cash_weights × one-year rate.

    `curve_exposure` is the part of the risky return that moves with the curve, which keeps their
    joint distribution exact. It is zero if no cash is held. `curve_root` is the square root of the
    curve shocks' correlation matrix.
    """

    markets: Markets
    means: Floats
    cash_weights: Floats
    curve_root: Floats
    curve_exposure: Floats
    own_volatility: Floats

    @classmethod
    def holding(cls, markets: Markets, weights: Floats) -> "Portfolio":
        """The portfolio that holds `weights[year, asset]`: the risky assets, then cash."""
        risky, cash = weights[:, :-1], weights[:, -1]
        assets = risky.shape[1]
        risks = risky * markets.volatilities
        variance = np.einsum("ya,ab,yb->y", risks, markets.correlations[:assets, :assets], risks)
        # An eigenvalue root, unlike Cholesky's, exists for perfectly correlated shocks too.
        values, vectors = np.linalg.eigh(markets.correlations[assets:, assets:])
        roots = np.sqrt(np.where(values > 1e-8, values, 0.0))
        curve_root = vectors * roots @ vectors.T
        exposure = np.zeros((len(weights), 3))
        if cash.any():
            covariance = risks @ markets.correlations[:assets, assets:]
            exposure = covariance @ np.linalg.pinv(curve_root, rtol=1e-6)
        own = np.sqrt(np.maximum(variance - np.sum(exposure**2, axis=1), 0.0))
        return cls(markets, risky @ markets.expected_returns, cash, curve_root, exposure, own)

    def draw_returns(self, returns_rng: Draws, curve_rng: Draws, paths: int) -> Floats:
        """Draw returns by `[path, year]`. A portfolio can lose everything, but no more."""
        years = len(self.means)
        returns = returns_rng.standard_normal((paths, years))
        returns *= self.own_volatility
        returns += self.means
        if self.cash_weights.any():
            independent = curve_rng.standard_normal((paths, years, 3))
            rates = self.markets.yield_curve.one_year_rates(independent @ self.curve_root)
            returns += self.cash_weights * np.maximum(rates, self.markets.lowest_risk_free_rate)
            returns += np.einsum("pyf,yf->py", independent, self.curve_exposure)
        return np.maximum(returns, -1.0, out=returns)
