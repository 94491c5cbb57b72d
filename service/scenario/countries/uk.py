"""The UK's State Pension and income tax in a scenario."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from actuarial.deferral import uk
from actuarial.deferral.schedules import Schedule, Stretch
from service.core.models import RATE, WHOLE
from service.scenario.countries.country import CountryInput
from service.scenario.household import PersonInput
from service.scenario.products import LifeAnnuityInput, ProductInput
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.income_tax import IncomeTax
from simulation.pensions.parameter_files import load_parameters
from simulation.pensions.uk import TripleLock, UkRules

UK_2026 = load_parameters("uk-2026")
WEEKLY_LOOKING_POUNDS = UK_2026["plausible"]["least_basic_pension"]  # A released name.


class UkPensionInput(CountryInput):
    """The new and old State Pensions. A person's `birth_date` decides which, and from when."""

    parameters = UK_2026
    currency, currency_symbol = "pounds", "£"
    pension_names = ("State Pension", "Additional pension")
    title = "the UK's rules"
    birth_date = "required"

    rules: Literal["uk-2026"]
    """The country and year of the rules."""
    triple_lock: bool = True
    """Whether the new and basic pensions rise by the highest of prices, earnings and 2.5%. If
    not, they follow prices."""
    real_earnings_growth: Annotated[float, Field(ge=0, le=0.05), RATE] = UK_2026[
        "real_earnings_growth"
    ]
    """For the triple lock: how much faster earnings rise than prices, as a decimal a year."""
    thresholds_frozen_years: Annotated[int, Field(ge=0, le=200), WHOLE] = UK_2026["tax"][
        "frozen_years"
    ]
    """Years for which tax thresholds stay as they are, before they follow prices."""

    @classmethod
    def usual_products(cls, people: int, money_unit: float) -> list[ProductInput]:
        """A level and a rising annuity for each person, and for a couple a joint one."""
        return list(_annuities(people, money_unit))

    def claiming_for(self, person: PersonInput) -> ClaimingRules:
        born, due = _dates(person)
        months = uk.whole_months(born, due)
        age = round(months / 12 + (due - uk.months_after(born, months)).days / 365.25, 4)
        weeks = uk.RULES[uk.scheme_for(due)]["weeks_per_percent"]
        late = (Stretch(uk.WEEKS_A_YEAR / weeks / 100),)
        schedule = Schedule(age, (), late, weeks / uk.WEEKS_A_YEAR, uk.WEEKS_A_YEAR)
        return ClaimingRules.following(schedule, max(age, person.age) + UK_2026["longest_deferral"])

    def build(self, money_unit: float, people: Sequence[PersonInput]) -> UkRules:
        tax, lock = (
            UK_2026["tax"],
            TripleLock(self.real_earnings_growth, UK_2026["triple_lock_floor"]),
        )
        thresholds = tuple(threshold / money_unit for threshold in tax["thresholds"])
        return UkRules(
            claiming=tuple(map(self.claiming_for, people)),
            in_old_scheme=tuple(uk.scheme_for(_dates(person)[1]) == "old" for person in people),
            triple_lock=lock if self.triple_lock else None,
            full_basic_pension=uk.RULES["old"]["full_pension"] * uk.WEEKS_A_YEAR / money_unit,
            inherited_share=UK_2026["inherited_share"],
            tax=IncomeTax(thresholds, tuple(tax["rates"]), self.thresholds_frozen_years),
        )


@lru_cache(maxsize=16)
def _annuities(people: int, money_unit: float) -> list[LifeAnnuityInput]:
    terms = UK_2026["products"]
    rising = {name: terms[name] for name in ("escalation", "guarantee_years")}
    kinds = [
        {"name": f"{name}_{person}", "person": person} | more
        for person in range(people)
        for name, more in (("life_annuity", {}), ("rising_annuity", rising))
    ]
    kinds += [{"name": "joint_annuity", "survivor_share": terms["survivor_share"]}] * (people == 2)
    shared = {"payment": terms["annuity_payment"] / money_unit, "pricing": terms["pricing"]}
    return [
        LifeAnnuityInput.model_validate({"type": "life_annuity"} | shared | kind) for kind in kinds
    ]


def _dates(person: PersonInput) -> tuple[date, date]:
    """The person's date of birth, and the date on which they reach pension age."""
    if person.birth_date is None:
        raise ValueError("the UK's rules need a birth date")
    return person.birth_date, uk.pension_date(person.birth_date, person.sex)
