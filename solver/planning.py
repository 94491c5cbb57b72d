"""The choice of plan: optimise each choice on one sample, then compare them on another."""

import itertools
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import TypeVar

import numpy as np

from actuarial.arrays import Floats
from simulation.shocks import Sample
from simulation.tilting import Tilt
from solver import intervals
from solver.case import Case
from solver.futures import Futures
from solver.intervals import Interval
from solver.menu import Choice
from solver.optimality import MOST_PATHS_IN_A_HALF, Gap, optimality_gap
from solver.outlook import Outlook, Scorer
from solver.preferences import Merits
from solver.programme import AnyProblem, as_programme
from solver.screening import rough_start
from solver.sign_loop import Solution, SolverOptions, solve
from solver.thrift import is_safe, share_worth_buying
from solver.tuning import tune
from solver.wealth import path_losses, true_shortfall

# A function that is called with the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]

_Result = TypeVar("_Result")

_FITTING_SHARE = 0.7


@dataclass(frozen=True)
class Option:
    """One choice with its purchases, how they fare, and its place among the others.

    `excess` is its shortfall less the best option's, paired path by path.
    """

    choice: Choice
    solution: Solution
    outlook: Outlook
    excess: Interval
    rank: int = 1

    @property
    def tied_with_best(self) -> bool:
        """Whether the fresh paths fail to show, at 95%, that it is worse than the best."""
        return self.excess.low <= 0

    @property
    def merits(self) -> Merits:
        return _merits(self.choice, self.solution, self.outlook)


@dataclass(frozen=True)
class Comparison:
    """Every option in the order given, the index of the best, and the best one's optimality gap."""

    options: tuple[Option, ...]
    best: int
    gap: Gap | None = None


def optimise(
    case: Case,
    choices: Sequence[Choice],
    options: SolverOptions,
    progress: Progress,
    tilts: tuple[Tilt, ...] | None = None,
) -> Comparison:
    """Choose purchases for each choice, score them on fresh paths, and rank them.

    The case's `preference` decides the ranking. Importance sampling is tuned here, unless `tilts`
    are given.
    """
    tilts = tune(case) if tilts is None else tilts
    solutions = solve_each(
        Futures(case, Sample.OPTIMISATION, case.paths, tilts),
        choices,
        options,
        lambda futures, choice: fit(case, futures.programme(choice), options),
        lambda share: progress(_FITTING_SHARE * share),
    )

    scorer = Scorer(case, tilts)
    bought = [(choice, one.units) for choice, one in zip(choices, solutions, strict=True)]
    outlooks = list(
        scorer.outlooks(bought, lambda share: progress(1 - (1 - _FITTING_SHARE) * (1 - share)))
    )

    plans = list(zip(choices, solutions, outlooks, strict=True))
    order = sorted(range(len(plans)), key=lambda at: case.preference.order(_merits(*plans[at])))
    best = order[0]
    compared = tuple(
        Option(*plan, _excess(plan[2], outlooks[best]), order.index(at) + 1)
        for at, plan in enumerate(plans)
    )
    fresh = scorer.first(2 * MOST_PATHS_IN_A_HALF).programme(choices[best])
    gap = optimality_gap(fresh, solutions[best].units, options)
    return Comparison(compared, best, gap)


def solve_each(
    futures: Futures,
    choices: Sequence[Choice],
    options: SolverOptions,
    work: Callable[[Futures, Choice], _Result],
    progress: Progress,
) -> list[_Result]:
    """On several threads, but for the extensive form, of which one may fill the memory."""
    done, reporting = itertools.count(1), threading.Lock()

    def solve_one(choice: Choice) -> _Result:
        result = work(futures, choice)
        with reporting:
            progress(next(done) / len(choices))
        return result

    if options.method == "extensive":
        return [solve_one(choice) for choice in choices]
    return futures.for_each(solve_one, choices)


def fit(case: Case, problem: AnyProblem, options: SolverOptions) -> Solution:
    """The purchases for one choice: the LP's, scaled down if less is enough (see `thrift`)."""
    problem = as_programme(problem).netted()
    nothing, preference, near = np.zeros(len(problem.prices)), case.preference, None
    if preference.safe_chance and is_safe(problem, nothing, preference):
        return solve(replace(problem, most_units=nothing), options)
    if problem.plain_every > 1 and len(nothing):
        # Under importance sampling many paths are short, and a near start saves most of the work.
        near = rough_start(problem, nothing)
    solution = solve(problem, options, near)
    if (share := share_worth_buying(problem, solution.units, preference)) == 1:
        return solution
    units = share * solution.units
    losses = path_losses(problem, units)
    short_paths = int(np.count_nonzero(losses))
    return replace(solution, units=units, objective=float(losses.mean()), short_paths=short_paths)


def evaluate(
    case: Case, choice: Choice, units: Floats, progress: Progress
) -> tuple[float, Outlook]:
    """A fixed plan's LPM(1) on the paths that `optimise` fits, and its outlook on fresh ones."""
    # A mix or separate tiers come from a search, whose tuning cannot be repeated. Tune on the plan.
    is_searched = case.anchors and (choice.mix is not None or choice.employee_claim_ages)
    tilts = tune(replace(case, anchors=(choice,)), units) if is_searched else tune(case)
    futures = Futures(case, Sample.OPTIMISATION, case.paths, tilts)
    objective = true_shortfall(futures.programme(choice).netted(), units)
    del futures
    progress(0.5)
    (outlook,) = Scorer(case, tilts).outlooks([(choice, units)])
    progress(1.0)
    return objective, outlook


def _excess(outlook: Outlook, best: Outlook) -> Interval:
    """The difference in shortfall from the best plan, widened for a bad path that either missed."""
    paired = intervals.paired_difference(outlook.score.losses, best.score.losses)
    if outlook is best:
        return paired
    return replace(
        paired, low=paired.low - best.unseen_shortfall, high=paired.high + outlook.unseen_shortfall
    )


def _merits(choice: Choice, solution: Solution, outlook: Outlook) -> Merits:
    return Merits(
        shortfall=outlook.shortfall.estimate,
        chance=outlook.shortfall_probability.estimate,
        premium=float(solution.units @ choice.prices),
        bequest=outlook.bequest.estimate,
        mean_claim_age=fmean(choice.claim_ages),
        left_in_bad_times=float(outlook.score.at_horizon.percentiles[0]),
    )
