"""Finds the row that names the assets in a table of returns, and the column of periods."""

import re

from service.core.errors import UnreadableError
from service.files.cells.cell_numbers import is_word, looks_numeric
from service.files.cells.dates import looks_like_date
from service.files.cells.labels import normal, role_of
from service.files.cells.sheets import Cell, Row, Sheet, cell_at, filled, quoted, text_of
from service.files.markets.period_tables import MOST_TITLE_ROWS, PeriodTable

_LABEL_HEADING = re.compile(
    r"dates?|day|week|month|quarter|n|t|no\.?|row|obs|observation|scenario|datum|日付|基準日|年月日?"
)
_UNITS = re.compile(r"[(\[].*[)\]]|(?:in )?(?:%|per ?cent)|units?|-")


def find_returns(sheet: Sheet) -> PeriodTable | None:
    """The headings are the row of words above the first two rows with numbers."""
    for index, top in enumerate(sheet.rows[:MOST_TITLE_ROWS]):
        body = [row for row in sheet.rows[index + 1 : index + 5] if not _is_units(row)][:3]
        named = [place for place, cell in enumerate(top) if cell != ""]
        labels = [place for place in named if _is_label_heading(top[place])]
        if len(body) < 2 or _is_units(top) or (_has_figures(top) and not labels):
            continue
        if not all(map(_has_figures, body[:2])) or len(filled(body[0])) > len(named) + 1:
            continue
        if len(labels) > 1:
            raise UnreadableError(
                f"{sheet.place(sheet.lines[index])}: {quoted(top[labels[0]])} and "
                f"{quoted(top[labels[1]])} both label the rows; keep one column of dates"
            )
        first = min(named[0], next(place for place, cell in enumerate(body[0]) if cell != ""))
        if not labels and (top[first] == "" or _are_labels([cell_at(row, first) for row in body])):
            labels = [first]
        rows = sheet.rows[index + 1 :]
        columns = [place for place in named if place not in labels and not _is_remarks(rows, place)]
        if columns:
            table = PeriodTable.under(sheet, index, next(iter(labels), None), columns)
            return table if len(table.rows) > 1 else None
    return None


def _has_figures(row: Row) -> bool:
    return any(looks_numeric(cell) or looks_like_date(cell) for cell in row)


def _is_units(row: Row) -> bool:
    return all(_UNITS.fullmatch(cell.lower()) for cell in filled(row))


def _is_label_heading(cell: Cell) -> bool:
    return bool(_LABEL_HEADING.fullmatch(normal(cell))) or role_of(cell) == "year"


def _are_labels(cells: list[Cell]) -> bool:
    counting = [text_of(cell) for cell in cells] in (["0", "1", "2"], ["1", "2", "3"])
    return counting or all(is_word(cell) or looks_like_date(cell) for cell in cells)


def _is_remarks(rows: list[Row], column: int) -> bool:
    """True of a column with no digit in it, such as one of notes or currency codes."""
    return not any(re.search(r"\d", text_of(cell_at(row, column))) for row in rows)
