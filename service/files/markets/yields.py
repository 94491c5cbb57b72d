"""Yields by date and maturity, as Japan's Ministry of Finance and others publish them."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np

from actuarial.arrays import Floats
from service.core.errors import UnreadableError
from service.files.cells.books import opened
from service.files.cells.dates import looks_like_date
from service.files.cells.labels import normal
from service.files.cells.sheets import Cell, Sheet, filled, quoted
from service.files.markets.period_tables import MOST_TITLE_ROWS, PeriodTable
from service.files.options import NO_OPTIONS, ReadOptions, listed

_MATURITY = re.compile(
    r"(?:yield |y|dgs)?(\d{1,3}(?:[.,]\d+)?)[ -]?"
    r"(?:(y|yrs?|years?|年)|(m|mos?|mths?|months?|[ヶかカ]?月)|(w|wks?|weeks?))?(?: yield)?(?: ?%)?"
)
_LONGEST_MATURITY = 100
_LOWEST, _HIGHEST = -0.05, 1.0
# A curve out to ten years that stays within these bounds is in decimals.
_DECIMAL_RANGE = (-0.015, 0.2)
_LONG_MATURITY = 10


@dataclass(frozen=True)
class Yields:
    """`yields[date, maturity]` as decimals or NaN. Dates and maturities, in years, rise."""

    dates: tuple[date, ...]
    maturities: Floats
    yields: Floats
    layout: str
    sheet: str | None
    per: float
    encoding: str | None
    notes: tuple[str, ...]


def read_yields(raw: bytes, options: ReadOptions = NO_OPTIONS) -> Yields:
    options.refuse("yields", "year", "sex", "measure", "table")
    with opened(raw, options) as book:
        table = book.only(options.sheet, _find)
    if table is None:
        raise UnreadableError("no row has headings such as Date, 1Y and 10Y with dates below them")
    notes, sheet = list(book.notes), table.sheet
    maturities = _maturities(table, notes)
    table, dates = table.by_date(options, notes)
    numbers = table.numbers(options)
    if np.isnan(numbers.values).all():
        raise UnreadableError("the table has dates but no yields")
    per = table.stated_scale(numbers, options.per, _DECIMAL_RANGE[1]) or _scale(
        table, numbers.values, maturities, notes
    )
    yields = numbers.values / per
    if (wrong := np.flatnonzero((yields < _LOWEST) | (yields > _HIGHEST))).size:
        raise UnreadableError(
            f"{table.where(wrong[0])} comes to {yields.flat[wrong[0]]:.1%}, which is no yield; "
            "mend it, or give per=100 for per cent or per=10000 for basis points"
        )
    ministry = filled(sheet.rows[0])[0].lower() in ("interest rate", "国債金利情報")
    order = np.argsort(maturities)
    layout = "japan_mof" if ministry else "plain"
    return Yields(
        tuple(dates),
        maturities[order],
        yields[:, order],
        layout,
        sheet.name,
        float(per),
        book.encoding,
        tuple(notes),
    )


def _maturity(heading: Cell) -> float | None:
    if not (match := _MATURITY.fullmatch(normal(heading))):
        return None
    return float(match[1].replace(",", ".")) / (12 if match[3] else 52 if match[4] else 1)


def _find(sheet: Sheet) -> PeriodTable | None:
    for index, row in enumerate(sheet.rows[:MOST_TITLE_ROWS]):
        columns = [place for place, cell in enumerate(row) if _maturity(cell)]
        if not columns or any(map(looks_like_date, row)):
            continue
        for below in sheet.rows[index + 1 : index + 3]:
            if any(map(_maturity, below)) and not any(map(looks_like_date, below)):
                break
            for label, cell in enumerate(below):
                if label not in columns and looks_like_date(cell):
                    table = PeriodTable.under(sheet, index, label, columns)
                    return table if table.rows else None
    return None


def _maturities(table: PeriodTable, notes: list[str]) -> Floats:
    place = table.sheet.place(table.sheet.lines[table.heading])
    years = [_maturity(name) or 0.0 for name in table.names]
    seen: set[float] = set()
    for name, maturity in zip(table.names, years, strict=True):
        if maturity > _LONGEST_MATURITY:
            raise UnreadableError(
                f"{place}: {quoted(name)} is too long in years; write months as 120M"
            )
        if maturity in seen:
            raise UnreadableError(f"{place}: {quoted(name)} repeats a maturity")
        seen.add(maturity)
    if not any(re.search(r"[^\d.,]", name) for name in table.names):
        notes.append("The maturities have no unit, and were taken as years; write months as 6M.")
    used = {table.label, *table.columns}
    others = [cell for i, cell in enumerate(table.sheet.rows[table.heading]) if i not in used]
    if filled(others):
        notes.append(f"Left out columns that name no maturity: {listed(filled(others))}.")
    return np.array(years)


def _scale(table: PeriodTable, values: Floats, maturities: Floats, notes: list[str]) -> float:
    low, high = np.nanmin(values), np.nanmax(values)
    beyond = np.count_nonzero((values < _LOWEST) | (values > _HIGHEST / 2))
    if beyond > 0.1 * np.count_nonzero(~np.isnan(values)):
        notes.append("The file gives no unit; from their size, the yields are per cent.")
        return 100
    long = values[:, maturities >= _LONG_MATURITY]
    if _DECIMAL_RANGE[0] <= low and high <= _DECIMAL_RANGE[1] and not np.isnan(long).all():
        notes.append("The file gives no unit; from their size, the yields are decimals.")
        return 1
    flat = int(np.nanargmax(np.abs(values)))
    raise UnreadableError(
        f"{table.where(flat)} is {values.flat[flat]:g}, which could be per cent or a decimal; "
        "give per=100 or per=1"
    )
