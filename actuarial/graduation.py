"""A smooth mortality surface, fitted to one year's life table and a projection of it.

ln μ(x, t) = base(x) + change(x, t), where μ is the force of mortality and both terms are linear
between knots. The projection supplies only the change, so it may be for a similar population.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.life_table import Mortality

_BASE_KNOTS = [0, 1, 4, 10, 15, 19, 25, *range(35, 111, 5)]
_CHANGE_KNOTS = [0, 30, 50, 65, 75, 85, 95]
_YEARS_AHEAD = [0, 3, 8, 15, 25, 40, 60]
_MOST_YEARS_AHEAD = 80


@dataclass(frozen=True)
class Surface:
    """`base` is by `base_ages`; `changes` is `[year, change age]`, zero in the first year."""

    base_ages: Floats
    base: Floats
    years: Floats
    change_ages: Floats
    changes: Floats

    @classmethod
    def from_mapping(cls, fields: Mapping[str, Any]) -> Self:
        return cls(**{name: np.array(value, dtype=np.float64) for name, value in fields.items()})

    def mortality(self) -> Mortality:
        ages = np.arange(self.base_ages[-1] + 1)
        years = np.arange(self.years[0], self.years[-1] + 1)
        change = hats(years, self.years) @ self.changes @ hats(ages, self.change_ages).T
        forces = np.exp(np.interp(ages, self.base_ages, self.base) + change)
        return Mortality(0, tuple(-np.expm1(-forces)), int(years[0]))


def fit_surface(deaths: Floats, projection: Floats, first_year: int) -> Surface:
    """From death probabilities from age 0, and `projection[year, age]` from the same year.

    Ages weigh as their deaths do, so the fit is closest where life expectancy depends on it.
    """
    weights = np.sqrt(np.cumprod(np.append(1.0, 1 - deaths[:-1])) * deaths)
    ages, base_ages = np.arange(float(len(deaths))), _knots(_BASE_KNOTS, len(deaths) - 1)
    base = regress(hats(ages, base_ages), _log_forces(deaths), weights)

    shared = min(len(deaths), projection.shape[1])
    projected = _log_forces(projection[: _MOST_YEARS_AHEAD + 1, :shared])
    change_ages = _knots(_CHANGE_KNOTS, shared - 1)
    by_year = regress(
        hats(ages[:shared], change_ages), (projected - projected[0]).T, weights[:shared]
    )
    ahead = _knots(_YEARS_AHEAD, len(projected) - 1)
    later = hats(np.arange(float(len(projected))), ahead)[:, 1:]
    changes = regress(later, by_year.T, np.ones(len(projected)))
    changes = np.vstack([np.zeros(len(change_ages)), changes])
    return Surface(base_ages, base, first_year + ahead, change_ages, changes)


def _log_forces(death_probabilities: Floats) -> Floats:
    return np.asarray(np.log(-np.log1p(-death_probabilities)))


def _knots(wanted: list[int], last: int) -> Floats:
    return np.array([*(knot for knot in wanted if knot < last - 2), last], dtype=np.float64)


def hats(points: Floats | Integers, knots: Floats) -> Floats:
    """`[point, knot]`: multiplied by the values at the knots, it interpolates between them."""
    return np.column_stack([np.interp(points, knots, unit) for unit in np.eye(len(knots))])


def regress(design: Floats, targets: Floats, weights: Floats) -> Floats:
    solution = np.linalg.lstsq(design * weights[:, None], (targets.T * weights).T)[0]
    return np.asarray(solution, dtype=np.float64)
