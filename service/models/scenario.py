"""A scenario: all that a household's plan depends on."""

import itertools
import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, Tag, model_validator

from service import limits
from service.models.base import (
    BY_SHAPE,
    FIRST_FAULT,
    WHOLE,
    Age,
    Input,
    InterestRate,
    Money,
    PositiveMoney,
    Share,
    refuse,
    require_distinct_names,
    require_length,
    require_rising,
)
from service.models.household import MedicalInput, PersonInput
from service.models.markets import AssetMix, InflationInput, MarketsInput, mix_weights
from service.models.mortality import MortalityInput
from service.models.pension import JAPAN_2018, PublicPensionInput
from service.models.products import ProductInput, illustrative_products
from service.models.solving import (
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

PLANNED_TO_AGE = 100
# A pension or a living cost outside this range of yen a year was given in another unit.
_PLAUSIBLE_YEN = (1_000, 1_000_000_000)

_PathCount = Annotated[int, Field(ge=2, le=limits.MAX_PATHS), WHOLE]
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


class SimulationInput(Input):
    """How many futures are drawn. The same seed always gives the same answer."""

    paths: _PathCount = 10_000
    """The number of paths on which purchases are chosen."""
    fresh_paths: _PathCount | None = None
    """The number of other paths on which each plan is then scored. Default: as many as `paths`."""
    seed: Annotated[int, Field(ge=0, le=2**63 - 1), WHOLE] = 0
    """Any whole number; it fixes both samples."""
    sampling: Literal["plain"] = "plain"
    """`plain` draws every path independently, with equal weight."""

    @property
    def scored_paths(self) -> int:
        return self.fresh_paths or self.paths


class Scenario(Solvable):
    """A retired household. Only `people` and `initial_wealth` are required."""

    people: Annotated[list[PersonInput], Field(min_length=1, max_length=2)]
    """One person or a couple."""
    initial_wealth: Money
    """Savings today, in money. Premiums paid today cannot exceed them."""
    living_cost: PositiveMoney | None = None
    """Spending other than medical while all are alive, in today's money a year. Default: what
    Japanese households with these pensions spend (the paper's eq. 2.2)."""
    survivor_cost_ratio: Share = 0.6
    """The living cost after one partner dies, as a decimal of the couple's."""
    money_unit: Annotated[float, Field(ge=1e-3, le=1e9)] = 1.0
    """Yen in one unit of the scenario's money: 1000000 if amounts are in millions of yen."""
    years: Annotated[int, Field(ge=1, le=limits.MAX_YEARS), WHOLE] | None = None
    """The length of the plan in years. Default: until the youngest is 100."""
    claim_ages: ClaimOptionsInput | None = None
    """The options to compare, in years: each is one age for everybody, or a list with one age a
    person. Default: each whole age up to 70, the same for both partners, with anyone who is past
    it claiming today. `all_pairs` tries every combination of the partners' ages."""
    products: Annotated[list[ProductInput], Field(max_length=limits.MAX_PRODUCTS)] | None = None
    """What can be bought today. Default: for each person a life annuity, a term annuity until
    claiming and 15-year life insurance, at illustrative prices."""
    asset_mix: AssetMix = "hundred_minus_age"
    """`hundred_minus_age` holds that percentage in stocks and the rest in bonds; `cash_heavy`
    holds 93% cash; or give points by rising age, to be joined by straight lines."""
    public_pension: PublicPensionInput = PublicPensionInput()
    """Pension, tax and social insurance rules."""
    mortality: MortalityInput = MortalityInput()
    """How long people live."""
    markets: MarketsInput = MarketsInput()
    """What investments earn."""
    inflation: InflationInput = InflationInput()
    """How prices rise."""
    medical: MedicalInput = MedicalInput()
    """What medical care costs."""
    target_wealth: TargetWealth = 0.0
    """Wealth below this is shortfall, in money of the day: one amount, or one for each year."""
    time_weights: TimeWeights | None = None
    """The weight of each year's shortfall, as decimals. Default: 1 / `years` each."""
    discount_rate: InterestRate | None = None
    """Discounts shortfall, as a decimal a year. Default: today's yield curve."""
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
        return paths * self.horizon * len(self.claim_options())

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
        return tuple(ages) if isinstance(ages, list) else (ages,) * len(self.people)

    def claim_options(self) -> list[ClaimAges]:
        if isinstance(self.claim_ages, list):
            return [self.for_each_person(ages) for ages in self.claim_ages]
        rules = self.public_pension.claiming()
        whole_ages = range(int(rules.earliest_age), int(rules.latest_age) + 1)
        open_ages = [[max(float(age), person.age) for age in whole_ages] for person in self.people]
        together = self.claim_ages is None
        options = zip(*open_ages, strict=True) if together else itertools.product(*open_ages)
        return list(dict.fromkeys(options))

    def choice(self, claim_ages: ClaimAges) -> Choice:
        products = (
            offer.build(self.people[offer.person].build(), claim_ages[offer.person], self.mortality)
            for offer in self.offers()
            if claim_ages[offer.person] in (offer.only_for_claim_ages or claim_ages)
        )
        return Choice(claim_ages, tuple(product for product in products if product is not None))

    def case(self) -> Case:
        years, markets = self.horizon, self.markets.build()
        people = tuple(person.build() for person in self.people)
        household = Household(
            people=people,
            survival=np.array([self.mortality.survival(person, years) for person in people]),
            living_cost=self.yearly_living_cost(),
            survivor_cost_ratio=self.survivor_cost_ratio,
            medical=self.medical.build(self.money_unit),
            inflation=self.inflation.build(),
            portfolio=Portfolio.holding(
                markets, mix_weights(self.asset_mix, people[0].ages(years))
            ),
            pension_rules=self.public_pension.build(self.money_unit),
        )
        if self.discount_rate is None:
            discount = markets.yield_curve.discount_factors(years)
        else:
            discount = (1 + self.discount_rate) ** -np.arange(1.0, years + 1)
        return Case(
            household=household,
            initial_wealth=self.initial_wealth,
            target=target_by_year(self.target_wealth, years),
            year_weights=weights_by_year(self.time_weights, years) * discount,
            paths=self.simulation.paths,
            fresh_paths=self.simulation.scored_paths,
            seed=self.simulation.seed,
        )

    def completed(self) -> Self:
        """This scenario with the defaults that depend on other fields written out."""
        fresh_paths = self.simulation.scored_paths
        filled = {
            "living_cost": self.yearly_living_cost(),
            "years": self.horizon,
            "claim_ages": [list(ages) for ages in self.claim_options()],
            "products": self.offers(),
            "public_pension": self.public_pension.completed(),
            "medical": self.medical.completed(self.money_unit),
            "simulation": self.simulation.model_copy(update={"fresh_paths": fresh_paths}),
        }
        return self.model_copy(update=filled)

    def check_claim_ages(self, field: str, ages: ClaimAgesInput) -> None:
        if isinstance(ages, list):
            require_length(field, ages, len(self.people), "person")
        rules = self.public_pension.claiming()
        for number, age in enumerate(self.for_each_person(ages)):
            place = f"{field}[{number}]" if isinstance(ages, list) else field
            today = self.people[number].age
            if cause := rules.refusal(age, today):
                refuse(place, f"{age:g} is outside the rules: {cause}")
            if age < today:
                refuse(place, f"{age:g} is already past: people[{number}] is {today:g}")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_people()
        self._check_money_unit()
        self._check_options()
        self._check_products()
        self._check_size()
        check_by_year(self.horizon, self.target_wealth, self.time_weights)
        if isinstance(self.asset_mix, list):
            require_rising("asset_mix", "age", [point.age for point in self.asset_mix])
        return self

    def _check_people(self) -> None:
        latest = self.public_pension.claiming().latest_age
        for number, person in enumerate(self.people):
            if person.age > latest:
                refuse(
                    f"people[{number}].age",
                    f"is past {latest:g}, the latest claim age; "
                    "a pension that is already being paid cannot be planned",
                )
            self.mortality.check_covers(number, person.build())
        if self.yearly_living_cost() == 0:
            refuse("survivor_cost_ratio", "of 0 leaves one person no living cost; give living_cost")

    def _check_money_unit(self) -> None:
        amounts = {"living_cost": self.living_cost}
        for number, person in enumerate(self.people):
            amounts[f"people[{number}].basic_pension"] = person.basic_pension
            amounts[f"people[{number}].employee_pension"] = person.employee_pension
        least, most = _PLAUSIBLE_YEN
        for field, amount in amounts.items():
            if amount and not least <= amount * self.money_unit <= most:
                refuse(
                    field,
                    f"comes to {amount * self.money_unit:,g} yen a year, outside {least:,} to "
                    f"{most:,}; set money_unit to the yen in one unit of your amounts",
                )

    def _check_options(self) -> None:
        options = self.claim_options()
        for number, ages in enumerate(self.claim_ages if isinstance(self.claim_ages, list) else []):
            self.check_claim_ages(f"claim_ages[{number}]", ages)
            if (first := options.index(options[number])) < number:
                refuse(f"claim_ages[{number}]", f"repeats claim_ages[{first}]")

    def _check_products(self) -> None:
        require_distinct_names("products", [offer.name for offer in self.offers()])
        for number, offer in enumerate(self.offers()):
            if offer.person >= len(self.people):
                refuse(f"products[{number}].person", "must be 0, as the household is one person")
            for place, age in enumerate(offer.only_for_claim_ages or []):
                if cause := self.public_pension.claiming().refusal(age, age):
                    field = f"products[{number}].only_for_claim_ages[{place}]"
                    refuse(field, f"{age:g} is outside the rules: {cause}")
            if offer.pricing:
                person, field = self.people[offer.person].build(), f"products[{number}].pricing"
                offer.pricing.check_covers(field, person, offer.last_age_needed(person))

    def _check_size(self) -> None:
        counts = {"paths": self.simulation.paths, "fresh_paths": self.simulation.scored_paths}
        for name, paths in counts.items():
            if paths * self.horizon > limits.MAX_PATH_YEARS:
                refuse(
                    f"simulation.{name}",
                    f"× {self.horizon} years is over the limit of {limits.MAX_PATH_YEARS:,}",
                )
        cells = self.simulation.paths * self.horizon * len(self.offers())
        if cells > limits.MAX_PATH_YEAR_PRODUCTS:
            refuse(
                "simulation.paths",
                f"× years × products is {cells:,}, "
                f"over the limit of {limits.MAX_PATH_YEAR_PRODUCTS:,}",
            )
        if self.work > limits.MAX_WORK:
            refuse(
                "simulation.paths",
                f"(paths + fresh_paths) × years × options is {self.work:,}, "
                f"over the limit of {limits.MAX_WORK:,}",
            )
        self._check_extensive_size(self.simulation.paths * self.horizon)
