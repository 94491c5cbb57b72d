"""A history's columns as checked yearly rates, with inflation worked out from any price level."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from actuarial.arrays import Flags, Floats
from service.core.errors import UnreadableError
from service.files.cells.cell_numbers import Numbers, Size, read_numbers
from service.files.cells.sheets import cell_at, quoted, text_of
from service.files.markets.calendar_years import Calendar
from service.files.markets.history_levels import holds_price_levels, refuse_levels
from service.files.markets.history_scale import Rates, history_scales
from service.files.markets.period_tables import PeriodTable
from service.files.options import ReadOptions

# Far above Hungary's inflation of 1946, and far enough below overflow to take means.
_HIGHEST_RATE = 1e100
_HIGH_MONTHLY_RATE = 0.01


@dataclass(frozen=True)
class Series:
    """`rates` are decimals by calendar year. `per` is None if they come from a price level."""

    heading: str
    per: float | None
    rates: Floats


def read_series(
    table: PeriodTable,
    columns: Mapping[str, int],
    certain: Collection[str],
    calendar: Calendar,
    options: ReadOptions,
    notes: list[str],
) -> dict[str, Series]:
    """Each asset in `columns`, and inflation. What the `certain` ones hold is not doubted."""
    tables = {series: replace(table, columns=[place]) for series, place in columns.items()}
    numbers = {series: _numbers(own, series, options) for series, own in tables.items()}
    if "prices" in tables and "prices" not in certain:
        heading, read = tables["prices"].names[0], numbers["prices"]
        if read.signed or not holds_price_levels(heading, _known(read.values)):
            tables["inflation"], numbers["inflation"] = tables.pop("prices"), numbers.pop("prices")
            notes.append(f"From its values, {quoted(heading)} is a rate and not a price level.")
    rates = [
        Rates(series, tables[series].names[0], _known(read.values), read.signed, calendar.per_year)
        for series, read in numbers.items()
        if series != "prices"
    ]
    for column in rates:
        # An index is known as one before the scale is, and would only confuse that.
        if column.series not in certain:
            refuse_levels(column, options.per or 100)
    scales = history_scales(rates, options.per, table.titled_scale(), notes)
    found = {}
    for column in rates:
        series, per = column.series, scales[column.series]
        if series not in certain:
            refuse_levels(column, per)
        _check_losses(tables[series], numbers[series].values, per, series)
        _note_yearly_rates(column, per, notes)
        found[series] = Series(column.heading, per, calendar.spread(numbers[series].values / per))
    if "prices" in tables:
        rises = _rises(tables["prices"], numbers["prices"].values, calendar)
        found["inflation"] = Series(tables["prices"].names[0], None, rises)
    return {name: _by_year(series, calendar) for name, series in found.items()}


def _numbers(table: PeriodTable, series: str, options: ReadOptions) -> Numbers:
    """Each column is read alone, as one may have % signs where another has none."""
    cells = [cell_at(table.sheet.rows[index], table.columns[0]) for index in table.rows]
    # Only a price level can be above a thousand and have a comma for it.
    may_be_grouped = series == "prices" and any("," in text_of(cell) for cell in cells)
    size: Size = "rates" if may_be_grouped else "small"
    return read_numbers(cells, table.where, options.decimal, size, table.sheet.separator)


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _refuse_first(table: PeriodTable, values: Floats, wrong: Flags, cause: str) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise UnreadableError(f"{table.where(row)} is {values[row]:g}, {cause}")


def _check_losses(table: PeriodTable, values: Floats, per: float, series: str) -> None:
    advice = "mend it" + ", or give per=100 for per cent" * (per == 1)
    _refuse_first(table, values, values < -per, f"which is below -100%; {advice}")
    if series == "inflation":
        _refuse_first(table, values, values == -per, f"which leaves no prices at all; {advice}")


def _note_yearly_rates(column: Rates, per: float, notes: list[str]) -> None:
    """Monthly tables often quote interest and inflation at a yearly rate."""
    usual = float(np.median(column.values)) / per if column.is_steady and column.values.size else 0
    if column.per_year == 12 and usual > _HIGH_MONTHLY_RATE:
        notes.append(
            f"{quoted(column.heading)} was taken as {usual:.1%} in a usual month. If it is a "
            "yearly rate, the history is wrong: give each month's own change."
        )


def _rises(table: PeriodTable, levels: Floats, calendar: Calendar) -> Floats:
    """The rise in prices over each period, from its own level and the one before."""
    _refuse_first(table, levels, levels <= 0, "but a price level is above zero")
    spread = calendar.spread(levels)
    with np.errstate(over="ignore"):
        rises = np.append(np.nan, spread[1:] / spread[:-1] - 1)
    cause = "less than half of the level before it; mend it, or put the index on one base"
    _refuse_first(table, levels, rises[calendar.slots] < -0.5, cause)
    return rises


def _by_year(series: Series, calendar: Calendar) -> Series:
    with np.errstate(over="ignore", invalid="ignore"):
        rates = calendar.compounded(series.rates)
    if (wrong := np.flatnonzero(rates > _HIGHEST_RATE)).size:
        year = calendar.first_year + wrong[0]
        raise UnreadableError(f"{quoted(series.heading)} rises too far in {year} to work with")
    return replace(series, rates=rates)
