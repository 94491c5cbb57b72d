"""The dynamic Nelson-Siegel curve from a history of yields."""

import calendar
from typing import Any

import numpy as np

from actuarial.nelson_siegel_fit import (
    MOST_PERSISTENCE,
    SpotCurve,
    best_decay,
    fit_spot_curves,
    spot_rates,
)
from service.core.errors import InvalidInputError, UnreadableError, validate
from service.files.markets.yields import Yields, read_yields
from service.fits.options import NelsonSiegelOptions
from service.fits.rounding import rounded
from service.scenario.markets import YieldCurveInput
from service.tables.yield_history import rows_between

FACTORS = ("level", "slope", "curvature")
_FEWEST_YEARS, _SOUND_YEARS = 5, 20
_SOUND_MATURITY = 10
# One more than the factors.
_FEWEST_MATURITIES = 4


def fit_yield_curve(raw: bytes, options: NelsonSiegelOptions) -> YieldCurveInput:
    """Fit the dynamic Nelson-Siegel model to one curve a year from a file of yields.

    A scenario takes the answer, unchanged, as `markets.yield_curve`. It starts from the last curve.
    """
    read = read_yields(raw, options.reading())
    rows = _one_row_a_year(read, options)
    curves = [_spot_curve(read, row, options) for row in rows]
    fit = fit_spot_curves(curves, options.decay or best_decay(curves))
    model, notes = fit.model, list(read.notes)
    if len(rows) < _SOUND_YEARS:
        notes.append(f"{len(rows)} years are few for an AR(1), and understate its persistence.")
    lengths = zip(rows, curves, strict=True)
    if short := [read.dates[row].year for row, curve in lengths if curve[0][-1] < _SOUND_MATURITY]:
        notes.append(
            f"{len(short)} curves, the last in {short[-1]}, stop before {_SOUND_MATURITY} years. "
            "Their level is poorly known, which inflates the volatilities: try a later first_year."
        )
    fitted: dict[str, Any] = {"decay": model.decay}
    for place, name in enumerate(FACTORS):
        fitted[name] = {
            "start": model.start[place],
            "intercept": model.intercepts[place],
            "persistence": model.persistence[place],
            "volatility": model.volatilities[place],
        }
        if abs(model.persistence[place]) == MOST_PERSISTENCE:
            notes.append(f"The {name} does not settle, so its persistence was held at the limit.")
    fitted["fit"] = {
        "spot_rate_error": fit.spot_rate_error,
        "explained_variance": fit.explained_variance,
        "years": [
            {"date": read.dates[row]} | dict(zip(FACTORS, factors, strict=True))
            for row, factors in zip(rows, fit.factors, strict=True)
        ],
        "notes": notes,
    }
    try:
        return validate(YieldCurveInput, rounded(fitted))
    except InvalidInputError as error:
        cause = f"a scenario could not take this fit ({error.faults[0].field} is out of range)"
        raise UnreadableError(f"{cause}; try another decay, or other years") from None


def _one_row_a_year(read: Yields, options: NelsonSiegelOptions) -> list[int]:
    days = {read.dates[row]: row for row in rows_between(read, options)}
    month = options.month or (12 if any(day.month == 12 for day in days) else max(days).month)
    by_year = {day.year: row for day, row in days.items() if day.month == month}
    wanted = range(
        options.first_year or min(by_year, default=0),
        (options.last_year or max(by_year, default=-1)) + 1,
    )
    for year in wanted:
        if year not in by_year:
            raise UnreadableError(
                f"the file has no yields in {calendar.month_name[month]} {year}; "
                "give another month, first_year or last_year"
            )
    if len(wanted) < _FEWEST_YEARS:
        raise UnreadableError(
            f"a fit needs yields in {calendar.month_name[month]} of at least {_FEWEST_YEARS} years"
        )
    return [by_year[year] for year in wanted]


def _spot_curve(read: Yields, row: int, options: NelsonSiegelOptions) -> SpotCurve:
    day = read.dates[row]
    used = ~np.isnan(read.yields[row]) & (read.maturities <= options.longest_maturity)
    maturities, yields = read.maturities[used], read.yields[row, used]
    if len(maturities) < _FEWEST_MATURITIES or maturities[-1] < 2:
        raise UnreadableError(
            f"the curve of {day} needs {_FEWEST_MATURITIES} maturities within longest_maturity, "
            "one of them at least 2 years"
        )
    try:
        return spot_rates(maturities, yields) if options.rates == "par" else (maturities, yields)
    except ValueError as error:
        raise UnreadableError(f"on {day}, {error}") from None
