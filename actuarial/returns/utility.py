"""The lifetime utility of a scheme's member who saves and works as suits them (Blake, eq. 1, 9-16).

Utility is C^(1−γ) / (1−γ) less α L^(1+1/ε) / (1+1/ε) a year. The paper gives no units, so money is
counted in starting earnings and work in full years, which keeps the results free of the currency.

Consumption follows eq. 12. Its expectations are taken exactly, where eq. 15 approximates: both the
cost and the utility of the whole stream are then K = Σ p(t) k^t times those of its first year, with
k = (1+ρ)^(−1/γ) E[(1+r)^(1/γ−1)] and p(t) the chance that someone is alive.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from actuarial.arrays import Floats
from actuarial.returns.investment import Market
from actuarial.returns.membership import Member
from actuarial.returns.schemes import CashFlows


@dataclass(frozen=True)
class Preferences:
    """γ, which is above 1, and ρ; then ε and α. Without an elasticity, work is fixed and free."""

    risk_aversion: float
    time_preference: float
    labour_elasticity: float = 0.0
    labour_disutility: float = 0.0


@dataclass(frozen=True)
class Welfare:
    """`consumption` is the first year's and `wealth` the value of all income, both in money."""

    consumption: float
    wealth: float
    labour: Floats
    consumption_utility: float
    labour_disutility: float

    @property
    def value(self) -> float:
        return self.consumption_utility - self.labour_disutility

    def ratio_to(self, original: "Welfare") -> float:
        """Below 1 if worse off. Utility is negative, so the paper's ratio has to be inverted."""
        return original.value / self.value

    def consumption_change(self, original: "Welfare", risk_aversion: float) -> float | None:
        """The change in every year's consumption that would move `original` as far, if any."""
        needed = 1 + (self.value - original.value) / original.consumption_utility
        return float(needed ** (1 / (1 - risk_aversion)) - 1) if needed > 0 else None


def welfare(member: Member, flows: CashFlows, market: Market, tastes: Preferences) -> Welfare:
    """Contributions must be less than earnings in every year."""
    aversion, elasticity, years = tastes.risk_aversion, tastes.labour_elasticity, member.years
    portfolio = market.portfolio(market.merton_share(aversion))
    discounts = portfolio.expected_growth(-1) ** years
    # The paper weights consumption as it does the pension, so a meaner widow's pension shortens
    # the life to be paid for and looks like a gain.
    consuming = flows.pension_weights if member.chained else member.share_paid(1.0)
    step = (1 + tastes.time_preference) ** (-1 / aversion)
    streams = float(
        np.sum(consuming * (step * portfolio.expected_growth(1 / aversion - 1)) ** years)
    )

    work = slice(flows.working_years)
    net_wages = member.wage_index[work] - flows.contributions[work] / member.earnings
    impatience = (1 + tastes.time_preference) ** years[work]
    # Equations 9 and 10: labour is this, times the first year's consumption to the power −γε.
    rewards = net_wages * impatience / (1 + market.bond_rate) ** years[work]
    effort = (rewards / (tastes.labour_disutility or 1.0)) ** elasticity

    pension = float(np.sum(flows.pensions * flows.pension_weights * discounts)) / member.earnings
    incomes = net_wages * flows.contribution_weights[work] * discounts[work]
    if flows.bought is not None:
        incomes, pension = incomes + pension * flows.bought, 0.0
    earned = float(np.sum(incomes * effort))

    def overspend(log_consumption: float) -> float:
        income = np.log(earned) - aversion * elasticity * log_consumption
        if pension:
            income = np.logaddexp(income, np.log(pension))
        return float(np.log(streams) + log_consumption - income)

    # The function rises with a slope of at least 1, which bounds the root.
    reach = abs(overspend(0.0)) + 1
    consumption = np.exp(brentq(overspend, -reach, reach, xtol=1e-14))
    labour = effort * consumption ** (-aversion * elasticity)
    toil = 0.0
    if elasticity:
        yearly = tastes.labour_disutility * labour ** (1 + 1 / elasticity) / (1 + 1 / elasticity)
        toil = float(np.sum(yearly * flows.contribution_weights[work] / impatience))
    return Welfare(
        float(consumption * member.earnings),
        float(consumption * member.earnings * streams),
        labour,
        float(streams * consumption ** (1 - aversion) / (1 - aversion)),
        toil,
    )
