"""The guard against a line of text whose cells have slipped sideways."""

from service.core.errors import UnreadableError
from service.files.cells.cell_numbers import looks_numeric
from service.files.cells.sheets import Row, Sheet


def check_width(sheet: Sheet, line: int, row: Row, width: int, *, may_be_short: bool) -> None:
    """A line of text with a cell too many or too few has its numbers under the wrong headings."""
    if sheet.separator is None or len(row) == width:
        return
    short = len(row) < width and (sheet.separator == " " or not may_be_short)
    if short or any(map(looks_numeric, row[width:])):
        hint = "; put numbers that hold a comma in quotes" * (sheet.separator == "," and not short)
        raise UnreadableError(f"{sheet.place(line)} has {len(row)} columns, not {width}{hint}")
