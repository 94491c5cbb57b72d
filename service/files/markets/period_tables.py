"""A table with one row for each date or period, and one column for each series."""

import re
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Self

import numpy as np

from service.core.errors import UnreadableError
from service.core.wording import shortened
from service.files.cells.cell_numbers import Numbers, is_word, looks_numeric, read_numbers
from service.files.cells.dates import looks_like_date, read_dates
from service.files.cells.delimited import check_width
from service.files.cells.labels import meaning
from service.files.cells.sheets import Cell, Row, Sheet, cell_at, filled, quoted, text_of
from service.files.options import ReadOptions

MOST_TITLE_ROWS = 50


@dataclass(frozen=True)
class PeriodTable:
    """`heading` and `rows` are indices into the sheet's rows; `label` and `columns` into a row."""

    sheet: Sheet
    heading: int
    label: int | None
    columns: list[int]
    rows: list[int]

    @classmethod
    def under(cls, sheet: Sheet, heading: int, label: int | None, columns: list[int]) -> Self:
        """Takes the rows that hold numbers, and any other that has a date."""
        top = sheet.rows[heading]
        width = max(index + 1 for index, cell in enumerate(top) if cell != "")
        rows = []
        for index, row in enumerate(sheet.rows[heading + 1 :], start=heading + 1):
            if row != top and _is_data(row, label, columns):
                check_width(sheet, sheet.lines[index], row, width, may_be_short=False)
                rows.append(index)
        return cls(sheet, heading, label, columns, rows)

    @property
    def names(self) -> list[str]:
        return [text_of(self.sheet.rows[self.heading][column]) for column in self.columns]

    @property
    def labels(self) -> list[Cell]:
        return [cell_at(self.sheet.rows[index], self.label or 0) for index in self.rows]

    def place(self, row: int) -> str:
        return self.sheet.place(self.sheet.lines[self.rows[row]])

    def where(self, flat: int) -> str:
        row, column = divmod(int(flat), len(self.columns))
        return f"{self.place(row)}: {shortened(self.names[column])}"

    def numbers(self, options: ReadOptions) -> Numbers:
        """By `[row, column]`."""
        rows, last = (self.sheet.rows[index] for index in self.rows), self.columns[-1]
        padded = (row if len(row) > last else row + [""] * last for row in rows)
        cells = [row[column] for row in padded for column in self.columns]
        read = read_numbers(cells, self.where, options.decimal, "small", self.sheet.separator)
        return replace(read, values=read.values.reshape(len(self.rows), -1))

    def stated_scale(self, numbers: Numbers, given: float | None, tiny: float) -> float | None:
        """From % signs, the caller or the headings. Per cent is doubted if all are below `tiny`."""
        if numbers.signed and given not in (None, 100):
            raise UnreadableError(f"the values end in %, so per={given:g} cannot apply")
        if numbers.signed or given:
            return given or 100
        written = self._written_scale()
        # A spreadsheet keeps 0.05 in a cell that it shows as 5%.
        if written == 100 and not (np.abs(numbers.values) >= tiny).any():
            raise UnreadableError(
                "the headings say per cent, but the values are small enough to be decimals; "
                "give per=1 or per=100"
            )
        return written

    def _written_scale(self) -> float | None:
        headed = {meaning(name).per for name in self.names}
        if len(headed) == 1 and None not in headed:
            return headed.pop()
        return self.titled_scale()

    def titled_scale(self) -> float | None:
        """From a title or a row of units above the figures."""
        around = [row for i, row in enumerate(self.sheet.rows[: self.rows[0]]) if i != self.heading]
        texts = (" ".join(filled(row)) for row in around[:MOST_TITLE_ROWS])
        # "60% shares" is a figure, not a unit.
        units = {meaning(re.sub(r"\d ?(%|per ?cent|bp)", "", text)).per for text in texts} & {
            100,
            10_000,
        }
        return units.pop() if len(units) == 1 else None

    def by_date(self, options: ReadOptions, notes: list[str]) -> tuple[Self, list[date]]:
        """The table with its oldest row first, and the rows' dates."""
        dates = read_dates(self.labels, self.place, options.dates, notes)
        order = sorted(range(len(dates)), key=dates.__getitem__)
        for earlier, later in pairwise(order):
            if dates[earlier] == dates[later]:
                raise UnreadableError(f"{self.place(later)} repeats {quoted(self.labels[later])}")
        return replace(self, rows=[self.rows[row] for row in order]), [dates[row] for row in order]


def _is_data(row: Row, label: int | None, columns: list[int]) -> bool:
    first = cell_at(row, columns[0])
    if len(row) > columns[-1] and looks_numeric(first) and (label is not None or len(columns) == 1):
        return True
    cells = [cell for column in columns if (cell := cell_at(row, column)) != ""]
    if label is not None and looks_like_date(cell_at(row, label)):
        return True
    if label is None and len(columns) == 1:
        return not is_word(first) or " " not in text_of(first)
    return (
        bool(cells)
        and 2 * sum(map(looks_numeric, cells)) >= len(cells)
        and (label is not None or len(row) > columns[-1])
    )
