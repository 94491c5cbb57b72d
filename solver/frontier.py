"""The plans that no other beats on both shortfall and expected bequest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from simulation.shocks import Sample
from simulation.tilting import Tilt
from solver.bequests import costs_to_heirs
from solver.case import Case
from solver.futures import Futures
from solver.menu import Choice
from solver.outlook import Outlook, assess
from solver.planning import Progress, fit
from solver.problem import Cap
from solver.sign_loop import Solution, SolverOptions, solve

Plan = TypeVar("Plan")


@dataclass(frozen=True)
class FrontierPoint:
    choice: Choice
    solution: Solution
    outlook: Outlook


def frontier(
    case: Case,
    choices: Sequence[Choice],
    tilts: tuple[Tilt, ...],
    steps: int,
    options: SolverOptions,
    progress: Progress,
) -> list[FrontierPoint]:
    """The trade-off between shortfall and bequest, by the ε-constraint method.

    Each choice is first solved freely. It is then solved again with a cap on what its purchases
    cost the heirs, at `steps` equal steps down to nothing. Every plan is scored on fresh paths.
    """
    futures, plans = Futures(case, Sample.OPTIMISATION, case.paths, tilts), []
    for number, choice in enumerate(choices):
        problem = futures.problem(choice)
        safest = fit(case, problem, options)
        plans.append((choice, safest))
        costs = costs_to_heirs(problem, futures.paths(choice))
        if (cost := float(costs @ safest.units)) > 0:
            for share in np.arange(steps) / steps:
                capped = replace(problem, caps=(*problem.caps, Cap(costs, share * cost)))
                plans.append((choice, solve(capped, options)))
        progress(0.7 * (number + 1) / len(choices))

    futures, points = Futures(case, Sample.FRESH, case.fresh_paths, tilts), list[FrontierPoint]()
    for number, (choice, solution) in enumerate(plans):
        outlook = assess(case, futures.paths(choice), choice, solution.units)
        points = undominated(
            [*points, FrontierPoint(choice, solution, outlook)],
            lambda point: (point.outlook.shortfall.estimate, point.outlook.bequest.estimate),
        )
        progress(0.7 + 0.3 * (number + 1) / len(plans))
    return points


def undominated(
    plans: Sequence[Plan], shortfall_and_bequest: Callable[[Plan], tuple[float, float]]
) -> list[Plan]:
    """The plans that no other beats on both figures, in order of rising shortfall and bequest."""

    def order(plan: Plan) -> tuple[float, float]:
        shortfall, bequest = shortfall_and_bequest(plan)
        return shortfall, -bequest

    kept: list[Plan] = []
    for plan in sorted(plans, key=order):
        if not kept or order(plan)[1] < order(kept[-1])[1]:
            kept.append(plan)
    return kept
