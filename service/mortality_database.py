"""Death rates in the text layout of the Human and Japanese Mortality Databases (`Mx_1x1`)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from actuarial.lee_carter import SEXES, Sex
from service.errors import UnreadableError
from service.models.base import shortened
from service.text_input import decode

_COLUMNS = ("year", "age", *SEXES)
_MISSING = "."
# Central death rates pass 1 only at the very oldest ages; counts of deaths or people are far more.
_HIGHEST_RATE = 2


@dataclass(frozen=True)
class _Row:
    line: int
    rates: dict[Sex, float]


@dataclass(frozen=True)
class DeathRates:
    title: str
    rows: dict[tuple[int, int], _Row]

    @property
    def years(self) -> list[int]:
        return sorted({year for year, _ in self.rows})

    def positive(self, sex: Sex, ages: Sequence[int], years: Sequence[int]) -> Floats:
        """Rates by `[age, year]`, all fit to take logarithms of."""
        return np.array([[self._rate(sex, age, year) for year in years] for age in ages])

    def _rate(self, sex: Sex, age: int, year: int) -> float:
        row = self.rows.get((year, age))
        if row is None:
            raise UnreadableError(f"the file has no row for age {age} in {year}")
        rate, place = row.rates[sex], f"line {row.line}: the {sex} rate at age {age} in {year}"
        if math.isnan(rate) or rate == 0:
            raise UnreadableError(f"{place} is missing or zero; leave that age or year out")
        if not 0 < rate <= _HIGHEST_RATE:
            raise UnreadableError(f"{place} is {rate:g}, which is no death rate; use an Mx file")
        return rate


def read_death_rates(raw: bytes) -> DeathRates:
    lines = _numbered_words(decode(raw))
    title: list[str] = []
    for _, words in lines:
        header = [word.lower() for word in words]
        if set(_COLUMNS) <= set(header):
            break
        title = title or words
    else:
        raise UnreadableError("no line has the headings Year, Age, Female and Male")

    rows: dict[tuple[int, int], _Row] = {}
    for line, words in lines:
        if len(words) != len(header):
            raise UnreadableError(f"line {line} has {len(words)} columns, not {len(header)}")
        cells = dict(zip(header, words, strict=True))
        year = int(_number(line, "year", cells["year"], whole=True))
        age = int(_number(line, "age", cells["age"].removesuffix("+"), whole=True))
        if (year, age) in rows:
            raise UnreadableError(f"line {line} repeats age {age} in {year}")
        rows[year, age] = _Row(line, {sex: _number(line, sex, cells[sex]) for sex in SEXES})
    if not rows:
        raise UnreadableError("the file has headings but no rows")
    return DeathRates(" ".join(title), rows)


def _numbered_words(text: str) -> Iterator[tuple[int, list[str]]]:
    numbered = enumerate(text.splitlines(), start=1)
    return ((number, line.split()) for number, line in numbered if line.strip())


def _number(line: int, column: str, text: str, *, whole: bool = False) -> float:
    try:
        return int(text) if whole else math.nan if text == _MISSING else float(text)
    except ValueError:
        kind = "a whole number" if whole else "a number"
        raise UnreadableError(f"line {line}: {column} '{shortened(text)}' is not {kind}") from None
