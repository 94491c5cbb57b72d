"""A table of asset returns: a column for each asset, and a row for each period."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from actuarial.arrays import Floats
from service.core.errors import UnreadableError
from service.files.cells.books import opened
from service.files.cells.cell_numbers import is_word, looks_numeric
from service.files.cells.dates import looks_like_date
from service.files.cells.labels import normal
from service.files.cells.sheets import column_letters, filled, quoted, text_of
from service.files.markets.period_tables import PeriodTable
from service.files.markets.return_headings import find_returns
from service.files.markets.return_scale import return_scale
from service.files.options import NO_OPTIONS, ReadOptions, listed

_SUMMARY = re.compile(r"total|sum|mean|average|median|min|max|std|stdev|volatility|平均|合計")
_UNIT = re.compile(r"\s*[(\[]?(?:in )?%[)\]]?$")
# The fewest and most days between rows, for each number of rows a year.
_GAPS = {1: (355, 376), 2: (175, 190), 4: (85, 97), 12: (25, 36), 52: (4, 10), 252: (1, 11)}


@dataclass(frozen=True)
class Returns:
    """`returns[period, asset]` as decimals, the oldest period first if the rows are dated."""

    names: tuple[str, ...]
    periods: tuple[str, ...]
    periods_per_year: int | None
    returns: Floats
    sheet: str | None
    per: float
    encoding: str | None
    notes: tuple[str, ...]


def read_returns(raw: bytes, options: ReadOptions = NO_OPTIONS) -> Returns:
    options.refuse("returns", "year", "sex", "measure", "table")
    with opened(raw, options) as book:
        table = book.only(options.sheet, find_returns)
    if table is None:
        raise UnreadableError("no row names the assets with two or more rows of returns below it")
    notes = list(book.notes)
    names = _names(table)
    used = {table.label, *table.columns}
    top = table.sheet.rows[table.heading]
    if others := filled([cell for place, cell in enumerate(top) if place not in used]):
        notes.append(f"Left out columns that hold no numbers: {listed(others)}.")
    table = without_summaries(table, notes)
    periods, per_year = [str(row + 1) for row in range(len(table.rows))], None
    if table.label is not None and any(map(looks_like_date, table.labels[:2])):
        table, dates = table.by_date(options, notes)
        per_year = _periods_per_year(table, dates, notes)
        periods = [
            str(day.year) if text_of(label).removesuffix(".0") == str(day.year) else day.isoformat()
            for day, label in zip(dates, table.labels, strict=True)
        ]
    else:
        options.refuse("rows that have no dates", "dates")
        periods = periods if table.label is None else [text_of(label) for label in table.labels]
        if "" in periods:
            raise UnreadableError(f"{table.place(periods.index(''))} has numbers but no period")
    numbers = table.numbers(options)
    if (missing := np.flatnonzero(np.isnan(numbers.values))).size:
        raise UnreadableError(f"{table.where(missing[0])} is missing; fill it in or delete the row")
    per = return_scale(table, numbers, options.per, per_year, notes)
    return Returns(
        names,
        tuple(periods),
        per_year,
        numbers.values / per,
        table.sheet.name,
        float(per),
        book.encoding,
        tuple(notes),
    )


def _names(table: PeriodTable) -> tuple[str, ...]:
    place = table.sheet.place(table.sheet.lines[table.heading])
    names = [" ".join(_UNIT.sub("", name[:200]).split()) or name for name in table.names]
    if (repeated := Counter(names).most_common(1)[0])[1] > 1:
        raise UnreadableError(f"{place} names {quoted(repeated[0])} twice")
    used = {table.label, *table.columns}
    for column, cell in enumerate(table.sheet.rows[table.rows[0]]):
        if column not in used and looks_numeric(cell):
            raise UnreadableError(f"{place} has no name for column {column_letters(column)}")
    return tuple(names)


def without_summaries(table: PeriodTable, notes: list[str]) -> PeriodTable:
    """The table without last rows such as an average."""
    if table.label is None:
        return table
    labels, rows = table.labels, list(table.rows)
    while len(rows) > 2 and _SUMMARY.fullmatch(normal(labels[len(rows) - 1])):
        notes.append(f"Left out {quoted(labels[len(rows) - 1])} ({table.place(len(rows) - 1)}).")
        rows.pop()
    if not any(map(is_word, labels[:2])):
        for row, label in enumerate(labels[: len(rows)]):
            if is_word(label) and not looks_like_date(label):
                raise UnreadableError(f"{table.place(row)}: {quoted(label)} is not a period")
    return replace(table, rows=rows)


def _periods_per_year(table: PeriodTable, dates: list[date], notes: list[str]) -> int | None:
    gaps = np.diff([day.toordinal() for day in dates])
    usual = float(np.median(gaps))
    for per_year, (fewest, most) in _GAPS.items():
        if fewest <= usual <= most:
            if (odd := np.flatnonzero((gaps < fewest) | (gaps > most))).size:
                notes.append(f"The dates skip or change step at {table.place(odd[0] + 1)}.")
            weekends = any(day.weekday() > 4 for day in dates)
            return 365 if per_year == 252 and weekends else per_year
    notes.append("The dates are not a day, week, month, quarter, half year or year apart.")
    return None
