"""Finds the rows of headings that stand over a column of ages."""

import re
from typing import NamedTuple

from service.files.by_age.age_columns import is_group_row
from service.files.cells.cell_numbers import looks_numeric
from service.files.cells.labels import age_of, meaning, normal, period_of, role_of
from service.files.cells.sheets import Row, Sheet, cell_at, filled
from service.files.limits import too_large

_AGE_WORD = re.compile(r"age|âge|alter|edad|leeftijd|年齢|^\W*[x\uff58]\W*$|\uff41", re.IGNORECASE)

_MOST_HEADING_ROWS = 3
_MOST_TABLES = 2000


class Heading(NamedTuple):
    """Indices of the first heading row and of the first row of numbers."""

    top: int
    body: int


def find_headings(sheet: Sheet) -> list[Heading]:
    found: list[Heading] = []
    column, tried = None, 0
    for index, row in enumerate(sheet.rows):
        if found and index < found[-1].body:
            continue
        if column is not None and age_of(cell_at(row, column)):
            continue
        for place, cell in enumerate(row):
            if isinstance(cell, str) and _AGE_WORD.search(cell) and role_of(cell) == "age":
                tried += 1
                if body := _first_age_row(sheet, index, place):
                    grouped = index > 0 and is_group_row(sheet.rows[index - 1])
                    found.append(Heading(index - grouped, body))
                    column = place
                break
        if tried > _MOST_TABLES:
            raise too_large(f"the sheet holds more than the limit of {_MOST_TABLES:,} tables")
    return found


def _first_age_row(sheet: Sheet, heading: int, column: int) -> int | None:
    """A title may start with the word Age, but then the true headings come between."""
    if len(filled(sheet.rows[heading])) == 1 and any(
        role_of(cell) == "age" and normal(cell) != "x"
        for row in sheet.rows[heading + 1 : heading + 2]
        for cell in row
    ):
        return None
    for index, row in enumerate(sheet.rows[heading + 1 : heading + 1 + _MOST_HEADING_ROWS]):
        cell = cell_at(row, column)
        values = [other for other in row if looks_numeric(other) and not period_of(other)]
        if age_of(cell) or (values and meaning(cell).sex == "unisex") or normal(cell) == "all ages":
            return heading + 1 + index
        if values:
            return heading + 1 + index if _ages_follow(sheet, heading + 1 + index, column) else None
    return None


def _ages_follow(sheet: Sheet, index: int, column: int) -> bool:
    return any(age_of(cell_at(row, column)) for row in sheet.rows[index + 1 : index + 3])


def is_block_label(row: Row) -> bool:
    """A row that holds only a sex or a year, for the rows below it."""
    cells = filled(row)
    if len(cells) != 1 or role_of(cells[0]):
        return False
    said = meaning(cells[0])
    return said.plain and not said.measure and bool(said.sex or said.period)
