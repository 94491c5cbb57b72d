"""Our own JSON form of a life table: one set of probabilities, or one for each sex."""

from typing import Any, get_args

import numpy as np

from actuarial.life_table import OLDEST_AGE, LifeTable, Mortality, TableSex
from service.core.errors import UnreadableError
from service.core.text_input import parse_json
from service.files.by_age.curves import NO_SEX
from service.files.cells.decoding import Text
from service.files.mortality.readings import TableReading
from service.files.options import ReadOptions, not_on_offer

_FIELDS = {"first_age", "death_probabilities"}
_FORM = "an object with first_age and death_probabilities and nothing else"


def read_json_table(text: Text, options: ReadOptions) -> TableReading:
    options.refuse("a JSON table", "year", "decimal", "table", "dates")
    if options.measure not in (None, "qx"):
        raise not_on_offer("measure", options.measure, ["qx"])
    data, per, notes = parse_json(text.characters), options.per or 1.0, text.notes
    paths: dict[TableSex, str]
    if data and set(data) <= set(get_args(TableSex)):
        if options.sex is not None and options.sex not in data:
            raise not_on_offer("sex", options.sex, data)
        paths = {
            sex: f"{sex}."
            for sex in get_args(TableSex)
            if sex in data and options.sex in (None, sex)
        }
        by_sex = {sex: _mortality(data[sex], path, per) for sex, path in paths.items()}
    else:
        paths = {options.sex or "unisex": ""}
        by_sex = {sex: _mortality(data, "", per) for sex in paths}
        notes += (NO_SEX,) * (options.sex is None)
    columns = {sex: f"{path}death_probabilities" for sex, path in paths.items()}
    table = LifeTable("Life table", by_sex)
    return TableReading(
        table, "json", columns=columns, per=per, encoding=text.encoding, notes=notes
    )


def _mortality(data: Any, path: str, per: float) -> Mortality:
    if not isinstance(data, dict) or set(data) != _FIELDS:
        if path:
            raise UnreadableError(f"{path[:-1]} should be {_FORM}")
        raise UnreadableError(f"the JSON should be {_FORM}, or one under each of male and female")
    first_age, deaths = data["first_age"], data["death_probabilities"]
    if type(first_age) not in (int, float) or first_age not in range(OLDEST_AGE):
        raise UnreadableError(f"{path}first_age should be a whole number below {OLDEST_AGE}")
    if not isinstance(deaths, list) or not 0 < len(deaths) <= OLDEST_AGE + 1 - first_age:
        raise UnreadableError(
            f"{path}death_probabilities should list one number for each age, up to {OLDEST_AGE}"
        )
    for index, value in enumerate(deaths):
        if type(value) not in (int, float) or not 0 <= value <= per:
            raise UnreadableError(
                f"{path}death_probabilities[{index}], for age {first_age + index:g}, should be a "
                f"number from 0 to {per:g}"
            )
    return Mortality(int(first_age), (np.array(deaths, dtype=float) / per,))
