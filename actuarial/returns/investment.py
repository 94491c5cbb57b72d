"""A saver's portfolio of a safe and a risky asset (Blake, eq. 6 and 17). Rates are real."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Portfolio:
    """ln(1 + return) is normal. As in eq. 6, `mean` is the mean of that logarithm."""

    risky_share: float
    mean: float
    volatility: float

    def expected_growth(self, power: float = 1.0) -> float:
        """E[(1 + return) ^ power] over one year."""
        return math.exp(power * self.mean + (power * self.volatility) ** 2 / 2)


@dataclass(frozen=True)
class Market:
    safe_rate: float
    bond_rate: float
    risky_return: float
    risky_volatility: float

    def merton_share(self, risk_aversion: float) -> float:
        """The best share in the risky asset, for a saver who can neither borrow nor sell short."""
        share = (self.risky_return - self.safe_rate) / (risk_aversion * self.risky_volatility**2)
        return min(max(share, 0.0), 1.0)

    def portfolio(self, risky_share: float) -> Portfolio:
        mean = self.safe_rate + risky_share * (self.risky_return - self.safe_rate)
        return Portfolio(risky_share, mean, risky_share * self.risky_volatility)
