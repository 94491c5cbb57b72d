"""Which of two plans is the better."""

import math
from dataclasses import dataclass
from typing import Literal

SecondAim = Literal["least_premium", "most_bequest", "earliest_claim"]


@dataclass(frozen=True)
class Merits:
    """The figures by which plans are ranked.

    `chance` is that of ever falling short. `left_in_bad_times` is the 5th percentile of wealth at
    the end of the plan.
    """

    shortfall: float
    chance: float
    premium: float
    bequest: float
    mean_claim_age: float
    left_in_bad_times: float = 0.0


@dataclass(frozen=True)
class Preference:
    """How a household ranks plans.

    A plan whose chance of falling short is at most `safe_chance` is safe, and its shortfall counts
    as zero. Safe plans therefore tie on risk, and `second_aim` decides among them.

    `most_chance` and `most_shortfall` are limits on risk. A plan over either ranks below every plan
    that is within both.
    """

    safe_chance: float = 0.0
    second_aim: SecondAim = "least_premium"
    most_chance: float = math.inf
    most_shortfall: float = math.inf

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
        risk = 0.0 if self.is_safe(merits) else merits.shortfall
        strain = max(self.strain(merits.chance, merits.shortfall), 1.0)
        return strain, risk, aim, merits.premium, -merits.left_in_bad_times
