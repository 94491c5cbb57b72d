"""From a mortality database's file to Lee-Carter parameters that a scenario accepts."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from actuarial.lee_carter import SEXES
from actuarial.lee_carter_fit import LeeCarterFit, fit_lee_carter
from service.errors import UnreadableError, validate
from service.models.mortality import LeeCarterInput
from service.mortality_database import DeathRates

# Each trend curve has three parameters.
FEWEST_YEARS = 5
_DIGITS = 7


def fit_death_rates(
    rates: DeathRates,
    ages: range,
    first_year: int | None,
    last_year: int | None,
    excluded: Sequence[int],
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
        try:
            fit = fit_lee_carter(rates.positive(sex, ages, years), ages[0], np.array(years))
        except ValueError as error:
            raise UnreadableError(str(error)) from None
        fitted[sex] = _fields(fit)
    return validate(LeeCarterInput, fitted)


def _fields(fit: LeeCarterFit) -> Any:
    return _rounded(asdict(fit.model) | {"explained_variance": fit.explained_variance})


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _rounded(item) for name, item in value.items()}
    if isinstance(value, np.ndarray):
        return [_rounded(item) for item in value.tolist()]
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value
