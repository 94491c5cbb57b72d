"""The return on a career in one pension scheme."""

from dataclasses import asdict

import numpy as np

from actuarial.returns.schemes import PersonalScheme
from service.calculators.returns.careers import Careers
from service.calculators.returns.membership import Membership, PortfolioUsed
from service.core.calculation import Amount, Calculation, Figures, Percent, Years
from service.core.models import PositiveMoney
from service.core.wording import amount, percent
from service.tables.life_table_fields import LifeUsed


class PensionReturnRequest(Membership):
    """A member and a scheme. Money is real."""

    earnings: PositiveMoney
    """In money a year at entry."""


class CashFlowRow(Figures):
    """One year of age."""

    age: int
    """The member's, at the start of the year."""
    amount: float
    """The pension, or minus the contribution, if the member is alive."""
    weight: float
    """The share of it that is expected, given deaths and any survivor's pension."""


class PensionReturnResponse(Calculation):
    """The mortality-weighted return."""

    rate: Percent
    """Real, as a decimal a year; −1 if nothing is paid out."""
    first_pension: Amount
    """In money a year. For a personal pension, its expected value."""
    replacement_rate: Percent
    """That as a decimal of the last year's earnings."""
    expected_payments: Years
    """Years of full pension expected."""
    portfolio: PortfolioUsed | None
    """A personal pension's investments."""
    cash_flows: list[CashFlowRow]
    """From entry."""
    lives: list[LifeUsed]
    """The member, then any partner."""
    assumptions: PensionReturnRequest
    """The request with its defaults."""


def pension_return(request: PensionReturnRequest) -> PensionReturnResponse:
    """The real return on a state or a personal pension, weighted by mortality (Blake, eq. 4-8)."""
    careers = Careers(request)
    (version,) = careers.versions
    career = careers.under(version, request.earnings)
    flows, retired = career.flows, career.flows.working_years
    first, last_pay = (
        flows.pensions[retired],
        request.earnings * career.member.wage_index[retired - 1],
    )
    portfolio = None
    if isinstance(version.scheme, PersonalScheme):
        portfolio = PortfolioUsed(**asdict(version.scheme.portfolio))
        careers.reader.warnings.append(
            "The fund is taken to grow at its mean. Most outcomes lie below that."
        )
    return PensionReturnResponse(
        summary=f"The real return is {percent(career.rate)} a year. The pension starts at "
        f"{amount(first)}, which is {first / last_pay:.0%} of final earnings.",
        rate=career.rate,
        first_pension=first,
        replacement_rate=first / last_pay,
        expected_payments=flows.pension_weights[retired:].sum(),
        portfolio=portfolio,
        cash_flows=CashFlowRow.from_columns(
            age=request.entry_age + career.member.years,
            amount=flows.pensions - flows.contributions,
            weight=np.append(flows.contribution_weights[:retired], flows.pension_weights[retired:]),
        ),
        lives=careers.reader.used,
        warnings=careers.reader.warnings,
        assumptions=request,
    )
