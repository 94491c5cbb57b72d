"""What a household pays for medical care (Hibiki and Shibahara, eq. 2.4 to 2.6)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Flags, Floats
from actuarial.lee_carter import Sex
from simulation.household import Person
from simulation.shocks import Draws, autocorrelated_normals


@dataclass(frozen=True)
class AgeBands:
    """A value for each band of ages. The first band also covers any younger age."""

    from_ages: Floats
    values: Floats

    def at(self, ages: Floats) -> Floats:
        return self.values[np.maximum(np.searchsorted(self.from_ages, ages, side="right") - 1, 0)]


@dataclass(frozen=True)
class MedicalCosts:
    """Each person's yearly cost is log-normal, and the household pays a capped share of it.

        cost = mean_cost(age, sex) × exp(σ z − σ² / 2)
        paid = min(Σ_people copayment(age) × cost × prices, cap)

    σ is `log_volatility`, and z is a standard normal AR(1) process with that `autocorrelation`.
    """

    mean_costs: Mapping[Sex, AgeBands]
    log_volatility: float
    autocorrelation: float
    copayment: AgeBands
    annual_cap: float
    cap_follows_prices: bool

    def draw_payments(
        self,
        people: Sequence[Person],
        rngs: Sequence[Draws],
        alive: Flags,
        prices: Floats,
    ) -> Floats:
        """Draw what the household pays by `[path, year]`, given `alive[path, person, year]`."""
        paths, _, years = alive.shape
        total = np.zeros((paths, years))
        for number, (person, rng) in enumerate(zip(people, rngs, strict=True)):
            ages = person.ages(years)
            mean = self.mean_costs[person.sex].at(ages) * self.copayment.at(ages)
            cost = autocorrelated_normals(rng, paths, years, self.autocorrelation)
            cost *= self.log_volatility
            np.exp(cost, out=cost)
            # A log-normal factor has mean exp(variance / 2); this keeps the mean at the table's.
            cost *= mean * np.exp(-(self.log_volatility**2) / 2)
            cost *= alive[:, number]
            total += cost
        total *= prices
        cap = self.annual_cap * (prices if self.cap_follows_prices else 1.0)
        return np.minimum(total, cap, out=total)
