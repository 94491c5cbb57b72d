"""A projection of Japan's pension finance: the request."""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from actuarial.lee_carter import Sex
from actuarial.parameter_files import Parameters, read_parameters
from service.core.errors import reject
from service.core.models import (
    BY_SHAPE,
    RATE,
    WHOLE,
    CalendarYear,
    Input,
    Name,
    Share,
    refuse,
    require_rising,
)
from service.core.wording import nearest
from service.funds.inputs import PopulationChoice, find_mortality, find_populations
from service.scenario.mortality import TablesBySexInput
from service.tables.life_table_fields import TableChoice
from simulation.funds.japan import RUN_OFF_YEARS, Calibration, Comparison, JapanFinance
from simulation.funds.japan_benefits import OLDEST_AT_START, PENSION_AGE, Shift
from simulation.funds.japan_indexation import Economy
from simulation.funds.japan_insured import AGES, JAPAN, START_YEAR, Participation, SelfInsured
from simulation.funds.populations import Population

Increment = Annotated[float, Field(ge=0, le=0.3), RATE]
_EconomicRate = Annotated[float, Field(ge=-0.05, le=0.1), RATE]


def _require_whole(field: str, shares: list[float]) -> None:
    if abs(sum(shares) - 1) > 1e-6:
        refuse(field, f"the shares sum to {sum(shares):g}, but must sum to 1")


class EconomicPeriodInput(Input):
    """Yearly rates, as decimals. Real means against prices."""

    from_year: CalendarYear
    """They hold from this year until the next period's."""
    inflation: _EconomicRate
    """In prices."""
    real_wage_growth: _EconomicRate
    """In average pay."""
    real_yield: _EconomicRate
    """On reserves. It is also the discount rate."""


class SlideYearsInput(Input):
    """When the macroeconomic slide runs. Each tier's stops at the start of its year."""

    from_year: CalendarYear
    """Its first year."""
    basic_to_year: CalendarYear
    """For the basic pension."""
    earnings_related_to_year: CalendarYear
    """For the earnings-related pension."""


class EconomyInput(Input):
    """An economic case."""

    periods: Annotated[list[EconomicPeriodInput], Field(min_length=1, max_length=200)]
    """By rising year, from 2014 or earlier. The last holds for ever."""
    slide: SlideYearsInput
    """It is an input, and does not lengthen to balance the books."""
    rising_participation: bool = True
    """Whether employment rises to its level of 2022, or stays at that of 2014."""

    @model_validator(mode="after")
    def _check_periods(self) -> Self:
        require_rising("periods", "from_year", [period.from_year for period in self.periods])
        if self.periods[0].from_year > START_YEAR:
            refuse("periods[0].from_year", f"must be {START_YEAR} or earlier")
        return self


class ClaimShareInput(Input):
    """The share of new pensioners who claim at one age."""

    age: Annotated[float, Field(ge=PENSION_AGE, le=75)]
    """In years."""
    share: Share
    """As a decimal."""


class SelfInsuredInput(Input):
    """Shares of those in category 1, which sum to 1."""

    paying: Share
    """Pay the whole premium."""
    partly_exempt: Share = 0.0
    """Pay half, and earn three quarters of the pension."""
    exempt: Share
    """Pay nothing, and earn half."""
    unpaid: Share
    """Pay nothing, and earn nothing."""

    @model_validator(mode="after")
    def _check_total(self) -> Self:
        _require_whole("", list(self.model_dump().values()))
        return self


class JapanFundTerms(Input):
    """Japan's pension finance from 2014, as more people defer."""

    economy: Annotated[
        Annotated[Name, Tag("one")] | Annotated[EconomyInput, Tag("many")], BY_SHAPE
    ] = "E"
    """Hibiki and Shibahara's `C`, `E`, `G`, `E1`, `E2` or `E3`; `high-growth-2024`, `growth-2024`
    or `past-30-years-2024` from the 2024 valuation; or your own."""
    claim_ages: Annotated[list[ClaimShareInput], Field(min_length=1, max_length=11)] = [
        ClaimShareInput(age=70, share=1)
    ]
    """Where claims move to, by rising age. The shares sum to 1."""
    shift_from_year: Annotated[CalendarYear, Field(ge=START_YEAR)] = START_YEAR
    """Until this year everyone claims at 65."""
    phase_in_years: Annotated[float, Field(ge=0, le=100)] = 30.0
    """The years over which those reaching 65 move to `claim_ages`."""
    years: Annotated[int, Field(ge=1, le=150), WHOLE] = 100
    """The length of the projection. The built-in population allows 107."""
    steps_per_year: Annotated[int, Field(ge=1, le=4), WHOLE] = 1
    """More are slower and change little."""
    population: PopulationChoice = "japan"
    """`japan`, or an uploaded population's id, or one for each sex."""
    life_table: TableChoice = "japan"
    """For pensioners, followed by cohort."""
    life_tables: TablesBySexInput | None = None
    """Instead, a table for each sex."""
    self_insured: SelfInsuredInput = SelfInsuredInput(**JAPAN["self_insured"])
    """Who pays the national premium."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        cases = list(JAPAN["cases"])
        if isinstance(self.economy, str) and self.economy not in cases:
            refuse("economy", f"is not a built-in case; {nearest(self.economy, cases)}")
        require_rising("claim_ages", "age", [item.age for item in self.claim_ages])
        _require_whole("claim_ages", [item.share for item in self.claim_ages])
        return self

    def case(self) -> EconomyInput:
        if not isinstance(self.economy, str):
            return self.economy
        case = JAPAN["cases"][self.economy]
        periods = [
            dict(zip(EconomicPeriodInput.model_fields, row, strict=True)) for row in case["periods"]
        ]
        return EconomyInput.model_validate(case | {"periods": periods})

    def comparison(self, warnings: list[str], *, survivor_gets_increment: bool) -> Comparison:
        years, ages = (
            range(START_YEAR, START_YEAR + self.years),
            range(AGES[0], OLDEST_AT_START + 1),
        )
        fitted = read_parameters("fitted", "simulation.funds")
        finance = self.finance_with(
            find_populations(self.population, "japan", ages, years, warnings),
            fitted["participation"],
            Calibration(**fitted["calibration"]),
            warnings,
            survivor_gets_increment=survivor_gets_increment,
        )
        shares = {item.age - PENSION_AGE: item.share for item in self.claim_ages}
        return Comparison(
            finance, Shift(shares, self.shift_from_year - START_YEAR, self.phase_in_years)
        )

    def finance_with(
        self,
        populations: Mapping[Sex, Population],
        participation: Parameters,
        calibration: Calibration,
        warnings: list[str] | None = None,
        *,
        survivor_gets_increment: bool = False,
    ) -> JapanFinance:
        case, years = self.case(), START_YEAR + np.arange(self.years + RUN_OFF_YEARS)
        table = np.array([list(period.model_dump().values()) for period in case.periods])
        rates = table[np.searchsorted(table[:, 0], years, side="right") - 1, 1:]

        def slide(to_year: int) -> range:
            return range(
                max(case.slide.from_year - START_YEAR, 0), min(to_year - START_YEAR, len(years))
            )

        if (
            self.life_tables
            and self.life_table != JapanFundTerms.model_fields["life_table"].default
        ):
            reject("life_tables", "give this or life_table, not both")
        tables, field = (
            (self.life_tables, "life_tables")
            if self.life_tables
            else (self.life_table, "life_table")
        )
        return JapanFinance(
            years=self.years,
            steps_per_year=self.steps_per_year,
            populations=populations,
            mortality=find_mortality(
                tables,
                field,
                range(PENSION_AGE, 90),
                START_YEAR + self.years,
                [] if warnings is None else warnings,
            ),
            participation=Participation(participation, case.rising_participation),
            self_insured=SelfInsured(**self.self_insured.model_dump()),
            economy=Economy.from_real(*rates.T),
            basic_slide=slide(case.slide.basic_to_year),
            earnings_related_slide=slide(case.slide.earnings_related_to_year),
            survivor_gets_increment=survivor_gets_increment,
            calibration=calibration,
        )


class JapanFundRequest(JapanFundTerms):
    """Japan's pension finance from 2014, as more people defer at one increment."""

    increment: Increment = 0.084
    """For each year deferred, as a decimal: 0.7% a month is 0.084."""
    survivor_gets_increment: bool = False
    """Whether a widow's pension includes what her husband earned by deferring."""
