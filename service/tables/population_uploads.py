"""Reading, keeping and showing populations."""

import json

from service.files.populations import read_population
from service.storage.access import current_access
from service.storage.uploads import Upload, UploadStore, id_for
from service.tables.entries import PopulationDetail, PopulationEntry, YearTotal
from service.tables.options import PopulationOptions

KIND = "pop"


def upload_population(raw: bytes, options: PopulationOptions) -> PopulationEntry:
    """Read a population by sex, age and year, and keep it.

    It takes the projections of the ONS, Japan's IPSS and the UN, and any CSV or workbook like them.
    """
    read = read_population(raw, options.reading())
    figures = {
        "years": read.years,
        "ages": read.ages,
        "widths": read.widths,
        # Thousands multiplied out leave a speck in the last digit.
        "people": {sex: counts.round(4).tolist() for sex, counts in read.by_sex.items()},
    }
    content = json.dumps(figures, sort_keys=True, separators=(",", ":"))
    entry = PopulationEntry(
        **PopulationEntry.how(read),
        id=id_for(KIND, content),
        title=read.title,
        sexes=list(read.by_sex),
        ages=list(read.ages),
        last_group_is_open=read.widths[-1] is None,
        totals=[YearTotal(year=year, people=round(read.total(year), 4)) for year in read.years],
        choices=list(read.choices),
    )
    UploadStore(current_access(), KIND).put(Upload(entry.model_dump_json(), content))
    return entry


def list_populations() -> list[PopulationEntry]:
    entries = UploadStore(current_access(), KIND).entries()
    return [PopulationEntry.model_validate_json(entry) for entry in entries]


def population_detail(population_id: str) -> PopulationDetail:
    upload = UploadStore(current_access(), KIND).require(population_id)
    return PopulationDetail(**json.loads(upload.entry), people=json.loads(upload.content)["people"])
