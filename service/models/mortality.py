"""Mortality in a scenario. `outlast fit lee-carter --json` prints a `LeeCarterInput`."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from actuarial import lee_carter
from actuarial.arrays import Floats
from actuarial.lee_carter import SEXES, LeeCarter, Sex
from service.models.base import BY_SHAPE, WHOLE, CalendarYear, Input, Share, refuse, require_length
from service.models.pension import JAPAN_2018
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


class TrendInput(Input):
    """The mortality index k(t): the mean of two curves."""

    origin_year: CalendarYear
    """The calendar year in which t is 0."""
    exponential: ExponentialTrendInput
    """The curve that levels off."""
    logarithmic: LogarithmicTrendInput
    """The curve that keeps falling."""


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

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        ages = len(self.average_log_rates)
        require_length("sensitivities", self.sensitivities, ages, "item of average_log_rates")
        return self


class LeeCarterInput(Input):
    """A Lee-Carter model for each sex, as `outlast fit lee-carter --json` prints it."""

    source: Annotated[str, Field(max_length=500)] = ""
    """Whose data, and which ages and years, were fitted. Not used."""
    male: SexModelInput
    """The model for men."""
    female: SexModelInput
    """The model for women."""


class MortalityInput(Input):
    """Cohort mortality. Partners die independently of each other."""

    lee_carter: Annotated[
        Annotated[Literal["japan"], Tag("one")] | Annotated[LeeCarterInput, Tag("many")], BY_SHAPE
    ] = "japan"
    """`japan` is our fit to the Japanese Mortality Database, 1970 to 2015; or give your own."""
    start_year: CalendarYear = JAPAN_2018["year"]
    """The calendar year in which the plan starts. Later cohorts live longer."""

    @model_validator(mode="after")
    def _check_start(self) -> Self:
        origin = max(model.trend.origin_year for model in self.models().values())
        if self.start_year < origin:
            refuse("start_year", f"is before {origin}, where the model's trend starts")
        return self

    def models(self) -> Mapping[Sex, LeeCarter]:
        if self.lee_carter == "japan":
            return lee_carter.japan()
        fitted = self.lee_carter.model_dump()
        return {sex: LeeCarter.from_mapping(fitted[sex]) for sex in SEXES}

    def survival(self, person: Person, years: int) -> Floats:
        return self.models()[person.sex].cohort_survival(person.age, self.start_year, years)
