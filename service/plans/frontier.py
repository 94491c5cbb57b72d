"""What safety costs a household's heirs."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from service.core.models import WHOLE, Input
from service.core.notices import Remark, Warned
from service.plans.advice import provenance
from service.plans.input_warnings import input_warnings
from service.plans.requests import check_work
from service.plans.result_fields import plan_summary
from service.plans.result_warnings import status_warnings
from service.plans.results import PlanSummary, Provenance
from service.scenario.model import Scenario
from solver import frontier as solving
from solver.planning import Progress
from solver.shortlist import shortlist


class FrontierRequest(Input):
    """A scenario whose plans are to be set against what they leave."""

    scenario: Scenario
    """The household."""
    steps: Annotated[int, Field(ge=1, le=10), WHOLE] = 4
    """In how many equal steps the cap on what purchases cost the heirs falls to nothing."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_work(self.scenario, 2 * (self.steps + 1))
        return self


class FrontierResponse(Provenance, Warned):
    """The plans that no other plan tried beats on both shortfall and expected bequest."""

    points: list[PlanSummary]
    """From the safest to the one that leaves most."""


def frontier(request: FrontierRequest, progress: Progress) -> FrontierResponse:
    """Set shortfall against the expected bequest, from the safest plan to the most generous.

    Every option is solved with ever less allowed for purchases that cost the heirs.
    """
    # The frontier shows every price of risk, so it starts from the safest plan whatever its cost.
    scenario = request.scenario.model_copy(update={"price_of_risk": "unlimited"})
    case = scenario.case()
    listed = shortlist(case, lambda share: progress(0.3 * share))
    choices = listed.choices
    if listed.findings and (search := case.menu.search):
        rough = solving.undominated(
            listed.findings.screened, lambda item: (item.merits.shortfall, item.merits.bequest)
        )
        spread = np.linspace(0, len(rough) - 1, search.finalists + 1).round().astype(int)
        choices = list(dict.fromkeys([*choices, *(rough[at].choice for at in spread)]))
    points = solving.frontier(
        case,
        choices,
        listed.tilts,
        request.steps,
        scenario.solver_options(),
        lambda share: progress(0.3 + 0.7 * share),
    )
    summaries, mixes = [], scenario.searched_mixes()
    for point in points:
        solution = point.solution
        fields = plan_summary(case, point.choice, solution.units, solution.objective, point.outlook)
        fields["warnings"] += status_warnings(solution.status)
        mix = None if point.choice.mix is None else mixes[point.choice.mix]
        summaries.append(PlanSummary(**fields, asset_mix=mix))
    warnings = input_warnings(scenario, case, choices)
    if len(points) == 1:
        message = "The safest plan also leaves most, so there is nothing to trade."
        warnings.insert(0, Remark("nothing_to_trade", message))
    return FrontierResponse(points=summaries, warnings=warnings, **provenance(scenario.completed()))
