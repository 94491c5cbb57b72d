"""A scenario: all that a household's plan depends on."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from service.core import limits
from service.core.models import (
    BY_SHAPE,
    FIRST_FAULT,
    RATE,
    WHOLE,
    Age,
    InterestRate,
    Money,
    PositiveMoney,
    Share,
    refuse,
    require_length,
)
from service.scenario import checks, claimants
from service.scenario.circumstances import CareInput, CashFlowInput, PoliticalRiskInput
from service.scenario.claimants import Claimant
from service.scenario.countries.choice import PensionChoice, with_country_defaults
from service.scenario.countries.japan import (
    JAPAN_2018,
    JAPAN_2026,
    Japan2026PensionInput,
    PublicPensionInput,
)
from service.scenario.household import MedicalInput, PersonInput
from service.scenario.markets import AssetMix, InflationInput, MarketsInput, mix_weights
from service.scenario.mortality import MortalityInput
from service.scenario.products import ProductInput, illustrative_products
from service.scenario.search import SearchInput
from service.scenario.solving import (
    SimulationInput,
    Solvable,
    TargetWealth,
    TimeWeights,
    check_by_year,
    target_by_year,
    weights_by_year,
)
from simulation.household import ClaimAges
from simulation.markets import Portfolio
from simulation.paths import Household
from simulation.pensions.japan import minimum_living_cost
from solver.case import Case, Choice
from solver.preferences import Preference, SecondAim

__all__ = ["ClaimAgesInput", "Scenario", "SimulationInput"]

PLANNED_TO_AGE = 100
# Importance sampling finds some risk in any plan. Without a floor, the rich would insure it.
SAFE_PROBABILITY = 1e-5
# Importance sampling is tuned on deferrals of so many years, and on a long one if allowed.
_TUNING_DEFERRALS, _LONG_DEFERRAL = (0, 2, 4), 9

ClaimAgesInput = Annotated[
    Annotated[Age, Tag("one")] | Annotated[list[Age], FIRST_FAULT, Tag("many")], BY_SHAPE
]

ClaimOptionsInput = Annotated[
    Annotated[Literal["all_pairs"], Tag("one")]
    | Annotated[
        list[ClaimAgesInput], Field(min_length=1, max_length=limits.MAX_OPTIONS), Tag("many")
    ],
    BY_SHAPE,
]


class Scenario(Solvable):
    """A retired household. Only `people` and `initial_wealth` are required."""

    people: Annotated[list[PersonInput], Field(min_length=1, max_length=2)]
    """One person or a couple."""
    initial_wealth: Money
    """Savings today, in money. Premiums paid today cannot exceed them."""
    living_cost: PositiveMoney | None = None
    """Spending other than medical while all are alive, in today's money a year. Default: what
    Japanese households with these pensions spend (the paper's eq. 2.2). Required outside Japan."""
    survivor_cost_ratio: Share = 0.6
    """The living cost after one partner dies, as a decimal of the couple's."""
    money_unit: Annotated[float, Field(ge=1e-3, le=1e9)] = 1.0
    """Yen or pounds in one unit of the scenario's money: 1000000 if amounts are in millions."""
    years: Annotated[int, Field(ge=1, le=limits.MAX_YEARS), WHOLE] | None = None
    """The length of the plan in years. Default: until the youngest is 100."""
    claim_ages: ClaimOptionsInput | None = None
    """The options to compare, in years: each is one age for everybody, or a list with one age a
    person. Default: each whole year from the standard age that the rules allow, the same for both
    partners, with anyone who is past it claiming today. `all_pairs` solves every combination."""
    search: SearchInput | None = None
    """Instead of `claim_ages`: search each person's own claim age, and the asset mix."""
    products: Annotated[list[ProductInput], Field(max_length=limits.MAX_PRODUCTS)] | None = None
    """What can be bought today. Default in Japan: for each person a life annuity, a term annuity
    until claiming and 15-year life insurance, at illustrative prices. Elsewhere, nothing."""
    max_total_premium: Money | None = None
    """The most to pay today for all products, in money. Default: all the savings."""
    cash_flows: Annotated[list[CashFlowInput], Field(max_length=limits.MAX_OTHER_FLOWS)] = []
    """Other income and spending."""
    asset_mix: AssetMix = "hundred_minus_age"
    """`hundred_minus_age` holds that percentage in stocks and the rest in bonds; `cash_heavy`
    holds 93% cash; or give points by rising age, to be joined by straight lines."""
    public_pension: PensionChoice = PublicPensionInput()
    """Pension and tax rules: `japan-2018`, `japan-2026`, `uk-2026` or `custom`."""
    political_risk: PoliticalRiskInput | None = None
    """The chance that those rules are changed for the worse. Default: none."""
    mortality: MortalityInput = MortalityInput()
    """How long people live."""
    markets: MarketsInput = MarketsInput()
    """What investments earn."""
    inflation: InflationInput = InflationInput()
    """How prices rise."""
    medical: MedicalInput = MedicalInput()
    """What medical care costs."""
    care: CareInput | None = None
    """What long-term care may cost. Default: nothing."""
    debt_interest_rate: Annotated[float, Field(ge=0, le=0.3), RATE] = 0.0
    """Charged on wealth below zero, as a decimal a year."""
    reserve: Money = 0.0
    """Savings to keep, in today's money. It rises at the mean rate of inflation, and is added to
    `target_wealth`."""
    target_wealth: TargetWealth = 0.0
    """Wealth below this is shortfall, in money of the day: one amount, or one for each year."""
    time_weights: TimeWeights | None = None
    """The weight of each year's shortfall, as decimals. Default: 1 / `years` each."""
    discount_rate: InterestRate | None = None
    """Discounts shortfall, as a decimal a year. Default: today's yield curve."""
    safe_probability: Annotated[float, Field(ge=0, le=0.5), RATE] | None = None
    """Plans with at most this chance of falling short count as equally safe, as a decimal.
    Default: 0.00001, or 0 with plain sampling."""
    second_aim: SecondAim = "least_premium"
    """What ranks the safe plans."""
    simulation: SimulationInput = SimulationInput()
    """Paths and seed."""

    @property
    def horizon(self) -> int:
        youngest = min(person.age for person in self.people)
        return self.years or math.ceil(PLANNED_TO_AGE - youngest)

    @property
    def work(self) -> int:
        """Path-years simulated over all options."""
        paths = self.simulation.paths + self.simulation.scored_paths
        return paths * self.horizon * self.option_count

    @property
    def option_count(self) -> int:
        """A search does about as much again as its finalists take."""
        return 2 * self.search.finalists + 1 if self.search else len(self.claim_options())

    def room_to_grow(self) -> float:
        """How many times its paths the limits allow."""
        most = max(self.simulation.paths, self.simulation.scored_paths)
        cells = self.simulation.paths * self.horizon
        return min(
            limits.MAX_PATHS / most,
            limits.MAX_PATH_YEARS / (most * self.horizon),
            limits.MAX_PATH_YEAR_PRODUCTS / (cells * max(len(self.offers()), 1)),
            limits.MAX_WORK / self.work,
            limits.MAX_EXTENSIVE_PATH_YEARS / cells if self.method == "extensive" else math.inf,
        )

    @property
    def is_japan_2026(self) -> bool:
        return isinstance(self.public_pension, Japan2026PensionInput)

    @property
    def standard_claim_ages(self) -> ClaimAges:
        return claimants.deferring_alike(self.claimants(), 0)

    def claimants(self) -> list[Claimant]:
        return [
            Claimant(person, self.public_pension.claiming_for(person)) for person in self.people
        ]

    @property
    def pensions(self) -> float:
        """The household's yearly pensions if claimed at the standard age."""
        return sum(person.basic_pension + person.employee_pension for person in self.people)

    def yearly_living_cost(self) -> float:
        if self.living_cost is not None:
            return self.living_cost
        couple = minimum_living_cost(JAPAN_2018, self.pensions * self.money_unit) / self.money_unit
        return couple if len(self.people) == 2 else couple * self.survivor_cost_ratio

    def offers(self) -> list[ProductInput]:
        if self.products is None:
            return illustrative_products(len(self.people), self.money_unit)
        return self.products

    def for_each_person(self, ages: ClaimAgesInput) -> ClaimAges:
        if isinstance(ages, list):
            return tuple(ages)
        return tuple(claimant.settled_age or ages for claimant in self.claimants())

    def claim_options(self) -> list[ClaimAges]:
        if isinstance(self.claim_ages, list):
            return [self.for_each_person(ages) for ages in self.claim_ages]
        listing = claimants.all_pairs if self.claim_ages else claimants.joint_options
        return listing(self.claimants())

    def searched_mixes(self) -> list[AssetMix]:
        return self.search.mixes(self.people[0].age) if self.search else []

    def choice(
        self,
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None = None,
        mix: int | None = None,
    ) -> Choice:
        people, products, most_units = [person.build() for person in self.people], [], []
        for offer in self.offers():
            at = offer.person
            if claim_ages[at] not in (offer.only_for_claim_ages or claim_ages):
                continue
            # A bridge lasts until the whole pension is paid.
            in_full = max(claim_ages[at], (employee_claim_ages or claim_ages)[at])
            partner = people[1 - at] if len(people) == 2 else None
            if product := offer.build(people[at], in_full, self.mortality, partner):
                products.append(product)
                most_units.append(math.inf if offer.max_units is None else offer.max_units)
        return Choice(claim_ages, tuple(products), tuple(most_units), employee_claim_ages, mix)

    def case(self, mixes: Sequence[AssetMix] | None = None) -> Case:
        """`mixes` are what a choice's `mix` counts among. Default: those of the search."""
        years, markets, members = self.horizon, self.markets.build(), self.claimants()
        people = tuple(claimant.build() for claimant in members)

        def portfolio(mix: AssetMix) -> Portfolio:
            return Portfolio.holding(markets, mix_weights(mix, people[0].ages(years)))

        survival = np.array([self.mortality.survival(person, years) for person in people])
        household = Household(
            people=people,
            survival=survival ** [[person.mortality_multiplier] for person in self.people],
            living_cost=self.yearly_living_cost(),
            survivor_cost_ratio=self.survivor_cost_ratio,
            medical=self._medical().build(self.money_unit),
            inflation=self.inflation.build(),
            portfolio=portfolio(self.asset_mix),
            pension_rules=self.public_pension.build(self.money_unit, self.people),
            cash_flows=tuple(flow.build(people[flow.person].age) for flow in self.cash_flows),
            care=self.care.build() if self.care else None,
            reforms=self.political_risk.build() if self.political_risk else None,
        )
        elapsed = np.arange(1.0, years + 1)
        if self.discount_rate is None:
            discount = markets.yield_curve.discount_factors(years)
        else:
            discount = (1 + self.discount_rate) ** -elapsed
        reserve = self.reserve * (1 + self.inflation.rate) ** elapsed
        deferrals = [*_TUNING_DEFERRALS]
        if any(
            item.rules.latest_age >= item.rules.standard_age + _LONG_DEFERRAL for item in members
        ):
            deferrals.append(_LONG_DEFERRAL)
        tuning_ages = (claimants.deferring_alike(members, wait) for wait in deferrals)
        return Case(
            household=household,
            initial_wealth=self.initial_wealth,
            target=target_by_year(self.target_wealth, years) + reserve,
            year_weights=weights_by_year(self.time_weights, years) * discount,
            paths=self.simulation.paths,
            fresh_paths=self.simulation.scored_paths,
            seed=self.simulation.seed,
            anchors=()
            if self.simulation.sampling == "plain"
            else tuple(map(self.choice, dict.fromkeys(tuning_ages))),
            mixes=tuple(map(portfolio, self.searched_mixes() if mixes is None else mixes)),
            debt_rate=self.debt_interest_rate,
            most_premium=self.max_total_premium,
            preference=Preference(self._safe_probability(), self.second_aim),
        )

    def _safe_probability(self) -> float:
        default = SAFE_PROBABILITY if self.simulation.sampling == "importance" else 0.0
        return default if self.safe_probability is None else self.safe_probability

    def _medical(self) -> MedicalInput:
        medical = self.medical
        if self.is_japan_2026 and medical.annual_cap is None:
            cap = JAPAN_2026["medical"]["annual_cap"] / self.money_unit
            medical = medical.model_copy(update={"annual_cap": cap})
        return medical.completed(self.money_unit)

    def completed(self) -> Self:
        """This scenario with the defaults that depend on other fields written out."""
        fresh_paths = self.simulation.scored_paths
        filled = {
            "living_cost": self.yearly_living_cost(),
            "years": self.horizon,
            "claim_ages": None if self.search else [list(ages) for ages in self.claim_options()],
            "products": self.offers(),
            "public_pension": self.public_pension.completed(),
            "medical": self._medical(),
            "safe_probability": self._safe_probability(),
            "simulation": self.simulation.model_copy(update={"fresh_paths": fresh_paths}),
        }
        return self.model_copy(update=filled)

    def check_claim_ages(self, field: str, ages: ClaimAgesInput) -> None:
        if isinstance(ages, list):
            require_length(field, ages, len(self.people), "person")
        pairs = zip(self.claimants(), self.for_each_person(ages), strict=True)
        for number, (claimant, age) in enumerate(pairs):
            place = f"{field}[{number}]" if isinstance(ages, list) else field
            today, cause = claimant.person.age, claimant.refusal(age)
            if claimant.settled_age is not None:
                if cause:
                    refuse(place, f"{cause}, as people[{number}] has no claim left to make")
            elif cause:
                refuse(place, f"{age:g} is outside the rules: {cause}")
            elif age < today:
                refuse(place, f"{age:g} is already past: people[{number}] is {today:g}")

    def tier_refusal(self, number: int, basic_age: float, employee_age: float) -> str | None:
        """Why this person cannot start the two tiers at these ages, if so."""
        if basic_age == employee_age:
            return None
        person = self.people[number]
        if not self.is_japan_2026:
            return "only japan-2026 lets the tiers start at different ages"
        if not (person.basic_pension and person.employee_pension):
            return f"people[{number}] does not have both tiers"
        early = min(basic_age, employee_age) < JAPAN_2026["claiming"]["standard_age"]
        return "an early claim starts both tiers" if early else None

    @model_validator(mode="before")
    @classmethod
    def _fill_in_the_country(cls, data: Any) -> Any:
        return with_country_defaults(data) if isinstance(data, dict) else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        checks.check(self)
        self._check_extensive_size(self.simulation.paths * self.horizon)
        check_by_year(self.horizon, self.target_wealth, self.time_weights)
        return self
