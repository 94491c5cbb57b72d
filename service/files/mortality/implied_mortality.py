"""The smoothest death probabilities that give back rounded life expectancies.

With deaths spread evenly over each year, q(x) = 1 − (e(x) − ½) / (e(x + 1) + ½). Rounding e to a
tenth swamps q at all but old ages, so log q is graduated instead (Whittaker-Henderson), with more
weight on each e(x) until all are within their rounding.
"""

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.life_table import OLDEST_AGE
from service.core.errors import UnreadableError
from service.files.by_age.curves import Curve
from service.files.mortality.probabilities import check_single_ages

_FEWEST_AGES = 5
_MOST_STEPS = 150
_FREE_STEPS = 8
# The usual size of a second difference of log q.
_ROUGHNESS = 0.03


def implied_probabilities(curves: list[Curve]) -> list[Floats]:
    """Each runs on at its last rate to the oldest age, so that the last e(x) holds too."""
    for curve in curves:
        _check(curve, curves[0])
    published = np.array([curve.values for curve in curves])
    ages = curves[0].ages[0].first + np.arange(published.shape[1])
    decimals = next(
        (n for n in (0, 1, 2) if np.allclose(published, published.round(n), 0, 1e-9)), 3
    )
    rounding = 0.5 * 10.0**-decimals
    deaths = _graduate(published, ages, rounding)
    misses = np.abs(_expectancies(deaths, ages) - published)
    if not misses.max() <= rounding:
        row, index = np.unravel_index(np.nan_to_num(misses, nan=np.inf).argmax(), misses.shape)
        raise UnreadableError(
            f"{curves[row].value_at(int(index))} is {published[row, index]:g}, which no death "
            "rates can give beside its neighbours"
        )
    return list(np.pad(deaths, ((0, 0), (0, max(OLDEST_AGE - 1 - ages[-1], 0))), mode="edge"))


def _check(curve: Curve, first: Curve) -> None:
    check_single_ages(curve)
    if curve.ages != first.ages or len(curve.ages) < _FEWEST_AGES:
        raise UnreadableError(
            f"{curve.place(0)}: life expectancies need the same ages throughout, at least "
            f"{_FEWEST_AGES} of them"
        )
    if (wrong := np.flatnonzero(~((curve.values > 0.5) & (curve.values < OLDEST_AGE)))).size:
        raise UnreadableError(f"{curve.value_at(wrong[0])} is missing or is no life expectancy")
    if curve.values[-1] > 6:
        raise UnreadableError(
            f"{curve.value_at(len(curve.ages) - 1)} is the last, but life expectancies must run "
            "to about age 90 to give death rates"
        )


def _expectancies(deaths: Floats, ages: Integers) -> Floats:
    """By `[curve, age]`, with the last rate held to the oldest age."""
    years = np.empty_like(deaths)
    last, held = deaths[:, -1], max(OLDEST_AGE - ages[-1], 1)
    years[:, -1] = 0.5 + (1 - last) * (1 - (1 - last) ** held) / last
    for age in range(deaths.shape[1] - 2, -1, -1):
        years[:, age] = 0.5 + (1 - deaths[:, age]) * (years[:, age + 1] + 0.5)
    return years


def _graduate(published: Floats, ages: Integers, rounding: float) -> Floats:
    # Smoothness is measured against the usual shape: infancy, a floor, and Gompertz's rise.
    shape = np.log(4e-3 * (ages == 0) + 4e-4 * 0.6**ages + 8e-5 + 2e-5 * np.exp(0.098 * ages))
    logs = np.tile(np.minimum(shape, -0.7), (len(published), 1))
    stiffness = np.where(ages[:-2] == 0, 0.05, 1.0) / _ROUGHNESS
    weights = np.full(published.shape, 3 / rounding**2)
    active = np.arange(len(published))
    for step in range(_MOST_STEPS):
        deaths = np.exp(logs[active])
        years = _expectancies(deaths, ages)
        misses = years - published[active]
        if step >= _FREE_STEPS:
            weights[active] *= np.where(np.abs(misses) > 0.96 * rounding, 1.6, 1.0)
            unsettled = np.abs(misses).max(axis=1) > 0.995 * rounding
            active, deaths, years, misses = (a[unsettled] for a in (active, deaths, years, misses))
            if not active.size:
                break
        bends = stiffness * np.diff(logs[active] - shape, 2)
        try:
            change = _newton_step(deaths, years, misses, weights[active], bends, stiffness)
        except np.linalg.LinAlgError:
            break
        logs[active] = np.clip(logs[active] + np.clip(change, -1, 1), -14, -1e-3)
    return np.asarray(np.exp(logs))


def _newton_step(
    deaths: Floats, years: Floats, misses: Floats, weights: Floats, bends: Floats, stiffness: Floats
) -> Floats:
    """The change in log q. It is solved for in terms of e, where the equations are banded."""
    from scipy.linalg import solveh_banded

    # Slopes of log q(x) in e(x) and in e(x + 1).
    own = np.column_stack([-1 / (deaths[:, :-1] * (years[:, 1:] + 0.5)), -deaths[:, -1]])
    onward = -own * (1 - deaths)
    onward[:, -1] = 0
    slopes = [
        stiffness * own[:, :-2],
        stiffness * (onward[:, :-2] - 2 * own[:, 1:-1]),
        stiffness * (own[:, 2:] - 2 * onward[:, 1:-1]),
        stiffness * onward[:, 2:],
    ]
    count, size = years.shape
    bands, pull = np.zeros((4, count, size + 1)), np.zeros((count, size + 1))
    bands[0, :, :size], bands[0, :, size], pull[:, :size] = weights, 1, -weights * misses
    for first, slope in enumerate(slopes):
        pull[:, first : first + size - 2] -= slope * bends
        for offset, other in enumerate(slopes[first:]):
            bands[offset, :, first : first + size - 2] += slope * other
    moved = solveh_banded(bands.reshape(4, -1), pull.ravel(), lower=True).reshape(count, -1)
    return np.asarray(own * moved[:, :-1] + onward * moved[:, 1:])
