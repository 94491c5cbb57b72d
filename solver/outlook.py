"""A fixed plan's prospects on fresh paths: its shortfall, and its money year by year."""

from dataclasses import dataclass, field

import numpy as np

from actuarial.arrays import Floats
from simulation.household import alive_at_year_end
from simulation.paths import Paths
from simulation.tilting import PLAIN_EVERY
from solver import intervals
from solver.bequests import bequests
from solver.case import Case, pose
from solver.intervals import Interval
from solver.menu import Choice
from solver.scoring import Score, score

# Intervals allow for one bad path that the sample missed. On it, a year's living cost is owed for
# this many years.
UNSEEN_DEBT_YEARS = 5
# With fewer short paths than this, the standard error is over about a quarter of the estimate.
FEWEST_SHORT_PATHS = 30


@dataclass(frozen=True)
class Outlook:
    """How one plan fares on the fresh paths.

    `survival` and the money arrays have an item for each year of `score`. Money is a mean over the
    paths on which anyone is alive.

    `evidence` is how many short paths the shortfall rests on; under importance sampling, how many
    equally weighted ones they are worth. If that is few, `unseen_shortfall` is what one bad path
    that the sample missed would add to the shortfall.
    """

    score: Score
    shortfall: Interval
    shortfall_probability: Interval
    survival: Floats
    pension_income: Floats
    product_income: Floats
    spending: Floats
    other_income: Floats = field(default_factory=lambda: np.zeros(0))
    bequest: Interval = field(default_factory=lambda: Interval(0.0, 0.0, 0.0))
    evidence: float = 0.0
    unseen_shortfall: float = 0.0


def assess(case: Case, paths: Paths, choice: Choice, units: Floats) -> Outlook:
    """Score the purchase of `units` under this choice, with an interval for each main figure."""
    problem = pose(case, paths, choice)
    years_alive = paths.histories.max(axis=1)
    result = score(problem, units, years_alive)

    years = len(result.mean_gap)
    plain = slice(None, None, problem.plain_every)
    counts = np.bincount(paths.history[plain], minlength=len(years_alive))[:, None]
    living = counts * alive_at_year_end(years_alive, years)
    households = living.sum(axis=0)

    def group_mean(amounts: Floats) -> Floats:
        return np.asarray((living * amounts[:, :years]).sum(axis=0) / households)

    def path_mean(amounts: Floats) -> Floats:
        # These amounts are zero once nobody is alive, so they need no mask.
        return np.asarray(amounts[plain].sum(axis=0)[:years] / households)

    own_costs = path_mean(paths.spending)
    other_income = np.zeros(years) if paths.other_income is None else path_mean(paths.other_income)
    # `pose` takes a pension that differs by path off the outflows, so recover it from them.
    netted = 0.0 if problem.outflows is paths.spending else own_costs - path_mean(problem.outflows)
    received, paid = np.zeros_like(problem.inflows), np.zeros_like(problem.inflows)
    for product in np.flatnonzero(units):
        flows = problem.product_flows[:, :, product] * units[product]
        received += np.maximum(flows, 0.0)
        paid -= np.minimum(flows, 0.0)

    unseen_loss = problem.money_scale * float(case.year_weights.mean()) * UNSEEN_DEBT_YEARS
    evidence = float(result.short_paths)
    if paths.weights is None:
        chance = intervals.proportion(result.short_paths, problem.paths)
    else:
        evidence = min(
            map(intervals.effective_count, (paths.weights * result.fell_short, result.losses))
        )
        # With few short paths the tilts may have missed a way of failing, and such a path would
        # have the greatest weight. With many, no allowance is made beyond the worst path seen.
        unseen_weight = PLAIN_EVERY * (evidence < FEWEST_SHORT_PATHS)
        chance = intervals.weighted_proportion(result.fell_short, paths.weights, unseen_weight)
        unseen_loss *= unseen_weight
    return Outlook(
        score=result,
        shortfall=intervals.mean_loss(result.losses, unseen_loss),
        shortfall_probability=chance,
        survival=households / counts.sum(),
        pension_income=group_mean(problem.inflows) + netted,
        product_income=group_mean(received),
        spending=own_costs + other_income + group_mean(paid),
        other_income=other_income,
        bequest=intervals.student(bequests(problem, paths, units)),
        evidence=evidence,
        unseen_shortfall=0.0 if paths.weights is None else unseen_loss / problem.paths,
    )
