"""The choice of plan: optimise each claim age on one sample, then compare them on another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from actuarial.arrays import Floats
from simulation.paths import simulate
from simulation.shocks import Sample
from solver import intervals
from solver.case import Case, Choice, pose
from solver.intervals import Interval
from solver.outlook import Outlook, assess
from solver.sign_loop import Solution, SolverOptions, solve
from solver.wealth import true_shortfall

# Told the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]


@dataclass(frozen=True)
class Option:
    """`excess` is this option's shortfall less the best one's, paired path by path."""

    choice: Choice
    solution: Solution
    outlook: Outlook
    excess: Interval

    @property
    def tied_with_best(self) -> bool:
        return self.excess.low <= 0


@dataclass(frozen=True)
class Comparison:
    options: tuple[Option, ...]
    best: int


def optimise(
    case: Case, choices: Sequence[Choice], options: SolverOptions, progress: Progress
) -> Comparison:
    """The best has the least fresh shortfall; then the least premium; then the widest margin."""
    steps = 2 * len(choices)
    paths = simulate(case.household, case.paths, case.seed, Sample.OPTIMISATION)
    solutions = []
    for choice in choices:
        solutions.append(solve(pose(case, paths, choice), options))
        progress(len(solutions) / steps)
    del paths  # Only one sample is in memory at a time.

    fresh = simulate(case.household, case.fresh_paths, case.seed, Sample.FRESH)
    outlooks = []
    for choice, solution in zip(choices, solutions, strict=True):
        outlooks.append(assess(case, fresh, choice, solution.units))
        progress((len(choices) + len(outlooks)) / steps)

    def rank(number: int) -> tuple[float, float, float]:
        premium = solutions[number].units @ choices[number].prices
        outlook = outlooks[number]
        left_in_bad_times = float(outlook.score.at_horizon.percentiles[0])
        return outlook.shortfall.estimate, float(premium), -left_in_bad_times

    best = min(range(len(choices)), key=rank)
    least = outlooks[best].score.losses
    compared = tuple(
        Option(choice, solution, outlook, intervals.paired_difference(outlook.score.losses, least))
        for choice, solution, outlook in zip(choices, solutions, outlooks, strict=True)
    )
    return Comparison(compared, best)


def evaluate(
    case: Case, choice: Choice, units: Floats, progress: Progress
) -> tuple[float, Outlook]:
    """A fixed plan's LPM(1) on the paths that `optimise` fits, and its outlook on fresh ones."""
    paths = simulate(case.household, case.paths, case.seed, Sample.OPTIMISATION)
    objective = true_shortfall(pose(case, paths, choice), units)
    del paths
    progress(0.5)
    fresh = simulate(case.household, case.fresh_paths, case.seed, Sample.FRESH)
    outlook = assess(case, fresh, choice, units)
    progress(1.0)
    return objective, outlook
