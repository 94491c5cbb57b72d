"""Who is insured in Japan, by category, sex, age and year (Hibiki and Shibahara, section 3)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.lee_carter import Sex
from actuarial.parameter_files import Parameters, read_parameters
from simulation.funds.populations import Population

JAPAN = read_parameters("japan", "simulation.funds")
START_YEAR: int = JAPAN["start_year"]
# The year of the figures by age. Participation rises to them from the start, if it rises.
SURVEY_YEAR = 2022
AGES = np.arange(15, 70)
EARNS_BASIC = (JAPAN["basic_ages"][0] <= AGES) & (JAPAN["basic_ages"][1] > AGES)


@dataclass(frozen=True)
class SelfInsured:
    """How category 1, those who pay their own premiums, divides. The four shares sum to 1.

    The partly exempt pay half. Exempted premiums still earn half a pension, paid by the state.
    """

    paying: float
    partly_exempt: float
    exempt: float
    unpaid: float

    @property
    def premiums_paid(self) -> float:
        return self.paying + self.partly_exempt / 2

    @property
    def pension_from_the_state(self) -> float:
        return float(JAPAN["state_share"] * (self.exempt + self.partly_exempt / 2))


@dataclass(frozen=True)
class Categories:
    """The insured in Japan's categories 2, 3 and 1, as shares of the population or as people."""

    employees: Floats
    dependants: Floats
    self_insured: Floats


@dataclass(frozen=True)
class Participation:
    """Who is insured in which category.

    `fitted` has each sex's shares by age in the survey year, and their scale at the start.
    """

    fitted: Parameters
    rising: bool

    def shares(self, sex: Sex, years: Integers) -> Categories:
        """Each category's share of one sex in `years[..., age]`; before `START_YEAR`, as in it."""
        risen = self.rising * np.clip((years - START_YEAR) / (SURVEY_YEAR - START_YEAR), 0.0, 1.0)

        def share(name: str) -> Floats:
            scale = self.fitted["start_scale"][name]
            by_age = np.interp(AGES, self.fitted["ages"], self.fitted[sex][name])
            return np.asarray(by_age * (scale + (1 - scale) * risen))

        employees, dependants = share("employees"), share("dependants") * EARNS_BASIC
        return Categories(
            employees, dependants, np.maximum(1 - employees - dependants, 0) * EARNS_BASIC
        )

    def people(self, populations: Mapping[Sex, Population], years: Integers) -> Categories:
        """The number in each category by `[year, age]`, of both sexes together."""
        counts = [
            [
                share * population.at(AGES, years[:, None])
                for share in vars(self.shares(sex, years[:, None])).values()
            ]
            for sex, population in populations.items()
        ]
        return Categories(*np.sum(counts, axis=0))

    def careers(
        self, sex: Sex, pension_years: Integers, self_insured: SelfInsured
    ) -> tuple[Floats, Floats, Floats]:
        """For the average person reaching pension age in each year: years as an employee, and the
        shares of the full basic pension that premiums earned and that exemption did."""
        shares = self.shares(sex, pension_years[:, None] - JAPAN["pension_age"] + AGES)
        paid = (
            shares.employees + shares.dependants + self_insured.premiums_paid * shares.self_insured
        )
        exempt = self_insured.pension_from_the_state * shares.self_insured
        return (
            shares.employees.sum(axis=1),
            paid[:, EARNS_BASIC].mean(axis=1),
            exempt[:, EARNS_BASIC].mean(axis=1),
        )
