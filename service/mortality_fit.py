"""From a mortality database's file to Lee-Carter parameters that a scenario accepts."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from actuarial.lee_carter import SEXES
from actuarial.lee_carter_fit import LeeCarterFit, fit_lee_carter
from service.errors import UnreadableError, validate
from service.fits.rounding import rounded
from service.models.mortality import LeeCarterInput
from service.mortality_database import DeathRates

# Each trend curve has three parameters.
FEWEST_YEARS = 5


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
    for sex in SEXES:
        held_sex = sex if sex in rates.sexes else "unisex"
        if held_sex in rates.sexes:
            observed = rates.positive(held_sex, ages, years)
            try:
                fit = fit_lee_carter(observed, ages[0], np.array(years), random_walk=random_walk)
            except ValueError as error:
                raise UnreadableError(str(error)) from None
            fitted[sex] = _fields(fit)
    return validate(LeeCarterInput, fitted | {"notes": list(rates.history.notes)})


def _fields(fit: LeeCarterFit) -> Any:
    fields = asdict(fit)
    fields |= fields.pop("model")
    if "drift" in (trend := fields["trend"]):
        fields["trend"] = {"origin_year": trend.pop("origin_year"), "random_walk": trend}
    return rounded(fields)
