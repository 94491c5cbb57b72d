"""From a mortality database's file to Lee-Carter parameters that a scenario accepts."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from actuarial.arrays import Floats, Integers
from actuarial.lee_carter import SEXES
from actuarial.lee_carter_fit import LeeCarterFit, fit_lee_carter
from service.core.errors import UnreadableError, validate
from service.fits.mortality_database import DeathRates
from service.fits.rounding import rounded
from service.scenario.mortality import LeeCarterInput

# Each trend curve has three parameters.
FEWEST_YEARS = 5
_SOUND_LAST_AGE, _RETIREMENT_AGE, _NOTABLE_YEARS = 90, 65, 1.0


def fit_death_rates(
    rates: DeathRates,
    ages: range,
    first_year: int | None,
    last_year: int | None,
    excluded: Sequence[int],
    *,
    random_walk: bool = False,
) -> LeeCarterInput:
    """Years default to the file's own first and last."""
    held = rates.years
    first_year = held[0] if first_year is None else first_year
    last_year = held[-1] if last_year is None else last_year
    for year in (first_year, last_year, *excluded):
        if not held[0] <= year <= held[-1]:
            raise UnreadableError(f"the file runs from {held[0]} to {held[-1]}, without {year}")
    years = [year for year in range(first_year, last_year + 1) if year not in excluded]
    if len(years) < FEWEST_YEARS or len(ages) < 2:
        raise UnreadableError(f"a fit needs at least {FEWEST_YEARS} years and 2 ages")

    span = f"ages {ages[0]}-{ages[-1]}, years {first_year}-{last_year}"
    without = f" without {', '.join(map(str, sorted(excluded)))}" if excluded else ""
    fitted: dict[str, Any] = {"source": f"Fitted to: {rates.title[:200]}; {span}{without}"[:500]}
    notes = list(rates.history.notes)
    if ages[-1] < _SOUND_LAST_AGE:
        notes.append(
            f"Mortality past {ages[-1]} will be extrapolated, which can make lives years too long. "
            f"Fit up to at least {_SOUND_LAST_AGE}."
        )
    for sex in SEXES:
        held_sex = sex if sex in rates.sexes else "unisex"
        if held_sex in rates.sexes:
            observed = rates.positive(held_sex, ages, years)
            try:
                fit = fit_lee_carter(observed, ages[0], np.array(years), random_walk=random_walk)
            except ValueError as error:
                raise UnreadableError(str(error)) from None
            fitted[sex] = _fields(fit)
            notes += _misfit(
                fit,
                sex,
                np.array(ages),
                years[-1],
                rates.positive(held_sex, ages, years[-1:]).ravel(),
            )
    return validate(LeeCarterInput, fitted | {"notes": notes})


def _misfit(fit: LeeCarterFit, sex: str, ages: Integers, year: int, observed: Floats) -> list[str]:
    """A trend that has left the data by its last year will misjudge the years after."""
    old = ages >= _RETIREMENT_AGE
    fitted = fit.model.death_rates(ages, np.full(len(ages), year))
    gap = np.exp(-np.cumsum(fitted[old])).sum() - np.exp(-np.cumsum(observed[old])).sum()
    note = (
        f"In {year} the {sex} fit's life expectancy at {_RETIREMENT_AGE} is {gap:+.1f} years from "
        "the file's. Try a later first_year, or the other trend."
    )
    return [note] if abs(gap) > _NOTABLE_YEARS else []


def _fields(fit: LeeCarterFit) -> Any:
    fields = asdict(fit)
    fields |= fields.pop("model")
    if "drift" in (trend := fields["trend"]):
        fields["trend"] = {"origin_year": trend.pop("origin_year"), "random_walk": trend}
    return rounded(fields)
