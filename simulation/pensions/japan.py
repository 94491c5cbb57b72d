"""Japan's two-tier public pension, with its survivor's pension (Hibiki and Shibahara, 2.2.1)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined, kernel
from simulation.engine.lanes import (
    Lanes,
    Mask,
    load,
    maximum,
    nearest_whole,
    spread,
    store,
    where,
)
from simulation.engine.threads import aside
from simulation.household import ClaimAges, Person
from simulation.inflation import prices_in
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.in_blocks import (
    CompiledRules,
    World,
    by_years_lived,
    index_in,
    level_in,
    other_income_of,
    share_from,
)
from simulation.pensions.japan_tax import Taxpayer, household_charges
from simulation.pensions.japan_tax_terms import tax_terms
from simulation.pensions.parameter_files import Parameters
from simulation.pensions.slide import Slide, SlideTerms, slid

Taxation = Literal["increased_pension", "scaled_net_income", "none"]
DeathDuringDeferral = Literal["survivor_claims", "survivor_keeps_deferring", "nothing_paid"]


# The rows of a person's table, whose columns are the whole years that the partner lives: for each
# pension, the age from which it is paid and its yearly amount in today's money.
_BASIC_FROM, _BASIC, _EMPLOYEE_FROM, _EMPLOYEE, _INHERITED_FROM, _INHERITED = _ROWS = tuple(
    range(6)
)


class _Scheme(NamedTuple):
    """`first_widow` and `second_widow` say who is a widow once the partner has died."""

    ages: tuple[float, float]
    first_widow: bool
    second_widow: bool
    slides: tuple[SlideTerms, ...]
    standard_age: float
    survivor_share: float
    pooled_share: float
    yen_per_unit: float
    thresholds_follow_prices: bool


@dataclass(frozen=True)
class JapanRules(CompiledRules):
    """Japan's pensions, tax and premiums under one year's `parameters`.

    `yen_per_unit` converts the scenario's money to the yen of the parameter file. `own_claiming`
    has each person's claiming rules, where their year of birth makes them differ from `claiming`.
    """

    parameters: Parameters
    yen_per_unit: float
    claiming: ClaimingRules
    basic_slide: Slide
    employee_slide: Slide
    survivor_slide: Slide
    survivor_gets_increment: bool
    death_during_deferral: DeathDuringDeferral
    taxation: Taxation
    thresholds_follow_prices: bool
    own_claiming: tuple[ClaimingRules, ...] = ()

    def write_net_income(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        world: World,
        income: Floats,
    ) -> None:
        scheme, years = self._scheme(people), income.shape[1]
        world = world.indexed_by(Slide, self.basic_slide, self.employee_slide, self.survivor_slide)

        def written(basic: ClaimAges, employee: ClaimAges, is_taxed: bool, out: Floats) -> Floats:
            one, other = (self._table(people, number, basic, employee, years) for number in (0, 1))
            aside(
                4 * income.size, _write, scheme, self._tax_terms, is_taxed, one, other, world, out
            )
            return out

        planned = claim_ages, employee_claim_ages or claim_ages
        written(*planned, self.taxation != "none", income)
        if self.taxation == "scaled_net_income":
            # Eq. 2.1 as printed: the household keeps the share that it would without deferring.
            undeferred = [(self.claiming.standard_age,) * len(people)] * 2
            gross, standard, kept = (
                written(ages[0], ages[1], is_taxed, np.empty_like(income))
                for ages, is_taxed in ((planned, False), (undeferred, False), (undeferred, True))
            )
            np.divide(gross * kept, standard, out=income, where=standard > 0)

    @cached_property
    def _tax_terms(self) -> Any:
        return tax_terms(self.parameters["tax"])

    @cached_property
    def _tables(self) -> dict[Any, Floats]:
        """A search tries each age of one partner with every age of the other."""
        return {}

    def _scheme(self, people: tuple[Person, ...]) -> _Scheme:
        rules, is_couple = self.parameters["survivor"], len(people) == 2
        return _Scheme(
            (float(people[0].age), float(people[-1].age)),
            is_couple and people[0].sex == "female",
            is_couple and people[1].sex == "female",
            (self.basic_slide.terms, self.employee_slide.terms, self.survivor_slide.terms),
            float(self.claiming.standard_age),
            float(rules["share"]),
            float(rules["pooled_share"]),
            float(self.yen_per_unit),
            bool(self.thresholds_follow_prices),
        )

    def _table(
        self,
        people: tuple[Person, ...],
        number: int,
        basic: ClaimAges,
        employee: ClaimAges,
        years: int,
    ) -> Floats:
        if number == len(people):
            return np.zeros((len(_ROWS), years + 1))
        partners_age = employee[-1 - number] if self.survivor_gets_increment else 0.0
        key = people, number, basic[number], employee[number], partners_age, years
        if (table := self._tables.get(key)) is None:
            table = self._tables[key] = self._entitlements(*key)
        return table

    def _entitlements(
        self,
        people: tuple[Person, ...],
        number: int,
        basic_age: float,
        employee_age: float,
        partners_employee_age: float,
        years: int,
    ) -> Floats:
        """One person's table: what is due to them, by the years that the partner lives."""
        person, partner, rules = people[number], people[-1 - number], self.parameters["survivor"]
        # A death counts from the start of its year, like the fall in the living cost.
        lived, is_male = np.arange(years + 1), person.sex == "male"
        widowed_at = person.age + lived
        entitled = (lived < years) & (len(people) == 2 and partner.employee_pension > 0)
        entitled &= ~(is_male & (widowed_at < rules["widower_qualifying_age"]))

        claimed = np.full((2, years + 1), [[basic_age], [employee_age]], dtype=np.float64)
        if self.death_during_deferral == "survivor_claims":
            forced = np.maximum(widowed_at, self.claiming.standard_age)
            claimed = np.where(entitled, np.minimum(claimed, forced), claimed)
        claiming = self.own_claiming[number] if self.own_claiming else self.claiming
        own = claiming.factors(claimed) * [[person.basic_pension], [person.employee_pension]]

        starts = np.maximum(widowed_at, is_male * rules["widower_starting_age"])
        if self.death_during_deferral == "nothing_paid":
            starts = np.maximum(starts, employee_age)
        inherited = entitled * partner.employee_pension
        if self.survivor_gets_increment:
            earned_until = np.minimum(partners_employee_age, partner.age + starts - person.age)
            inherited = inherited * np.maximum(self.claiming.factors(earned_until), 1.0)
        return np.array(
            [claimed[0], own[0], claimed[1], own[1], starts, inherited], dtype=np.float64
        )


@inlined
def _due(table: Floats, world: World, partner: int, block: int) -> tuple[Lanes, ...]:
    """The table's column on each path."""
    return (
        by_years_lived(table, _BASIC_FROM, world, partner, block),
        by_years_lived(table, _BASIC, world, partner, block),
        by_years_lived(table, _EMPLOYEE_FROM, world, partner, block),
        by_years_lived(table, _EMPLOYEE, world, partner, block),
        by_years_lived(table, _INHERITED_FROM, world, partner, block),
        by_years_lived(table, _INHERITED, world, partner, block),
    )


@inlined
def _pensions(
    scheme: _Scheme, due: tuple[Lanes, ...], age: float, alive: Mask, indices: tuple[Lanes, ...]
) -> tuple[Lanes, Lanes]:
    """A person's own pension and survivor's pension in one year, before tax."""
    employee = due[_EMPLOYEE] * indices[1] * share_from(due[_EMPLOYEE_FROM], age)
    own = employee + due[_BASIC] * indices[0] * share_from(due[_BASIC_FROM], age)
    inherited = due[_INHERITED] * indices[2] * share_from(due[_INHERITED_FROM], age)
    # From 65 it tops up the survivor's employee pension; before, only one pension is paid.
    survivors = scheme.survivor_share * inherited
    if age >= scheme.standard_age:
        survivors = maximum(survivors, scheme.pooled_share * (inherited + employee)) - employee
    else:
        survivors -= own
    return where(alive, own, 0.0), where(alive, maximum(survivors, 0.0), 0.0)


@inlined
def _in_yen(income: Lanes, to_yen: Lanes) -> Lanes:
    """Rounding keeps a pension that sits on a threshold on the same side in any money unit."""
    return nearest_whole(income * to_yen * 1024) * (1 / 1024)


@kernel()
def _write(
    scheme: _Scheme,
    tax: Any,
    is_taxed: bool,
    first_table: Floats,
    second_table: Floats,
    world: World,
    income: Floats,
) -> None:
    for block in range(len(income)):
        lived = load(world.lived, 0, block), load(world.lived, 1, block)
        due = _due(first_table, world, 1, block), _due(second_table, world, 0, block)
        basic = employee = inherited = spread(1.0), spread(0.0)
        to_real = spread(1.0)
        for year in range(income.shape[1]):
            prices = prices_in(world.prices, block, year)
            growth, to_real = prices * to_real, 1 / prices
            basic = slid(scheme.slides[0], year, growth, basic)
            employee = slid(scheme.slides[1], year, growth, employee)
            inherited = slid(scheme.slides[2], year, growth, inherited)
            level = level_in(world, block, year)
            indices = (
                level * index_in(world, 0, block, year, basic[0]),
                level * index_in(world, 1, block, year, employee[0]),
                level * index_in(world, 2, block, year, inherited[0]),
            )

            ages = scheme.ages[0] + year, scheme.ages[1] + year
            alive = lived[0] > year, lived[1] > year
            first, first_survivors = _pensions(scheme, due[0], ages[0], alive[0], indices)
            second, second_survivors = _pensions(scheme, due[1], ages[1], alive[1], indices)
            net = first + first_survivors + second + second_survivors
            if is_taxed:
                follows = scheme.thresholds_follow_prices
                to_yen = scheme.yen_per_unit * where(follows, to_real, 1.0)
                first = _in_yen(first + other_income_of(world, 0, block, year), to_yen)
                second = _in_yen(second + other_income_of(world, 1, block, year), to_yen)
                one = Taxpayer(first, ages[0], alive[0], scheme.first_widow & ~alive[1])
                other = Taxpayer(second, ages[1], alive[1], scheme.second_widow & ~alive[0])
                charges = household_charges(tax, year, one, other)
                from_yen = where(follows, prices, 1.0) * (1 / scheme.yen_per_unit)
                net -= (charges[0] + charges[1]) * from_yen
            store(net, income, block, year)


def minimum_living_cost(parameters: Parameters, pension: float) -> float:
    """A couple's living cost in yen, from their undeferred pensions in yen (eq. 2.2)."""
    line = parameters["living_cost"]
    return float(line["base"] + line["share_of_pension"] * min(pension, line["flat_from_pension"]))
