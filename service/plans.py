"""The operations on a household's plan."""

from dataclasses import replace
from typing import Any

import numpy as np

from service import VERSION
from service.input_warnings import input_warnings
from service.models.plan_requests import EvaluateRequest, SensitivityRequest
from service.models.plan_results import (
    EvaluateResponse,
    OptimizeResponse,
    SensitivityPoint,
    SensitivityResponse,
)
from service.models.scenario import Scenario
from service.plan_reports import plan_option, scored_plan
from service.plan_warnings import advice_warnings
from solver import planning
from solver.case import Case
from solver.planning import Progress


def optimize(scenario: Scenario, progress: Progress) -> OptimizeResponse:
    """For each choice of claim ages, find the purchases with the least expected shortfall.

    Each plan is then scored on fresh paths, and the safest is recommended.
    """
    return OptimizeResponse(**_advice(scenario, progress), **_provenance(scenario.completed()))


def evaluate(request: EvaluateRequest, progress: Progress) -> EvaluateResponse:
    """Score given claim ages and purchases on the paths that an optimisation would use.

    With `death_ages`, it shows how the plan fares if people die at those ages.
    """
    case, units = request.scenario.case(), request.units()
    general_warnings = input_warnings(request.scenario, case, [request.choice], request.death_ages)
    if request.death_ages is not None:
        case = _dying_at(case, request.death_ages)
    objective, outlook = planning.evaluate(case, request.choice, units, progress)
    fields = scored_plan(case, request.choice, units, objective, outlook)
    fields["warnings"] += general_warnings
    return EvaluateResponse(
        **fields, death_ages=request.death_ages, **_provenance(request.scenario.completed())
    )


def sensitivity(request: SensitivityRequest, progress: Progress) -> SensitivityResponse:
    """Optimise the scenario once for each value of one input, with the same random numbers."""
    points: list[SensitivityPoint] = []

    def overall(share: float) -> None:
        progress((len(points) + share) / len(request.values))

    for value, variant in zip(request.values, request.variants, strict=True):
        advice = _advice(variant, overall)
        points.append(SensitivityPoint(value=value, assumptions=variant.completed(), **advice))
    # Defaults that follow other inputs stay open here, as they may differ from point to point.
    return SensitivityResponse(field=request.field, points=points, **_provenance(request.scenario))


def _advice(scenario: Scenario, progress: Progress) -> dict[str, Any]:
    case = scenario.case()
    choices = [scenario.choice(ages) for ages in scenario.claim_options()]
    comparison = planning.optimise(case, choices, scenario.solver_options(), progress)
    options = [plan_option(case, option) for option in comparison.options]
    best = options[comparison.best]
    warnings = [*advice_warnings(scenario, best, options), *input_warnings(scenario, case, choices)]
    return {"recommended": best, "options": options, "warnings": warnings}


def _provenance(assumptions: Scenario) -> dict[str, Any]:
    return {"version": VERSION, "seed": assumptions.simulation.seed, "assumptions": assumptions}


def _dying_at(case: Case, death_ages: list[float | None]) -> Case:
    household = case.household
    survival = household.survival.copy()
    for curve, person, age in zip(survival, household.people, death_ages, strict=True):
        if age is not None:
            curve[:] = np.arange(household.years + 1) <= age - person.age + 1e-9
    return replace(case, household=replace(household, survival=survival))
