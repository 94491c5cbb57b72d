"""How the age of claiming changes a pension."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from actuarial.arrays import Floats
from actuarial.deferral.schedules import Schedule, Stretch


@dataclass(frozen=True)
class ClaimingRules:
    """When a pension may be claimed, and what claiming early or late does to it.

    Ages and periods are years. The two rates are per year and are not compounded. A `schedule`, if
    there is one, takes their place.
    """

    standard_age: float
    earliest_age: float
    latest_age: float
    shortest_deferral: float
    deferral_increment: float
    early_reduction: float
    schedule: Schedule | None = None
    why_no_later: str = ""

    @classmethod
    def following(cls, schedule: Schedule, latest_age: float) -> Self:
        """The rules of a schedule, with no claim after `latest_age`."""
        ages = (schedule.pension_age, schedule.earliest_age, latest_age)
        return cls(*ages, schedule.shortest_deferral, 0.0, 0.0, schedule)

    def factors(self, claim_ages: Floats) -> Floats:
        """The pension as a multiple of the standard one, counting whole months of age."""
        early, late = (Stretch(self.early_reduction),), (Stretch(self.deferral_increment),)
        schedule = Schedule(self.standard_age, early, late, self.shortest_deferral, 12)
        return (self.schedule or schedule).factors(claim_ages)

    @lru_cache(maxsize=1024)  # noqa: B019 (It holds only a few small rules.)
    def factors_by_death(self, claim_age: float, age_today: float, years: int) -> Floats:
        """The factor earned by the claim or by death, whichever is first, by whole years lived."""
        return self.factors(np.minimum(claim_age, age_today + np.arange(years + 1.0)))

    def refusal(self, claim_age: float, age_today: float) -> str | None:
        """Why the rules do not allow this age, if they do not."""
        if not self.earliest_age <= claim_age <= self.latest_age:
            why = (
                f", as {self.why_no_later}"
                if self.why_no_later and claim_age > self.latest_age
                else ""
            )
            return f"claims run from {self.earliest_age:g} to {self.latest_age:g}{why}"
        first_deferred = self.standard_age + self.shortest_deferral
        # Someone already past the standard age may still claim then, with no increment.
        if age_today <= self.standard_age < claim_age < first_deferred:
            return f"there is no deferral between {self.standard_age:g} and {first_deferred:g}"
        return None
