"""A table of asset returns: a column for each asset, and a row for each period."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from actuarial.arrays import Floats
from service.errors import UnreadableError
from service.files.books import opened
from service.files.cell_numbers import is_word, looks_numeric
from service.files.dates import looks_like_date
from service.files.labels import normal, role_of
from service.files.options import NO_OPTIONS, ReadOptions
from service.files.period_tables import MOST_TITLE_ROWS, PeriodTable
from service.files.return_scale import return_scale
from service.files.sheets import Cell, Row, Sheet, cell_at, column_letters, filled, quoted, text_of

_LABEL_HEADING = re.compile(
    r"|dates?|day|week|month|quarter|n|t|no\.?|row|obs|observation|scenario|datum|日付|基準日|年月日?"
)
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
        table = book.only(options.sheet, _find)
    if table is None:
        raise UnreadableError("no row names the assets with two or more rows of returns below it")
    notes = list(book.notes)
    names = _names(table)
    table = _without_summaries(table, notes)
    periods, per_year = [str(row + 1) for row in range(len(table.rows))], None
    if table.label is not None and any(map(looks_like_date, table.labels[:2])):
        table, dates = table.by_date(options, notes)
        per_year = _periods_per_year(table, dates, notes)
        periods = [
            str(day.year) if text_of(label) == str(day.year) else day.isoformat()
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


def _find(sheet: Sheet) -> PeriodTable | None:
    """The headings are the words just above the first row of numbers."""
    for index, row in enumerate(sheet.rows[1:MOST_TITLE_ROWS], start=1):
        numeric = [place for place, cell in enumerate(row) if looks_numeric(cell)]
        above = [i for i in (index - 1, index - 2) if i >= 0 and not _is_units(sheet.rows[i])]
        if not numeric or not above or 2 * len(numeric) < len(filled(row)):
            continue
        top = sheet.rows[above[0]]
        following = sheet.rows[index + 1 : index + 2]
        named = [place for place, cell in enumerate(top) if cell != ""]
        if (
            not following
            or not any(map(looks_numeric, following[0]))
            or not is_word(top[named[-1]])
        ):
            continue
        first = min(named[0], next(place for place, cell in enumerate(row) if cell != ""))
        label = first if _is_label(sheet, cell_at(top, first), index, first) else None
        if columns := [place for place in named if place != label]:
            table = PeriodTable.under(sheet, above[0], label, columns)
            return table if len(table.rows) > 1 else None
    return None


def _is_units(row: Row) -> bool:
    return all(normal(cell) in ("%", "percent", "per cent", "in %") for cell in filled(row))


def _is_label(sheet: Sheet, heading: Cell, start: int, column: int) -> bool:
    if _LABEL_HEADING.fullmatch(normal(heading)) or role_of(heading) == "year":
        return True
    cells = [cell_at(row, column) for row in sheet.rows[start : start + 3] if len(filled(row)) > 1]
    counting = [text_of(cell) for cell in cells] in (["0", "1", "2"], ["1", "2", "3"])
    return counting or (
        bool(cells) and all(is_word(cell) or looks_like_date(cell) for cell in cells)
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


def _without_summaries(table: PeriodTable, notes: list[str]) -> PeriodTable:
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
