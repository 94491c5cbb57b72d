"""Finds the tables in a sheet whose ages run down a column."""

import re
from collections import defaultdict
from typing import NamedTuple

from service.errors import UnreadableError
from service.files.age_columns import Panel, find_panels, is_group_row
from service.files.age_tables import (
    SEX_CODES,
    AgeTable,
    Series,
    labelled_period,
    labelled_sex,
)
from service.files.cell_numbers import is_word, looks_numeric
from service.files.labels import Age, Period, age_of, meaning, normal, period_of, role_of
from service.files.limits import too_large
from service.files.options import Sex
from service.files.row_widths import check_width
from service.files.sheets import Cell, Row, Sheet, cell_at, filled, quoted, text_of

_MOST_HEADING_ROWS = 3
_MOST_TITLES = 20
_MOST_TABLES = 2000
# A line may stop short once one sex has died out.
_OLD_AGE = 85
_AGE_WORD = re.compile(r"age|âge|alter|edad|leeftijd|年齢|^\W*[x\uff58]\W*$|\uff41", re.IGNORECASE)

Block = list[tuple[Age, Row, int]]


class _Heading(NamedTuple):
    """Indices of the first heading row and of the first row of numbers."""

    top: int
    body: int


def find_ages_down(sheet: Sheet) -> list[AgeTable]:
    headings = _headings(sheet)
    tables: list[AgeTable] = []
    after_last = 0
    for number, (top, body) in enumerate(headings):
        end = headings[number + 1].top if number + 1 < len(headings) else len(sheet.rows)
        above = sheet.rows[max(after_last, top - _MOST_TITLES) : top]
        titles = [" ".join(filled(row)) for row in above]
        words = [normal(cell) for cell in filled(sheet.rows[body - 1])]
        # Headings repeated at the top of each page carry on under the same title.
        table = AgeTable(sheet, titles or (tables[-1].titles if tables else []), words)
        heading_rows = [row for row in sheet.rows[top:body] if not _is_block_label(row)]
        width = max(i + 1 for row in heading_rows for i, cell in enumerate(row) if cell != "")
        start = body - _is_block_label(sheet.rows[body - 1])
        panels = find_panels(heading_rows)
        after_last = max(_read_panel(table, one, range(start, end), width) for one in panels)
        tables.append(table)
    return tables


def _headings(sheet: Sheet) -> list[_Heading]:
    found: list[_Heading] = []
    column = None
    for index, row in enumerate(sheet.rows):
        if found and index < found[-1].body:
            continue
        if column is not None and age_of(cell_at(row, column)):
            continue
        for place, cell in enumerate(row):
            if isinstance(cell, str) and _AGE_WORD.search(cell) and role_of(cell) == "age":
                if body := _first_age_row(sheet, index, place):
                    grouped = index > 0 and is_group_row(sheet.rows[index - 1])
                    found.append(_Heading(index - grouped, body))
                    column = place
                break
        if len(found) > _MOST_TABLES:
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


def _is_block_label(row: Row) -> bool:
    """A row that holds only a sex or a year, for the rows below it."""
    cells = filled(row)
    if len(cells) != 1 or role_of(cells[0]):
        return False
    said = meaning(cells[0])
    return said.plain and not said.measure and bool(said.sex or said.period)


def _read_panel(table: AgeTable, panel: Panel, indices: range, width: int) -> int:
    """Adds the panel's series to the table, and gives the index after its last row."""
    sheet = table.sheet
    blocks: dict[tuple[Sex | None, Period | None], Block] = defaultdict(list)
    sex, period, previous, after_last = None, None, None, indices.start
    for index in indices:
        row, line = sheet.rows[index], sheet.lines[index]
        age = age_of(cell_at(row, panel.age))
        follows = age is not None and age.first - 1 == previous
        if age is None or not (follows or _holds_values(row, panel)):
            if _is_block_label(row):
                said = meaning(filled(row)[0])
                sex, period = said.sex or sex, said.period or period
            else:
                _pass_over(table, panel, row, line)
            continue
        check_width(sheet, line, row, width, may_be_short=age.first >= _OLD_AGE)
        # A label left empty repeats the one above, as merged cells do.
        if panel.sex is not None and ((cell := cell_at(row, panel.sex)) != "" or not sex):
            sex = labelled_sex(sheet, line, cell)
        if panel.year is not None and ((cell := cell_at(row, panel.year)) != "" or not period):
            period = labelled_period(sheet, line, cell)
        blocks[sex, period].append((age, row, line))
        previous, after_last = age.first, index + 1
    if (
        panel.sex is not None
        and indices
        and looks_numeric(cell_at(sheet.rows[indices[0]], panel.sex))
    ):
        table.notes.append(SEX_CODES)
    for (sex, period), block in blocks.items():
        ages, lines = [age for age, _, _ in block], [line for _, _, line in block]
        rows = [row if len(row) >= width else row + [""] * width for _, row, _ in block]
        for column in panel.values:
            said, cells = column.said, [row[column.index] for row in rows]
            own = sex if said.sex in (None, "unisex") and sex else said.sex
            labels = (own, said.period or period, said.measure, said.per, said.plain)
            table.series.append(Series(column.heading, *labels, ages, cells, lines))
    return after_last


def _holds_values(row: Row, panel: Panel) -> bool:
    """False of a footnote that starts with its number."""
    cells: list[Cell] = [cell_at(row, column.index) for column in panel.values[:8]]
    numbers, words = sum(map(looks_numeric, cells)), sum(map(is_word, cells))
    if panel.age > 0:
        return numbers > 0 or not words
    return len(filled(row)) > 1 and (not words or (numbers >= words and not _is_sentence(row)))


def _is_sentence(row: Row) -> bool:
    return len(row) > 2 and all(is_word(cell) and text_of(cell).isalpha() for cell in row[1:3])


def _pass_over(table: AgeTable, panel: Panel, row: Row, line: int) -> None:
    """Titles and footnotes pass in silence, totals with a note, and a mistyped age not at all."""
    cells = [cell for column in panel.values if (cell := cell_at(row, column.index)) != ""]
    label, place = cell_at(row, panel.age), table.sheet.place(line)
    if 2 * sum(map(looks_numeric, cells)) <= len(cells):
        return
    if label == "" or re.match(r"[-<>]?\d", normal(label)):
        raise UnreadableError(f"{place}: age {quoted(label)} is not a whole age or an age group")
    if not any(note.startswith("Left out") for note in table.notes):
        table.notes.append(f"Left out rows that have no age, such as {quoted(label)} ({place}).")
