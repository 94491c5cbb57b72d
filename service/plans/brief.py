"""The brief forms of the plans' answers. Each is read from the whole answer's JSON.

A stored job's answer may be an earlier version's, so any field that was added since has a default.
"""

from typing import Any

from pydantic import model_validator

from service.core.models import Output
from service.core.notices import Notice, notices_of
from service.plans.comparison_models import PlanDifferences
from service.plans.outcomes import AgainstBaseline, Estimate, SpendingCuts
from service.plans.requests import Value
from service.plans.results import Purchase, SafeSaving
from service.scenario.markets import AssetMix


class _Noticed(Output):
    notices: list[Notice] = []
    """What to know before relying on these figures."""

    @model_validator(mode="before")
    @classmethod
    def _add_notices(cls, data: dict[str, Any]) -> dict[str, Any]:
        return {"notices": notices_of(data.get("warnings", ()))} | data


class _Summary(Output):
    summary: str = ""
    """The answer in a few sentences."""


class _Summarised(_Noticed, _Summary):
    """The last base's fields come first, so that an answer opens with its summary."""


class _Answer(Output):
    version: str
    """The version of Outlast that answered."""
    seed: int
    """The seed of the paths."""


class PlanFigures(Output):
    """A plan's choices and its main figures."""

    claim_ages: list[float]
    """The age in years at which each person claims."""
    employee_claim_ages: list[float] | None = None
    """When each employee pension starts, if any starts apart from the basic one; else null."""
    survivor_claim_age: float | None = None
    """When someone who is already widowed claims as a survivor, if that is yet to come."""
    asset_mix: AssetMix | None = None
    """The mix to hold; null for the scenario's own."""
    purchases: dict[str, float]
    """Units bought of each product and ladder."""
    total_premium: float
    """Money paid today for annuities and insurance."""
    shortfall: Estimate
    """LPM(1) in money on fresh paths."""
    shortfall_probability: Estimate
    """The chance of ever being below target while someone is alive, as a decimal."""
    expected_bequest: Estimate | None = None
    """Mean wealth at the last death, or at the end of the plan, in today's money."""


class BriefPlan(_Noticed, PlanFigures):
    """A plan without its yearly tables, its distributions of wealth or the solver's trace."""

    products: list[Purchase]
    """The annuities and insurance, in money."""
    safe_savings: list[SafeSaving] = []
    """The ladders to hold."""
    paid_from: dict[str, float] = {}
    """With `accounts`, the money that all purchases take out of each today."""
    first_short_ages: list[float] | None = None
    """If it falls short: each person's age in years by which half of those futures have."""
    spending_cuts: SpendingCuts = SpendingCuts()
    """What the spending rule takes away."""


class BriefStress(Output):
    """The plan, as it stands, in one worse world."""

    name: str
    """One of the usual stresses, or the request's own."""
    shortfall_probability: Estimate
    """The plan's chance of falling short there, as a decimal."""
    changes_ages: bool
    """Whether other claim ages would be clearly better there."""


class _Explained(_Summarised):
    claim_months: list[str | None] | None = None
    """Under `us-2026`, the first month of each person's benefit, as year-month."""
    survivor_claim_month: str | None = None
    """The same for a claim as a survivor."""
    stresses: list[BriefStress] = []
    """The plan in worse worlds than the one assumed."""


class BriefAdvice(_Answer, _Explained):
    """With `detail=brief`: when to claim and what to buy."""

    recommended: BriefPlan
    """The best option."""
    baseline: PlanFigures | None = None
    """Claiming at the standard ages, buying nothing and keeping the scenario's own mix."""
    against_baseline: AgainstBaseline | None = None
    """What the recommended option gains and costs against that."""
    affordable_living_cost: float | None = None
    """Where the chance of falling short is over 5%: about the living cost, in today's money a year,
    at which the best plan's is not."""


class BriefSpending(BriefAdvice):
    """With `detail=brief`: the highest living cost, and the advice at that cost."""

    living_cost: float
    """While all are alive, in today's money a year."""


class BriefEvaluation(_Answer, _Explained, BriefPlan):
    """With `detail=brief`: how the given plan fares."""


class BriefComparedPlan(BriefPlan):
    """One of two plans."""

    name: str | None
    """As it was given."""


class BriefComparison(_Answer, _Summarised):
    """With `detail=brief`: two plans, and which is better."""

    better: int | None
    """The better plan's place in `plans`, 0 or 1. Null if neither is shown to be, at 95%."""
    reason: str
    """What decides, or why nothing does, as in the whole answer."""
    differences: PlanDifferences
    """The second plan less the first."""
    plans: list[BriefComparedPlan]
    """Both, in the order asked for."""


class BriefPoint(_Summarised):
    """The advice for one value of the input."""

    value: Value
    """The value, in the input's own unit."""
    recommended: PlanFigures
    """The best option at that value."""


class BriefSensitivity(_Answer):
    """With `detail=brief`: the best plan for each value."""

    field: str
    """The path of the input that was varied."""
    notices: list[Notice]
    """Those that hold at every value. A point has only its others."""
    points: list[BriefPoint]
    """In the order asked for."""

    @model_validator(mode="before")
    @classmethod
    def _share_notices(cls, data: dict[str, Any]) -> dict[str, Any]:
        each = [_Noticed.model_validate(point).notices for point in data["points"]]
        shared = [notice for notice in each[0] if all(notice in own for own in each)]
        points = [
            point | {"notices": [notice for notice in own if notice not in shared]}
            for point, own in zip(data["points"], each, strict=True)
        ]
        return data | {"notices": [*data.get("notices", ()), *shared], "points": points}


class BriefFrontier(_Answer, _Noticed):
    """With `detail=brief`: the plans that no other beats on both shortfall and bequest."""

    points: list[PlanFigures]
    """From the safest to the one that leaves most."""


class BriefBacktest(_Answer, _Summarised):
    """With `detail=brief`: how the plan would have fared."""

    short_share: float
    """The share of the start years that ran short, as a decimal."""
