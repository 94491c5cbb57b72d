"""Which of two plans is the better."""

import math
from dataclasses import dataclass
from typing import Literal

SecondAim = Literal["least_premium", "most_bequest", "earliest_claim"]


@dataclass(frozen=True)
class Merits:
    shortfall: float
    chance: float
    premium: float
    bequest: float
    mean_claim_age: float
    left_in_bad_times: float = 0.0


@dataclass(frozen=True)
class Preference:
    """Plans whose chance of falling short is at most `safe_chance` count as equally safe.

    A plan over `most_chance` or `most_shortfall` ranks below every plan that is within both.
    """

    safe_chance: float = 0.0
    second_aim: SecondAim = "least_premium"
    most_chance: float = math.inf
    most_shortfall: float = math.inf

    def is_safe(self, merits: Merits) -> bool:
        return merits.chance <= self.safe_chance

    def strain(self, chance: float, shortfall: float) -> float:
        """Above 1 if a plan with these risks is over a limit."""
        return max(chance / self.most_chance, shortfall / self.most_shortfall)

    def order(self, merits: Merits) -> tuple[float, ...]:
        """Lower is better."""
        aim = {
            "least_premium": merits.premium,
            "most_bequest": -merits.bequest,
            "earliest_claim": merits.mean_claim_age,
        }[self.second_aim]
        risk = 0.0 if self.is_safe(merits) else merits.shortfall
        strain = max(self.strain(merits.chance, merits.shortfall), 1.0)
        return strain, risk, aim, merits.premium, -merits.left_in_bad_times
