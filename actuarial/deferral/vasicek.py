"""Fair accrual when the net discount rate is random (Dagpunar, eq. 3-6)."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from actuarial.deferral.fair_rates import FairRates
from actuarial.life import Life
from actuarial.quadrature import integrals_from, nodes_and_weights


@dataclass(frozen=True)
class Vasicek:
    """dλ = mean_reversion × (long_run_rate − λ) dt + volatility × dW, starting from `rate`."""

    rate: float
    mean_reversion: float
    long_run_rate: float
    volatility: float

    def log_discount(self, rates: Floats | float, terms: Floats) -> Floats:
        """ln E[exp(−∫λ)] over each term, when λ starts at `rates`."""
        speed, variance = self.mean_reversion, self.volatility**2
        exposure = -np.expm1(-speed * terms) / speed
        drift = (self.long_run_rate - variance / (2 * speed**2)) * (exposure - terms)
        return np.asarray(drift - variance * exposure**2 / (4 * speed) - rates * exposure)

    def rates_after(self, elapsed: Floats, deviations: float = 0.0) -> Floats:
        """The expected rate, plus so many of its standard deviations."""
        decay = np.exp(-self.mean_reversion * elapsed)
        spread = self.volatility * np.sqrt((1 - decay**2) / (2 * self.mean_reversion))
        mean = self.long_run_rate + (self.rate - self.long_run_rate) * decay
        return np.asarray(mean + deviations * spread)

    def annuities_at(self, life: Life, years: Floats, rates: Floats) -> Floats:
        """a(x) at each of `years`, if the rate then is the matching one of `rates`."""
        times, weights = nodes_and_weights(np.maximum(life.knots, years[:, None]))
        discounts = np.exp(self.log_discount(rates[:, None, None], times - years[:, None, None]))
        streams = np.sum(weights * life.survival(times) * discounts, axis=(1, 2))
        return np.asarray(streams / life.survival(years))


def vasicek_fair_rates(
    life: Life, years: Floats, model: Vasicek, accrued: float = 0.0
) -> FairRates:
    """The rates that are set if λ follows its expected path from the first of `years`.

    Each is fair when set, as a(x) allows for all the paths that λ may take from then on.
    """

    def annuities(times: Floats) -> Floats:
        flat = times.ravel()
        values = model.annuities_at(life, flat, model.rates_after(flat - years[0]))
        return values.reshape(times.shape)

    birthdays = life.knots[(life.knots > years[0]) & (life.knots < years[-1])]
    to_come = integrals_from(years, lambda times: 1 / annuities(times), birthdays)
    factors, values = (1 + accrued) * np.exp(to_come[0] - to_come), annuities(years)
    return FairRates(factors / values, factors - 1, values)
