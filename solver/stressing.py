"""How a plan fares if the world is not as assumed, and what would then have been better."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simulation.household import ClaimAges
from simulation.shocks import Sample
from simulation.tilting import PLAIN_EVERY, Tilt
from solver import intervals
from solver.case import Case
from solver.futures import Futures
from solver.intervals import Interval
from solver.menu import Choice
from solver.outlook import Plan
from solver.screening import Screened, screen
from solver.search import is_beaten, screening_paths, search_near
from solver.shortlist import grid_of
from solver.wealth import outcomes

# A stress moves the risk by far more than the sampling error on this many paths.
MOST_PATHS = 20_000
# Other ages are called better only if they gain this many years' living cost in expected wealth.
_LEAST_GAIN = 0.05


@dataclass(frozen=True)
class Stressed:
    """The plan's chance of falling short, and the best choice with purchases made anew."""

    chance: Interval
    best: Choice


def stress(case: Case, plan: Plan, rivals: Sequence[Choice], tilts: tuple[Tilt, ...]) -> Stressed:
    """`case` is the stressed one. Any `tilts` leave the chance unbiased, so the usual ones
    serve."""
    choice, units = plan
    fresh = Futures(case, Sample.FRESH, min(case.fresh_paths, MOST_PATHS), tilts)
    programme = fresh.programme(choice, units)
    # A year whose weight is 0 still counts for the chance of falling short.
    counted = programme.flows._replace(year_weights=np.ones(programme.years))
    is_short = outcomes(replace(programme, flows=counted), units).losses > 0
    if tilts:
        chance = intervals.weighted_proportion(is_short, programme.sample_weights, PLAIN_EVERY)
    else:
        chance = intervals.proportion(int(is_short.sum()), len(is_short))
    del fresh, programme, counted

    own, best = best_near(case, plan, rivals, tilts)
    gain = _LEAST_GAIN * case.household.living_cost * case.preference.wealth_weight
    is_worse = is_beaten(replace(own, charge=own.charge - gain), best, case.preference)
    return Stressed(chance, best.choice if is_worse else choice)


def prudent_ages(
    doubted: Case, plan: Plan, rivals: Sequence[Choice], tilts: tuple[Tilt, ...]
) -> ClaimAges:
    """The standard age of each person whose early claim would be a mistake in the `doubted` case.

    The others have 0. It is empty if there is nobody of the first kind.
    """
    own, best = best_near(doubted, plan, rivals, tilts)
    people = zip(
        plan[0].claim_ages, best.choice.claim_ages, doubted.menu.standard_ages, strict=True
    )
    ages = tuple(standard * (early < standard <= better) for early, better, standard in people)
    return ages if any(ages) and is_beaten(own, best, doubted.preference) else ()


def best_near(
    case: Case, plan: Plan, rivals: Sequence[Choice], tilts: tuple[Tilt, ...]
) -> tuple[Screened, Screened]:
    """The plan's choice, screened on a small sample, and the best that holds the same mix.

    It tries the `rivals`, and then the best one's neighbours if the case has a search.
    """
    (choice, units), menu = plan, case.menu
    futures = Futures(case, Sample.OPTIMISATION, screening_paths(case), tilts)
    start = dict(zip((product.name for product in choice.products), units.tolist(), strict=True))
    choices = dict.fromkeys([choice, *(replace(rival, mix=choice.mix) for rival in rivals)])
    screened = [screen(futures, one, start) for one in choices]
    if menu.search is None:
        return screened[0], min(screened, key=lambda item: case.preference.order(item.merits))
    grid = replace(grid_of(menu, menu.search), near_mixes=lambda mix: ())
    return screened[0], search_near(futures, grid, screened)
