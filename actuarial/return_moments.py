"""Yearly means and covariances of asset returns, from a sample of any frequency."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats


@dataclass(frozen=True)
class Moments:
    """By asset, and yearly. The last three describe the sample's own periods, and are all near 0
    if returns are normal and independent."""

    means: Floats
    covariances: Floats
    standard_errors: Floats
    skewness: Floats
    excess_kurtosis: Floats
    autocorrelations: Floats

    @property
    def volatilities(self) -> Floats:
        return np.sqrt(np.diag(self.covariances))

    @property
    def correlations(self) -> Floats:
        """An asset that never varies is uncorrelated with the rest."""
        scales = np.where(self.volatilities > 0, self.volatilities, np.inf)
        matrix = np.clip(self.covariances / np.outer(scales, scales), -1.0, 1.0)
        np.fill_diagonal(matrix, 1.0)
        return np.asarray(matrix)


def yearly_moments(returns: Floats, periods_per_year: float) -> Moments:
    """From `returns[period, asset]`. Periods are taken as independent, and compounded exactly."""
    count, growth = len(returns), 1 + returns.mean(axis=0)
    centred = np.where(np.ptp(returns, axis=0) > 0, returns - returns.mean(axis=0), 0.0)
    covariances, products = centred.T @ centred / (count - 1), np.outer(growth, growth)
    yearly = products**periods_per_year * np.expm1(
        periods_per_year * np.log1p(covariances / products)
    )
    errors = (
        periods_per_year * growth ** (periods_per_year - 1) * np.sqrt(np.diag(covariances) / count)
    )
    spread = centred.std(axis=0)
    standard = centred / np.where(spread > 0, spread, np.inf)
    return Moments(
        growth**periods_per_year - 1,
        yearly,
        errors,
        np.mean(standard**3, axis=0),
        np.mean(standard**4, axis=0) - 3 * (spread > 0),
        np.sum(standard[1:] * standard[:-1], axis=0) / count,
    )
