"""The populations and life tables that a fund's projection names, checked against its needs."""

import json
from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Tag

from actuarial.lee_carter import SEXES, Sex
from actuarial.life_table import Mortality
from service.core.errors import reject
from service.core.models import BY_SHAPE, Input, Name
from service.core.wording import shortened
from service.scenario.mortality import TablesBySexInput
from service.storage.access import current_access
from service.tables.life_table_fields import TableChoice
from service.tables.lives import sex_in
from service.tables.lookup import find_table
from simulation.funds.populations import Population, built_in_population

_OLDEST_OPEN_GROUP = 100
_BUILT_IN = ("japan", "uk")


class PopulationsBySexInput(Input):
    """For populations that have one sex each."""

    male: Name
    """The id of the men's."""
    female: Name
    """The id of the women's."""


PopulationChoice = Annotated[
    Annotated[Name, Tag("one")] | Annotated[PopulationsBySexInput, Tag("many")], BY_SHAPE
]


def find_populations(
    choice: str | PopulationsBySexInput,
    country: str,
    ages: range,
    years: range,
    warnings: list[str],
) -> dict[Sex, Population]:
    """`country` is the one built-in population that may be named."""
    found = {}
    for sex in SEXES:
        field, name = (
            ("population", choice)
            if isinstance(choice, str)
            else (f"population.{sex}", getattr(choice, sex))
        )
        built_in = built_in_population(country)[sex]
        population = built_in if name == country else _uploaded(name, sex, country, field)
        if population.last_year < years[-1]:
            reject(field, f"ends in {population.last_year}, but the projection runs to {years[-1]}")
        if built_in.first_year <= years[0] < population.first_year <= built_in.last_year:
            warnings.append(f"Before {population.first_year} the population is the built-in one.")
            _require_ages(population, ages, field)
            population = population.preceded_by(built_in)
        if population.first_year > years[0]:
            reject(field, f"starts in {population.first_year}, but the projection in {years[0]}")
        _require_ages(population, ages, field)
        found[sex] = population
    return found


def _require_ages(population: Population, ages: range, field: str) -> None:
    if population.first_age > ages[0] or population.last_age < ages[-1]:
        held = f"{population.first_age} to {population.last_age}"
        reject(field, f"covers ages {held}, but the projection needs {ages[0]} to {ages[-1]}")


def require_population(name: str) -> None:
    """Refuses a name that is neither a built-in population's nor an upload's id."""
    if name not in _BUILT_IN:
        _stored(name, "' nor '".join(_BUILT_IN), "population")


def _stored(population_id: str, country: str, field: str) -> str:
    from service.storage.uploads import UploadStore
    from service.tables.population_uploads import KIND  # SQLAlchemy is slow to import.

    if not (upload := UploadStore(current_access(), KIND).get(population_id)):
        reject(field, f"'{shortened(population_id)}' is neither '{country}' nor an upload's id")
    return upload.content


def _uploaded(population_id: str, sex: Sex, country: str, field: str) -> Population:
    figures = json.loads(_stored(population_id, country, field))
    if sex not in figures["people"]:
        reject(
            field, f'has no {sex} figures; name an upload for each, as {{"male": …, "female": …}}'
        )
    counts, ages, widths = np.array(figures["people"][sex]), figures["ages"], figures["widths"]
    # An open group can stand for its first year of age only where few are any older.
    if not widths[-1] and ages[-1] < _OLDEST_OPEN_GROUP and len(ages) > 1:
        counts, ages, widths = counts[:, :-1], ages[:-1], widths[:-1]
    return Population.from_groups(figures["years"], ages, widths[-1] or 1, counts)


def find_mortality(
    choice: TableChoice | TablesBySexInput,
    field: str,
    ages: range,
    last_year: int,
    warnings: list[str],
) -> Mapping[Sex, Mortality]:
    found = {}
    for sex in SEXES:
        table = find_table(
            getattr(choice, sex) if isinstance(choice, TablesBySexInput) else choice, field
        )
        mortality = found[sex] = table.by_sex[sex_in(table, sex, field)]
        last_age = mortality.first_age + min(map(len, mortality.by_year)) - 1
        if mortality.first_age > ages[0] or last_age < ages[-1]:
            held = f"{mortality.first_age} to {last_age}"
            reject(field, f"covers ages {held}, but the projection needs {ages[0]} to {ages[-1]}")
        if not mortality.years or mortality.years[-1] < last_year:
            since = f" after {mortality.years[-1]}" if mortality.years else ""
            warnings.append(
                f"Death rates do not change{since}, as the life table has no later years."
            )
    return found
