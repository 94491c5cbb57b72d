"""The UK State Pension's age and deferral rules, whose sources are in the parameter file."""

from calendar import monthrange
from datetime import date, timedelta
from typing import Literal

import numpy as np

from actuarial.lee_carter import Sex
from actuarial.parameter_files import read_parameters

Scheme = Literal["old", "new"]

RULES = read_parameters("uk-state-pension")
WEEKS_A_YEAR = 52


def pension_date(birth_date: date, sex: Sex) -> date:
    band = next(
        band
        for band in reversed(RULES["pension_age"])
        if birth_date >= band["born_from"] and band.get("sex", sex) == sex
    )
    months: int = band.get("step_months", 0) * whole_months(band["born_from"], birth_date)
    if "date" in band:
        return months_after(band["date"], months)
    return months_after(birth_date, 12 * band["age_years"] + band.get("age_months", 0) + months)


def scheme_for(pension_date: date) -> Scheme:
    return "new" if pension_date >= RULES["new_scheme_from"] else "old"


def increment(scheme: Scheme, weeks: int) -> float:
    """Extra pension as a share of the pension due at the claim."""
    weeks_per_percent: int = RULES[scheme]["weeks_per_percent"]
    return weeks / weeks_per_percent / 100 if weeks >= weeks_per_percent else 0.0


def has_lump_sum(scheme: Scheme, weeks: int) -> bool:
    return scheme == "old" and weeks >= RULES["lump_sum"]["fewest_weeks"]


def pension_forgone(weekly_pension: float, weeks: int, growth: float, interest: float) -> float:
    """The weeks' pension with interest, if it rose yearly by `growth` to end at its given rate."""
    weeks_before = np.arange(weeks)
    amounts = weekly_pension / (1 + growth) ** (weeks_before // WEEKS_A_YEAR)
    return float(np.sum(amounts * (1 + interest) ** ((weeks_before + 1) / WEEKS_A_YEAR)))


def lump_sum(weekly_pension: float, weeks: int, growth: float, bank_rate: float) -> float:
    interest = bank_rate + RULES["lump_sum"]["margin_over_bank_rate"]
    return pension_forgone(weekly_pension, weeks, growth, interest)


def months_after(start: date, months: int) -> date:
    """A day that the month lacks becomes its last, but 29 February's anniversary is 1 March."""
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    day = min(start.day, monthrange(year, month + 1)[1])
    return date(year, month + 1, day) + timedelta(days=start.month == 2 and day < start.day)


def whole_months(start: date, end: date) -> int:
    months = 12 * (end.year - start.year) + end.month - start.month
    return months - (months_after(start, months) > end)
