"""Which of two plans is the better."""

import math
from dataclasses import dataclass
from typing import Literal

SecondAim = Literal["least_premium", "most_bequest", "earliest_claim"]

# Above this chance of falling short, a riskier mix would be a bet on being rescued by the markets.
GAMBLING_CHANCE = 0.1
# Nobody lends against a pension that has not been claimed. Above this chance of running out first,
# a deferral is one that the household could not see through.
WAITING_CHANCE = 0.05


@dataclass(frozen=True)
class Merits:
    """The figures by which plans are ranked.

    `chance` is that of ever falling short. `left_in_bad_times` is the 5th percentile of wealth at
    the end of the plan. `other_costs` is what the objective has besides the shortfall: the cost
    of cuts and of running out, and the charge for wealth forgone. `is_riskier` is true of a mix
    that swings more than the household's own. `chance_while_waiting` is that of falling short in a
    case's `waiting_years`, and `is_too_early` is as the case says.
    """

    shortfall: float
    chance: float
    premium: float
    bequest: float
    mean_claim_age: float
    left_in_bad_times: float = 0.0
    other_costs: float = 0.0
    is_riskier: bool = False
    chance_while_waiting: float = 0.0
    is_too_early: bool = False

    @property
    def cost(self) -> float:
        return self.shortfall + self.other_costs


@dataclass(frozen=True)
class Preference:
    """How a household ranks plans: by shortfall + cuts' cost − `wealth_weight` × expected wealth.

    A plan whose chance of falling short is at most `safe_chance` is safe. Safe plans come first,
    and `second_aim` decides among them. Where wealth has a weight, that needs no such threshold,
    so there is none unless one of the two is set.

    `most_chance` and `most_shortfall` are limits on risk. A plan over either ranks below every plan
    that is within both. With `avoids_gambles`, so does a riskier mix that often falls short, or a
    deferral that the savings often fail to bridge.
    """

    safe_chance: float = 0.0
    second_aim: SecondAim = "least_premium"
    most_chance: float = math.inf
    most_shortfall: float = math.inf
    wealth_weight: float = 0.0
    avoids_gambles: bool = False

    @property
    def has_threshold(self) -> bool:
        """Whether being safe puts a plan ahead of the others."""
        return not self.wealth_weight or self.safe_chance > 0 or self.second_aim != "least_premium"

    def is_gamble(self, merits: Merits) -> bool:
        is_a_bet = merits.is_riskier and merits.chance > GAMBLING_CHANCE
        borne = self.safe_chance if self.most_chance == math.inf else self.most_chance
        is_unbridged = merits.chance_while_waiting > max(WAITING_CHANCE, borne)
        return self.avoids_gambles and (is_a_bet or is_unbridged or merits.is_too_early)

    def is_safe(self, merits: Merits) -> bool:
        return merits.chance <= self.safe_chance

    def strain(self, chance: float, shortfall: float) -> float:
        """The larger of the two risks as a multiple of its limit: above 1 if a limit is broken."""
        return max(chance / self.most_chance, shortfall / self.most_shortfall)

    def order(self, merits: Merits) -> tuple[float, ...]:
        """A sort key that puts the best plan first."""
        aim = {
            "least_premium": merits.premium,
            "most_bequest": -merits.bequest,
            "earliest_claim": merits.mean_claim_age,
        }[self.second_aim]
        cost = -math.inf if self.has_threshold and self.is_safe(merits) else merits.cost
        strain = max(self.strain(merits.chance, merits.shortfall), 1.0)
        last = merits.cost if self.wealth_weight else -merits.left_in_bad_times
        return strain, self.is_gamble(merits), cost, aim, merits.premium, last
