"""Rates that their publishers give half a year off, moved to exact ages."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from service.core.errors import UnreadableError
from service.files.by_age.curves import Curve
from service.files.cells.labels import BIRTH, Period
from service.files.mortality.mortality_curves import MortalityCurves
from service.files.mortality.probabilities import check_single_ages, death_probabilities

_MHLW_AVERAGED_AGES = 105
_ONS_NOTE = (
    "The rates run from mid-year to mid-year by age last birthday, so they were shifted half a "
    "year to exact ages and calendar years: each is the geometric mean of the two that a cohort "
    "meets."
)
_MHLW_NOTE = (
    "Each rate is the mean of those at its age and the age before, so they were shifted half a "
    "year to exact ages by undoing that mean. The first block was taken as men, the second as "
    "women."
)


def at_exact_ages(read: MortalityCurves) -> MortalityCurves:
    if read.layout == "mhlw_projection":
        curves = [_unaveraged(curve) for curve in read.curves]
        return replace(read, curves=curves, notes=[*read.notes, _MHLW_NOTE])
    if read.layout == "ons_projection":
        sexes = groupby(read.curves, key=lambda curve: curve.sex)
        curves = [curve for _, years in sexes for curve in _along_cohorts(list(years))]
        return replace(read, curves=curves, notes=[*read.notes, _ONS_NOTE])
    for curve in read.curves:
        if curve.ages[0] == BIRTH:
            raise UnreadableError(f"{curve.place(0)}: age 'Birth' is not a whole age; write 0")
    return read


def _unaveraged(curve: Curve) -> Curve:
    """The first column is q(0) itself, so q(x) = 2 c(x) − q(x − 1) recovers the rest."""
    death_probabilities(curve, "qx", [])
    means = curve.values[:_MHLW_AVERAGED_AGES]
    signs = (-1.0) ** np.arange(len(means))
    exact = signs * (2 * np.cumsum(signs * means) - means[0])
    # One changed figure would echo through every later age as a zigzag.
    rough = np.abs(exact[:-1] - (means[:-1] + means[1:]) / 2) > 0.2 * means[1:] + 3e-5
    if (wrong := np.flatnonzero(rough[3:]) + 3).size:
        raise UnreadableError(
            f"{curve.value_at(wrong[0])} is not the mean of two ages' rates, as the MHLW's are"
        )
    return replace(curve, values=np.append(exact, curve.values[len(means) :]))


def _along_cohorts(years: list[Curve]) -> list[Curve]:
    """Calendar year t takes age x − 1 from the year to mid-t, and age x from the year after."""
    for curve in years:
        check_single_ages(curve)
        if curve.ages != years[0].ages or len(curve.ages) < 2:
            raise UnreadableError(f"{curve.place(0)}: each year needs the same ages, two or more")
        start = int(curve.ages[0] == BIRTH)
        rows = {name: getattr(curve, name)[start:] for name in ("ages", "values", "lines")}
        death_probabilities(replace(curve, **rows), "qx", [])
    shifted = []
    for number, curve in enumerate(years):
        year = curve.year or 0
        follows = number > 0 and years[number - 1].year == year - 1
        before = years[number - follows].values
        values = np.sqrt(np.abs(before[:-1] * curve.values[1:]))
        if curve.ages[0] == BIRTH:
            # The Birth row covers the first half year of life on average, and may be left blank.
            births = (before[0], *(later.values[0] for later in years[number : number + 2]))
            newborn = next((birth for birth in births if not np.isnan(birth)), np.nan)
            values[0] = 1 - (1 - newborn) * np.sqrt(1 - curve.values[1])
        ages, lines, period = curve.ages[1:], curve.lines[1:], Period(year, year)
        shifted.append(replace(curve, ages=ages, lines=lines, values=values, period=period))
    return shifted
