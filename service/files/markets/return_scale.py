"""Whether returns are decimals or per cent, and whether they are returns at all."""

import numpy as np

from actuarial.arrays import Flags, Floats
from service.core.errors import UnreadableError
from service.files.cells.cell_numbers import Numbers
from service.files.markets.period_tables import PeriodTable

# No asset gains a quarter in every period.
_ALWAYS_GAINING = 0.25
_HIGHEST_RETURN = 10
# The largest typical size of returns in decimals, in yearly rows and in any others.
_TYPICAL_YEARLY, _TYPICAL_SHORTER = 0.25, 0.08
_NOT_RETURNS = (
    "the column looks like prices or growth factors; a return is the change over the period, "
    "such as 0.05 or 5%"
)


def return_scale(
    table: PeriodTable,
    numbers: Numbers,
    given: float | None,
    per_year: int | None,
    notes: list[str],
) -> float:
    values = numbers.values
    stated = table.stated_scale(numbers, given, tiny=1)
    _refuse_prices(table, values.min(axis=0) > _ALWAYS_GAINING * (stated or 100), values)
    per = stated or _inferred(table, values, per_year, notes)
    _refuse_prices(table, values.min(axis=0) > _ALWAYS_GAINING * per, values)
    if (wrong := np.flatnonzero((values < -per) | (values > _HIGHEST_RETURN * per))).size:
        raise UnreadableError(
            f"{table.where(wrong[0])} comes to {values.flat[wrong[0]] / per:.0%}, which is no "
            "return; mend it" + (", or give per=100 for per cent" if per == 1 else "")
        )
    return per


def _refuse_prices(table: PeriodTable, suspects: Flags, values: Floats) -> None:
    if suspects.any():
        column = int(suspects.argmax())
        raise UnreadableError(f"{table.where(column)} is {values[0, column]:g}, and {_NOT_RETURNS}")


def _inferred(table: PeriodTable, values: Floats, per_year: int | None, notes: list[str]) -> float:
    sizes, losing = np.abs(values), values.min(axis=0) < 0
    typical = np.median(sizes, axis=0)
    usual = _TYPICAL_YEARLY if per_year in (1, None) else _TYPICAL_SHORTER
    # Something must lose money now and then, or these could be interest rates in per cent.
    if sizes.max() < 1 and losing.any() and typical.max() <= usual:
        notes.append("The file gives no unit; from their size, the returns are decimals.")
        return 1
    # Each column must look like per cent: neither decimals beside them, nor a low price.
    steady = ~losing & (values.min(axis=0) > 0.5 * values.max(axis=0)) & (typical > 0.8)
    if values.min() < -1 and (typical[losing] > usual).all() and not steady.any():
        notes.append("The file gives no unit; from their size, the returns are per cent.")
        return 100
    if steady.all():
        raise UnreadableError(
            f"{table.where(0)} is {values[0, 0]:g}, and {_NOT_RETURNS}; if it is per cent, "
            "give per=100"
        )
    flat = int(sizes.argmax())
    raise UnreadableError(
        f"{table.where(flat)} is {values.flat[flat]:g}, and the table could be in per cent or in "
        "decimals; give per=100 or per=1"
    )
