"""What deferral saves the UK's National Insurance Fund (Moizer, Farrar and Hyde, section III).

Only those who reach pension age in the projection are followed. Earlier pensioners are paid the
same under every policy, so they drop out of every difference.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import exprel

from actuarial.arrays import Floats, Integers
from actuarial.life_table import OLDEST_AGE, Mortality
from simulation.funds.cohorts import Cohorts, Stage, by_year, entry_steps
from simulation.funds.populations import Population


@dataclass(frozen=True)
class UkTerms:
    """A projection's length and rates.

    As in the paper, `uprating` and `discount_rate` compound yearly, and a person's
    `expected_growth` and `savings_rate` continuously. With `fixed_lifetimes`, everyone who claims
    is paid for exactly their life expectancy.
    """

    start_year: int
    years: int
    steps_per_year: int
    pension: float
    uprating: float
    discount_rate: float
    expected_growth: float
    savings_rate: float
    fixed_lifetimes: bool


def entrants(pension_ages: Integers, population: Population, start_year: int) -> Floats:
    """How many reach pension age in each year. Nobody does in a year when it steps up by one."""
    years = start_year + np.arange(len(pension_ages))
    latest_births = years - pension_ages
    is_new = np.diff(np.maximum.accumulate(latest_births), prepend=latest_births[0] - 1) > 0
    return population.at(pension_ages, years) * is_new


def pension_ages_by_year(timetable: Mapping[int, int], years: Sequence[int]) -> Integers:
    """The pension age in each year. `timetable` maps a year to the age that holds from then."""
    return np.array(
        [timetable[max(start for start in timetable if start <= year)] for year in years]
    )


@dataclass(frozen=True)
class Outcome:
    """The fund's figures by year, under one policy.

    People are counted at each year's end, and flows over each year. Money is in pounds of the day,
    but `present_saving` and `hidden_liability` are present values. The latter is the extra that is
    paid after the projection.
    """

    entrants: Floats
    deferring: Floats
    drawing_enhanced: Floats
    drawing_standard: Floats
    deaths: Floats
    payments: Floats
    saving: Floats
    present_saving: Floats
    hidden_liability: float

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(*(value + getattr(other, name) for name, value in vars(self).items()))


@dataclass(frozen=True)
class Chain:
    """The cohorts of one sex under one projection of mortality.

    The share `uptake` of a cohort defers if that is worthwhile, and otherwise nobody does.
    """

    terms: UkTerms
    mortality: Mortality
    pension_ages: Integers
    yearly_entrants: Floats
    uptake: float

    @cached_property
    def cohorts(self) -> Cohorts:
        terms = self.terms
        times = entry_steps(0, terms.years - 1, terms.steps_per_year)
        ages = np.repeat(self.pension_ages, terms.steps_per_year)
        return Cohorts.on(self.mortality, times, ages, terms.start_year)

    @cached_property
    def sizes(self) -> Floats:
        return (
            np.repeat(self.yearly_entrants, self.terms.steps_per_year) / self.terms.steps_per_year
        )

    @cached_property
    def edges(self) -> Floats:
        """The projection's steps, then whole years until the last entrant is dead."""
        years, steps = self.terms.years, self.terms.steps_per_year
        later = years + np.arange(1.0, OLDEST_AGE + 2 - self.pension_ages.min())
        return np.append(np.arange(years * steps + 1) / steps, later)

    @cached_property
    def standard(self) -> "_Tally":
        return self.drawing_from(0.0)

    def drawing_from(self, years: float) -> "_Tally":
        if not self.terms.fixed_lifetimes:
            return _Tally.of(Stage(self.cohorts, self.edges, years), self.terms, ends_in_death=True)
        end = years + self.cohorts.expectancy(years)[:, None]
        stage = Stage(self.cohorts.immortal(), self.edges, years, end)
        claiming = self.cohorts.alive(np.full_like(end, years))
        return _Tally.of(stage, self.terms, ends_in_death=True, share=claiming)


@dataclass(frozen=True)
class _Tally:
    """A stage for one entrant, `[cohort, year]`, with its value at the standard pension."""

    stock: Floats
    deaths: Floats
    payments: Floats
    present_values: Floats
    later_value: Floats

    @classmethod
    def of(
        cls, stage: Stage, terms: UkTerms, *, ends_in_death: bool, share: Floats | float = 1.0
    ) -> "_Tally":
        steps, count = terms.steps_per_year, terms.years * terms.steps_per_year
        middles = (stage.edges[:-1] + stage.edges[1:]) / 2
        payments = share * stage.person_years * terms.pension * (1 + terms.uprating) ** middles
        values = payments * (1 + terms.discount_rate) ** -middles
        deaths = share * (stage.deaths + ends_in_death * stage.departures)
        return cls(
            (share * stage.stock)[:, steps : count + 1 : steps],
            by_year(deaths[:, :count], steps),
            by_year(payments[:, :count], steps),
            by_year(values[:, :count], steps),
            values[:, count:].sum(axis=1),
        )


@dataclass(frozen=True)
class Deferral:
    """A chain in which those who defer do so for `years`."""

    chain: Chain
    years: float

    @cached_property
    def lowest_rates(self) -> Floats:
        """The accrual rate at which each cohort's life expectancy is just enough to break even."""
        terms, left = self.chain.terms, self.chain.cohorts.expectancy(self.years)
        net_growth = terms.expected_growth - terms.savings_rate
        gained = left * exprel(net_growth * left)
        forgone = np.full_like(gained, exprel(-net_growth * self.years))
        return np.asarray(
            np.divide(forgone, gained, out=np.full_like(gained, np.inf), where=gained > 0)
        )

    @cached_property
    def _stages(self) -> tuple[_Tally, _Tally]:
        chain = self.chain
        waiting = Stage(chain.cohorts, chain.edges, 0.0, self.years)
        return _Tally.of(waiting, chain.terms, ends_in_death=False), chain.drawing_from(self.years)

    def outcome(self, accrual_rate: float) -> Outcome:
        chain, (waiting, enhanced) = self.chain, self._stages
        standard, factor = chain.standard, 1 + accrual_rate * self.years
        deferrers = chain.sizes * chain.uptake * (accrual_rate > self.lowest_rates)
        others = chain.sizes - deferrers
        return Outcome(
            entrants=chain.yearly_entrants,
            deferring=deferrers @ waiting.stock,
            drawing_enhanced=deferrers @ enhanced.stock,
            drawing_standard=others @ standard.stock,
            deaths=deferrers @ (waiting.deaths + enhanced.deaths) + others @ standard.deaths,
            payments=others @ standard.payments + factor * deferrers @ enhanced.payments,
            saving=deferrers @ (standard.payments - factor * enhanced.payments),
            present_saving=deferrers @ (standard.present_values - factor * enhanced.present_values),
            hidden_liability=float(
                deferrers @ (factor * enhanced.later_value - standard.later_value)
            ),
        )
