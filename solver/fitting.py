"""The purchases for one programme."""

from dataclasses import replace

import numpy as np

from actuarial.arrays import Floats
from solver.case import Case
from solver.futures import Futures
from solver.menu import Choice
from solver.programme import AnyProblem, Programme, as_programme
from solver.screening import rough_start
from solver.sign_loop import Solution, SolverOptions, solve
from solver.thrift import is_safe, share_worth_buying
from solver.wealth import path_losses, risk

# In years of the living cost. It is a product's price, or what insurance pays.
LEAST_PURCHASE = 0.1
# Smaller purchases stay if they are worth more than this share of the objective.
_MOST_LOST = 0.005


def fit(case: Case, problem: AnyProblem, options: SolverOptions) -> Solution:
    """The purchases for one choice: the LP's, scaled down if less is enough (see `thrift`).

    A household that names a safe chance gets a safe plan if there is one, whatever that costs.
    """
    problem, preference = as_programme(problem).netted(), case.preference
    if preference.safe_chance and is_safe(problem, np.zeros(len(problem.prices)), preference):
        return buying_nothing(problem, options)
    solution = None
    if preference.safe_chance and problem.charges is not None:
        safest = _solve_from_near(replace(problem, charges=None), options)
        solution = safest if is_safe(problem, safest.units, preference) else None
    solution = solution or _solve_from_near(problem, options)
    if (share := share_worth_buying(problem, solution.units, preference)) == 1:
        return solution
    return rescored(problem, solution, share * solution.units)


def without_trifles(futures: Futures, choice: Choice, solution: Solution) -> Solution:
    """At a price of risk, a purchase that is too small for anyone to sell is not made."""
    case, units = futures.case, solution.units
    is_yearly = np.array([product.annual_premium > 0 for product in choice.products], dtype=bool)
    sizes = units * np.where(is_yearly, [one.benefit for one in choice.products], choice.prices)
    is_trifle = (units > 0) & (sizes < LEAST_PURCHASE * case.household.living_cost)
    if not is_trifle.any() or case.preference.has_threshold:
        return solution
    fewer, programme = units * ~is_trifle, futures.programme(choice, units * ~is_trifle)
    with_them = charged_objective(futures.programme(choice, units), units)
    is_missed = charged_objective(programme, fewer) > (1 + _MOST_LOST) * with_them
    return solution if is_missed else rescored(programme, solution, fewer)


def charged_objective(programme: Programme, units: Floats) -> float:
    """All that the LP minimises: the shortfall, and what cuts and purchases cost."""
    found = risk(programme, units)
    return found.shortfall + found.cut_cost + programme.charge_for(units)


def rescored(programme: Programme, solution: Solution, units: Floats) -> Solution:
    losses = path_losses(programme, units)
    short_paths = int(np.count_nonzero(losses))
    return replace(solution, units=units, objective=float(losses.mean()), short_paths=short_paths)


def _solve_from_near(programme: Programme, options: SolverOptions) -> Solution:
    """A near start saves most of the work where many paths are short, or LPs may not move far."""
    nothing = np.zeros(len(programme.prices))
    is_confined = programme.has_cuts or programme.charges is not None
    is_hard = len(nothing) and (programme.plain_every > 1 or is_confined)
    return solve(programme, options, rough_start(programme, nothing) if is_hard else None)


def buying_nothing(programme: Programme, options: SolverOptions) -> Solution:
    return solve(replace(programme, most_units=np.zeros(len(programme.prices))), options)
