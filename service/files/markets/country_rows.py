"""One country's rows, from a table that may hold several."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

from service.core.errors import UnreadableError
from service.core.wording import shortened
from service.files.cells.dates import looks_like_date
from service.files.cells.labels import normal
from service.files.cells.sheets import Cell, Sheet, cell_at, text_of
from service.files.markets.history_headings import Headings

_NAME_HEADING = re.compile(r"country(?: name)?|nation|国名?")
_CODE_HEADING = re.compile(r"iso ?[23]?(?: code)?|country code")
_MOST_LISTED = 50
# The countries of the Macrohistory Database. Any other is matched as the file spells it.
_NAMES = (
    "australia, aus, au",
    "belgium, bel, be",
    "canada, can, ca",
    "denmark, dnk, dk",
    "finland, fin, fi",
    "france, fra, fr",
    "germany, deu, de",
    "ireland, irl, ie",
    "italy, ita, it",
    "japan, jpn, jp, 日本",
    "netherlands, nld, nl, holland",
    "norway, nor, no",
    "portugal, prt, pt",
    "spain, esp, es",
    "sweden, swe, se",
    "switzerland, che, ch",
    "united kingdom, gbr, gb, uk, great britain, britain",
    "united states, usa, us, united states of america, america",
)
_USUAL_NAME = {name: names.split(", ")[0] for names in _NAMES for name in names.split(", ")}


def country_rows(headings: Headings, country: str | None) -> tuple[Sheet, str | None]:
    """The sheet without other countries' rows, and the country as the file names it."""
    sheet = headings.sheet
    columns = [
        place
        for pattern in (_NAME_HEADING, _CODE_HEADING)
        for place, cell in enumerate(headings.cells)
        if pattern.fullmatch(normal(cell))
    ]
    if not columns:
        if country is not None:
            raise UnreadableError("country does not apply, as no column names one; leave it out")
        return sheet, None
    below = range(headings.index + 1, len(sheet.rows))
    names = {
        index: [cell for place in columns if (cell := cell_at(sheet.rows[index], place)) != ""]
        for index in below
    }
    dated = [index for index in below if looks_like_date(cell_at(sheet.rows[index], headings.date))]
    if unnamed := [index for index in dated if not names[index]]:
        raise UnreadableError(f"{sheet.place(sheet.lines[unnamed[0]])} names no country")
    held = {_key(names[index][0]): text_of(names[index][0]) for index in dated}
    if country is None and len(held) > 1:
        raise UnreadableError(
            f"the file holds {len(held)} countries; give country, one of: {_listed(held)}"
        )
    wanted = next(iter(held)) if country is None else _key(country)
    if not (own := [index for index in below if wanted in map(_key, names[index])]):
        raise UnreadableError(
            f"there is no country '{shortened(country or '')}' here; choose from: {_listed(held)}"
        )
    kept = [*range(headings.index + 1), *own]
    rows, lines = [sheet.rows[index] for index in kept], [sheet.lines[index] for index in kept]
    return replace(sheet, rows=rows, lines=lines), shortened(text_of(names[own[0]][0]))


@lru_cache(maxsize=1024)
def _key(name: Cell) -> str:
    composed = unicodedata.normalize("NFC", text_of(name).casefold())
    plain = normal(composed).replace(".", "").removeprefix("the ")
    return _USUAL_NAME.get(plain, plain)


def _listed(held: dict[str, str]) -> str:
    names = sorted(map(shortened, held.values()))
    return ", ".join(names[:_MOST_LISTED]) + ", …" * (len(names) > _MOST_LISTED)
