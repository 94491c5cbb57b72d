"""Japan's two-tier public pension, with its survivor's pension (Hibiki and Shibahara, 2.2.1).

Arrays here are `[person, history, year]`, so `[::-1]` gives each person's partner.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.household import ClaimAges, Person, alive_at_year_end
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.japan_tax import Taxpayers, tax_and_premiums
from simulation.pensions.parameter_files import Parameters
from simulation.pensions.rules import ORDINARY, Circumstances, by_person, share_of_year_from
from simulation.pensions.slide import Slide

Taxation = Literal["increased_pension", "scaled_net_income", "none"]
DeathDuringDeferral = Literal["survivor_claims", "survivor_keeps_deferring", "nothing_paid"]


@dataclass(frozen=True)
class JapanRules:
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

    def net_income(
        self,
        people: Sequence[Person],
        claim_ages: ClaimAges,
        years_lived: Integers,
        prices: Floats,
        circumstances: Circumstances = ORDINARY,
    ) -> Floats:
        own, survivors = self._pensions(people, claim_ages, years_lived, prices, circumstances)
        gross: Floats = (own + survivors).sum(axis=0)
        if self.taxation == "none":
            return gross
        other = circumstances.other_income
        net = gross - self._charges(people, own + other, years_lived, prices)
        if self.taxation == "increased_pension":
            return net
        # Eq. 2.1 as printed: the household keeps the share it would have kept without deferring.
        standard_ages = (self.claiming.standard_age,) * len(people)
        undeferred = replace(circumstances, employee_claim_ages=None)
        own, survivors = self._pensions(people, standard_ages, years_lived, prices, undeferred)
        standard = (own + survivors).sum(axis=0)
        kept = standard - self._charges(people, own + other, years_lived, prices)
        return np.asarray(np.divide(gross * kept, standard, out=net, where=standard > 0))

    def _pensions(
        self,
        people: Sequence[Person],
        claim_ages: ClaimAges,
        years_lived: Integers,
        prices: Floats,
        circumstances: Circumstances,
    ) -> tuple[Floats, Floats]:
        """Each person's own pension and survivor's pension, before tax."""
        years = prices.shape[1]
        age = by_person([person.age for person in people])
        basic = by_person([person.basic_pension for person in people])
        employee = by_person([person.employee_pension for person in people])
        planned = by_person(circumstances.employee_claim_ages or claim_ages)
        lived = years_lived.T[:, :, None]
        ages = age + np.arange(years)
        alive = alive_at_year_end(years_lived.T, years)

        # A death counts from the start of its year, like the fall in the living cost.
        widowed_at = age + lived[::-1]
        entitled = (len(people) == 2) & (employee[::-1] > 0) & (lived[::-1] < years)
        male = np.array([person.sex == "male" for person in people])[:, None, None]
        rules = self.parameters["survivor"]
        entitled = entitled & ~(male & (widowed_at < rules["widower_qualifying_age"]))

        def paid_from(claimed: Floats) -> Floats:
            """The multiple of the standard pension that is paid each year, for these claim ages."""
            if self.death_during_deferral == "survivor_claims":
                forced = np.maximum(widowed_at, self.claiming.standard_age)
                claimed = np.where(entitled, np.minimum(claimed, forced), claimed)
            pairs = zip(self.own_claiming or (self.claiming,) * len(people), claimed, strict=True)
            factors = np.array([claiming.factors(at) for claiming, at in pairs])
            return np.asarray(factors * share_of_year_from(claimed, ages) * alive)

        paid = paid_from(planned)
        own_employee = employee * self.employee_slide.index(prices) * paid
        if circumstances.employee_claim_ages:
            paid = paid_from(by_person(claim_ages))
        own = own_employee + basic * self.basic_slide.index(prices) * paid

        starts = np.maximum(widowed_at, male * rules["widower_starting_age"])
        if self.death_during_deferral == "nothing_paid":
            starts = np.maximum(starts, planned)
        inherited = employee[::-1] * self.survivor_slide.index(prices)
        if self.survivor_gets_increment:
            earned_until = np.minimum(planned[::-1], age[::-1] + starts - age)
            inherited = inherited * np.maximum(self.claiming.factors(earned_until), 1.0)
        inherited = inherited * share_of_year_from(starts, ages) * (entitled & alive)
        # From 65 it tops up the survivor's employee pension; before, only one pension is paid.
        share = rules["share"] * inherited
        pooled = rules["pooled_share"] * (inherited + own_employee)
        top_up = np.maximum(share, pooled) - own_employee
        survivors = np.where(ages >= self.claiming.standard_age, top_up, share - own)
        return own * circumstances.level, np.maximum(survivors, 0.0) * circumstances.level

    def _charges(
        self, people: Sequence[Person], own: Floats, years_lived: Integers, prices: Floats
    ) -> Floats:
        """The household's tax and premiums on the taxable income `own`, by `[history, year]`."""
        years = prices.shape[1]
        alive = alive_at_year_end(years_lived.T, years)
        female = np.array([person.sex == "female" for person in people])[:, None, None]
        ages = np.array([person.ages(years) for person in people])[:, None, :]
        to_yen = self.yen_per_unit / (prices if self.thresholds_follow_prices else 1.0)
        # Rounding keeps a pension that sits on a threshold on the same side in any money unit.
        pensions = np.round(own * to_yen, 3)
        taxpayers = Taxpayers(pensions, ages, alive, widow=female & ~alive[::-1])
        return np.asarray(tax_and_premiums(self.parameters["tax"], taxpayers).sum(axis=0) / to_yen)


def minimum_living_cost(parameters: Parameters, pension: float) -> float:
    """A couple's living cost in yen, from their undeferred pensions in yen (eq. 2.2)."""
    line = parameters["living_cost"]
    return float(line["base"] + line["share_of_pension"] * min(pension, line["flat_from_pension"]))
