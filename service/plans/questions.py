"""Two questions about a scenario: how much can be spent, and what safety costs the heirs."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from service.core import limits
from service.core.models import RATE, WHOLE, Input, Output, PositiveMoney, refuse
from service.plans.results import Advice, PlanSummary, Provenance
from service.scenario.model import Scenario

MOST_TRIALS = 16


def _check_work(scenario: Scenario, times: int) -> None:
    if scenario.simulation.precision is not None:
        refuse("scenario.simulation.precision", "cannot be used here; give a number of paths")
    if (work := scenario.work * times) > limits.MAX_WORK:
        refuse(
            "scenario.simulation.paths",
            f"make the work of up to {times} runs {work:,}, over the limit of {limits.MAX_WORK:,}",
        )


class SpendingRequest(Input):
    """A scenario, and the risk that the household will bear. Give one limit or both."""

    scenario: Scenario
    """The household. Its `living_cost` is only where the search starts."""
    max_shortfall_probability: Annotated[float, Field(ge=1e-4, le=0.9), RATE] | None = None
    """The highest chance of ever falling short, as a decimal."""
    max_shortfall: PositiveMoney | None = None
    """The highest LPM(1), in money."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_shortfall is None and self.max_shortfall_probability is None:
            refuse("max_shortfall_probability", "or max_shortfall is required")
        _check_work(self.scenario, MOST_TRIALS)
        return self


class SpendingTrial(Output):
    """One living cost that was tried, with its best option."""

    living_cost: float
    """In today's money a year."""
    claim_ages: list[float]
    """The age in years at which each person claims."""
    shortfall: float
    """LPM(1) in money on fresh paths."""
    shortfall_probability: float
    """The chance of ever falling short, as a decimal."""
    within_limit: bool
    """Whether those estimates meet the request's limits."""


class SpendingResponse(Provenance, Advice):
    """The highest living cost, and the advice at that cost. `recommended` meets the limits."""

    living_cost: float
    """While all are alive, in today's money a year. It is within 0.25% of the highest."""
    trials: list[SpendingTrial]
    """By rising living cost."""
    max_shortfall_probability: float | None
    """The request's."""
    max_shortfall: float | None
    """The request's."""


class FrontierRequest(Input):
    """A scenario whose plans are to be set against what they leave."""

    scenario: Scenario
    """The household."""
    steps: Annotated[int, Field(ge=1, le=10), WHOLE] = 4
    """Into how many steps each option's purchases are divided, from none to the safest."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_work(self.scenario, 2 * (self.steps + 1))
        return self


class FrontierResponse(Provenance):
    """The plans that no other plan tried beats on both shortfall and expected bequest."""

    points: list[PlanSummary]
    """From the safest to the one that leaves most."""
    warnings: list[str]
    """What to know before acting on them."""
