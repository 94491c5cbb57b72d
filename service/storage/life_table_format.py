"""The stored form of a life table. It has no title, so that its id depends on the figures alone."""

import json
from functools import lru_cache

import numpy as np

from actuarial.life_table import LifeTable, Mortality

KIND = "lt"
# The same table per 1,000 and as decimals differs only past this many digits.
_SIGNIFICANT_DIGITS = 10


def serialised(table: LifeTable) -> str:
    by_sex = {
        sex: {
            "first_age": mortality.first_age,
            "first_year": mortality.first_year,
            "by_year": [
                [float(f"{death:.{_SIGNIFICANT_DIGITS}g}") for death in deaths.tolist()]
                for deaths in mortality.by_year
            ],
        }
        for sex, mortality in table.by_sex.items()
    }
    return json.dumps({"year": table.year, "by_sex": by_sex}, sort_keys=True, separators=(",", ":"))


@lru_cache(maxsize=32)
def restored(content: str, title: str) -> LifeTable:
    stored = json.loads(content)
    by_sex = {
        sex: Mortality(part["first_age"], tuple(map(np.array, part["by_year"])), part["first_year"])
        for sex, part in stored["by_sex"].items()
    }
    return LifeTable(title, by_sex, stored["year"])
