"""What a heading or a label says: an age, a period, a sex, a measure or a scale."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

from service.files.cells import vocabulary
from service.files.cells.cell_numbers import tidy
from service.files.cells.sheets import Cell, text_of
from service.files.options import Sex

Key = TypeVar("Key")

_LONGEST_LABEL = 400
_HIGHEST_AGE = 150


class Age(NamedTuple):
    """`width` is None for an open group, such as 110+."""

    first: int
    width: int | None = 1


# The ONS's row for those born during the year.
BIRTH = Age(-1)


class Period(NamedTuple):
    first: int
    last: int

    @property
    def middle(self) -> int:
        return (self.first + self.last) // 2


_AGE = re.compile(
    r"(?:aged? )?(\d{1,3})(?:[.,]0+)?(?: ?(?:-|to|~) ?(\d{1,3}))? ?(?:years?|yrs|歳)? ?"
    r"(\+|(?:and|or|&) (?:over|older|above|more)|plus|以上|~)?"
)
PERIOD = re.compile(r"(?<![\d.,])((?:1[6-9]|2[0-2])\d\d)(?: ?(?:-|to|/) ?(\d{4}|\d\d))?(?!\d)年?")


@dataclass(frozen=True)
class Meaning:
    """`plain` is true if the text holds nothing but what is listed here."""

    sex: Sex | None
    measure: str | None
    period: Period | None
    per: int | None
    plain: bool


def normal(cell: Cell) -> str:
    """Lower case, with brackets and underscores as spaces."""
    text = tidy(text_of(cell)[:_LONGEST_LABEL])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).lower()
    return " ".join(re.sub(r"[_()\[\]{}:#\"]", " ", text).split())


@lru_cache(maxsize=4096)
def role_of(cell: Cell) -> str | None:
    """Whether a heading stands over ages, years or sexes."""
    text = normal(cell)
    roles = {
        "age": vocabulary.AGE_HEADING,
        "year": vocabulary.YEAR_HEADING,
        "sex": vocabulary.SEX_HEADING,
    }
    return next((role for role, pattern in roles.items() if pattern.fullmatch(text)), None)


@lru_cache(maxsize=4096)
def age_of(cell: Cell) -> Age | None:
    text = _without_exponent(normal(cell))
    if text in ("birth", "under 1", "<1"):
        return BIRTH if text == "birth" else Age(0)
    if not (match := _AGE.fullmatch(text)):
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    if not first <= last <= _HIGHEST_AGE:
        return None
    return Age(first, None if match[3] else last - first + 1)


@lru_cache(maxsize=4096)
def period_of(cell: Cell) -> Period | None:
    match = PERIOD.fullmatch(_without_exponent(normal(cell)).removeprefix("mid-"))
    return _period(match) if match else None


def _without_exponent(text: str) -> str:
    """Programs write 65 as 65.0 or 6.5e+01."""
    return f"{float(text):.15g}" if re.fullmatch(r"\d+(\.0+|(\.\d+)?e\+?\d\d?)", text) else text


def _period(match: re.Match[str]) -> Period | None:
    first, last = int(match[1]), int(match[2] or match[1])
    if last < 100:
        last = first + (last - first) % 100
    return Period(first, last) if 0 <= last - first <= 10 else None


@lru_cache(maxsize=4096)
def sex_of(cell: Cell) -> Sex | None:
    """For a cell under a heading such as Sex. The codes 1 and 2 are those of ISO/IEC 5218."""
    codes: dict[str, Sex] = {"1": "male", "m": "male", "2": "female", "f": "female", "w": "female"}
    said = meaning(cell)
    return codes.get(normal(cell)) or (said.sex if said.plain else None)


@lru_cache(maxsize=4096)
def meaning(cell: Cell) -> Meaning:
    text = _without_exponent(normal(cell))
    scales, text = _take(vocabulary.SCALES, text)
    measures, text = _take(vocabulary.MEASURES, text)
    sexes, text = _take(vocabulary.SEXES, text)
    periods = {_period(match) for match in PERIOD.finditer(text)}
    if len(sexes) > 1 and "unisex" in sexes:
        sexes.remove("unisex")
    if len(measures) > 1:
        measures = [name for name in measures if name in ("mx", "qx", "lx", "ex")] or measures
    clear = max(len(sexes), len(measures), len(periods)) < 2 and None not in periods
    return Meaning(
        sexes[0] if len(sexes) == 1 else None,
        measures[0] if len(measures) == 1 else None,
        periods.pop() if len(periods) == 1 else None,
        scales[0] if scales else None,
        plain=clear and not re.search(r"\w", vocabulary.FILLER.sub(" ", PERIOD.sub(" ", text))),
    )


def _take(patterns: Mapping[Key, re.Pattern[str]], text: str) -> tuple[list[Key], str]:
    """The keys whose patterns occur, and the text without them."""
    found = []
    for key, pattern in patterns.items():
        text, count = pattern.subn(" ", text)
        found += [key] * bool(count)
    return found, text
