"""Japan's two-tier public pension, with its survivor's pension (Hibiki and Shibahara, 2.2.1).

This works out what each person is entitled to. `japan_pensions` pays it on the paths.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from actuarial.arrays import Floats
from simulation.household import ClaimAges, Person
from simulation.pensions import japan_pensions as rows
from simulation.pensions.assessed import AssessedRules, SavingsRules, write_net
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.in_blocks import World
from simulation.pensions.japan_assessment import JapanTaxes
from simulation.pensions.japan_pensions import JapanPensions
from simulation.pensions.japan_standing import Standing
from simulation.pensions.japan_tax_terms import tax_terms
from simulation.pensions.parameter_files import Parameters
from simulation.pensions.slide import Slide
from simulation.products import Annuity

Taxation = Literal["increased_pension", "scaled_net_income", "none"]
DeathDuringDeferral = Literal["survivor_claims", "survivor_keeps_deferring", "nothing_paid"]

_NO_STANDING = Standing()


@dataclass(frozen=True)
class JapanRules(AssessedRules):
    """Japan's pensions, tax and premiums under one year's `parameters`.

    `yen_per_unit` converts the scenario's money to the yen of the parameter file. `own_claiming`
    has each person's claiming rules, where their year of birth makes them differ from `claiming`.
    Without each person's `standings`, nothing is added to the pensions.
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
    standings: tuple[Standing, ...] = ()

    def pension_terms(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        years: int,
    ) -> JapanPensions:
        own, tables = np.zeros((2, rows.OWN_TERMS)), [np.zeros((rows.TABLE_ROWS, years + 1))] * 2
        employee = employee_claim_ages or claim_ages
        for number in range(len(people)):
            partners_age = employee[-1 - number]
            # Later than this, the partner's claim matters only for an inherited increment.
            if not self.survivor_gets_increment:
                partners_age = min(partners_age, self.claiming.standard_age)
            key = people, number, claim_ages[number], employee[number], partners_age, years
            if key not in self._known:
                self._known[key] = self._own_terms(*key[:-1]), self._entitlements(*key)
            own[number], tables[number] = self._known[key]
        return JapanPensions(own, tables[0], tables[1], *self._shared_terms)

    def tax_terms(self, people: tuple[Person, ...]) -> JapanTaxes:
        is_bereaved = len(people) == 2 or self._standing(0).survivor_pension > 0
        widows = (
            is_bereaved and people[0].sex == "female",
            is_bereaved and people[-1].sex == "female",
        )
        return JapanTaxes(
            self._tax_rules, float(self.yen_per_unit), self.taxation != "none", widows
        )

    def indexed(self, world: World) -> World:
        return world.indexed_by(Slide, self.basic_slide, self.employee_slide, self.survivor_slide)

    @cached_property
    def savings_rules(self) -> SavingsRules | None:
        if "accounts" not in self.parameters or self.taxation == "scaled_net_income":
            return None
        rules, is_taxed = self.parameters["accounts"], self.taxation != "none"
        flat = self.parameters["tax"]["investments"]
        return SavingsRules(
            pot_rate=float(is_taxed * rules["pot_rate"]),
            gains_rate=float(is_taxed * (flat["national_rate"] + flat["local_rate"])),
            gains_are_withheld=True,
            payout_yield=float(rules["payout_yield"]),
            steps_up=False,
            tax_free_cap=0.0,
            untaxed_before=math.inf,
            tests_capital=False,
            care_floor=-1.0,
        )

    def taxable_share(
        self, annuity: Annuity, people: tuple[Person, ...], survival: Floats
    ) -> float:
        """One less the price's share of the payments over the statutory term, rounded up."""
        table, buyer = self.parameters["annuity_terms"], people[annuity.person]
        lives = people if annuity.survivor_share else (buyer,)

        def term(life: Person) -> int:
            years = np.interp(life.age + annuity.deferral, table["ages"], table[life.sex])
            return max(round(float(years)), annuity.guarantee)

        own, longest = term(buyer), max(map(term, lives))
        payments = annuity.payments(annuity.deferral + longest)[annuity.deferral :]
        expected = payments[:own].sum() + annuity.survivor_share * payments[own:].sum()
        return (
            max(1 - math.ceil(round(100 * annuity.price / expected, 6)) / 100, 0.0)
            if expected
            else 0.0
        )

    def write_net_income(
        self,
        people: tuple[Person, ...],
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None,
        world: World,
        income: Floats,
    ) -> None:
        super().write_net_income(people, claim_ages, employee_claim_ages, world, income)
        if self.taxation != "scaled_net_income":
            return

        def written(basic: ClaimAges, employee: ClaimAges | None, is_taxed: bool) -> Floats:
            pensions = self.pension_terms(people, basic, employee, income.shape[1])
            taxes, out = self.tax_terms(people)._replace(is_taxed=is_taxed), np.empty_like(income)
            write_net(pensions, taxes, people, self.indexed(world), out)
            return out

        # Eq. 2.1 as printed: the household keeps the share that it would without deferring.
        undeferred = (self.claiming.standard_age,) * len(people)
        standard, kept = written(undeferred, None, False), written(undeferred, None, True)
        gross = written(claim_ages, employee_claim_ages, False)
        np.divide(gross * kept, standard, out=income, where=standard > 0)

    @cached_property
    def _tax_rules(self) -> Any:
        return tax_terms(self.parameters["tax"])

    @cached_property
    def _known(self) -> dict[Any, tuple[list[float], Floats]]:
        """A search tries each age of one partner with every age of the other."""
        return {}

    @cached_property
    def _shared_terms(self) -> tuple[Any, ...]:
        survivor, test = self.parameters["survivor"], self.parameters.get("earnings_test", {})
        return (
            (self.basic_slide.terms, self.employee_slide.terms, self.survivor_slide.terms),
            float(self.claiming.standard_age),
            float(self.claiming.deferral_increment),
            float(survivor["share"]),
            float(survivor["pooled_share"]),
            float(test.get("limit", math.inf) / self.yen_per_unit),
            bool(self.thresholds_follow_prices),
            bool(self.standings),
        )

    def _standing(self, number: int) -> Standing:
        return self.standings[number] if self.standings else _NO_STANDING

    def _own_terms(
        self,
        people: tuple[Person, ...],
        number: int,
        basic_age: float,
        employee_age: float,
        partners_employee_age: float,
    ) -> list[float]:
        person, partner, standard = people[number], people[-1 - number], self.claiming.standard_age
        own, partners = self._standing(number), self._standing(len(people) - 1 - number)
        older_by = person.age - partner.age
        # The supplement stops once the spouse has a pension from twenty years of their own.
        pensioned = (
            min(partners.special_age, partners_employee_age)
            if partners.is_long_serving
            else standard
        )
        return [
            person.age,
            person.basic_pension,
            person.employee_pension,
            own.special_age if employee_age >= own.special_age else math.inf,
            own.supplement / self.yen_per_unit,
            (min(pensioned, standard) + older_by) * (len(people) == 2),
            standard + max(older_by, 0.0),
            support_benefit(self.parameters, person.basic_pension * self.yen_per_unit),
        ]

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
        table, standard = np.zeros((rows.TABLE_ROWS, years + 1)), self.claiming.standard_age
        # A death counts from the start of its year, like the fall in the living cost.
        lived, is_male, standing = (
            np.arange(years + 1),
            person.sex == "male",
            self._standing(number),
        )
        widowed_at = person.age + lived
        entitled = (lived < years) & (len(people) == 2 and partner.employee_pension > 0)
        entitled &= ~(is_male & (widowed_at < rules["widower_qualifying_age"]))

        claimed = np.full((2, years + 1), [[basic_age], [employee_age]], dtype=np.float64)
        if self.death_during_deferral == "survivor_claims":
            claimed = np.where(
                entitled, np.minimum(claimed, np.maximum(widowed_at, standard)), claimed
            )
        counted_as = claimed.copy()
        if employee_age < standard and standing.special_age < standard:
            # An early claim reduces this tier only for the months before the special pension's age.
            counted_as[1] = min(employee_age + standard - standing.special_age, standard)
            claimed[1] = employee_age if employee_age < standing.special_age else standard
        claiming = self.own_claiming[number] if self.own_claiming else self.claiming
        own = claiming.factors(counted_as) * [[person.basic_pension], [person.employee_pension]]
        table[[rows.BASIC_FROM, rows.EMPLOYEE_FROM]], table[[rows.BASIC, rows.EMPLOYEE]] = (
            claimed,
            own,
        )

        starts = np.maximum(widowed_at, is_male * rules["widower_starting_age"])
        if self.death_during_deferral == "nothing_paid" and not standing.survivor_pension:
            starts = np.maximum(starts, employee_age)
        inherited = entitled * partner.employee_pension
        if self.survivor_gets_increment:
            earned_until = np.minimum(partners_employee_age, partner.age + starts - person.age)
            inherited = inherited * np.maximum(self.claiming.factors(earned_until), 1.0)
        table[rows.INHERITED_FROM], table[rows.INHERITED] = starts, inherited
        if self.standings:
            self._add_for_family(table, people, number, (basic_age, employee_age))
        return table

    def _add_for_family(
        self,
        table: Floats,
        people: tuple[Person, ...],
        number: int,
        claim_ages: tuple[float, float],
    ) -> None:
        """The rules that came with 2026's parameters: widows, the transfer and arrears."""
        person, partner, standard = people[number], people[-1 - number], self.claiming.standard_age
        own, partners = self._standing(number), self._standing(len(people) - 1 - number)
        lived, rules = np.arange(table.shape[1]), self.parameters["widows_addition"]
        served = len(people) == 2 and partners.is_long_serving
        left = np.clip(
            (rules["ends_in_year"] - lived) / (rules["ends_in_year"] - rules["last_full_year"]),
            0,
            1,
        )
        if own.survivor_pension:
            table[rows.INHERITED], left = (
                self._inherited(person, own, table[rows.EMPLOYEE, 0]),
                np.ones(1),
            )
            served = (
                table[rows.INHERITED, 0] * self.yen_per_unit
                >= self.parameters["supplement"]["long_service_pension"]
            )
        is_due = served and person.sex == "female" and own.has_supplements
        table[rows.ADDITION] = (
            is_due * (table[rows.INHERITED] > 0) * left * rules["amount"] / self.yen_per_unit
        )

        # One that is being paid already is part of the pension as it was given.
        wait = standard - min(person.age, partner.age)
        if len(people) == 2 and partners.is_long_serving and not (own.has_claimed and wait <= 0):
            table[rows.TRANSFER] = (lived >= wait) * own.transfer / self.yen_per_unit

        if not own.has_claimed and self.death_during_deferral != "nothing_paid":
            deferred = np.clip(
                person.age + lived - standard, 0, self.parameters["arrears"]["most_years"]
            )
            is_waiting = np.array(claim_ages)[:, None] >= person.age + lived
            table[[rows.BASIC_ARREARS, rows.EMPLOYEE_ARREARS]] = deferred * is_waiting

    def _inherited(self, person: Person, standing: Standing, own_employee: float) -> float:
        """The deceased's employee pension, worked back from the survivor's pension as it was given.

        Someone who draws both has given it less their own employee pension.
        """
        given, rules = standing.survivor_pension, self.parameters["survivor"]
        if not (standing.has_claimed and person.age >= self.claiming.standard_age):
            return float(given / rules["share"])
        both = given + own_employee
        return float(min(both / rules["share"], both / rules["pooled_share"] - own_employee))


def support_benefit(parameters: Parameters, basic_pension: float) -> float:
    """In yen a year before its means test, for the months paid that a basic pension in yen
    implies."""
    if not (rules := parameters["tax"].get("support")):
        return 0.0
    return float(rules["for_paid_months"] * min(basic_pension / rules["full_pension"], 1.0))


def lump_sum_allowance(parameters: Parameters, membership_years: float) -> float:
    """The yen of a retirement lump sum that bear no tax. Part of a year counts as a whole one."""
    rules, years = parameters["accounts"]["lump_sum"], math.ceil(membership_years - 1e-9)
    later = max(years - rules["later_after"], 0)
    return float(
        max(rules["each_year"] * (years - later) + rules["each_later_year"] * later, rules["least"])
    )


def minimum_living_cost(parameters: Parameters, pension: float) -> float:
    """A couple's living cost in yen, from their undeferred pensions in yen (eq. 2.2)."""
    line = parameters["living_cost"]
    return float(line["base"] + line["share_of_pension"] * min(pension, line["flat_from_pension"]))
