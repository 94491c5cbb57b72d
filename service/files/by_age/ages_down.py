"""Finds the tables in a sheet whose ages run down a column."""

import re
from collections import defaultdict

from service.core.errors import UnreadableError
from service.files.by_age.age_columns import Panel, find_panels
from service.files.by_age.age_headings import find_headings, is_block_label
from service.files.by_age.age_tables import (
    SEX_CODES,
    AgeTable,
    Series,
    labelled_period,
    labelled_sex,
)
from service.files.cells.cell_numbers import is_word, looks_numeric
from service.files.cells.delimited import check_width
from service.files.cells.labels import Age, Period, age_of, meaning, normal
from service.files.cells.sheets import Cell, Row, Sheet, cell_at, filled, quoted, text_of
from service.files.options import Sex

_MOST_TITLES = 20
# A line may stop short once one sex has died out.
_OLD_AGE = 85
_REMARK = re.compile(r"sources?|notes?|table|page|copyright|©|updated|published|出典|資料|注")
_SUMMARY = re.compile(
    r"(?:sub|grand )?total|sum|all|average|mean|(?:age )?unknown|not stated"
    r"|総数|合?計|(?:年齢)?不詳"
)

Block = list[tuple[Age, Row, int]]


def find_ages_down(sheet: Sheet) -> list[AgeTable]:
    headings = find_headings(sheet)
    tables: list[AgeTable] = []
    after_last = 0
    for number, (top, body) in enumerate(headings):
        end = headings[number + 1].top if number + 1 < len(headings) else len(sheet.rows)
        above = sheet.rows[max(after_last, top - _MOST_TITLES) : top]
        titles = [" ".join(filled(row)) for row in above]
        words = [normal(cell) for cell in filled(sheet.rows[body - 1])]
        # Headings repeated at the top of each page carry on under the same title.
        table = AgeTable(sheet, titles or (tables[-1].titles if tables else []), words)
        table.first_titles = tables[0].titles if tables else []
        heading_rows = [row for row in sheet.rows[top:body] if not is_block_label(row)]
        width = max(i + 1 for row in heading_rows for i, cell in enumerate(row) if cell != "")
        start = body - is_block_label(sheet.rows[body - 1])
        panels = find_panels(heading_rows)
        after_last = max(_read_panel(table, one, range(start, end), width) for one in panels)
        tables.append(table)
    return tables


def _read_panel(table: AgeTable, panel: Panel, indices: range, width: int) -> int:
    """Adds the panel's series to the table, and gives the index after its last row."""
    sheet = table.sheet
    blocks: dict[tuple[Sex | None, Period | None], Block] = defaultdict(list)
    sex, period, previous, after_last = None, None, None, indices.start
    for index in indices:
        row, line = sheet.rows[index], sheet.lines[index]
        age = age_of(cell_at(row, panel.age))
        follows = age is not None and age.first - 1 == previous
        if age is None or not (
            follows or _holds_values(row, panel) or _leads_on(sheet, index, panel, age)
        ):
            if is_block_label(row):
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


def _leads_on(sheet: Sheet, index: int, panel: Panel, age: Age) -> bool:
    """True of a first row whose value is mistyped, which would otherwise pass for a footnote."""
    return any(
        age_of(cell_at(row, panel.age)) == Age(age.first + 1) and _holds_values(row, panel)
        for row in sheet.rows[index + 1 : index + 2]
    )


def _pass_over(table: AgeTable, panel: Panel, row: Row, line: int) -> None:
    """Titles and footnotes pass in silence, totals with a note, and a mistyped age not at all."""
    cells = [cell for column in panel.values if (cell := cell_at(row, column.index)) != ""]
    label, place = cell_at(row, panel.age), table.sheet.place(line)
    first = normal(filled(row)[0])
    if 2 * sum(map(looks_numeric, cells)) <= len(cells) or _REMARK.match(first):
        return
    if _SUMMARY.match(first) or _SUMMARY.match(normal(label)):
        if not any(note.startswith("Left out") for note in table.notes):
            table.notes.append(f"Left out totals and other rows without an age, from {place}.")
        return
    raise UnreadableError(f"{place}: age {quoted(label)} is not a whole age or an age group")
