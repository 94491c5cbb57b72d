"""What a sequence of reforms does to a member's return."""

from typing import Annotated, get_args

from service.calculators.returns.careers import Careers
from service.calculators.returns.membership import ReformHistory, ReformKind
from service.core.calculation import AS_TEXT, Amount, Calculation, Figures, Percent
from service.core.models import as_list
from service.core.wording import amount, percent
from service.tables.life_table_fields import LifeUsed


class PoliticalRiskRequest(ReformHistory):
    """A member, a scheme and its reforms. Money is real."""


class ReformStep(Figures):
    """The scheme after so many reforms, for one earner."""

    earnings: Amount
    """At entry."""
    step: int
    """0 for the original scheme."""
    name: Annotated[str, AS_TEXT]
    """The reform's."""
    kind: Annotated[ReformKind, AS_TEXT] | None
    """The reform's."""
    rate: Percent
    """The real return, as a decimal a year; −1 if nothing is paid out."""


class ReturnStep(ReformStep):
    """The return after so many reforms, for one earner."""

    change: Percent | None
    """Since the step before."""


class RiskTotals(Figures):
    """One earner's changes in return, summed by kind. The split depends on the reforms' order."""

    earnings: Amount
    """At entry."""
    demographic: Percent
    """From reforms caused by an ageing population."""
    economic: Percent
    """From reforms caused by the economy or by economic policy."""
    political: Percent
    """From reforms that only redistribute."""
    total: Percent
    """The last return less the first."""


class PoliticalRiskResponse(Calculation):
    """The return after each reform."""

    steps: list[ReturnStep]
    """For each earner, the original scheme and then each reform."""
    totals: list[RiskTotals]
    """For each earner."""
    lives: list[LifeUsed]
    """The member, then any partner."""
    assumptions: PoliticalRiskRequest
    """The request with its defaults."""


def political_risk(request: PoliticalRiskRequest) -> PoliticalRiskResponse:
    """The real return after each reform, and its changes summed by their cause (Blake)."""
    careers = Careers(request)
    steps: list[ReturnStep] = []
    totals, verdicts = [], []
    for earnings in as_list(request.earnings):
        rates = [careers.under(version, earnings).rate for version in careers.versions]
        by_kind = dict.fromkeys(get_args(ReformKind), 0.0)
        for step, version in enumerate(careers.versions):
            change = rates[step] - rates[step - 1] if step else None
            kind = version.reform.kind if version.reform else None
            if change is not None:
                by_kind[kind] += change
            steps.append(
                ReturnStep(
                    earnings=earnings,
                    step=step,
                    name=version.name,
                    kind=kind,
                    rate=rates[step],
                    change=change,
                )
            )
        totals.append(RiskTotals(earnings=earnings, total=rates[-1] - rates[0], **by_kind))
        verdicts.append(f"from {percent(rates[0])} to {percent(rates[-1])} on {amount(earnings)}")
    return PoliticalRiskResponse(
        summary=f"The reforms take the real return {'; '.join(verdicts)}.",
        steps=steps,
        totals=totals,
        lives=careers.reader.used,
        warnings=careers.reader.warnings,
        assumptions=request,
    )
