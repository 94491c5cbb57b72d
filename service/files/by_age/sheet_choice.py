"""Which sheets of a book to read, and the tables by age in them."""

import re
from dataclasses import dataclass, field

from service.core.errors import UnreadableError
from service.core.wording import shortened
from service.files.by_age.age_tables import AgeTable
from service.files.by_age.ages_across import find_ages_across
from service.files.by_age.ages_down import find_ages_down
from service.files.cells.books import Book, several_sheets
from service.files.cells.labels import meaning, normal
from service.files.cells.sheets import Sheet
from service.files.options import ReadOptions, not_on_offer


@dataclass(frozen=True)
class Choice:
    tables: list[AgeTable]
    others: list[str] = field(default_factory=list)
    """The other sheets that might have been read."""
    notes: list[str] = field(default_factory=list)


def choose_tables(
    book: Book, options: ReadOptions, topic: str, *, every_year: bool, cohorts: bool = False
) -> Choice:
    """`topic` is a pattern for the name that a publisher gives to the sheet we want."""
    said = {name: meaning(name) for name in book.names}
    dated = {name: one.period.middle for name, one in said.items() if one.period and one.plain}
    notes = []
    if options.sheet is not None:
        names = [book.named(options.sheet)]
    elif dated and every_year:
        names = list(dated)
    elif dated:
        year = max(dated.values()) if options.year is None else options.year
        if not (names := [name for name in dated if dated[name] == year]):
            raise not_on_offer("year", year, sorted(set(dated.values())))
        if options.year is None and len(names) < len(dated):
            notes.append(
                f"Took the latest sheet, '{shortened(names[0])}'; give sheet or year for another."
            )
    else:
        names = [name for name in book.names if re.fullmatch(topic, normal(name))] or book.names
        names = [name for name in names if cohorts or "cohort" not in name.lower()] or names
    found = {name: _tables_in(book.sheet(name)) for name in names}
    if not dated or options.sheet is not None:
        found = {name: tables for name, tables in found.items() if tables}
    if not found or not all(found.values()):
        empty = next((name for name in names if not found.get(name)), "")
        place = f" of sheet '{shortened(empty)}'" if empty and (found or len(names) == 1) else ""
        raise UnreadableError(
            f"no row{place} has headings such as Age, Male and Female with ages below them"
        )
    kinds = {
        (said[name].sex, said[name].measure, dated.get(name), "cohort" in name.lower())
        for name in found
    }
    if len(kinds) < len(found) or (len(found) > 1 and not dated and _any_sexless(list(found))):
        raise several_sheets(list(found))
    tables = [table for tables in found.values() for table in _numbered(tables, options.table)]
    offered = dated or [name for name in book.names if said[name].sex or len(found) == 1]
    return Choice(tables, [name for name in offered if name not in found], notes)


def _any_sexless(names: list[str]) -> bool:
    return any(meaning(name).sex is None for name in names)


def _tables_in(sheet: Sheet) -> list[AgeTable]:
    return [table for table in find_ages_down(sheet) if table.series] or find_ages_across(sheet)


def _numbered(tables: list[AgeTable], number: int | None) -> list[AgeTable]:
    if number is None:
        return tables
    if not 1 <= number <= len(tables):
        raise not_on_offer("table", number, range(1, len(tables) + 1))
    return [tables[number - 1]]
