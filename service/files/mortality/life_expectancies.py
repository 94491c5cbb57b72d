"""Life expectancies as published, on a period or a cohort basis."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from actuarial.life_table import Basis
from service.core.errors import UnreadableError
from service.files.by_age.curves import Curve, Found, in_year, read_curves, sheet_names
from service.files.by_age.sheet_choice import choose_tables
from service.files.cells.books import opened
from service.files.mortality.mortality_curves import is_cohort
from service.files.options import NO_OPTIONS, ReadOptions, Sex, not_on_offer

_TOPIC = r"(?:fe)?males? (?:period|cohort) ex"
_COHORT_YEARS = "A cohort value's year is the calendar year in which the age is attained."


@dataclass(frozen=True)
class LifeExpectancies:
    """`values[sex, basis, year]` maps each age to its years left. An undated year is None."""

    title: str
    values: Mapping[tuple[Sex, Basis, int | None], Mapping[int, float]]
    sheet: str | None
    encoding: str | None
    notes: tuple[str, ...]

    def at(self, sex: Sex, basis: Basis, age: int, year: int | None) -> float:
        try:
            return self.values[sex, basis, year][age]
        except KeyError:
            raise UnreadableError(
                f"the file has no {sex} {basis} life expectancy at age {age}{in_year(year)}"
            ) from None


def read_life_expectancies(raw: bytes, options: ReadOptions = NO_OPTIONS) -> LifeExpectancies:
    options.refuse("life expectancies", "per", "dates")
    if options.measure not in (None, "ex"):
        raise not_on_offer("measure", options.measure, ["ex"])
    with opened(raw, options) as book:
        choice = choose_tables(book, options, _TOPIC, every_year=options.year is None, cohorts=True)
    found: dict[Basis, list[Found]] = {}
    for table in choice.tables:
        titled = table.measure or options.measure
        for series in table.series:
            if (series.measure or (series.plain and titled)) == "ex":
                found.setdefault("cohort" if is_cohort(table) else "period", []).append(
                    (table, series)
                )
    if not found:
        raise UnreadableError("no heading or title says ex or life expectancy; give measure=ex")
    notes = [*book.notes, *choice.notes, *[_COHORT_YEARS] * ("cohort" in found)]
    curves: list[tuple[Basis, Curve]] = []
    for basis, parts in found.items():
        read = read_curves(parts, options, "small")
        notes += read.notes
        curves += [(basis, curve) for curve in read.curves]
    years = sorted({curve.year for _, curve in curves if curve.year})
    if options.year is not None and options.year not in years:
        raise not_on_offer("year", options.year, years)
    curves = [(basis, curve) for basis, curve in curves if options.year in (None, curve.year)]
    return LifeExpectancies(
        choice.tables[0].title,
        {(curve.sex, basis, curve.year): _by_age(curve) for basis, curve in curves},
        sheet_names([curve for _, curve in curves]),
        book.encoding,
        tuple(dict.fromkeys(notes)),
    )


def _by_age(curve: Curve) -> dict[int, float]:
    values = curve.values.tolist()
    for index, value in enumerate(values):
        if value < 0 or value > 130:
            raise UnreadableError(
                f"{curve.value_at(index)} is {value:g}, which is no life expectancy"
            )
    pairs = zip(curve.ages, values, strict=True)
    return {max(age.first, 0): value for age, value in pairs if not math.isnan(value)}
