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
from solver.futures import Futures
from solver.menu import Choice
from solver.outlook import Outlook, Scorer
from solver.planning import Progress, solve_each
from solver.problem import Cap
from solver.relinearising import fitter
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
        solutions = [fitter(futures, [choice], options)(futures, choice)]
        # What the frontier's other plans do to tax is taken from half-way to the safest.
        programme = futures.programme(choice, solutions[0].units / 2).netted()
        costs = costs_to_heirs(programme, futures.sample)
        if (cost := float(costs @ solutions[0].units)) > 0:
            for share in np.arange(steps) / steps:
                capped = replace(programme, caps=(*programme.caps, Cap(costs, share * cost)))
                solutions.append(solve(capped, options))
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
