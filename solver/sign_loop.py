"""The wealth-sign loop (Hibiki and Shibahara, section 4.3).

Debt earns no return, which makes the programme non-linear. The loop fixes which balances earn,
solves that LP, and repeats with the signs of the answer. It is a heuristic: where the signs
settle, the answer is the best plan that has those signs.
"""

import time
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from actuarial.arrays import Flags, Floats
from solver.extensive_form import ExtensiveForm
from solver.fast_form import FastForm
from solver.highs import NumericalTroubleError, OutOfTimeError
from solver.problem import Problem
from solver.scaling import Scaling
from solver.status import Method, Status
from solver.wealth import all_earning, update_signs

# Two answers this close, in lots, are one: meeting it again means that the loop would cycle.
_SAME_ANSWER = 1e-9

# The paper starts with every balance earning. A large sample starts instead with the signs of
# the plan that is best on a part of it, which saves most of the work.
PILOT_FROM_PATHS, PILOT_DIVISOR = 40_000, 10


class Form(Protocol):
    def solve(self, earning: Flags) -> Floats:
        """The best lots to buy if `earning[path, year]` says which balances earn."""


@dataclass(frozen=True)
class SolverOptions:
    """`tolerance` is the share of signs that may still change; `time_limit` is in seconds."""

    method: Method
    tolerance: float
    max_iterations: int
    time_limit: float


@dataclass(frozen=True)
class Iteration:
    """One LP's answer. `objective` is its true LPM(1), not the LP's value."""

    units: Floats
    objective: float
    changed_signs: int


@dataclass(frozen=True)
class Solution:
    units: Floats
    objective: float
    status: Status
    iterations: tuple[Iteration, ...]


def solve(problem: Problem, options: SolverOptions) -> Solution:
    """The best plan met by true LPM(1), whatever ends the loop; buying nothing is one of them."""
    return _solve(problem, options, time.monotonic() + options.time_limit)


def _solve(problem: Problem, options: SolverOptions, deadline: float) -> Solution:
    nothing = np.zeros(len(problem.prices))
    earning = all_earning(problem)
    unhedged, _ = update_signs(problem, nothing, earning)
    if unhedged == 0 or len(problem.prices) == 0:
        return Solution(nothing, unhedged, Status.CONVERGED, (Iteration(nothing, unhedged, 0),))

    scaling = Scaling.of(problem, unhedged)
    fallbacks = [Iteration(nothing, unhedged, 0)]
    near = None
    if problem.paths >= PILOT_FROM_PATHS:
        pilot = _solve(problem.first(problem.paths // PILOT_DIVISOR), options, deadline).units
        fallbacks.append(Iteration(pilot, *update_signs(problem, pilot, earning)))
        near = pilot / problem.lot_sizes
    else:
        earning.fill(True)

    iterations: list[Iteration] = []
    try:
        form: Form = (
            FastForm(problem, scaling, deadline, near)
            if options.method == "fast"
            else ExtensiveForm(problem, scaling, deadline)
        )
        status = iterate(problem, form, earning, options, iterations)
    except OutOfTimeError:
        status = Status.TIME_LIMIT
    except NumericalTroubleError:
        status = Status.NUMERICAL_TROUBLE
    best = min(
        [*fallbacks, *iterations],
        key=lambda plan: scaling.charged(plan.objective, plan.units / problem.lot_sizes),
    )
    return Solution(best.units, best.objective, status, tuple(iterations))


def iterate(
    problem: Problem, form: Form, earning: Flags, options: SolverOptions, trace: list[Iteration]
) -> Status:
    """Run the loop from the signs in `earning`, adding each LP's answer to `trace`."""
    for _ in range(options.max_iterations):
        units = problem.affordable(form.solve(earning) * problem.lot_sizes)
        objective, changed = update_signs(problem, units, earning)
        trace.append(Iteration(units, objective, changed))
        if changed <= options.tolerance * earning.size:
            return Status.CONVERGED
        distances = (np.abs(units - past.units) / problem.lot_sizes for past in trace[:-1])
        if any(distance.max() <= _SAME_ANSWER for distance in distances):
            return Status.CYCLE
    return Status.ITERATION_LIMIT
