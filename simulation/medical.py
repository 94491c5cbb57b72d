"""What a household pays for medical care (Hibiki and Shibahara, eq. 2.4 to 2.6)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from actuarial.arrays import Flags, Floats
from actuarial.lee_carter import Sex
from simulation.engine.compiled import inlined, kernel
from simulation.engine.functions import exp
from simulation.engine.lanes import LANES, Lanes, load, maximum, minimum, spread, store, where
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


class Bills(NamedTuple):
    """A sample's medical costs, for rules under which the patient's share depends on income.

    `payments[block, person, year, lane]` are at the share `copayments[person, year]`, before the
    cap and in today's money. They have no blocks if income does not matter.
    """

    payments: Floats
    copayments: Floats
    cap: float
    cap_follows_prices: bool

    def part(self, blocks: slice) -> "Bills":
        return self._replace(payments=self.payments[blocks])


NO_BILLS = Bills(np.zeros((0, 0, 0, LANES)), np.zeros((0, 0)), 0.0, False)


@dataclass(frozen=True)
class MedicalCosts:
    """Each person's yearly cost is log-normal, and the household pays a capped share of it.

        cost = mean_cost(age, sex) × exp(σ z − σ² / 2)
        paid = min(Σ_people copayment(age) × cost × prices, cap)

    σ is `log_volatility`, and z is a standard normal AR(1) process with that `autocorrelation`.
    If it is `by_income`, the pension rules may raise the share and change the cap.
    """

    mean_costs: Mapping[Sex, AgeBands]
    log_volatility: float
    autocorrelation: float
    copayment: AgeBands
    annual_cap: float
    cap_follows_prices: bool
    by_income: bool = False

    def draw_payments(
        self,
        people: Sequence[Person],
        rngs: Sequence[Draws],
        alive: Flags,
        prices: Floats,
    ) -> Floats:
        """Draw what the household pays by `[path, year]`, given `alive[path, person, year]`."""
        total = self.draw_uncapped(people, rngs, alive).sum(axis=1) * prices
        cap = self.annual_cap * (prices if self.cap_follows_prices else 1.0)
        return np.asarray(np.minimum(total, cap, out=total))

    def draw_uncapped(
        self, people: Sequence[Person], rngs: Sequence[Draws], alive: Flags
    ) -> Floats:
        """Each person's share of their costs, by `[path, person, year]` in today's money."""
        payments, (paths, _, years) = np.empty(alive.shape), alive.shape
        for number, (person, rng) in enumerate(zip(people, rngs, strict=True)):
            shocks = autocorrelated_normals(rng, paths, years, self.autocorrelation)
            typical = self.typical_payments(person, years)
            payments[:, number] = np.exp(self.log_volatility * shocks) * typical * alive[:, number]
        return payments

    def bills(self, people: Sequence[Person], payments: Floats) -> Bills:
        """With a sample's `payments`."""
        if not payments.size:
            return NO_BILLS
        shares = np.array([self.copayment.at(one.ages(payments.shape[2])) for one in people], float)
        return Bills(payments, shares, float(self.annual_cap), bool(self.cap_follows_prices))

    def typical_payments(self, person: Person, years: int) -> Floats:
        """What the person pays each year when z is 0, before the cap and in today's money."""
        ages = person.ages(years)
        mean = self.mean_costs[person.sex].at(ages) * self.copayment.at(ages)
        # A log-normal factor has mean exp(variance / 2); this keeps the mean at the table's.
        return np.asarray(mean * np.exp(-(self.log_volatility**2) / 2))

    def add_payments(
        self, typical: Floats, shocks: Floats, lived: Floats, prices: Floats, spending: Floats
    ) -> None:
        """As `draw_payments`, from normal `shocks[person, block, year, lane]`, onto `spending`.

        It leaves what `draw_uncapped` gives in place of the shocks.
        """
        terms = float(self.log_volatility), float(self.autocorrelation), float(self.annual_cap)
        _add(*terms, bool(self.cap_follows_prices), typical, shocks, lived, prices, spending)


@inlined
def extra_payment(
    bills: Bills, block: int, year: int, prices: Lanes, least_share: Lanes, cap: Lanes
) -> Lanes:
    """What the household pays at this share and cap, less what it would pay at the usual ones."""
    usual = own = spread(0.0)
    for person in range(len(bills.copayments)):
        payment, share = load(bills.payments, block, person, year), bills.copayments[person, year]
        usual += payment
        own += payment * maximum(least_share * (1 / max(share, 1e-9)), 1.0)
    usual_cap = bills.cap * where(bills.cap_follows_prices, prices, 1.0)
    return minimum(own * prices, cap) - minimum(usual * prices, usual_cap)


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
