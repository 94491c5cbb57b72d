"""Portfolio returns (Hibiki and Shibahara, section 2.4)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial.arrays import Floats
from actuarial.nelson_siegel import DynamicNelsonSiegel, loadings
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import Lanes, load, maximum, spread, store
from simulation.shocks import Draws


@dataclass(frozen=True)
class Markets:
    """Risky assets with jointly normal yearly returns, and the yield curve that cash follows.

    `correlations` covers the assets, then the shocks to the curve's level, slope and curvature.
    `fee` is taken off every asset's return but cash's. `inflation_correlations` has each asset's
    correlation with the year's surprise in inflation, if there is any.
    """

    expected_returns: Floats
    volatilities: Floats
    correlations: Floats
    yield_curve: DynamicNelsonSiegel
    lowest_risk_free_rate: float
    fee: float = 0.0
    inflation_correlations: Floats | None = None


@dataclass(frozen=True)
class Portfolio:
    """The distribution of one asset mix's return in each year (eq. 2.7 and 2.8).

    A weighted sum of normal returns is normal, so one draw z a year stands for all the risky
    assets. With e the three independent normals that move the yield curve, and s the one that
    moves inflation,

        return = means + own_volatility × z + curve_exposure · e + inflation_exposure × s
                 + cash_weights × one-year rate.

    `curve_exposure` is the part of the risky return that moves with the curve, which keeps their
    joint distribution exact. It is zero if no cash is held. `curve_root` is the square root of the
    curve shocks' correlation matrix. Neither exposure adds to the variance: `own_volatility` is
    what they leave of it.
    """

    markets: Markets
    means: Floats
    cash_weights: Floats
    curve_root: Floats
    curve_exposure: Floats
    own_volatility: Floats
    inflation_exposure: Floats | None = None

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
        surprise = None
        if markets.inflation_correlations is not None:
            surprise = np.clip(risks @ markets.inflation_correlations, -own, own)
            own = np.sqrt(own**2 - surprise**2)
        means = risky @ (markets.expected_returns - markets.fee)
        return cls(markets, means, cash, curve_root, exposure, own, surprise)

    @property
    def follows_inflation(self) -> bool:
        """Whether its returns need the shocks that inflation was drawn from."""
        return self.inflation_exposure is not None

    @cached_property
    def expected_returns(self) -> Floats:
        """By year, with cash at the rates of a curve that meets no shocks."""
        if not self.cash_weights.any():
            return self.means
        rates = self.markets.yield_curve.one_year_rates(np.zeros((1, len(self.means), 3)))[0]
        rates = np.maximum(rates, self.markets.lowest_risk_free_rate)
        return np.asarray(self.means + self.cash_weights * rates)

    @property
    def variances(self) -> Floats:
        """Of each year's return, given the rate on cash."""
        surprise = 0.0 if self.inflation_exposure is None else self.inflation_exposure
        return np.asarray(self.own_volatility**2 + surprise**2 + (self.curve_exposure**2).sum(1))

    def draw_returns(
        self, returns_rng: Draws, curve_rng: Draws, paths: int, inflation_rng: Draws | None = None
    ) -> Floats:
        """Draw returns by `[path, year]`. A portfolio can lose everything, but no more."""
        years = len(self.means)
        returns = returns_rng.standard_normal((paths, years))
        returns *= self.own_volatility
        returns += self.means
        if inflation_rng and self.inflation_exposure is not None:
            returns += self.inflation_exposure * inflation_rng.standard_normal((paths, years))
        if self.cash_weights.any():
            independent = curve_rng.standard_normal((paths, years, 3))
            rates = self.markets.yield_curve.one_year_rates(independent @ self.curve_root)
            returns += self.cash_weights * np.maximum(rates, self.markets.lowest_risk_free_rate)
            returns += np.einsum("pyf,yf->py", independent, self.curve_exposure)
        return np.maximum(returns, -1.0, out=returns)

    def turn_into_returns(self, shocks: Floats, curve_shocks: Floats, surprises: Floats) -> None:
        """As `draw_returns`, in place on normal `shocks[block, year, lane]`.

        `curve_shocks` has three for each year if any cash is held, and `surprises` has
        inflation's if the portfolio follows it. Otherwise they are empty.
        """
        if shocks.shape[1] != len(self.means):
            raise ValueError("the portfolio is for a plan of another length")
        _mix(*self._terms, shocks, curve_shocks, surprises)

    @cached_property
    def _terms(self) -> tuple[Floats, Floats, float]:
        curve = self.markets.yield_curve
        surprise = 0 * self.means if self.inflation_exposure is None else self.inflation_exposure
        by_year = [self.means, self.own_volatility, surprise, self.cash_weights]
        by_year += list(self.curve_exposure.T)
        one_year = loadings(np.ones(1), curve.decay)[0]
        moves = self.curve_root * curve.volatilities
        by_factor = [curve.start, one_year, curve.intercepts, curve.persistence, *moves]
        lowest = float(self.markets.lowest_risk_free_rate)
        return np.column_stack(by_year), np.column_stack(by_factor), lowest


# The columns of `_mix`'s two tables. Each one's last is the first of three, one for each shock.
_MEAN, _VOLATILITY, _SURPRISE, _CASH, _EXPOSURES = range(5)
_START, _LOADING, _INTERCEPT, _PERSISTENCE, _MOVES = range(5)


@inlined
def _dot(row: Floats, first: int, three: tuple[Lanes, Lanes, Lanes]) -> Lanes:
    return row[first] * three[0] + row[first + 1] * three[1] + row[first + 2] * three[2]


@inlined
def _moved(terms: Floats, factor: Lanes, shocks: tuple[Lanes, Lanes, Lanes]) -> Lanes:
    return terms[_INTERCEPT] + terms[_PERSISTENCE] * factor + _dot(terms, _MOVES, shocks)


@kernel()
def _mix(
    by_year: Floats, by_factor: Floats, lowest: float, own: Floats, curve: Floats, surprises: Floats
) -> None:
    for block in range(len(own)):
        level, slope = spread(by_factor[0, _START]), spread(by_factor[1, _START])
        bend = spread(by_factor[2, _START])
        for year in range(len(by_year)):
            terms = by_year[year]
            returns = terms[_MEAN] + terms[_VOLATILITY] * load(own, block, year)
            if len(surprises):
                returns += terms[_SURPRISE] * load(surprises, block, year)
            if len(curve):
                rate = by_factor[0, _LOADING] * level + by_factor[1, _LOADING] * slope
                rate = maximum(rate + by_factor[2, _LOADING] * bend, lowest)
                at = 3 * year
                moves = (
                    load(curve, block, at),
                    load(curve, block, at + 1),
                    load(curve, block, at + 2),
                )
                returns += terms[_CASH] * rate + _dot(terms, _EXPOSURES, moves)
                level, slope = (
                    _moved(by_factor[0], level, moves),
                    _moved(by_factor[1], slope, moves),
                )
                bend = _moved(by_factor[2], bend, moves)
            store(maximum(returns, -1.0), own, block, year)
