"""Optimising a household's plan, scoring a fixed one, and varying one input."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from service import VERSION
from service.plans.input_warnings import input_warnings
from service.plans.precision import to_precision
from service.plans.requests import EvaluateRequest, SensitivityRequest
from service.plans.result_fields import plan_option, scored_plan
from service.plans.result_warnings import advice_warnings
from service.plans.results import (
    Estimate,
    EvaluateResponse,
    OptimalityGap,
    OptimizeResponse,
    ScreenedPair,
    SensitivityPoint,
    SensitivityResponse,
)
from service.scenario.model import Scenario
from solver import planning
from solver.case import Case
from solver.planning import Progress
from solver.shortlist import shortlist

# The search's share of an optimisation's time, for reporting progress.
_SEARCH_SHARE = 0.7


def optimize(scenario: Scenario, progress: Progress) -> OptimizeResponse:
    """For each choice of claim ages, find the purchases with the least expected shortfall.

    Each plan is then scored on fresh paths, and the one with the least shortfall is recommended.
    If several are within `safe_probability`, `second_aim` decides among them.
    """
    advice, scenario = _precise_advice(scenario, progress)
    return OptimizeResponse(**advice, **provenance(scenario.completed()))


def evaluate(request: EvaluateRequest, progress: Progress) -> EvaluateResponse:
    """Score given claim ages and purchases on the paths that an optimisation would use.

    With `death_ages`, it shows how the plan fares if people die at those ages.
    """
    mix, choice, units = request.plan.asset_mix, request.choice, request.units()

    def run(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], Estimate]:
        case = scenario.case(mixes=[mix] if mix else [])
        general_warnings = input_warnings(scenario, case, [choice], request.death_ages)
        if request.death_ages is not None:
            case = _dying_at(case, request.death_ages)
        fields = scored_plan(case, choice, units, *planning.evaluate(case, choice, units, progress))
        fields["warnings"] += general_warnings
        return fields, fields["shortfall"]

    fields, scenario, warnings = to_precision(request.scenario, run, progress)
    fields["warnings"] += warnings
    return EvaluateResponse(
        **fields, asset_mix=mix, death_ages=request.death_ages, **provenance(scenario.completed())
    )


def sensitivity(request: SensitivityRequest, progress: Progress) -> SensitivityResponse:
    """Optimise the scenario once for each value of one input, with the same random numbers."""
    points: list[SensitivityPoint] = []

    def overall(share: float) -> None:
        progress((len(points) + share) / len(request.values))

    for value, variant in zip(request.values, request.variants, strict=True):
        advice, used = _precise_advice(variant, overall)
        points.append(SensitivityPoint(value=value, assumptions=used.completed(), **advice))
    # Defaults that follow other inputs stay open here, as they may differ from point to point.
    return SensitivityResponse(field=request.field, points=points, **provenance(request.scenario))


def _precise_advice(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], Scenario]:
    """The fields of an `Advice` at the precision asked for, and the scenario that repeats them."""

    def run(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], Estimate]:
        advice = advise(scenario, scenario.case(), progress)
        return advice, advice["recommended"].shortfall

    advice, scenario, warnings = to_precision(scenario, run, progress)
    return advice | {"warnings": [*warnings, *advice["warnings"]]}, scenario


def advise(scenario: Scenario, case: Case, progress: Progress) -> dict[str, Any]:
    """Solve a case, and return the fields of an `Advice`. The scenario is for the wording."""
    searching = _SEARCH_SHARE if case.menu.search else 0.0
    listed = shortlist(case, lambda share: progress(searching * share))
    comparison = planning.optimise(
        case,
        listed.choices,
        scenario.solver_options(),
        lambda share: progress(searching + (1 - searching) * share),
        listed.tilts,
    )
    mixes = scenario.searched_mixes()
    options = [plan_option(case, option, mixes) for option in comparison.options]
    best, gap = options[comparison.best], comparison.gap
    return {
        "recommended": best,
        "options": options,
        "standard_claim_ages": case.menu.standard_ages,
        "flat": best.safe and sum(option.safe for option in options) > 1,
        "optimality_gap": OptimalityGap(**asdict(gap)) if gap else None,
        "screened": [
            ScreenedPair(
                claim_ages=list(item.choice.claim_ages),
                shortfall=item.merits.shortfall,
                shortfall_probability=item.merits.chance,
            )
            for item in (listed.findings.sweep if listed.findings else ())
        ],
        "warnings": [
            *advice_warnings(scenario, best, options),
            *input_warnings(scenario, case, listed.choices),
        ],
    }


def provenance(assumptions: Scenario) -> dict[str, Any]:
    """The fields that let a caller repeat an answer."""
    return {"version": VERSION, "seed": assumptions.simulation.seed, "assumptions": assumptions}


def _dying_at(case: Case, death_ages: list[float | None]) -> Case:
    """The case in which people die at these ages for certain. None leaves a death to chance."""
    household = case.household
    survival = household.survival.copy()
    for curve, person, age in zip(survival, household.people, death_ages, strict=True):
        if age is not None:
            curve[:] = np.arange(household.years + 1) <= age - person.age + 1e-9
    return replace(case, household=replace(household, survival=survival))
