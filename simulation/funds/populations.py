"""People by single age and calendar year, from a table of them or from our own fit to one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.graduation import hats, regress
from actuarial.lee_carter import SEXES, Sex
from actuarial.parameter_files import read_parameters

BUILT_IN_POPULATIONS = ("japan", "uk")
_BIRTH_YEARS_APART = 3


@dataclass(frozen=True)
class Population:
    """One sex's `people[year, age]`, in the middle of each year."""

    first_year: int
    first_age: int
    people: Floats

    @classmethod
    def from_groups(
        cls, years: Sequence[int], ages: Sequence[int], last_width: int, counts: Floats
    ) -> Self:
        """A group is spread evenly over its ages, and missing years are interpolated."""
        widths = np.diff([*ages, ages[-1] + last_width])
        single = np.repeat(counts / widths, widths, axis=1)
        every_year = np.arange(years[0], years[-1] + 1.0)
        return cls(years[0], ages[0], hats(every_year, np.array(years, dtype=np.float64)) @ single)

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.people) - 1

    @property
    def last_age(self) -> int:
        return self.first_age + int(self.people.shape[1]) - 1

    def at(self, ages: Integers, years: Integers) -> Floats:
        return self.people[years - self.first_year, ages - self.first_age]

    def preceded_by(self, other: "Population") -> "Population":
        """With `other`'s figures for the years before its own first, at the ages that both have."""
        ages = np.arange(
            max(self.first_age, other.first_age), min(self.last_age, other.last_age) + 1
        )
        earlier = other.at(ages, np.arange(other.first_year, self.first_year)[:, None])
        own = self.people[:, ages - self.first_age]
        return Population(other.first_year, int(ages[0]), np.vstack([earlier, own]))


@dataclass(frozen=True)
class PopulationFit:
    """ln people = size(year of birth) + by_age(age, year), each linear between its knots."""

    birth_years: Floats
    sizes: Floats
    years: Floats
    ages: Floats
    by_age: Floats

    @classmethod
    def to(cls, population: Population, ages: Floats, years: Floats) -> Self:
        """Fit a population within these knots. Large cohorts weigh most, so that totals agree."""
        grid_years, grid_ages = (axis.ravel() for axis in np.meshgrid(_span(years), _span(ages)))
        people, births = population.at(grid_ages, grid_years), grid_years - grid_ages
        knots = np.arange(births.min(), births.max() + _BIRTH_YEARS_APART, _BIRTH_YEARS_APART * 1.0)
        both = hats(grid_years, years)[:, :, None] * hats(grid_ages, ages)[:, None, :]
        design = np.column_stack([hats(births, knots), both.reshape(len(people), -1)])
        fitted = regress(design, np.log(people), np.sqrt(people))
        return cls(
            knots, fitted[: len(knots)], years, ages, fitted[len(knots) :].reshape(len(years), -1)
        )

    def population(self) -> Population:
        years, ages = _span(self.years), _span(self.ages)
        by_age = hats(years, self.years) @ self.by_age @ hats(ages, self.ages).T
        sizes = np.interp(years[:, None] - ages, self.birth_years, self.sizes)
        return Population(int(years[0]), int(ages[0]), np.exp(sizes + by_age))


def _span(knots: Floats) -> Integers:
    return np.arange(int(knots[0]), int(knots[-1]) + 1)


@cache
def built_in_population(name: str) -> Mapping[Sex, Population]:
    fitted = read_parameters("fitted", "simulation.funds")["population"][name]
    return {
        sex: PopulationFit(
            **{key: np.array(value) for key, value in fitted[sex].items()}
        ).population()
        for sex in SEXES
    }
