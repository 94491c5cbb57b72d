"""The purchases for one choice where tax or benefits depend on wealth.

Wealth is then no longer linear in the purchases. So the LP is given the ledger's secants at the
best plan yet (see `Poser.secant`), and its answer is kept if the ledger finds it better. That is
successive linear programming, with a line search. Each secant takes a pass of the ledger, so a
small sample first finds a near plan, and the products that are worth a secant.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from actuarial.arrays import Floats
from solver.case import Case
from solver.fitting import buying_nothing, charged_objective, fit, rescored, without_trifles
from solver.futures import Futures
from solver.menu import Choice
from solver.posing import secant_steps
from solver.preferences import Preference
from solver.programme import Programme
from solver.screening import Screened, judged, rough_start
from solver.search import is_beaten
from solver.sign_loop import Solution, SolverOptions
from solver.slopes import measure
from solver.step import TRUE_REGIMES
from solver.thrift import is_safe

_SMALL_PATHS, _MOST_CONTENDERS = 2_000, 4
# A rough plan is credited with this share of its losses, when it is set against the leader.
_ROUGHNESS = 0.1
# The secants of all products may take this much. Past that, purchases are fitted on fewer paths.
MOST_SECANT_BYTES = 120_000_000
_MOST_ROUNDS, _FEW_ROUNDS, _SHARES = 10, 2, (1.0, 0.5, 0.2)
# The rounds end once one gains under the first share of the objective; or under the second, if its
# LP foresaw that to within the first.
_SETTLED, _NEARLY_SETTLED = 1e-3, 2e-2
# Each purchase is also tried at these multiples, as a secant does not see past a rule's cliff.
_PROBES, _PROBING_PATHS, _CLIFF = (0.8, 0.9, 1.1, 1.2), 1_000, 3e-3
# At a price of risk, a product that is not bought is left out if a small purchase would add this
# share to the objective. Without one the objective is too steep for that.
_CLEARLY_WORSE = 1e-3


class _Near(NamedTuple):
    """A rough plan, the places of the products in play, and whether it could be the best."""

    units: Floats
    places: list[int]
    is_contender: bool


def fitter(
    futures: Futures, choices: Sequence[Choice], options: SolverOptions
) -> Callable[[Futures, Choice], Solution]:
    """What finds the purchases for any of these choices. Most households need only `fitting.fit`.

    A choice that the small sample shows to be worse than another is solved on that sample alone,
    and in fewer rounds. So is any outside the best few.
    """
    case, small = futures.case, futures.first(_SMALL_PATHS)
    if not case.household.keeps_books:
        return lambda futures, choice: without_trifles(
            futures, choice, fit(case, futures.programme(choice), options)
        )
    found = small.for_each(partial(_near_plan, small), choices)
    ranked = sorted(
        (item for item, _ in found), key=lambda item: case.preference.order(item.merits)
    )
    most = _MOST_CONTENDERS if case.preference.most_chance == np.inf else 1
    contenders = [
        one.choice
        for one in ranked[:most]
        if not is_beaten(one, ranked[0], case.preference, _ROUGHNESS)
    ]
    near = {
        item.choice: _Near(
            np.array(list(item.purchases.values())), places, item.choice in contenders
        )
        for item, places in found
    }
    return lambda futures, choice: without_trifles(
        futures, choice, _solved(futures, choice, near[choice], options)
    )


def _solved(futures: Futures, choice: Choice, near: _Near, options: SolverOptions) -> Solution:
    if not (places := near.places):
        return buying_nothing(futures.programme(choice), options)
    paths = paths_for_secants(futures.case, len(places))
    fewer = futures.first(paths if near.is_contender else _SMALL_PATHS)
    # Under a limit on risk every round is taken as it comes, so more of them would not settle.
    is_thorough = near.is_contender and futures.case.preference.most_chance == np.inf
    rounds = _MOST_ROUNDS if is_thorough else _FEW_ROUNDS
    solution, programme = _refined(fewer, choice.only(places), near.units[places], options, rounds)
    if fewer is not futures:
        programme = futures.programme(choice.only(places), solution.units)

    def among_all(some: Floats) -> Floats:
        every = np.zeros(len(choice.products))
        every[places] = some
        return every

    trace = tuple(replace(one, units=among_all(one.units)) for one in solution.iterations)
    scored = rescored(programme, solution, solution.units)
    return replace(scored, units=among_all(solution.units), iterations=trace)


def paths_for_secants(case: Case, products: int) -> int:
    return MOST_SECANT_BYTES // (8 * case.household.years * products)


def in_play(futures: Futures, choice: Choice, units: Floats) -> list[int]:
    """The places of the products that are bought, or are nearly worth buying."""
    places = _on_sale(choice)
    programme = futures.first(_SMALL_PATHS).secant(choice.only(places), units[places])
    return [places[at] for at in _worth_a_secant(programme, units[places], futures.case.preference)]


def _on_sale(choice: Choice) -> list[int]:
    limits = choice.unit_limits
    return [at for at in range(len(choice.products)) if limits is None or limits[at] > 0]


def _near_plan(futures: Futures, choice: Choice) -> tuple[Screened, list[int]]:
    """A rough plan, and the places of the products in play."""
    units, places = np.zeros(len(choice.products)), _on_sale(choice)
    on_sale, whole = choice.only(places), futures.programme(choice)
    if not (places and charged_objective(whole, units)):
        return judged(futures, choice, whole, units), []
    guess = rough_start(whole, units)[places]
    programme = futures.secant(on_sale, guess)
    units[places] = rough_start(programme, guess)
    places = [
        places[at] for at in _worth_a_secant(programme, units[places], futures.case.preference)
    ]
    return judged(futures, choice, futures.programme(choice, units), units), places


def _worth_a_secant(programme: Programme, units: Floats, preference: Preference) -> list[int]:
    if programme.charges is None and preference.most_chance == np.inf:
        return list(range(len(units)))
    slopes = np.zeros(len(units))
    measure(programme.flows, programme.checked(units), TRUE_REGIMES, programme.scratch, slopes)
    slopes = slopes / programme.paths + (0.0 if programme.charges is None else programme.charges)
    added = slopes * secant_steps(programme, 0 * units)
    return list(
        np.flatnonzero(
            (units > 0) | (added <= _CLEARLY_WORSE * charged_objective(programme, units))
        )
    )


def _refined(
    futures: Futures, choice: Choice, units: Floats, options: SolverOptions, rounds: int
) -> tuple[Solution, Programme]:
    """The best plan that is met from `units` on, and a programme that is exact for it."""
    case, preference = futures.case, futures.case.preference
    for _ in range(rounds):
        exact = futures.secant(choice, units)
        solution, before, start = fit(case, exact, options), charged_objective(exact, units), units
        foreseen = charged_objective(exact, solution.units)
        for share in _SHARES:
            trial = start + share * (solution.units - start)
            tried = futures.programme(choice, trial)
            # Under a limit on risk, the plan with the least objective is not the one that is
            # sought.
            is_enough = preference.safe_chance > 0 and is_safe(tried, trial, preference)
            if (
                is_enough
                or preference.most_chance < np.inf
                or charged_objective(tried, trial) <= before
            ):
                units, exact = trial, tried
                break
        after = charged_objective(exact, units)
        is_foreseen = abs(foreseen - after) <= _SETTLED * before
        if abs(before - after) <= (_NEARLY_SETTLED if is_foreseen else _SETTLED) * before:
            if (
                is_enough
                or rounds < _MOST_ROUNDS
                or (better := _past_a_cliff(futures, choice, units, exact)) is None
            ):
                break
            units, exact = better
    return replace(solution, units=units), exact


def _past_a_cliff(
    futures: Futures, choice: Choice, units: Floats, exact: Programme
) -> tuple[Floats, Programme] | None:
    """A clearly better plan with more or less of one purchase, and its programme, if there is
    one."""
    if not futures.case.household.savings:
        return None
    small = futures.first(_PROBING_PATHS)
    changes = (
        np.where(np.arange(len(units)) == at, probe, 1.0)
        for at in np.flatnonzero(units)
        for probe in _PROBES
    )
    trials = [units, *(exact.affordable(units * change) for change in changes)]
    found = [charged_objective(small.programme(choice, trial), trial) for trial in trials]
    if min(found) >= (1 - _CLIFF) * found[0]:
        return None
    best = trials[int(np.argmin(found))]
    tried = futures.programme(choice, best)
    is_better = charged_objective(tried, best) < (1 - _SETTLED) * charged_objective(exact, units)
    return (best, tried) if is_better else None
