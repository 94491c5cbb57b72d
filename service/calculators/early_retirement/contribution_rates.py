"""What a final-salary scheme should pay in, by three funding methods."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from actuarial.early_retirement.basis import Annuities
from actuarial.early_retirement.funding import Workforce, value_workforce
from service.calculators.early_retirement.fields import GrowthLag, Price, ValuationBasis
from service.core.calculation import AS_TEXT, Amount, Calculation, Figures, Percent, Plain, Years
from service.core.limits import MAX_MEMBERS
from service.core.models import (
    FIRST_FAULT,
    RATE,
    Age,
    Input,
    InterestRate,
    Money,
    Name,
    PositiveMoney,
    refuse,
)
from service.core.wording import percent
from service.tables.life_table_fields import LifeUsed
from service.tables.lives import LifeReader


class EntrantInput(Input):
    """A typical new member."""

    age: Age
    """In years."""
    salary: PositiveMoney
    """For the coming year, in money."""
    count: Annotated[float, Field(ge=0.001, le=1e9)] = 1.0
    """How many such people there are."""


class MemberInput(EntrantInput):
    """A member in service, or a group of like members."""

    service_years: Age
    """Years of pension earned so far."""
    name: Name | None = None
    """Repeated in the answer."""


class ContributionRatesRequest(ValuationBasis):
    """A scheme's members, assets and basis, with an annuity value or a life table."""

    members: Annotated[list[MemberInput], Field(min_length=1, max_length=MAX_MEMBERS), FIRST_FAULT]
    """Those in service."""
    accrual_rate: Annotated[float, Field(gt=0, le=0.1), RATE]
    """The pension for each year of service, as a decimal of final salary: 0.0125 for eightieths."""
    earnings_growth: InterestRate
    """As a decimal a year."""
    growth_lag: GrowthLag = 1.0
    """Final salary is that of this many years before normal age."""
    annuity_value: Price | None = None
    """Of 1 a year for life from normal age, with its escalation. Instead of `life_table`."""
    assets: Money = 0.0
    """The fund's value, in money."""
    other_liabilities: Money = 0.0
    """The value of pensions in payment and of deferred pensions, in money."""
    entrants: (
        Annotated[list[EntrantInput], Field(min_length=1, max_length=MAX_MEMBERS), FIRST_FAULT]
        | None
    ) = None
    """For the entry-age rate. Default: the members, at the ages at which they joined."""

    @model_validator(mode="after")
    def _check_people(self) -> Self:
        self._require_annuities("annuity_value")
        if self.annuity_value and self.escalation_in_payment:
            refuse("escalation_in_payment", "has no effect; annuity_value should allow for it")
        for field, people in (("members", self.members), ("entrants", self.entrants or [])):
            for number, person in enumerate(people):
                if person.age > self.normal_age - 1 / 365:
                    refuse(f"{field}[{number}].age", f"must be before {self.normal_age:g}")
        for number, member in enumerate(self.members):
            if member.service_years > member.age:
                refuse(f"members[{number}].service_years", "is more than the member's age")
        return self


class MemberRow(Figures):
    """Present values for one member or group, in money."""

    name: Annotated[str, AS_TEXT] | None
    """As given."""
    age: Plain
    """As given."""
    past_service: Amount
    """Of the pension earned so far, on final salary."""
    future_service: Amount
    """Of the pension still to be earned."""
    future_salaries: Amount
    """Of salary until normal age."""
    net_liability: Amount
    """Both pensions, less contributions at the aggregate rate. If it is below the value of a
    leaver's pension, this member's leaving raises the rate."""


class ContributionRatesResponse(Calculation):
    """Contribution rates, as decimals of salary paid at the start of each year."""

    aggregate_rate: Percent
    """Just pays for all benefits, given the assets, by the time the last member retires."""
    attained_age_rate: Percent
    """Pays for the members' future service."""
    entry_age_rate: Percent
    """Pays for the whole service of the entrants."""
    past_service_surplus: Amount
    """Assets, less other liabilities and the members' past service."""
    annuity_value: Years
    """Of 1 a year from normal age."""
    members: list[MemberRow]
    """In the order given."""
    lives: list[LifeUsed]
    """At normal age: a member, then any partner. Empty if an annuity value was given."""
    assumptions: ContributionRatesRequest
    """The request with its defaults."""


def contribution_rates(request: ContributionRatesRequest) -> ContributionRatesResponse:
    """The aggregate, attained-age and entry-age rates for a list of members (Parsons)."""
    reader, basis = LifeReader(request), request.basis()
    annuity = request.annuity_value
    if annuity is None:
        lives = reader.lives(
            request.normal_age, "normal_age", request.partner, request.survivor_share
        )
        rates = request.interest_rate, request.escalation_in_payment
        annuity = Annuities.on(lives, 0.0, *rates).life.escalating
    workforce = _workforce(request.members)
    entrants = _workforce(request.entrants) if request.entrants else workforce.at_entry()
    members, joiners = (
        value_workforce(people, basis, request.accrual_rate, annuity)
        for people in (workforce, entrants)
    )
    net_assets = request.assets - request.other_liabilities
    aggregate = members.aggregate_rate(net_assets)
    attained_age, entry_age = members.standard_rate(), joiners.standard_rate()
    if aggregate < 0:
        reader.warnings.append("The assets already cover all past and future service.")
    return ContributionRatesResponse(
        summary=f"Pay {percent(aggregate)} of salaries by the aggregate method. Future service "
        f"costs {percent(attained_age)} for the members and {percent(entry_age)} for entrants.",
        aggregate_rate=aggregate,
        attained_age_rate=attained_age,
        entry_age_rate=entry_age,
        past_service_surplus=net_assets - float(members.past_service.sum()),
        annuity_value=annuity,
        members=MemberRow.from_columns(
            name=[member.name for member in request.members],
            age=workforce.ages,
            past_service=members.past_service,
            future_service=members.future_service,
            future_salaries=members.salaries,
            net_liability=members.net_liabilities(aggregate),
        ),
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )


def _workforce(people: Sequence[EntrantInput]) -> Workforce:
    return Workforce(
        np.array([person.age for person in people]),
        np.array([person.salary * person.count for person in people]),
        np.array([getattr(person, "service_years", 0.0) for person in people]),
    )
