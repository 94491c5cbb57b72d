"""Worlds in which the assumptions are wrong."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from actuarial.parameter_files import Parameters
from service.core.limits import MAX_OWN_STRESSES
from service.core.models import BY_SHAPE, RATE, Age, CalendarYear, Input, Name, Share, refuse
from service.core.phrases import Phrased
from service.core.wording import age_in_prose
from service.scenario.circumstances import CareInput
from service.scenario.household import PersonInput, called
from service.tables.life_table_fields import MortalityMultiplier
from simulation.paths import Household
from simulation.reforms import Reforms

EARLY_DEATH_YEARS, PENSION_CUT_YEARS = 5, 10
# Where a scenario has care already, the stress makes it this much dearer.
_DEARER_CARE = 1.5

_Change = Annotated[float, Field(ge=-0.1, le=0.1), RATE]


class StressInput(Input):
    """One other world. Give any of the changes; together they make a single stress."""

    name: Name
    """What the answer calls it. The name of one of the usual stresses replaces that one."""
    inflation_change: _Change = 0.0
    """Added to every year's inflation, as a decimal. Returns do not rise with it."""
    return_change: _Change = 0.0
    """Added to every year's return on the savings, as a decimal."""
    first_year_stock_fall: Share = 0.0
    """Taken off stocks' return in the first year, as a decimal. They do not bounce back."""
    mortality_multiplier: MortalityMultiplier = 1.0
    """Scales everybody's death rates: 0.7 adds about three years of life at 65."""
    death_ages: Annotated[list[Age | None], Field(max_length=2)] | None = None
    """For each person, the age in years that they do not outlive, or null."""
    care: CareInput | None = None
    """In place of the scenario's."""
    living_cost_change: Annotated[float, Field(ge=-0.9, le=5), RATE] = 0.0
    """The share by which the living cost is higher, as a decimal."""
    pension_cut: Share = 0.0
    """Taken off every public pension for good, as a decimal."""
    pension_cut_year: CalendarYear | None = None
    """The calendar year from which that cut holds. Default: at once."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pension_cut_year and not self.pension_cut:
            refuse("pension_cut", "is required with pension_cut_year")
        if self.model_fields_set == {"name"}:
            refuse("", "changes nothing; give inflation_change, return_change or another change")
        return self

    def applied(self, household: Household, start_year: int) -> Household:
        """The household in this world, but for its portfolio."""
        survival = household.survival**self.mortality_multiplier
        for curve, person, age in zip(
            survival, household.people, self.death_ages or (), strict=False
        ):
            if age is not None:
                curve *= np.arange(len(curve)) <= age - person.age + 1e-9
        reforms, inflation = household.reforms, household.inflation
        if self.pension_cut:
            wait = max((self.pension_cut_year or start_year) - start_year, 0)
            reforms = reforms or Reforms(0.0, 0.0, 0.0)
            reforms = replace(reforms, dated_cut=self.pension_cut, dated_from=wait)
        return replace(
            household,
            survival=survival,
            living_cost=household.living_cost * (1 + self.living_cost_change),
            inflation=replace(inflation, rate=inflation.rate + self.inflation_change),
            care=self.care.build() if self.care else household.care,
            reforms=reforms,
        )

    def changes(
        self, people: Sequence[PersonInput], money: Callable[[float], str]
    ) -> list[Phrased]:
        """A clause for each thing that is different."""
        return list(self._clauses(people, money)) or [Phrased("no_change", "nothing changes")]

    def _clauses(
        self, people: Sequence[PersonInput], money: Callable[[float], str]
    ) -> Iterator[Phrased]:
        for code, subject, change in (
            ("inflation", "inflation is", self.inflation_change),
            ("returns", "returns are", self.return_change),
        ):
            if change:
                points, way = abs(100 * change), "higher" if change > 0 else "lower"
                text = f"{subject} {points:g} point{'s' * (abs(change) != 0.01)} {way} every year"
                yield Phrased(code, text, points=points, way=way)
        if fall := self.first_year_stock_fall:
            yield Phrased("crash", f"stocks lose {fall:.0%} in the first year", by=round(fall, 2))
        if change := self.mortality_multiplier - 1:
            way = "higher" if change > 0 else "lower"
            text = f"death rates are {abs(change):.0%} {way}"
            yield Phrased("death_rates", text, by=round(abs(change), 2), way=way)
        for number, age in enumerate(self.death_ages or ()):
            if age is not None:
                text = f"{called(people, number)} dies by {age_in_prose(age)}"
                yield Phrased("death", text, who=number, age=age)
        if self.care:
            cost = self.care.yearly_cost
            yield Phrased("care", f"care is counted, at {money(cost)} a year", cost=cost)
        if change := self.living_cost_change:
            way = "more" if change > 0 else "less"
            text = f"living costs {abs(change):.0%} {way}"
            yield Phrased("living_cost", text, by=round(abs(change), 2), way=way)
        if cut := self.pension_cut:
            year = self.pension_cut_year
            text = f"public pensions are cut by {cut:.0%} {f'from {year}' if year else 'at once'}"
            yield Phrased("cut_from" if year else "cut_now", text, by=round(cut, 2), year=year)


Stresses = Annotated[
    Annotated[bool, Tag("one")]
    | Annotated[list[StressInput], Field(max_length=MAX_OWN_STRESSES), Tag("many")],
    BY_SHAPE,
]


def usual_stresses(
    people: Sequence[PersonInput],
    care: CareInput | None,
    country: Parameters,
    money_unit: float,
    start_year: int,
) -> list[StressInput]:
    """Each is a bad turn that a household might well meet, and not the worst that could happen."""
    earner = max(people, key=lambda person: person.basic_pension + person.employee_pension)
    deaths = [person.age + EARLY_DEATH_YEARS if person is earner else None for person in people]
    if care:
        care = care.model_copy(update={"yearly_cost": _DEARER_CARE * care.yearly_cost})
    elif terms := country.get("stresses", {}).get("care"):
        care = CareInput.model_validate(terms | {"yearly_cost": terms["yearly_cost"] / money_unit})
    usual_cut = {"share": 0.1, "year": min(start_year + PENSION_CUT_YEARS, 2200)}
    cut = country.get("stresses", {}).get("pension_cut", usual_cut)
    return [
        StressInput(name="higher_inflation", inflation_change=0.01),
        StressInput(name="lower_returns", return_change=-0.015),
        StressInput(name="first_year_crash", first_year_stock_fall=0.4),
        StressInput(name="longer_lives", mortality_multiplier=0.7),
        StressInput(name="early_death", death_ages=deaths),
        *([StressInput(name="care", care=care)] if care else []),
        StressInput(name="pension_cut", pension_cut=cut["share"], pension_cut_year=cut["year"]),
    ]
