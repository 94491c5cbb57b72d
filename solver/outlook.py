"""A fixed plan's prospects on fresh paths: its shortfall, and its money year by year."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.household import alive_at_year_end
from simulation.paths import Paths
from solver import intervals
from solver.case import Case, Choice, pose
from solver.intervals import Interval
from solver.scoring import Score, score

# Sizes the bad path that a sample may have missed: a year's living cost owed for this many years.
UNSEEN_DEBT_YEARS = 5


@dataclass(frozen=True)
class Outlook:
    """Yearly arrays are as long as the score's; money is a mean over paths with anyone alive."""

    score: Score
    shortfall: Interval
    shortfall_probability: Interval
    survival: Floats
    pension_income: Floats
    product_income: Floats
    spending: Floats


def assess(case: Case, paths: Paths, choice: Choice, units: Floats) -> Outlook:
    problem = pose(case, paths, choice)
    years_alive = paths.histories.max(axis=1)
    result = score(problem, units, years_alive)

    years = len(result.mean_gap)
    counts = np.bincount(paths.history)[:, None]
    living = counts * alive_at_year_end(years_alive, years)
    households = living.sum(axis=0)

    def group_mean(amounts: Floats) -> Floats:
        return np.asarray((living * amounts[:, :years]).sum(axis=0) / households)

    def path_mean(amounts: Floats) -> Floats:
        # These amounts are zero once nobody is alive, so they need no mask.
        return np.asarray(amounts.sum(axis=0)[:years] / households)

    own_costs = path_mean(paths.spending)
    # Under random inflation the pension differs by path, and is netted into the outflows.
    netted = 0.0 if problem.outflows is paths.spending else own_costs - path_mean(problem.outflows)
    received, paid = np.zeros_like(problem.inflows), np.zeros_like(problem.inflows)
    for product in np.flatnonzero(units):
        flows = problem.product_flows[:, :, product] * units[product]
        received += np.maximum(flows, 0.0)
        paid -= np.minimum(flows, 0.0)

    unseen_loss = problem.money_scale * float(case.year_weights.mean()) * UNSEEN_DEBT_YEARS
    return Outlook(
        score=result,
        shortfall=intervals.mean_loss(result.losses, unseen_loss),
        shortfall_probability=intervals.proportion(result.short_paths, problem.paths),
        survival=households / problem.paths,
        pension_income=group_mean(problem.inflows) + netted,
        product_income=group_mean(received),
        spending=own_costs + group_mean(paid),
    )
