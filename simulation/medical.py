"""What a household pays for medical care (Hibiki and Shibahara, eq. 2.4 to 2.6)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Flags, Floats
from actuarial.lee_carter import Sex
from simulation.engine.compiled import kernel
from simulation.engine.functions import exp
from simulation.engine.lanes import load, minimum, spread, store, where
from simulation.household import Person
from simulation.inflation import prices_in
from simulation.shocks import Draws, autocorrelated_normals, correlated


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
            cost = autocorrelated_normals(rng, paths, years, self.autocorrelation)
            cost *= self.log_volatility
            np.exp(cost, out=cost)
            cost *= self.typical_payments(person, years)
            cost *= alive[:, number]
            total += cost
        total *= prices
        cap = self.annual_cap * (prices if self.cap_follows_prices else 1.0)
        return np.minimum(total, cap, out=total)

    def typical_payments(self, person: Person, years: int) -> Floats:
        """What the person pays each year when z is 0, before the cap and in today's money."""
        ages = person.ages(years)
        mean = self.mean_costs[person.sex].at(ages) * self.copayment.at(ages)
        # A log-normal factor has mean exp(variance / 2); this keeps the mean at the table's.
        return np.asarray(mean * np.exp(-(self.log_volatility**2) / 2))

    def add_payments(
        self, typical: Floats, shocks: Floats, lived: Floats, prices: Floats, spending: Floats
    ) -> None:
        """As `draw_payments`, from normal `shocks[person, block, year, lane]`, onto `spending`."""
        terms = float(self.log_volatility), float(self.autocorrelation), float(self.annual_cap)
        _add(*terms, bool(self.cap_follows_prices), typical, shocks, lived, prices, spending)


@kernel()
def _add(
    volatility: float,
    autocorrelation: float,
    cap: float,
    cap_follows_prices: bool,
    typical: Floats,
    shocks: Floats,
    lived: Floats,
    prices: Floats,
    spending: Floats,
) -> None:
    for block in range(len(spending)):
        for person in range(len(shocks)):
            level, years_lived = spread(0.0), load(lived, person, block)
            for year in range(spending.shape[1]):
                level = correlated(level, load(shocks, person, block, year), autocorrelation, year)
                cost = where(years_lived > year, typical[person, year] * exp(volatility * level), 0)
                store(cost, shocks, person, block, year)
        for year in range(spending.shape[1]):
            index, costs = prices_in(prices, block, year), spread(0.0)
            for person in range(len(shocks)):
                costs += load(shocks, person, block, year)
            paid = minimum(costs * index, cap * where(cap_follows_prices, index, 1.0))
            store(load(spending, block, year) + paid, spending, block, year)
