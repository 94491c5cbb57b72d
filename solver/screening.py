"""A quick, rough answer for one choice: a few quasi-Newton steps on the true objective.

It is many times quicker than the LP. It decides which choices the LP is given, where the LP
starts, and which purchases importance sampling is tuned on.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from actuarial.arrays import Floats
from solver.bequests import in_todays_money
from solver.descent import descend
from solver.futures import Futures
from solver.menu import Choice
from solver.preferences import WAITING_CHANCE, Merits, Preference
from solver.programme import AnyProblem, Programme, as_programme
from solver.thrift import is_safe, share_worth_buying
from solver.wealth import outcomes, risk

# A step that gains less than this share of the shortfall is the last.
_LEAST_GAIN = 2e-3
# The LP's start is found on samples that grow eightfold from about a thousand paths. On each, the
# least gain is a half over its paths, as the sample's own noise falls at that rate.
_GAIN_ON_ONE_PATH, _MORE_PATHS, _FEWEST_PATHS = 0.5, 8, 1_000
_FINEST_GAIN = 1e-5


@dataclass(frozen=True)
class Screened:
    """A choice, the rough purchases for it in units by product's name, and their merits.

    `losses` are each path's, with what cuts, running out and the purchases cost. They are for
    comparing two choices in pairs. `charge` is the rest of the objective, which no purchase alters.
    """

    choice: Choice
    purchases: Mapping[str, float]
    merits: Merits
    losses: Floats = field(default_factory=lambda: np.zeros(0), compare=False, repr=False)
    charge: float = 0.0


def screen(
    futures: Futures, choice: Choice, start: Mapping[str, float], fitted_on: int | None = None
) -> Screened:
    """Find rough purchases for a choice, starting from those made under a similar one.

    They are fitted on the first `fitted_on` paths, or all, and are judged on all.
    """
    guess = np.array([start.get(product.name, 0.0) for product in choice.products])
    programme = futures.programme(choice, guess)
    fitting = programme.first(fitted_on or programme.paths).netted()
    return judged(
        futures, choice, programme, _worth_buying(fitting, guess, futures.case.preference)
    )


def judged(futures: Futures, choice: Choice, programme: Programme, units: Floats) -> Screened:
    """How these units fare on the choice's programme."""
    case, names = futures.case, [product.name for product in choice.products]
    charge = case.charge_for(choice)
    losses, left, cut_costs = outcomes(programme, units)
    other_costs = programme.charge_for(units) + (cut_costs if programme.has_cuts else np.zeros(1))
    if cost := case.cost_of_running_out:
        other_costs = other_costs + cost * programme.sample_weights * (losses > 0)
    bequests = in_todays_money(left[:: programme.plain_every], futures.sample.last_prices)
    chance = min(float(programme.sample_weights.sum(where=losses > 0)) / len(losses), 1.0)
    waiting = case.waiting_years(choice) if chance > WAITING_CHANCE else 0
    merits = Merits(
        shortfall=float(losses.sum()) / len(losses),
        chance=chance,
        premium=float(units @ choice.premiums),
        bequest=float(bequests.sum()) / len(bequests),
        mean_claim_age=fmean(choice.claim_ages),
        other_costs=charge + float(other_costs.sum()) / len(other_costs),
        is_riskier=choice.mix is not None and case.valuation.is_riskier(choice),
        is_too_early=case.is_too_early(choice),
        chance_while_waiting=risk(programme.until(waiting), units).chance if waiting else 0.0,
    )
    purchases = dict(zip(names, units.tolist(), strict=True))
    return Screened(choice, purchases, merits, losses + other_costs, charge)


def _worth_buying(programme: Programme, guess: Floats, preference: Preference) -> Floats:
    """A rough form of `planning.fit`."""
    if programme.charges is not None and preference.safe_chance:
        safest = rough_plan(replace(programme, charges=None), guess, preference)[0]
        if is_safe(programme, safest, preference):
            return safest * share_worth_buying(programme, safest, preference)
    units, _, chance = rough_plan(programme, guess, preference)
    if chance <= preference.safe_chance or chance > preference.most_chance:
        return units * share_worth_buying(programme, units, preference)
    return units


def rough_plan(
    problem: AnyProblem, guess: Floats, preference: Preference
) -> tuple[Floats, float, float]:
    """Roughly the best units to buy, with their LPM(1) and their chance of falling short.

    It buys nothing if that is already safe, or if the descent from `guess` does no better.
    """
    programme, nothing = as_programme(problem), np.zeros(len(guess))
    shortfall, chance, cut_cost = risk(programme, nothing)
    if len(guess) and not (
        chance <= preference.safe_chance
        and not cut_cost
        and is_safe(programme, nothing, preference)
    ):
        hedged = descend(programme, guess, _LEAST_GAIN)
        found = risk(programme, hedged) if hedged.any() else None
        if (
            found
            and found.shortfall + found.cut_cost + programme.charge_for(hedged)
            < shortfall + cut_cost
        ):
            return hedged, found.shortfall, found.chance
    return nothing, shortfall, chance


def rough_start(programme: Programme, guess: Floats) -> Floats:
    """Purchases that are very near the LP's, found on ever more of the paths.

    The curvature that is learnt on a few paths carries over, so the last takes only a few passes.
    """
    units, inverse = guess, np.eye(len(guess))
    counts = [programme.paths]
    while counts[-1] > _MORE_PATHS * _FEWEST_PATHS:
        counts.append(counts[-1] // _MORE_PATHS)
    for paths in reversed(counts):
        units = descend(
            programme.first(paths), units, max(_GAIN_ON_ONE_PATH / paths, _FINEST_GAIN), inverse
        )
    return rounded(programme, units, digits=4)


def rounded(problem: AnyProblem, units: Floats, digits: int = 2) -> Floats:
    """`units` rounded to so many digits in lots.

    A rough plan's last digits depend on the money unit. Rounding keeps that out of whatever starts
    from it.
    """
    lots = [float(f"{lots:.{digits}g}") for lots in (units / problem.lot_sizes).round(5).tolist()]
    return problem.affordable(np.array(lots) * problem.lot_sizes)
