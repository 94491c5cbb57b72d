"""What a heading or a label says: an age, a period, a sex, a measure or a scale."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

from service.files.cell_numbers import tidy
from service.files.options import Sex
from service.files.sheets import Cell, text_of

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


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-zà-ÿ])(?:{pattern})(?![a-zà-ÿ])")


_SEXES: dict[Sex, re.Pattern[str]] = {
    "unisex": _words(r"unisex|both(?: sexes)?|total|persons|all|combined|男女計?|総数|合計|計"),
    "female": _words(r"females?|wom[ae]n|femmes?|frauen|weiblich|mujeres|vrouwen|女[性子]?"),
    "male": _words(r"males?|m[ae]n|hommes?|männer|männlich|hombres|mannen|男[性子]?"),
}
_MEASURES = {
    "mx": _words(r"1?m ?x|central (?:death |mortality )?rates?(?: of mortality)?|中央死亡率"),
    "qx": _words(
        r"1?q ?[xy]?|(?:death|mortality) probabilit(?:y|ies)|死亡確?率"
        r"|prob(?:ability|abilities)? (?:of )?(?:death|dying)|sterbewahrscheinlichkeit"
    ),
    "lx": _words(r"l ?[xy]|survivors|number (?:of lives|surviving|alive)|生存数"),
    "ex": _words(r"e ?x|life expectanc(?:y|ies)|expectations? of life|平均余命"),
    "px": _words(r"p ?x|survival(?: probabilit(?:y|ies)| rates?)?|生存率"),
    "death rates": _words(r"death rates?"),
    "deaths": _words(r"(?:number of )?deaths|d ?x|死亡数"),
    "exposures": _words(r"exposures?(?: to risk)?|person years"),
    "population": _words(r"populations?|pop|people|人口"),
}
_SCALES = {
    1_000_000: _words(r"(?:per|in) (?:1[ ,.']?000[ ,.']?000|millions?)|millions"),
    100_000: re.compile(r"(?:per|x|×|/) ?(?:100[ ,.']?000|100k)(?![ ,.']?\d)|10万対?"),
    10_000: re.compile(r"(?:per|x|×|/) ?10[ ,.']?000(?![ ,.']?\d)|basis points|\bbps?\b"),
    1000: re.compile(
        r"(?:per|x|×|/) ?1[ ,.']?000(?![ ,.']?\d)|per ?mille|(?:per |in )?thousands?|‰|千[人対]"
        r"|\b1,?000 ?(?=[qm] ?x?\b)|(?<![\d,.] )(?<![\d,.])'?000s\b"
    ),
    100: re.compile(r"%|\bper ?cent(?:age)?\b|\bpct\b|\bper 100\b"),
}
_FILLER = _words(r"x|of|in|the|and|for|at|per|mortality|rates?|values?|count|number|life|tables?")
_AGE_HEADING = re.compile(
    r"(?:(?:exact|attained) )?(?:ages?|âge|alter|edad|leeftijd|x|年齢(?:階級)?)"
    r"(?: (?:x|in|years?|yrs|exact|last|nearest|birthday|groups?|band|歳))*|agegrp|agegroup"
)
_YEAR_HEADING = re.compile(r"(?:calendar )?years?|yr|period|time|jahr|année|año|年次?|年度|西暦")
_SEX_HEADING = re.compile(r"sex|gender|sexe|sexo|geschlecht|性別?")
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
    roles = {"age": _AGE_HEADING, "year": _YEAR_HEADING, "sex": _SEX_HEADING}
    return next((role for role, pattern in roles.items() if pattern.fullmatch(text)), None)


@lru_cache(maxsize=4096)
def age_of(cell: Cell) -> Age | None:
    text = normal(cell)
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
    match = PERIOD.fullmatch(normal(cell).removeprefix("mid-").removesuffix(".0"))
    return _period(match) if match else None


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
    text = normal(cell)
    scales, text = _take(_SCALES, text)
    measures, text = _take(_MEASURES, text)
    sexes, text = _take(_SEXES, text)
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
        plain=clear and not re.search(r"\w", _FILLER.sub(" ", PERIOD.sub(" ", text))),
    )


def _take(patterns: Mapping[Key, re.Pattern[str]], text: str) -> tuple[list[Key], str]:
    """The keys whose patterns occur, and the text without them."""
    found = []
    for key, pattern in patterns.items():
        text, count = pattern.subn(" ", text)
        found += [key] * bool(count)
    return found, text
