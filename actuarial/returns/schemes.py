"""State and personal pensions as expected cash flows, and their returns (Blake, eq. 4-8).

Amounts and earnings limits are those of the year of entry. Unless a scheme says otherwise, they
all grow with earnings.
"""

import math
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from actuarial.returns.investment import Portfolio
from actuarial.returns.irr import continuous_rates
from actuarial.returns.membership import Member


@dataclass(frozen=True)
class Band:
    rate: float
    above: float = 0.0
    up_to: float = math.inf


@dataclass(frozen=True)
class Formula:
    """A flat amount a year, plus a rate on each band of earnings."""

    flat: float = 0.0
    bands: tuple[Band, ...] = ()

    def amount(self, earnings: float, floor_scale: float = 1.0) -> float:
        """`floor_scale` moves the limit below which no earnings count."""
        floor = min((band.above for band in self.bands), default=0.0)
        total = self.flat
        for band in self.bands:
            above = band.above * (floor_scale if band.above == floor else 1.0)
            total += band.rate * max(min(earnings, band.up_to) - above, 0.0)
        return total


@dataclass(frozen=True)
class CashFlows:
    """By year from entry: amounts if the member is alive, and the shares of them expected.

    `bought` is the share of the pension that each year's contribution buys, where it buys any.
    """

    working_years: int
    contributions: Floats
    contribution_weights: Floats
    contribution_delay: float
    pensions: Floats
    pension_weights: Floats
    bought: Floats | None = None

    def rate_of_return(self) -> float | None:
        """None if nothing is paid in, or nothing out. Otherwise there is exactly one."""
        years = np.arange(len(self.pensions), dtype=np.float64)
        paid, drawn = (
            self.contributions * self.contribution_weights,
            self.pensions * self.pension_weights,
        )
        times = np.append(years + self.contribution_delay, years)
        rates = continuous_rates(np.append(-paid, drawn), times)
        return math.expm1(rates[0]) if rates else None


@dataclass(frozen=True)
class Scheme:
    """Each of `contributions` holds from its age until the next; they are paid
    `contribution_delay` into each year. The pension is paid yearly from `pension_age`."""

    pension_age: int
    contributions: tuple[tuple[int, Formula], ...]
    contribution_delay: float
    survivor_share: float

    def cash_flows(self, member: Member) -> CashFlows:
        working_years = self.pension_age - member.entry_age
        paid = np.zeros_like(member.years)
        for from_age, formula in self.contributions:
            paid[max(from_age - member.entry_age, 0) : working_years] = formula.amount(
                member.earnings
            )
        paid *= member.wage_index
        alive, weights = member.alive(), member.share_paid(self.survivor_share)
        pensions = np.zeros_like(paid)
        pensions[working_years:], bought = self._pensions(
            member, (paid * alive)[:working_years], weights[working_years:]
        )
        return CashFlows(
            working_years, paid, alive, self.contribution_delay, pensions, weights, bought
        )

    def _pensions(
        self, member: Member, paid: Floats, weights: Floats
    ) -> tuple[Floats, Floats | None]:
        """From expected contributions by working year and weights by retired year."""
        raise NotImplementedError


@dataclass(frozen=True)
class MeansTest:
    """A top-up like the UK's Pension Credit. Only `guarantee` grows with earnings."""

    guarantee: float
    other_pension: float
    savings_credit_rate: float
    taper: float

    def top_up(self, pensions: Floats, wage_index: Floats) -> Floats:
        gap = self.guarantee * wage_index - self.other_pension
        credit = self.savings_credit_rate * np.minimum(pensions, gap)
        credit -= self.taper * np.maximum(pensions - gap, 0.0)
        return np.asarray(np.maximum(gap - pensions, 0.0) + np.maximum(credit, 0.0))


@dataclass(frozen=True)
class StateScheme(Scheme):
    """The pension is a formula, revalued from entry until `revaluation_lag` years before pension
    age and indexed in payment. The three rates are real and yearly."""

    pension: Formula
    qualifying_years: int | None
    revaluation: float
    floor_revaluation: float
    revaluation_lag: int
    indexation: float
    means_test: MeansTest | None

    def _pensions(self, member: Member, paid: Floats, weights: Floats) -> tuple[Floats, None]:
        revalued, retired = len(paid) - self.revaluation_lag, np.arange(float(len(weights)))
        floor_scale = ((1 + self.floor_revaluation) / (1 + self.revaluation)) ** revalued
        first = self.pension.amount(member.earnings, floor_scale)
        first *= (1 + self.revaluation) ** revalued
        if self.qualifying_years:
            first *= min(np.count_nonzero(paid) / self.qualifying_years, 1.0)
        pensions = first * (1 + self.indexation) ** retired
        if self.means_test:
            wage_index = (1 + member.earnings_growth) ** (revalued + retired)
            pensions = pensions + self.means_test.top_up(pensions, wage_index)
        return pensions, None


@dataclass(frozen=True)
class PersonalScheme(Scheme):
    """Contributions, with `subsidy` added to each unit, are invested and buy a level annuity.

    `drag` comes off each year's expected return, and `annuity_loading` is added to the fair price.
    """

    portfolio: Portfolio
    subsidy: float
    drag: float
    annuity_rate: float
    annuity_loading: float

    def _pensions(self, member: Member, paid: Floats, weights: Floats) -> tuple[Floats, Floats]:
        invested_for = len(paid) - np.arange(len(paid)) - self.contribution_delay
        growth = self.portfolio.expected_growth() - self.drag
        grown = (1 + self.subsidy) * paid * growth**invested_for
        fund = grown.sum()
        price = np.sum(weights * (1 + self.annuity_rate) ** -np.arange(float(len(weights))))
        pension = fund / (price * (1 + self.annuity_loading))
        return np.full(len(weights), pension), grown / fund if fund else grown
