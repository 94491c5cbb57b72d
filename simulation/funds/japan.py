"""The finances of Japan's employees' and national schemes (Hibiki and Shibahara, 3, 5.5 and 5.6).

The two schemes share the basic pension's cost in proportion to their paying members aged 20 to 59,
and the state refunds half. The state alone pays for pension earned while exempt from premiums.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial.arrays import Floats
from actuarial.lee_carter import Sex
from actuarial.life_table import OLDEST_AGE, Mortality
from simulation.funds.cohorts import Cohorts, by_year
from simulation.funds.japan_benefits import (
    PENSION_AGE,
    Shift,
    claims,
    pensioner_cohorts,
    widowhoods,
)
from simulation.funds.japan_indexation import Economy, Indexation, slide_rates
from simulation.funds.japan_insured import (
    EARNS_BASIC,
    JAPAN,
    START_YEAR,
    Categories,
    Participation,
    SelfInsured,
)
from simulation.funds.populations import Population

# After the projection, until its last cohort is dead.
RUN_OFF_YEARS = OLDEST_AGE + 1 - PENSION_AGE
NOBODY_DEFERS = Shift({0.0: 1.0}, 0.0, 0.0)


@dataclass(frozen=True)
class Calibration:
    """Factors on the model's pay and on each tier's pension, for all that it leaves out."""

    pay: float = 1.0
    earnings_related: float = 1.0
    basic: float = 1.0


@dataclass(frozen=True)
class Payments:
    """What all pensioners are paid, and how many they are.

    Money is `[part, step]` yen: at an increment rate r, part 0 + r × part 1 is paid. `waiting` and
    `drawing` count people at each edge; `arrivals` and `deaths` count them in each step.
    """

    earnings_related: Floats
    basic: Floats
    basic_for_the_exempt: Floats
    waiting: Floats
    drawing: Floats
    arrivals: Floats
    deaths: Floats


@dataclass(frozen=True)
class Accounts:
    """One scheme's flows in each step, in yen. `contribution` is its share of the basic pension."""

    premiums: Floats
    state_subsidy: Floats
    benefits: Floats
    contribution: Floats

    @property
    def net_outgo(self) -> Floats:
        return self.benefits + self.contribution - self.premiums - self.state_subsidy


@dataclass(frozen=True)
class JapanFinance:
    """A projection's inputs, and the accounts that follow from them.

    The two slides are the years, counted from the start, in which each tier's slide runs.
    """

    years: int
    steps_per_year: int
    populations: Mapping[Sex, Population]
    mortality: Mapping[Sex, Mortality]
    participation: Participation
    self_insured: SelfInsured
    economy: Economy
    basic_slide: range
    earnings_related_slide: range
    survivor_gets_increment: bool
    calibration: Calibration

    @property
    def steps(self) -> int:
        """The number of steps in the projection, without the run-off that follows it."""
        return self.years * self.steps_per_year

    @cached_property
    def edges(self) -> Floats:
        run_off = self.years + np.arange(1.0, RUN_OFF_YEARS + 1)
        return np.append(np.arange(self.steps + 1) / self.steps_per_year, run_off)

    @cached_property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def discounts(self) -> Floats:
        return 1 / self.economy.yields.at(self.middles)

    @cached_property
    def insured(self) -> Categories:
        return self.participation.people(self.populations, START_YEAR + np.arange(self.years))

    def payments(self, shift: Shift) -> Payments:
        rates, figures = JAPAN["benefits"], []
        pay = JAPAN["premiums"]["average_pay"] * self.calibration.earnings_related
        full_basic = rates["full_basic"] * self.calibration.basic
        basic_index, related_index = self._indexes
        for sex, (cohorts, sizes) in self._cohorts.items():
            shares = shift.by_cohort(cohorts.entry_times)
            claimed = claims(cohorts, self.edges, shares)
            related = claimed.own
            if sex == "male":
                women, increment = self._cohorts["female"][0], self.survivor_gets_increment
                widowed = widowhoods(cohorts, women, self.edges, shares, increment=increment)
                related = related + rates["widow_share"] * widowed
            years = START_YEAR + np.floor(cohorts.entry_times).astype(np.int64)
            employed, earned, exempt = self.participation.careers(sex, years, self.self_insured)
            basic = claimed.own * basic_index * full_basic
            figures.append(
                [
                    (sizes * employed * rates["accrual_rate"] * pay) @ (related * related_index),
                    (sizes * earned) @ basic,
                    (sizes * exempt) @ basic,
                    *(sizes @ people for people in (claimed.waiting, claimed.drawing)),
                    *(sizes @ people for people in (claimed.arrivals, claimed.deaths)),
                ]
            )
        return Payments(*map(np.add, *figures))

    def accounts(self, payments: Payments, increment: float) -> tuple[Accounts, Accounts]:
        """The employees' scheme's accounts and the national scheme's, at one increment rate."""
        insured, rules, parts = self.insured, JAPAN["premiums"], np.array([1.0, increment])
        paying = self.self_insured.premiums_paid * insured.self_insured.sum(axis=1)
        heads = (insured.employees + insured.dependants)[:, EARNS_BASIC].sum(axis=1)
        year = np.minimum(self.middles.astype(np.int64), self.years - 1)
        # Premiums end with the projection. The run-off is only of its cohorts' pensions.
        wages = (
            self.economy.wages.at(self.middles) * (self.middles < self.years) / self.steps_per_year
        )
        pay = insured.employees.sum(axis=1) * rules["average_pay"] * self.calibration.pay
        basic, exempt = parts @ payments.basic, parts @ payments.basic_for_the_exempt
        employees_part = basic * (heads / (heads + paying))[year]
        national_part, state = basic - employees_part, JAPAN["state_share"]
        employees = Accounts(
            rules["employee_rate"] * pay[year] * wages,
            state * employees_part,
            parts @ payments.earnings_related,
            employees_part,
        )
        national = Accounts(
            rules["national"] * paying[year] * wages,
            state * national_part + exempt,
            np.zeros_like(basic),
            national_part + exempt,
        )
        return employees, national

    def present_value(self, flows: Floats) -> float:
        return float(flows[: self.steps] @ self.discounts[: self.steps])

    def run_off_value(self, flows: Floats) -> float:
        return float(flows[self.steps :] @ self.discounts[self.steps :])

    def yearly(self, flows: Floats) -> Floats:
        return by_year(flows[: self.steps], self.steps_per_year)

    def reserves(self, accounts: Accounts, opening: float) -> Floats:
        """The reserves at each year's end. Below zero they cost the yield that they would earn."""
        spent = np.cumsum(self.yearly(accounts.net_outgo * self.discounts))
        return (opening - spent) * self.economy.yields.at(np.arange(1.0, self.years + 1))

    @cached_property
    def _cohorts(self) -> dict[Sex, tuple[Cohorts, Floats]]:
        return {
            sex: pensioner_cohorts(self.mortality[sex], population, self.years, self.steps_per_year)
            for sex, population in self.populations.items()
        }

    @cached_property
    def _indexes(self) -> list[Floats]:
        slide = slide_rates(np.sum(list(vars(self.insured).values()), axis=(0, 2)))
        entry_times = self._cohorts["male"][0].entry_times
        return [
            Indexation.under(self.economy, slide, years).of_cohorts(entry_times, self.middles)
            for years in (self.basic_slide, self.earnings_related_slide)
        ]


@dataclass(frozen=True)
class Comparison:
    """A shift of claim ages against nobody deferring, for the employees' scheme."""

    finance: JapanFinance
    shift: Shift

    @cached_property
    def payments(self) -> Payments:
        return self.finance.payments(self.shift)

    @cached_property
    def baseline(self) -> Accounts:
        return self.finance.accounts(self.finance.payments(NOBODY_DEFERS), 0.0)[0]

    def added_debt(self, increment: float) -> tuple[float, float]:
        """The present value of what the shift costs: within the projection, and after it."""
        extra = (
            self.finance.accounts(self.payments, increment)[0].net_outgo - self.baseline.net_outgo
        )
        return self.finance.present_value(extra), self.finance.run_off_value(extra)

    def level_increment(self, *, with_run_off: bool) -> float | None:
        """The increment rate at which the shift adds no debt, or None if nobody defers.

        Added debt is affine in the rate, so two values give its zero.
        """
        at_0, at_1 = (
            within + with_run_off * after for within, after in map(self.added_debt, (0.0, 1.0))
        )
        return at_0 / (at_0 - at_1) if at_1 > at_0 else None
