"""Reading, keeping and showing life tables."""

from dataclasses import replace
from http import HTTPStatus
from typing import Any

from actuarial.built_in_tables import BUILT_IN_TABLES, built_in_table
from actuarial.lee_carter import SEXES, Sex
from actuarial.life import Life
from actuarial.life_table import LifeTable
from service.core.errors import InvalidInputError, ServiceError, reject
from service.files.mortality.life_tables import read_life_table
from service.storage.access import current_access
from service.storage.life_table_format import KIND, restored, serialised
from service.storage.uploads import Upload, UploadStore, id_for
from service.tables.entries import LifeTableDetail, LifeTableEntry
from service.tables.life_table_fields import LifeTableInput
from service.tables.lookup import find_table
from service.tables.options import LifeTableOptions

_REPORTED_AGE = 65


def upload_life_table(raw: bytes, options: LifeTableOptions) -> LifeTableEntry:
    """Read a life table as it was published or saved, and keep it.

    It takes ONS workbooks and projections, Human and Japanese Mortality Database files, US Social
    Security tables, XTbML, and any CSV or workbook of age with qx, mx or lx.
    """
    read = read_life_table(raw, options.reading())
    content = serialised(read.table)
    entry = LifeTableEntry(
        **LifeTableEntry.how(read),
        **_described(id_for(KIND, content), restored(content, read.table.title)),
        measure=read.measure,
        columns={str(sex): place for sex, place in read.columns.items()},
        choices=list(read.choices),
    )
    UploadStore(current_access(), KIND).put(Upload(entry.model_dump_json(), content))
    return entry


def list_life_tables() -> list[LifeTableEntry]:
    built_in = [_shipped(name, built_in_table(name)) for name in BUILT_IN_TABLES]
    uploaded = UploadStore(current_access(), KIND).entries()
    return built_in + [LifeTableEntry.model_validate_json(entry) for entry in uploaded]


def life_table_detail(table_id: str, year: int | None) -> LifeTableDetail:
    try:
        table = find_table(table_id, "id")
    except InvalidInputError as error:
        raise ServiceError(error.faults[0].message, HTTPStatus.NOT_FOUND) from None
    upload = UploadStore(current_access(), KIND).get(table_id)
    entry = (
        LifeTableEntry.model_validate_json(upload.entry) if upload else _shipped(table_id, table)
    )
    if year is not None:
        if not (entry.years and entry.years.first <= year <= entry.years.last):
            held = f"{entry.years.first} to {entry.years.last}" if entry.years else "no year"
            reject("year", f"is not in the table, which has {held}")
        table = replace(table, year=year)
    rates = {
        str(sex): LifeTableInput(
            first_age=mortality.first_age,
            death_probabilities=mortality.period(table.year).tolist(),
        )
        for sex, mortality in table.by_sex.items()
    }
    return LifeTableDetail(**dict(entry) | _described(table_id, table), rates=rates)


def _shipped(name: str, table: LifeTable) -> LifeTableEntry:
    return LifeTableEntry(layout="built_in", **_described(name, table))


def _described(table_id: str, table: LifeTable) -> dict[str, Any]:
    parts = table.by_sex.values()
    years = next(iter(parts)).years
    return {
        "id": table_id,
        "title": table.title,
        "life_expectancy_at_65": {sex: _expectancy(table, sex) for sex in SEXES},
        "sexes": sorted(table.by_sex, key=lambda sex: sex != "male"),
        "ages": {
            "first": min(part.first_age for part in parts),
            "last": max(part.first_age + len(part.period(table.year)) - 1 for part in parts),
        },
        "year": table.year,
        "years": {"first": years[0], "last": years[-1]} if years else None,
    }


def _expectancy(table: LifeTable, sex: Sex) -> float | None:
    if (mortality := table.by_sex.get(sex) or table.by_sex.get("unisex")) is None:
        return None
    deaths = mortality.period(table.year)
    if mortality.first_age + len(deaths) <= _REPORTED_AGE:
        return None
    try:
        return Life.aged(_REPORTED_AGE, deaths, mortality.first_age).expectancy()
    except ValueError:
        return None
