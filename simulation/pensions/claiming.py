"""How the age of claiming changes a pension."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats

# Lets 66.08 stand for 66 years and one month.
_MONTH_ROUNDING = 0.05


@dataclass(frozen=True)
class ClaimingRules:
    """Ages and periods are years; the two rates are per year and are not compounded."""

    standard_age: float
    earliest_age: float
    latest_age: float
    shortest_deferral: float
    deferral_increment: float
    early_reduction: float

    def factors(self, claim_ages: Floats) -> Floats:
        """The pension as a multiple of the standard one, counting whole months of age."""
        late = np.floor(12 * (claim_ages - self.standard_age) + _MONTH_ROUNDING) / 12
        increment = np.where(late >= self.shortest_deferral, self.deferral_increment * late, 0.0)
        return np.asarray(1 + increment + self.early_reduction * np.minimum(late, 0.0))

    def refusal(self, claim_age: float, age_today: float) -> str | None:
        """Why the rules do not allow this age, if they do not."""
        if not self.earliest_age <= claim_age <= self.latest_age:
            return f"claims run from {self.earliest_age:g} to {self.latest_age:g}"
        first_deferred = self.standard_age + self.shortest_deferral
        # Someone already past the standard age may still claim then, with no increment.
        if age_today <= self.standard_age < claim_age < first_deferred:
            return f"there is no deferral between {self.standard_age:g} and {first_deferred:g}"
        return None
