"""What safety costs a household's heirs."""

import numpy as np

from service.plans.advice import provenance
from service.plans.input_warnings import input_warnings
from service.plans.questions import FrontierRequest, FrontierResponse
from service.plans.released import shortlist
from service.plans.result_fields import plan_summary
from service.plans.results import PlanSummary
from service.scenario.solving import status_warnings
from solver import frontier as solving
from solver.planning import Progress


def frontier(request: FrontierRequest, progress: Progress) -> FrontierResponse:
    """Set shortfall against the expected bequest, from the safest plan to the most generous.

    Every option is solved with ever less allowed for purchases that cost the heirs.
    """
    scenario, case = request.scenario, request.scenario.case()
    listed = shortlist(scenario, case, lambda share: progress(0.3 * share))
    choices = listed.choices
    if listed.findings and scenario.search:
        rough = solving.undominated(
            listed.findings.screened, lambda item: (item.merits.shortfall, item.merits.bequest)
        )
        spread = np.linspace(0, len(rough) - 1, scenario.search.finalists + 1).round().astype(int)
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
        warnings.insert(0, "The safest plan also leaves most, so there is nothing to trade.")
    return FrontierResponse(points=summaries, warnings=warnings, **provenance(scenario.completed()))
