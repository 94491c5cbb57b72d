"""The wealth-sign loop (Hibiki and Shibahara, section 4.3).

Savings earn the market's return and debt does not, so each year's growth depends on the sign of
wealth. That makes the programme non-linear. The loop fixes every path-year's sign, solves the LP
that results, takes the signs of its answer, and repeats until they settle.

It is a heuristic: where the signs settle, the answer is the best plan that has those signs.

A spending rule bends wealth far more sharply than debt does, and a price of risk leaves the
objective flat near its optimum. Either makes the LPs overshoot. So then each may move only so far
from the best plan yet, and less after a move that did not pay. That is successive linear
programming with a trust region (Nocedal and Wright, section 18.5).
"""

import time
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal, Protocol

import numpy as np

from actuarial.arrays import Floats
from solver import probing
from solver.extensive_form import ExtensiveForm
from solver.fast_form import FastForm
from solver.highs import NumericalTroubleError, OutOfTimeError
from solver.programme import AnyProblem, Programme, as_programme
from solver.scaling import Scaling
from solver.wealth import Signs, earning_everywhere, risk, update_signs

# Two answers within this many lots count as the same. Meeting one again means that the loop cycles.
_SAME_ANSWER = 1e-9
# A cycle counts as converged if its plans' objectives differ by at most this share.
_SAME_OBJECTIVE = 1e-6

# The paper starts with every balance earning. From this many paths we first solve on a tenth of
# them, the pilot, and start from that plan's signs, which saves most of the work.
PILOT_FROM_PATHS, PILOT_DIVISOR = 40_000, 10

# How often a small programme may start again from a better plan found by probing.
_RESTARTS = 2

# In a trust region: the first LP's reach, in `unit_sizes`, and the factor by which it changes.
_FIRST_REACH, _REACH_FACTOR = 0.03, 4.0
# The loop ends once a move changes the objective by less than this share.
_SETTLED = 2e-5


Method = Literal["fast", "extensive"]


class Status(StrEnum):
    """How the wealth-sign loop ended. Whatever the status, the plan is the best one met."""

    CONVERGED = "converged"
    CYCLE = "cycle"
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    NUMERICAL_TROUBLE = "numerical_trouble"


class Form(Protocol):
    """A way of solving the LP for given signs."""

    def solve(self, earning: Signs) -> Floats:
        """The best lots to buy if `earning` says which balances earn."""


@dataclass(frozen=True)
class SolverOptions:
    """How to solve each LP, and when the loop stops.

    `tolerance` is the share of signs that may still change, and `time_limit` is in seconds.
    """

    method: Method
    tolerance: float
    max_iterations: int
    time_limit: float


@dataclass(frozen=True)
class Iteration:
    """One LP's answer. `objective` is its true LPM(1), which is the LP's if no sign changed."""

    units: Floats
    objective: float
    changed_signs: int
    short_paths: int
    cut_cost: float = 0.0


@dataclass(frozen=True)
class Solution:
    """The best plan that the loop met, why it stopped, and each LP's answer in order."""

    units: Floats
    objective: float
    short_paths: int
    status: Status
    iterations: tuple[Iteration, ...]


def solve(problem: AnyProblem, options: SolverOptions, near: Floats | None = None) -> Solution:
    """Run the loop, and return the plan with the least true objective of all that it met.

    That holds whatever ends the loop, and buying nothing is always a candidate. `near` is an
    estimate of the best units to start from, if there is one.
    """
    return _solve(as_programme(problem), options, time.monotonic() + options.time_limit, near)


def _solve(
    problem: Programme, options: SolverOptions, deadline: float, near: Floats | None = None
) -> Solution:
    earning = earning_everywhere(problem)
    nothing = np.zeros(len(problem.prices))
    roll = update_signs(problem, nothing, earning.copy())
    unhedged = Iteration(nothing, roll.shortfall, 0, roll.short_paths, _cut_cost(problem, nothing))
    if unhedged.objective + unhedged.cut_cost == 0 or not problem.unit_limits.any():
        figures = unhedged.objective, unhedged.short_paths
        return Solution(nothing, *figures, Status.CONVERGED, (unhedged,))

    scaling = Scaling.of(problem, unhedged.objective + unhedged.cut_cost)
    starts, trace = [unhedged], list[Iteration]()

    def start_from(units: Floats) -> None:
        starts.append(_rolled(problem, form, units, earning))

    def best_met() -> Iteration:
        return min([*trace, *starts], key=lambda plan: _charged(problem, scaling, plan))

    def settle() -> Status:
        if problem.has_cuts or problem.charges is not None:
            return _iterate_nearby(problem, scaling, form, earning, best_met(), options, trace)
        return iterate(problem, form, earning, options, trace)

    if near is None and problem.paths >= PILOT_FROM_PATHS:
        near = _solve(problem.first(problem.paths // PILOT_DIVISOR), options, deadline).units
    try:
        form = (
            FastForm(problem, scaling, deadline, None if near is None else near / problem.lot_sizes)
            if options.method == "fast"
            else ExtensiveForm(problem, scaling, deadline)
        )
        if near is not None:
            start_from(near)
        status = settle()
        for _ in range(
            _RESTARTS if problem.paths * problem.years <= probing.MOST_PATH_YEARS else 0
        ):
            if len(trace) == options.max_iterations:
                break
            if (better := probing.better_plan(problem, scaling, best_met().units)) is None:
                break
            start_from(better)
            status = settle()
    except OutOfTimeError:
        status = Status.TIME_LIMIT
    except NumericalTroubleError:
        status = Status.NUMERICAL_TROUBLE
    best = best_met()
    return Solution(best.units, best.objective, best.short_paths, status, tuple(trace))


def iterate(
    problem: AnyProblem, form: Form, earning: Signs, options: SolverOptions, trace: list[Iteration]
) -> Status:
    """Run the loop from the signs in `earning`, adding each LP's answer to `trace`."""
    while len(trace) < options.max_iterations:
        units = problem.affordable(form.solve(earning) * problem.lot_sizes)
        trace.append(_rolled(problem, form, units, earning))
        if trace[-1].changed_signs <= options.tolerance * problem.paths * earning.shape[1]:
            return Status.CONVERGED
        for number, past in enumerate(trace[:-1]):
            if np.max(np.abs(units - past.units) / problem.lot_sizes) <= _SAME_ANSWER:
                objectives = [step.objective for step in trace[number:]]
                settled = max(objectives) - min(objectives) <= _SAME_OBJECTIVE * min(objectives)
                return Status.CONVERGED if settled else Status.CYCLE
    return Status.ITERATION_LIMIT


def _iterate_nearby(
    problem: Programme,
    scaling: Scaling,
    form: FastForm | ExtensiveForm,
    regimes: Signs,
    best: Iteration,
    options: SolverOptions,
    trace: list[Iteration],
) -> Status:
    """As `iterate`, from the plan `best`, with each LP confined to the best plan's surroundings."""
    reach, is_current = _FIRST_REACH * problem.unit_sizes / problem.lot_sizes, False
    while len(trace) < options.max_iterations:
        if not is_current:
            _rolled(problem, form, best.units, regimes)
        lots, limits = best.units / problem.lot_sizes, problem.unit_limits / problem.lot_sizes
        least, most = np.maximum(lots - reach, 0.0), np.minimum(lots + reach, limits)
        form.confine(replace(scaling, least_lots=least, most_lots=most))
        moved = form.solve(regimes)
        trace.append(_rolled(problem, form, problem.affordable(moved * problem.lot_sizes), regimes))
        before, after = (_charged(problem, scaling, plan) for plan in (best, trace[-1]))
        if abs(after - before) <= _SETTLED * before:
            return Status.CONVERGED
        if is_current := after < before:
            is_at_edge = (np.abs(moved - lots) > 0.99 * reach).any()
            best, reach = trace[-1], reach * (_REACH_FACTOR / 2 if is_at_edge else 1.0)
        else:
            reach = reach * float(np.max(np.abs(moved - lots) / reach)) / _REACH_FACTOR
    return Status.ITERATION_LIMIT


def _charged(problem: Programme, scaling: Scaling, plan: Iteration) -> float:
    return scaling.charged(plan.objective + plan.cut_cost, plan.units / problem.lot_sizes)


def _cut_cost(problem: AnyProblem, units: Floats) -> float:
    has_cuts = problem.has_cuts if isinstance(problem, Programme) else problem.cuts
    return risk(as_programme(problem), units).cut_cost if has_cuts else 0.0


def _rolled(problem: AnyProblem, form: Form, units: Floats, earning: Signs) -> Iteration:
    """How `units` truly fare, with `earning` overwritten by their signs."""
    if isinstance(form, FastForm):
        roll = form.update_signs(units, earning)
    else:
        roll = update_signs(problem, units, earning)
    return Iteration(units, *roll, _cut_cost(problem, units))
