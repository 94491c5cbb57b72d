"""Our own smooth fits to official life tables; docs/life-tables.md says how to remake them."""

from functools import cache

from actuarial.graduation import Surface
from actuarial.lee_carter import SEXES
from actuarial.life_table import LifeTable, Mortality, TableSex
from actuarial.parameter_files import read_parameters

BUILT_IN_TABLES = ("japan", "uk", "us", "uk-2014", "uk-2014-low", "uk-2014-high")


@cache
def built_in_table(name: str) -> LifeTable:
    fitted = read_parameters("life_tables")[name]
    by_sex: dict[TableSex, Mortality] = {
        sex: Surface.from_mapping(fitted[sex]).mortality() for sex in SEXES
    }
    return LifeTable(fitted["title"], by_sex, by_sex["male"].first_year)
