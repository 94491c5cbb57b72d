"""What a sequence of reforms does to a member's lifetime utility."""

from dataclasses import asdict
from typing import Annotated

from pydantic import Field

from actuarial.returns.utility import Preferences, welfare
from service.calculators.returns.careers import Careers
from service.calculators.returns.membership import PortfolioUsed, ReformHistory, ReformKind
from service.calculators.returns.political_risk import ReformStep
from service.core.calculation import Calculation, Percent
from service.core.models import Input, InterestRate, as_list
from service.core.wording import amount, percent
from service.tables.life_table_fields import LifeUsed


class LabourInput(Input):
    """How the member trades work for consumption, with money counted in starting earnings."""

    elasticity: Annotated[float, Field(ge=0.01, le=2)] = 0.2
    """The per cent by which work rises when one year's net wage rises by 1%."""
    disutility: Annotated[float, Field(ge=0.001, le=100)] = 0.2
    """The weight of work in utility."""


class UtilityReturnRequest(ReformHistory):
    """A member, their preferences, a scheme and its reforms. Money is real."""

    time_preference: InterestRate = 0.03
    """The member's own discount rate, as a decimal a year."""
    labour: LabourInput | None = LabourInput()
    """Null for fixed hours that cost no utility. A state pension does not depend on hours."""


class UtilityStep(ReformStep):
    """The member's welfare after so many reforms."""

    kind: ReformKind | None
    """The reform's."""
    adjusted_rate: Percent
    """The original scheme's return times `utility_ratio`. It ranks schemes but is no yield."""
    utility_ratio: float
    """Lifetime utility under the original scheme over that under this one: below 1 if worse off."""
    consumption_change: Percent | None
    """The change in every year's consumption that would matter as much as the reforms so far.
    Null if no rise would be enough."""
    lifetime_utility: float
    """Expected at entry. It is negative."""
    lifetime_wealth: float
    """The value at entry of net earnings and pensions, in money."""
    first_consumption: float
    """In the year of entry, in money."""
    labour: list[float]
    """Work in each year from entry, where 1 brings in the stated earnings."""


class UtilityReturnResponse(Calculation):
    """The expected-utility-adjusted return after each reform."""

    steps: list[UtilityStep]
    """For each earner, the original scheme and then each reform."""
    portfolio: PortfolioUsed
    """How the member invests their own savings: Merton's share."""
    lives: list[LifeUsed]
    """The member, then any partner."""
    assumptions: UtilityReturnRequest
    """The request with its defaults."""


def utility_return(request: UtilityReturnRequest) -> UtilityReturnResponse:
    """Each reform's effect on a risk-averse member who saves and chooses their hours (Blake)."""
    careers, market, aversion = Careers(request), request.market.build(), request.risk_aversion
    labour = (request.labour.elasticity, request.labour.disutility) if request.labour else ()
    tastes = Preferences(aversion, request.time_preference, *labour)
    steps: list[UtilityStep] = []
    verdicts = []
    for earnings in as_list(request.earnings):
        lived = [careers.under(version, earnings) for version in careers.versions]
        outcomes = [welfare(career.member, career.flows, market, tastes) for career in lived]
        for step, (version, outcome) in enumerate(zip(careers.versions, outcomes, strict=True)):
            steps.append(
                UtilityStep(
                    earnings=earnings,
                    step=step,
                    name=version.name,
                    kind=version.reform.kind if version.reform else None,
                    rate=lived[step].rate,
                    adjusted_rate=lived[0].rate * outcome.ratio_to(outcomes[0]),
                    utility_ratio=outcome.ratio_to(outcomes[0]),
                    consumption_change=outcome.consumption_change(outcomes[0], aversion),
                    lifetime_utility=outcome.value,
                    lifetime_wealth=outcome.wealth,
                    first_consumption=outcome.consumption,
                    labour=outcome.labour.tolist(),
                )
            )
        first, last = percent(lived[0].rate), percent(steps[-1].adjusted_rate)
        verdicts.append(f"from {first} to {last} on {amount(earnings)}")

    warnings = careers.reader.warnings
    if len({version.scheme.pension_age for version in careers.versions}) > 1:
        warnings.append(
            "The member works until pension age, so a later one adds years of pay and can look "
            "like a gain, though they could have worked on before. Judge that reform by its rate."
        )
    if any(row.step == 0 and row.rate <= 0 for row in steps):
        warnings.append(
            "The original return is not positive, so adjusted_rate ranks the reforms wrongly. "
            "Use consumption_change."
        )
    return UtilityReturnResponse(
        summary=f"Adjusted for utility, the reforms take the return {'; '.join(verdicts)}.",
        steps=steps,
        portfolio=PortfolioUsed(**asdict(market.portfolio(market.merton_share(aversion)))),
        lives=careers.reader.used,
        warnings=warnings,
        assumptions=request,
    )
