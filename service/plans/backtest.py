"""A fixed plan run through every start year of a history."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from actuarial.arrays import Floats, Integers
from service.core.models import BY_SHAPE, Name, Output, refuse
from service.core.notices import Remark, Warned
from service.core.wording import listed
from service.plans import summary
from service.plans.advice import dying_at, provenance
from service.plans.input_warnings import cash_remarks, household_warnings
from service.plans.outcomes import SpendingRuleOutput
from service.plans.requests import EvaluateRequest, PlanInput
from service.plans.result_fields import holdings
from service.plans.results import Provenance, Purchase, SafeSaving
from service.scenario.case import weights_of
from service.scenario.history import OwnHistoryInput, Record, runs_in_words
from solver.backtest import replay
from solver.planning import Progress


class BacktestRequest(EvaluateRequest):
    """A scenario, a plan and a history. All live to the plan's end unless `death_ages` says not."""

    history: Annotated[
        Annotated[Name, Tag("one")] | Annotated[OwnHistoryInput, Tag("many")], BY_SHAPE
    ]
    """An id from `POST /v1/histories`, or the years themselves."""

    @cached_property
    def weights(self) -> Floats:
        return weights_of(self.scenario, [self.plan.asset_mix or self.scenario.asset_mix])[0]

    @cached_property
    def record(self) -> Record:
        return Record.read(self.history, "history", [self.weights])

    def starts(self) -> Integers:
        """The places in the history at which an unbroken run as long as the plan begins."""
        known, years = np.append(0, np.cumsum(self.record.is_known)), self.scenario.horizon
        return np.flatnonzero(known[years:] - known[: max(len(known) - years, 0)] == years)

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        record, years = self.record, self.scenario.horizon
        if not len(self.starts()):
            cause = f"has {len(record.years)} years ({record.span}), fewer than the plan's {years}"
            if len(record.years) >= years:
                gaps = listed(runs_in_words(record.years[~record.is_known].tolist()), "and")
                cause = f"has gaps in {gaps}, which leave no {years} years in a row for the plan"
            refuse("history", f"{cause}; upload a longer one, or lower scenario.years")
        return self


class Cohort(Output):
    """The household, had it started in one year."""

    start_year: int
    """The calendar year whose returns and inflation are the plan's first."""
    ran_short: bool
    """Whether wealth ended any year below its target while someone was alive."""
    first_short_year: int | None
    """The first such calendar year."""
    lowest_wealth: float
    """The least at any year's end while someone was alive, in money of the start."""
    final_wealth: float
    """At the last death or the plan's end, in money of the start."""
    years_cut: int
    """The years in which the spending rule cut the living cost."""


class BacktestResponse(Provenance, Warned):
    """How the plan would have fared."""

    summary: str
    """The answer in a sentence or two."""
    short_share: float
    """The share of the start years that ran short, as a decimal. They overlap, so it is far less
    sure than their number suggests."""
    cohorts: list[Cohort]
    """Each start year that the history has the plan's whole length for, in order."""
    spending_rule: SpendingRuleOutput | None = None
    """When spending was cut, under `flexible_share`."""
    plan: PlanInput | None = None
    """The request's."""
    products: list[Purchase] = Field(default_factory=list)
    """The plan's purchases, with what each costs and pays."""
    safe_savings: list[SafeSaving] = Field(default_factory=list)
    """What the plan sets aside."""
    death_ages: list[float | None] | None = None
    """The request's."""


def backtest(request: BacktestRequest, progress: Progress) -> BacktestResponse:
    """Run a plan through every start year of a history of returns and inflation.

    Pensions, tax and prices of products follow the scenario's rules, not those of the time. Medical
    costs are at their means, and there is no care or reform.
    """
    scenario, record, choice = request.scenario, request.record, replace(request.choice, mix=None)
    case, years = scenario.case(mixes=[]), np.arange(scenario.horizon)
    warnings = [
        *record.remarks("backtest"),
        *_simplifications(request),
        *household_warnings(scenario, case, [choice]),
    ]
    deaths = request.death_ages or [None] * len(scenario.people)
    lived = dying_at(case, [1000.0 if age is None else age for age in deaths])
    met = request.starts()[:, None] + years
    returns = record.returns_of(request.weights, scenario.annual_fee)[years, met]
    reserve = scenario.reserve * (1 + case.household.inflation.rate) ** (years + 1.0)
    lived = replace(lived, target=case.target - reserve)
    cash = record.cash[met] if scenario.cash_interest_rate is None else np.full(met.shape, np.nan)
    warnings += cash_remarks(scenario) if np.isnan(cash).any() else []
    past = replay(
        lived, (choice, request.units()), returns, record.inflation[met], scenario.reserve, cash
    )
    cohorts = [
        Cohort(
            start_year=start,
            ran_short=one.first_short is not None,
            first_short_year=None if one.first_short is None else start + one.first_short,
            lowest_wealth=one.lowest,
            final_wealth=one.final,
            years_cut=one.years_cut,
        )
        for start, one in zip(record.years[met[:, 0]].tolist(), past, strict=True)
    ]
    progress(1.0)
    short = [cohort.start_year for cohort in cohorts if cohort.ran_short]
    span = f"{len(cohorts)} start years from {cohorts[0].start_year} to {cohorts[-1].start_year}"
    words = f"The plan never ran short in the {span}."
    if short:
        which = listed(runs_in_words(short), "and")
        words = f"The plan ran short in {len(short)} of the {span}: {which}."
    products, ladders = holdings(choice, request.units())
    return BacktestResponse(
        summary=words,
        short_share=len(short) / len(cohorts),
        cohorts=cohorts,
        spending_rule=summary.spending_rule(scenario, case),
        plan=request.plan,
        products=products,
        safe_savings=ladders,
        death_ages=request.death_ages,
        warnings=warnings,
        **provenance(scenario.completed()),
    )


def _simplifications(request: BacktestRequest) -> list[str]:
    scenario, spans = request.scenario, request.record.is_known.sum() // request.scenario.horizon
    remarks: list[str] = [
        Remark(
            "start_years_overlap",
            f"The start years overlap: the history holds only {spans} separate "
            f"run{'s' * int(spans != 1)} of {scenario.horizon} years. The future may be worse than "
            "any.",
            "history",
            runs=int(spans),
            years=scenario.horizon,
        )
    ]
    if request.units().any():
        message = (
            "Annuities and ladders are bought at today's prices, not those of each start year."
        )
        remarks.append(Remark("bought_at_todays_prices", message, "plan.purchases"))
    for field in ("care", "political_risk"):
        if getattr(scenario, field):
            message = (
                f"A replay of history leaves out {field.replace('_', ' ')}, which comes by chance."
            )
            remarks.append(
                Remark("left_out_of_backtest", message, f"scenario.{field}", variant=field)
            )
    return remarks
