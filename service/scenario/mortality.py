"""Mortality in a scenario. `outlast fit lee-carter --json` prints a `LeeCarterInput`."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from actuarial import lee_carter
from actuarial.arrays import Floats
from actuarial.lee_carter import SEXES, LeeCarter, Sex
from actuarial.life import Life
from actuarial.life_table import Basis
from service.core.errors import refusing
from service.core.models import (
    BY_SHAPE,
    RATE,
    WHOLE,
    CalendarYear,
    Input,
    Notes,
    Share,
    refuse,
    require_length,
    require_one_of,
)
from service.scenario.defaults import DEFAULTS
from service.tables.life_table_fields import TableChoice
from service.tables.lives import read_life
from simulation.household import Person

_Coefficient = Annotated[float, Field(ge=-1e9, le=1e9)]
_Years = Annotated[float, Field(ge=0.001, le=1e9)]
_ByAge = Field(min_length=2, max_length=131)


class ExponentialTrendInput(Input):
    """k = level + amplitude × exp(−t / time_scale), with t in years from the origin."""

    level: _Coefficient
    """Where the index levels off."""
    amplitude: _Coefficient
    """How far above that the index starts."""
    time_scale: _Years
    """Years in which the distance left falls by a factor of e."""


class LogarithmicTrendInput(Input):
    """k = level + slope × ln(t + shift), with t in years from the origin."""

    level: _Coefficient
    """The constant term of the index."""
    slope: _Coefficient
    """The index's change for each unit of the logarithm."""
    shift: _Years
    """Years added to t."""


class RandomWalkInput(Input):
    """k = level + drift × t, a random walk's expected path, with t in years from the origin."""

    level: _Coefficient
    """The index at the origin."""
    drift: _Coefficient
    """Its mean change a year."""
    volatility: Annotated[float, Field(ge=0, le=1e9)] = 0.0
    """The standard deviation of that change. Not used."""


class TrendInput(Input):
    """The mortality index k(t): the mean of two curves, or a random walk with drift."""

    origin_year: CalendarYear
    """The calendar year in which t is 0."""
    exponential: ExponentialTrendInput | None = None
    """The curve that levels off."""
    logarithmic: LogarithmicTrendInput | None = None
    """The curve that keeps falling."""
    random_walk: RandomWalkInput | None = None
    """Instead of the two curves."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        require_one_of(self, "exponential", "random_walk")
        require_one_of(self, "logarithmic", "random_walk")
        return self


class SexModelInput(Input):
    """One sex's central death rates: ln m(x, t) = a(x) + b(x) k(t)."""

    first_age: Annotated[int, Field(ge=0, le=110), WHOLE]
    """The age in years at which the two lists start."""
    average_log_rates: Annotated[list[Annotated[float, Field(ge=-30, le=3)]], _ByAge]
    """a(x): the mean natural logarithm of the yearly death rate, for each year of age."""
    sensitivities: Annotated[list[_Coefficient], _ByAge]
    """b(x): how far that logarithm moves with the index, for each year of age."""
    trend: TrendInput
    """k(t)."""
    explained_variance: Share | None = None
    """The share of the variance over time that the fit explains, as a decimal. Not used."""
    log_rate_error: Annotated[float, Field(ge=0)] | None = None
    """The fit's root mean square error in the log death rate: 0.05 is about 5%. Not used."""

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        ages = len(self.average_log_rates)
        require_length("sensitivities", self.sensitivities, ages, "item of average_log_rates")
        return self


class LeeCarterInput(Input):
    """A Lee-Carter model for each sex, as `outlast fit lee-carter --json` prints it."""

    source: Annotated[str, Field(max_length=500)] = ""
    """Whose data, and which ages and years, were fitted. Not used."""
    male: SexModelInput | None = None
    """The model for men. It is needed if the household has one."""
    female: SexModelInput | None = None
    """The model for women, likewise."""
    notes: Notes = []
    """How the file was read. Not used."""


class TablesBySexInput(Input):
    """For tables that have one sex each."""

    male: TableChoice
    """The men's."""
    female: TableChoice
    """The women's."""


class MortalityInput(Input):
    """A Lee-Carter model or a life table. Partners die independently of each other."""

    lee_carter: Annotated[
        Annotated[Literal["japan"], Tag("one")] | Annotated[LeeCarterInput, Tag("many")], BY_SHAPE
    ] = "japan"
    """`japan` is our fit to the Japanese Mortality Database, 1970 to 2015; or give your own."""
    start_year: CalendarYear = DEFAULTS["year"]
    """The calendar year in which the plan starts. Later cohorts live longer."""
    life_table: TableChoice | None = None
    """Instead of `lee_carter`: `japan`, `uk` or `us`, an uploaded table's id, a Society of
    Actuaries table number, or death probabilities."""
    life_tables: TablesBySexInput | None = None
    """The same, with a table for each sex."""
    basis: Basis = "period"
    """For a life table: its own year's rates throughout, or each person's cohort from
    `start_year`."""
    trend_volatility: Annotated[float, Field(ge=0, le=0.03), RATE] = 0.0
    """How uncertain the trend is: the standard deviation of the yearly rate at which death rates
    drift from the model's, as a decimal. Default under today's rules and tables: 0.007."""

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if self.life_table is not None and self.life_tables:
            refuse("life_tables", "give this or life_table, not both")
        if self.has_table and self.lee_carter != "japan":
            refuse("lee_carter", "give this or a life table, not both")
        if not self.has_table and self.basis == "cohort":
            refuse("basis", "is for a life table; lee_carter always follows cohorts")
        if not self.models():
            refuse("lee_carter", "needs a male or a female model")
        origin = max(model.trend.origin_year for model in self.models().values())
        if self.start_year < origin and not self.has_table:
            refuse("start_year", f"is before {origin}, where the model's trend starts")
        return self

    @property
    def has_table(self) -> bool:
        return self.life_table is not None or self.life_tables is not None

    def models(self) -> Mapping[Sex, LeeCarter]:
        if self.lee_carter == "japan":
            return lee_carter.japan()
        fitted = self.lee_carter.model_dump()
        return {sex: LeeCarter.from_mapping(fitted[sex]) for sex in SEXES if fitted[sex]}

    def check_covers(self, number: int, person: Person) -> None:
        """Refuses with a path from the scenario."""
        if self.has_table:
            field = f"life_tables.{person.sex}" if self.life_tables else "life_table"
            with refusing(f"mortality.{field}"):
                self._life(person)
        elif person.sex not in (models := self.models()):
            refuse(f"mortality.lee_carter.{person.sex}", f"is required for people[{number}]")
        elif person.age < (first_age := models[person.sex].first_age):
            refuse(f"people[{number}].age", f"is below {first_age}, where mortality starts")

    def survival(self, person: Person, years: int) -> Floats:
        if self.has_table:
            return self._life(person)[0].survival(np.arange(years + 1.0))
        return self.models()[person.sex].cohort_survival(person.age, self.start_year, years)

    def warnings(self, person: Person) -> list[str]:
        return self._life(person)[1] if self.has_table else []

    def _life(self, person: Person) -> tuple[Life, list[str]]:
        choice = self.life_table or getattr(self.life_tables, person.sex)
        born = self.start_year - int(person.age) if self.basis == "cohort" else None
        return read_life(choice, person.sex, person.age, born, self.start_year)
