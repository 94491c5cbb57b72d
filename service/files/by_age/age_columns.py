"""The columns of a table whose ages run down the page, from one to three rows of headings."""

import re
from bisect import bisect
from dataclasses import dataclass, field, replace

from service.files.cells.labels import Meaning, meaning, normal, role_of
from service.files.cells.sheets import Row, cell_at, column_letters, text_of
from service.files.limits import too_large

_MOST_PANELS = 50
_SEX_LETTERS = {"m": "male", "f": "female", "w": "female"}


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    said: Meaning


@dataclass
class Panel:
    """A column of ages, with the columns that go with it."""

    age: int
    year: int | None = None
    sex: int | None = None
    values: list[Column] = field(default_factory=list)


def is_group_row(row: Row) -> bool:
    """True of a row such as Males, Females above the headings that they each span."""
    said = [meaning(cell) for cell in row if cell != "" and not role_of(cell)]
    return len(said) > 1 and all(
        one.sex or (one.plain and (one.measure or one.period)) for one in said
    )


def find_panels(heading_rows: list[Row]) -> list[Panel]:
    width = max(map(len, heading_rows))
    rows = [[text_of(cell_at(row, index)) for index in range(width)] for row in heading_rows]
    roles = [next(filter(None, map(role_of, stack)), None) for stack in zip(*rows, strict=True)]
    spread = [_spread(row, rows[-1]) for row in rows[:-1]] + [rows[-1]]
    headings = [" ".join(filter(None, stack)) for stack in zip(*spread, strict=True)]
    panels = [Panel(index) for index, role in enumerate(roles) if role == "age"]
    if len(panels) > _MOST_PANELS:
        raise too_large(f"the sheet has more than the limit of {_MOST_PANELS} columns of ages")
    ages = [panel.age for panel in panels]
    for role in ("year", "sex"):
        places = [index for index, found in enumerate(roles) if found == role]
        for number, panel in enumerate(panels if places else ()):
            setattr(panel, role, places[number if len(places) == len(panels) else 0])
    columns = [
        Column(index, f"{heading} (column {column_letters(index)})", meaning(spelt))
        for index, (heading, spelt) in enumerate(zip(headings, _spelt(headings), strict=True))
        if not roles[index] and any(row[index] for row in rows)
    ]
    for column in _without_lookalikes(columns, rows[-1]):
        panels[max(bisect(ages, column.index) - 1, 0)].values.append(column)
    return panels


def _spread(labels: list[str], below: list[str]) -> list[str]:
    """Each label over the columns it spans, whether it stands at their left or their middle."""
    labels = ["" if role_of(label) else label for label in labels]
    groups: list[list[int]] = [[]]
    seen: set[str] = set()
    for index, heading in enumerate(below):
        if heading in seen:
            groups.append([])
            seen.clear()
        if heading:
            seen.add(heading)
            groups[-1].append(index)
    owned = [[labels[index] for index in group if labels[index]] for group in groups]
    spread = list(labels)
    for index in range(1, len(spread)):
        spread[index] = spread[index] or spread[index - 1]
    if all(len(own) == 1 for own in owned):
        for group, own in zip(groups, owned, strict=True):
            for index in group:
                spread[index] = own[0]
    return spread


def _spelt(headings: list[str]) -> list[str]:
    """M is male only beside an F, since alone it may be the death rate."""
    words = [re.split(r"[ .-]", normal(heading)) for heading in headings]
    letters = {word for heading in words for word in heading} & set(_SEX_LETTERS)
    if letters <= {"m"}:
        return headings
    joined = (" ".join(heading).replace("m x", "mx") for heading in words)
    return [re.sub(r"\b[mfw]\b", lambda letter: _SEX_LETTERS[letter[0]], text) for text in joined]


def _without_lookalikes(columns: list[Column], lowest: list[str]) -> list[Column]:
    """L(x) is years lived and M(x) a commutation function, whatever the letter case."""
    commutation = any(normal(heading) in ("n x", "nx") for heading in lowest)
    years_lived = any(normal(heading) in ("t x", "tx") for heading in lowest)
    survivors = [column for column in columns if column.said.measure == "lx"]
    capitals = {c.index for c in survivors if re.search(r"\bL[ _(]?[xX]", lowest[c.index])}
    by_case = 0 < len(capitals) < len(survivors)
    seen: set[tuple[Meaning, str]] = set()
    kept = []
    for column in columns:
        key = (column.said, normal(lowest[column.index]))
        if column.said.measure == "lx":
            other = column.index in capitals if by_case else key in seen and years_lived
            seen.add(key)
        else:
            other = commutation and column.said.measure == "mx"
        said = replace(column.said, measure=None, plain=False) if other else column.said
        kept.append(replace(column, said=said))
    return kept
