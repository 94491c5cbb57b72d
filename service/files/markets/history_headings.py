"""Finds the headings of a market history, and the column that holds each series."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from service.core.errors import UnreadableError
from service.files.cells.dates import looks_like_date
from service.files.cells.labels import normal, role_of
from service.files.cells.sheets import Row, Sheet, cell_at, filled, quoted
from service.files.markets.period_tables import MOST_TITLE_ROWS
from service.files.options import listed, not_on_offer
from simulation.asset_mix import ASSETS

SERIES = (*ASSETS, "inflation", "prices")
# An option's value that leaves its series out.
_NO_COLUMN = "none"

_DATE = re.compile(r"(?:\w+ )?dates?|datum|year[- /]?month|yyyymm|month end|日付|基準日|年月日?")
_MONTH = re.compile(r"months?|mon|monat|mois|月")
_KINDS = {
    "stock": re.compile(
        r"\b(?:stocks?|equit(?:y|ies)|shares|s ?& ?p ?(?:500)?|sp ?500|ftse|topix|nikkei)\b"
        r"|^eq tr$|株"
    ),
    "bond": re.compile(r"\b(?:t?bonds?|gilts?|jgbs?|treasuries|fixed income)\b|債"),
    "cash": re.compile(r"\b(?:cash|t?bills?|deposits?|money market|risk[- ]?free)\b|預金|現金"),
    "inflation": re.compile(r"\binflation\b|インフレ|物価上昇率"),
}
_PRICES = re.compile(
    r"\b(?:cpi[hu]?|rpi|hicp|(?:consumer|retail) prices?|inflation index)\b"
    r"|^prices?(?: level| index)?$|物価(?:指数|水準)"
)
_CHANGE = re.compile(r"%|\b(?:per ?cent|pct|rate|change|growth|yoy|inflation(?! index))\b")
_FOREIGN = re.compile(
    r"\b(?:foreign|global|world|international|int'?l|overseas|emerging|eafe|ex|non)\b|外国|海外"
)
# These words show that a column is something other than a nominal total return.
_OTHER_MEASURE = re.compile(
    r"\b(?:real|adjusted|log|ln|excess|premium|cumulative|volatility|weights?|allocation|flows?"
    r"|expected|forecast|notes?|source)\b|実質|対数"
)
_PART_OF_RETURN = re.compile(
    r"\b(?:prices?|yields?|capital gains?|(?<!with )(?<!includes )(?<!including )dividends?"
    r"|rate(?! of return))\b|利回り|株価"
)


@dataclass(frozen=True)
class Headings:
    """`index` is into the sheet's rows. `month` is set if years and months have a column each."""

    sheet: Sheet
    index: int
    date: int
    month: int | None = None

    @property
    def cells(self) -> Row:
        return self.sheet.rows[self.index]

    @property
    def place(self) -> str:
        return self.sheet.place(self.sheet.lines[self.index])

    @property
    def is_macrohistory(self) -> bool:
        """Whether they are those of the Jordà-Schularick-Taylor Macrohistory Database."""
        return {"eq tr", "bond tr", "bill rate", "cpi"} <= set(map(normal, self.cells))


def find_headings(sheet: Sheet) -> Headings | None:
    """The row that names a column of dates; failing that, the row above a first column of them."""
    tops = [
        (index, top)
        for index, top in enumerate(sheet.rows[:MOST_TITLE_ROWS])
        if len(filled(top)) > 1
    ]
    for index, top in tops:
        dates = [place for place, cell in enumerate(top) if _DATE.fullmatch(normal(cell))]
        years = [place for place, cell in enumerate(top) if role_of(cell) == "year"]
        months = [place for place, cell in enumerate(top) if _MONTH.fullmatch(normal(cell))]
        below = sheet.rows[index + 1 : index + 6]
        for place in (*dates, *months, *years):
            if any(looks_like_date(cell_at(row, place)) for row in below):
                has_months = months and place in years
                return Headings(sheet, index, place, months[0] if has_months else None)
    for index, top in tops:
        below = sheet.rows[index + 1 : index + 2]
        if below and looks_like_date(below[0][0]) and not looks_like_date(top[0]):
            return Headings(sheet, index, 0)
    return None


def choose_columns(headings: Headings, named: Mapping[str, str]) -> dict[str, int]:
    """For each series that the file has, its column: as `named` says, or else by its heading."""
    chosen = {series: _named_column(headings, name) for series, name in named.items()}
    if chosen.get("inflation") is not None and chosen.get("prices") is not None:
        raise UnreadableError("inflation and prices say the same thing; give only one of them")
    taken = {headings.date, headings.month, *chosen.values()}
    meanings = {
        place: _meaning(normal(cell))
        for place, cell in enumerate(headings.cells)
        if place not in taken
    }
    for series in SERIES:
        rival = {"inflation": "prices", "prices": "inflation"}.get(series, "")
        if series not in chosen and chosen.get(rival) is None:
            chosen[series] = _headed_column(headings, series, meanings)
    columns = {series: place for series in SERIES if (place := chosen.get(series)) is not None}
    offered = listed(filled(headings.cells))
    if not columns.keys() & {"inflation", "prices"}:
        raise UnreadableError(
            f"{headings.place} names no column of inflation or prices; add one, or give "
            f"inflation or prices to say which it is of: {offered}"
        )
    if not columns.keys() & set(ASSETS):
        raise UnreadableError(
            f"{headings.place} names no asset, such as stocks, bonds or cash; give any of "
            f"{listed(ASSETS)} to say which it is of: {offered}"
        )
    return columns


def _named_column(headings: Headings, name: str) -> int | None:
    cells = headings.cells
    places = [place for place, cell in enumerate(cells) if cell == name] or [
        place for place, cell in enumerate(cells) if cell != "" and normal(cell) == normal(name)
    ]
    if len(places) > 1:
        raise UnreadableError(f"{headings.place} names {quoted(name)} twice; rename one")
    if not places and name.casefold() != _NO_COLUMN:
        raise not_on_offer("column", name, filled(cells))
    return next(iter(places), None)


def _meaning(heading: str) -> tuple[list[str], bool]:
    """The series that a heading may stand over, and whether it leaves no doubt."""
    kinds = [kind for kind, words in _KINDS.items() if words.search(heading)]
    if _PRICES.search(heading):
        kinds = [kind for kind in kinds if kind != "inflation"]
        kinds.append("inflation" if _CHANGE.search(heading) else "prices")
    foreign = bool(_FOREIGN.search(heading))
    is_risky = bool({"stock", "bond"} & set(kinds))
    doubtful = _OTHER_MEASURE.search(heading) or (
        _PART_OF_RETURN.search(heading) if is_risky else foreign
    )
    where = "foreign" if foreign else "domestic"
    series = [f"{where}_{kind}" if kind in ("stock", "bond") else kind for kind in kinds]
    return series, len(series) == 1 and not doubtful


def _headed_column(
    headings: Headings, series: str, meanings: Mapping[int, tuple[list[str], bool]]
) -> int | None:
    like = [place for place, (names, _) in meanings.items() if series in names]
    certain = [place for place in like if meanings[place][1]]
    if len(certain) > 1:
        rivals = listed(headings.cells[place] for place in certain)
        raise UnreadableError(
            f"{headings.place}: {series} could be any of {rivals}; give {series} to say which"
        )
    has_prices = series == "inflation" and (["prices"], True) in meanings.values()
    if like and not certain and not has_prices:
        heading = quoted(headings.cells[like[0]])
        needed = f"the nominal total return of {series}" if series in ASSETS else f"home {series}"
        raise UnreadableError(
            f"{headings.place}: {heading} may not be {needed}; give {series}={heading} if it is, "
            f"or {series}={_NO_COLUMN} to leave it out"
        )
    return next(iter(certain), None)
