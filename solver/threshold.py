"""Choosing how low savings may fall before a spending rule starts to cut."""

from collections.abc import Sequence
from dataclasses import replace

from simulation.shocks import Sample
from simulation.spending_rule import SpendingRule
from solver.case import Case
from solver.futures import Futures
from solver.menu import Choice
from solver.screening import screen
from solver.tuning import PATHS, tune

# In years of living cost. Under half a year's, a cut would come too late to help.
THRESHOLDS = (0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 11.0, 15.0, 20.0)
_FIRST = THRESHOLDS.index(3.0)


def with_spending_rule(case: Case, share: float, choices: Sequence[Choice]) -> Case:
    """The case under the rule that serves the best of these choices best, with rough purchases.

    Like tuning, it does not depend on the seed, so every plan of a household meets the same rule.
    """

    def under(place: int) -> Case:
        return replace(case, spending_rule=SpendingRule(share, THRESHOLDS[place]))

    tilts, costs = tune(under(_FIRST)), dict[int, float]()

    def cost(place: int) -> float:
        if place not in costs:
            futures = Futures(replace(under(place), seed=0), Sample.TUNING, 2 * PATHS, tilts)
            screened = futures.for_each(lambda choice: screen(futures, choice, {}), choices)
            costs[place] = min(item.merits.cost for item in screened)
        return costs[place]

    place = _FIRST
    while place > 0 and cost(place - 1) <= cost(place):
        place -= 1
    while place + 1 < len(THRESHOLDS) and cost(place + 1) < cost(place):
        place += 1
    return under(place)
