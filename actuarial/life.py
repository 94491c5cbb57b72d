"""One person's future lifetime, and the lifetimes of a couple."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from actuarial.arrays import Floats
from actuarial.life_table import Tail, with_tail


@dataclass(frozen=True)
class Life:
    """`alive[k]` is the chance of living `knots[k]` more years: 1 at first and 0 at last.

    Survival is linear between the knots, which are today and each later birthday, so deaths are
    spread evenly over each year of age.
    """

    knots: Floats
    alive: Floats

    @classmethod
    def aged(
        cls, age: float, death_probabilities: Floats, first_age: int, tail: Tail = "gompertz"
    ) -> Self:
        deaths = with_tail(death_probabilities, first_age, tail)
        if not first_age <= age < first_age + len(deaths):
            raise ValueError(f"the table has nobody alive at age {age:g}")
        deaths = deaths[int(age) - first_age :]
        birthdays = np.arange(1.0, len(deaths) + 1) - age % 1
        alive = np.cumprod(1 - deaths) / (1 - age % 1 * deaths[0])
        return cls(np.append(0.0, birthdays), np.append(1.0, alive))

    @property
    def span(self) -> float:
        """The years after which nobody is left."""
        return float(self.knots[-1])

    def survival(self, years: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(years), self.knots, self.alive))

    def death_density(self, years: Floats) -> Floats:
        """Minus the slope of survival, just after each of `years`."""
        slopes = np.append(-np.diff(self.alive) / np.diff(self.knots), 0.0)
        return np.asarray(slopes[np.searchsorted(self.knots, years, side="right") - 1])

    def expectancy(self) -> float:
        return float(np.trapezoid(self.alive, self.knots))

    def after(self, years: float) -> Self:
        """The same person, given that they live `years` more years."""
        if (reached := self.survival(years)) == 0:
            raise ValueError(f"nobody lives {years:g} more years")
        later = self.knots > years
        return type(self)(
            np.append(0.0, self.knots[later] - years), np.append(1.0, self.alive[later] / reached)
        )


@dataclass(frozen=True)
class Lives:
    """Who draws a pension: a person, and perhaps a partner who keeps `survivor_share` of it.

    The two die independently of each other.
    """

    person: Life
    partner: Life | None = None
    survivor_share: float = 1.0

    @property
    def knots(self) -> Floats:
        if self.partner is None:
            return self.person.knots
        return np.union1d(self.person.knots, self.partner.knots)

    def both_alive(self, years: ArrayLike) -> Floats:
        own = self.person.survival(years)
        return own if self.partner is None else own * self.partner.survival(years)

    def share_paid(self, years: ArrayLike) -> Floats:
        """The expected share of the pension in payment; at a share of 1, the last survivor's."""
        own = self.person.survival(years)
        if self.partner is None:
            return own
        return own + self.survivor_share * (1 - own) * self.partner.survival(years)
