"""What deferral saves or costs the UK's National Insurance Fund."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from actuarial.lee_carter import SEXES, Sex
from service.calculators.deferral.fields import AccrualRate
from service.core.calculation import AS_TEXT, Calculation, Figures, Percent, Plain, Shown
from service.core.models import (
    WHOLE,
    CalendarYear,
    Input,
    InterestRate,
    Name,
    PositiveMoney,
    Share,
    refuse,
    require_distinct_names,
    require_one_of,
    require_rising,
)
from service.core.wording import percent
from service.funds.inputs import PopulationChoice, find_mortality, find_populations
from service.scenario.mortality import TablesBySexInput
from service.tables.life_table_fields import TableChoice
from simulation.funds.uk import Chain, Deferral, Outcome, UkTerms, entrants, pension_ages_by_year

_Billions = Annotated[float, Shown(lambda pounds: f"{pounds / 1e9:,.1f}bn")]
_PensionAge = Annotated[int, Field(ge=55, le=75), WHOLE]
_MOST_RUNS = 200


class PensionAgeInput(Input):
    """Pension ages in whole years."""

    from_year: CalendarYear
    """They hold from this year until the next item's."""
    male: _PensionAge
    """For men."""
    female: _PensionAge
    """For women."""


class VariantInput(Input):
    """One projection of mortality."""

    name: Name
    """Repeated in the answer."""
    life_table: TableChoice | None = None
    """For both sexes, followed by cohort."""
    life_tables: TablesBySexInput | None = None
    """Instead, a table for each sex."""

    @model_validator(mode="after")
    def _check_tables(self) -> Self:
        require_one_of(self, "life_table", "life_tables")
        return self


class UptakeInput(Input):
    """The shares who defer when it is worthwhile, as decimals."""

    male: Share = 0.0283
    """Of men."""
    female: Share = 0.057
    """Of women."""


class UkFundRequest(Input):
    """A grid of policies. The defaults are those of Moizer, Farrar and Hyde, in pounds."""

    accrual_rates: Annotated[list[AccrualRate], Field(min_length=1, max_length=20)] = [
        0.104,
        0.058,
        0.04,
    ]
    """What each year of deferral adds, as decimals. The others are compared with the first."""
    deferral_years: Annotated[
        list[Annotated[float, Field(ge=0.25, le=15)]], Field(min_length=1, max_length=10)
    ] = [2.0, 4.0, 6.0]
    """How long those who defer do so."""
    variants: Annotated[list[VariantInput], Field(min_length=1, max_length=5)] = [
        VariantInput(name="low", life_table="uk-2014-low"),
        VariantInput(name="principal", life_table="uk-2014"),
        VariantInput(name="high", life_table="uk-2014-high"),
    ]
    """Projections of life expectancy."""
    population: PopulationChoice = "uk"
    """`uk`, or an uploaded population's id, or one for each sex."""
    pension_ages: Annotated[list[PensionAgeInput], Field(min_length=1, max_length=50)] = [
        PensionAgeInput(from_year=year, male=male, female=female)
        for year, male, female in (
            (2016, 65, 63),
            (2017, 65, 64),
            (2018, 65, 65),
            (2020, 66, 66),
            (2028, 67, 67),
            (2046, 68, 68),
        )
    ]
    """By rising year. The ages may not fall."""
    uptake: UptakeInput = UptakeInput()
    """Nobody defers unless life expectancy at the claim is above the break-even survival."""
    start_year: CalendarYear = 2016
    """The projection runs from April of this year."""
    end_year: CalendarYear = 2056
    """Until April of this one."""
    steps_per_year: Annotated[int, Field(ge=1, le=12), WHOLE] = 4
    """More are slower and change little."""
    pension: PositiveMoney = 7670.0
    """The average pension a year at the start."""
    uprating: InterestRate = 0.033
    """Its rise, as a decimal a year. The paper does not print its own."""
    discount_rate: InterestRate = 0.0315
    """The fund's, as a decimal a year."""
    expected_growth: InterestRate = 0.033
    """The rise that people expect when deciding, as a continuous rate."""
    savings_rate: InterestRate = 0.014
    """What they could earn on the pension, as a continuous rate."""
    lifetimes: Literal["survival_curves", "life_expectancy"] = "survival_curves"
    """With `life_expectancy`, as in the paper, all who claim are paid for exactly that long."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= self.end_year - self.start_year <= 100:
            refuse("end_year", "must be 1 to 100 years after start_year")
        if len(self.accrual_rates) * len(self.deferral_years) * len(self.variants) > _MOST_RUNS:
            refuse(
                "accrual_rates", f"× deferral_years × variants is over the limit of {_MOST_RUNS}"
            )
        require_distinct_names("variants", [variant.name for variant in self.variants])
        require_rising("pension_ages", "from_year", [item.from_year for item in self.pension_ages])
        if self.pension_ages[0].from_year > self.start_year:
            refuse("pension_ages[0].from_year", "is after start_year")
        for number, (before, after) in enumerate(pairwise(self.pension_ages), start=1):
            if after.male < before.male or after.female < before.female:
                refuse(f"pension_ages[{number}]", "lowers a pension age")
        return self


class UkYear(Figures):
    """One year to April. People are those who reached pension age in the projection."""

    year: int
    """In which it ends."""
    entrants: float
    """People who reach pension age."""
    deaths: float
    """People who die."""
    deferring: float
    """People, at its end."""
    drawing_enhanced: float
    """People who deferred and have claimed, at its end."""
    drawing_standard: float
    """People who did not defer, at its end."""
    payments: float
    """To all of them, in money of the day."""
    saving: float
    """Against nobody deferring, in money of the day."""
    cumulative_saving: float
    """The present value of the savings so far."""
    cumulative_saving_male: float
    """The men's part."""
    cumulative_saving_female: float
    """The women's part."""
    cumulative_saving_against_first_rate: float
    """Less that under the first of `accrual_rates`."""


class UkRun(Figures):
    """One policy on one projection. Amounts are present values at the start."""

    variant: Annotated[str, AS_TEXT]
    """Its name."""
    deferral_years: Plain
    """As given."""
    accrual_rate: Percent
    """As given."""
    saving: _Billions
    """By the end year, against nobody deferring; negative for a cost."""
    saving_against_first_rate: _Billions
    """The difference between two policies: this rate, and the first of `accrual_rates`."""
    hidden_liability: _Billions
    """What deferral by these people adds to payments after the end year."""
    lifetime_saving: float
    """`saving` less `hidden_liability`."""
    lowest_rate: Percent | None
    """At or below this accrual rate nobody defers. Null if nobody would at any rate."""
    by_year: list[UkYear]
    """Stocks and flows."""


class UkFundResponse(Calculation):
    """The fund's saving under each policy."""

    rows: list[UkRun]
    """For each variant, each length of deferral and each rate."""
    assumptions: UkFundRequest
    """The request with its defaults."""


def uk_fund(request: UkFundRequest) -> UkFundResponse:
    """What deferral saves the National Insurance Fund, by rate, length and life expectancy.

    It follows Moizer, Farrar and Hyde, with inputs of our own.
    """
    warnings = ["Uptake is all or nothing for each cohort, so results jump near the lowest rate."]
    rows = [
        run
        for name, chains in _chains(request, warnings)
        for years in request.deferral_years
        for run in _runs(request, name, {sex: Deferral(chains[sex], years) for sex in SEXES})
    ]
    # The middle variant and length, which by default are the paper's central case.
    rates, periods = len(request.accrual_rates), len(request.deferral_years)
    run = rows[(len(request.variants) // 2 * periods + periods // 2) * rates + (rates > 1)]
    against = f"{percent(request.accrual_rates[0])}" if rates > 1 else "nobody deferring"
    saved = run.saving_against_first_rate if rates > 1 else run.saving
    owed = f"£{run.hidden_liability / 1e9:,.1f}bn"
    if rates > 1:
        first = rows[rows.index(run) - 1]
        owed += f", where {against} leaves £{first.hidden_liability / 1e9:,.1f}bn"
    return UkFundResponse(
        summary=f"With {run.deferral_years:g}-year deferrals, {percent(run.accrual_rate)} "
        f"{'costs' if saved < 0 else 'saves'} £{abs(saved) / 1e9:,.1f}bn by {request.end_year} "
        f"against {against}. Extra pension still to be paid after that is {owed}.",
        rows=rows,
        warnings=list(dict.fromkeys(warnings)),
        assumptions=request,
    )


def _chains(request: UkFundRequest, warnings: list[str]) -> Iterator[tuple[str, dict[Sex, Chain]]]:
    years = range(request.start_year, request.end_year)
    shared = request.model_dump(include=set(UkTerms.__dataclass_fields__))
    terms = UkTerms(
        **shared, years=len(years), fixed_lifetimes=request.lifetimes == "life_expectancy"
    )
    pension_ages = {
        sex: pension_ages_by_year(
            {item.from_year: getattr(item, sex) for item in request.pension_ages}, years
        )
        for sex in SEXES
    }
    every_age = np.concatenate(list(pension_ages.values()))
    ages = range(every_age.min(), every_age.max() + 1)
    populations = find_populations(request.population, "uk", ages, years, warnings)
    for number, variant in enumerate(request.variants):
        name = "life_tables" if variant.life_tables else "life_table"
        field = f"variants[{number}].{name}"
        mortality = find_mortality(getattr(variant, name), field, ages, request.end_year, warnings)
        yield (
            variant.name,
            {
                sex: Chain(
                    terms,
                    mortality[sex],
                    pension_ages[sex],
                    entrants(pension_ages[sex], populations[sex], request.start_year),
                    getattr(request.uptake, sex),
                )
                for sex in SEXES
            },
        )


def _runs(request: UkFundRequest, variant: str, deferrals: dict[Sex, Deferral]) -> Iterator[UkRun]:
    lowest = min(
        deferral.lowest_rates[deferral.chain.sizes * deferral.chain.uptake > 0].min(initial=np.inf)
        for deferral in deferrals.values()
    )
    first = None
    for rate in request.accrual_rates:
        by_sex = {sex: deferral.outcome(rate) for sex, deferral in deferrals.items()}
        total: Outcome = by_sex["male"] + by_sex["female"]
        cumulative = np.cumsum(total.present_saving)
        first = cumulative if first is None else first
        columns = {
            name: getattr(total, name) for name in UkYear.model_fields if hasattr(total, name)
        }
        yield UkRun(
            variant=variant,
            deferral_years=deferrals["male"].years,
            accrual_rate=rate,
            saving=cumulative[-1],
            saving_against_first_rate=cumulative[-1] - first[-1],
            hidden_liability=total.hidden_liability,
            lifetime_saving=cumulative[-1] - total.hidden_liability,
            lowest_rate=lowest if np.isfinite(lowest) else None,
            by_year=UkYear.from_columns(
                year=range(request.start_year + 1, request.end_year + 1),
                **columns,
                cumulative_saving=cumulative,
                **{
                    f"cumulative_saving_{sex}": np.cumsum(by_sex[sex].present_saving)
                    for sex in SEXES
                },
                cumulative_saving_against_first_rate=cumulative - first,
            ),
        )
