"""The plans that no other beats on both shortfall and expected bequest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeVar

import numpy as np

from simulation.shocks import Sample
from simulation.tilting import Tilt
from solver.bequests import costs_to_heirs
from solver.case import Case
from solver.fitting import rescored
from solver.futures import Futures
from solver.menu import Choice
from solver.outlook import Outlook, Scorer
from solver.planning import Progress, solve_each
from solver.problem import Cap
from solver.relinearising import fitter, paths_for_secants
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

    def solve_capped(futures: Futures, choice: Choice) -> list[tuple[Choice, Solution]]:
        safest = fitter(futures, [choice], options)(futures, choice)
        fewer, halfway = futures, safest.units / 2
        if keeps_books := case.household.keeps_books and len(halfway) > 0:
            # What purchases do to tax is taken from half-way to the safest plan.
            fewer = futures.first(paths_for_secants(case, len(halfway)))
        programme = (
            fewer.secant(choice, halfway) if keeps_books else futures.programme(choice).netted()
        )
        costs, solutions = costs_to_heirs(programme, fewer.sample), [safest]
        if (cost := float(costs @ safest.units)) > 0:
            for share in np.arange(steps) / steps:
                found = solve(
                    replace(programme, caps=(*programme.caps, Cap(costs, share * cost))), options
                )
                if keeps_books:
                    found = rescored(futures.programme(choice, found.units), found, found.units)
                solutions.append(found)
        return [(choice, solution) for solution in solutions]

    by_choice = solve_each(
        Futures(case, Sample.OPTIMISATION, case.paths, tilts),
        choices,
        options,
        solve_capped,
        lambda share: progress(0.7 * share),
    )
    plans, points = list(chain.from_iterable(by_choice)), list[FrontierPoint]()
    outlooks = Scorer(case, tilts).outlooks(
        [(choice, solution.units) for choice, solution in plans],
        lambda share: progress(0.7 + 0.3 * share),
    )
    for plan, outlook in zip(plans, outlooks, strict=True):
        points = undominated(
            [*points, FrontierPoint(*plan, outlook)],
            lambda point: (point.outlook.shortfall.estimate, point.outlook.bequest.estimate),
        )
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
