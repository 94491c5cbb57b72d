"""The dynamic Nelson-Siegel yield curve (Hibiki and Shibahara, section 2.4.1)."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats


def loadings(maturities: Floats, decay: float) -> Floats:
    """What level, slope and curvature add to each spot rate: `[maturity, factor]` (eq. 2.9)."""
    scaled = decay * maturities
    slope = -np.expm1(-scaled) / scaled
    return np.column_stack([np.ones_like(slope), slope, slope - np.exp(-scaled)])


@dataclass(frozen=True)
class DynamicNelsonSiegel:
    """Each of the three factors follows β(t) = intercept + persistence × β(t−1) + shock (2.11)."""

    decay: float
    start: Floats
    intercepts: Floats
    persistence: Floats
    volatilities: Floats

    def discount_factors(self, years: int) -> Floats:
        """Today's price of 1 paid at the end of each year."""
        maturities = np.arange(1.0, years + 1)
        spot_rates = loadings(maturities, self.decay) @ self.start
        return np.asarray((1 + spot_rates) ** -maturities)

    def one_year_rates(self, shocks: Floats) -> Floats:
        """The rate fixed at the start of each year, from standard `shocks[path, year, factor]`.

        A year's shock moves the curve at that year's end, so it first shows in the next year.
        """
        paths, years, _ = shocks.shape
        one_year = loadings(np.ones(1), self.decay)[0]
        factors = np.tile(self.start, (paths, 1))
        rates = np.empty((paths, years))
        for year in range(years):
            rates[:, year] = factors @ one_year
            drift = self.intercepts + self.persistence * factors
            factors = drift + self.volatilities * shocks[:, year]
        return rates
