"""A country needs only what `CountryInput` asks for, and nothing else asks which country it is."""

import re
from pathlib import Path
from typing import ClassVar, Literal

import pytest

from service.core.errors import InvalidInputError, validate
from service.plans.advice import advise
from service.scenario.countries.choice import COUNTRIES
from service.scenario.countries.country import CountryInput
from service.scenario.model import Scenario
from simulation.pensions.claiming import ClaimingRules
from simulation.pensions.custom import CustomRules, Indexation, SurvivorRule
from simulation.pensions.income_tax import IncomeTax
from tests.households import CERTAIN, man

CLAIMING = ClaimingRules(67, 67, 69, 0, deferral_increment=0.1, early_reduction=0)
IMMORTAL = {"life_table": {"first_age": 60, "death_probabilities": [0.0] * 45 + [1.0]}}


class MadeUpCountry(CountryInput):
    parameters: ClassVar = {
        "plausible": {"yearly_amount": [100, 1e6]},
        "scenario_defaults": {"mortality": IMMORTAL},
    }
    currency = "crowns"

    rules: Literal["made-up"]

    def claiming_for(self, person):
        return CLAIMING

    def build(self, money_unit, people):
        survivor, tax = SurvivorRule(0, False, True, 0), IncomeTax((0,), (0.25,), 0)
        return CustomRules(CLAIMING, Indexation(1, 0, -1, 1), survivor, tax)


class ScenarioThere(Scenario):
    public_pension: MadeUpCountry


@pytest.fixture
def there(monkeypatch):
    monkeypatch.setitem(COUNTRIES, "made-up", MadeUpCountry)
    body = {name: value for name, value in CERTAIN.items() if name not in ("products", "medical")}
    body |= {"people": [man(67, 10_000)], "initial_wealth": 20_000, "living_cost": 9_000}
    body |= {"public_pension": {"rules": "made-up"}}
    return lambda **changes: validate(ScenarioThere, body | changes)


def test_a_new_country_gets_a_search_and_none_of_japans_defaults(there):
    scenario = there(search={}, second_aim="most_bequest")
    advice = advise(scenario, scenario.case(), lambda share: None)
    # Two years cost 18,000, and 12,000 a year less a quarter in tax then meets the living cost.
    # Claiming at 68 leaves 11,000 − 11 × 750, which is more; at 67, 20,000 − 12 × 1,500.
    left = {one.claim_ages[0]: one.expected_bequest.estimate for one in advice["options"]}
    assert left == pytest.approx({67: 2_000, 68: 2_750, 69: 2_000})
    assert (advice["recommended"].claim_ages, advice["recommended"].products) == ([68], [])


def test_a_table_of_products_in_its_parameters_puts_them_on_sale(there, monkeypatch):
    terms = {"annuity_payment": 100, "annuity_loading": 0.5, "interest_rate": 0}
    terms |= {"death_benefit": 1_000, "insurance_years": 5, "insurance_loading": 0}

    class WithProducts(MadeUpCountry):
        parameters: ClassVar = MadeUpCountry.parameters | {"products": terms}

    monkeypatch.setitem(COUNTRIES, "made-up", WithProducts)
    scenario = there(public_pension=WithProducts(rules="made-up"))
    annuity = scenario.choice((67,)).products[0]
    # Certain to be paid at 68 and at each age to 105.
    assert (annuity.name, annuity.price) == ("life_annuity_0", pytest.approx(38 * 100 * 1.5))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"living_cost": None}, "living_cost: is required under the rules 'made-up'"),
        ({"living_cost": 9}, "comes to 9 crowns a year"),
        ({"search": {"separate_tiers": True}}, "is for the rules 'japan-2026' only"),
    ],
)
def test_its_mistakes_are_refused_in_its_own_terms(there, changes, words):
    with pytest.raises(InvalidInputError, match=words):
        there(**changes)


def test_no_code_outside_the_countries_compares_a_name_or_a_currency():
    root = Path(__file__).parents[3]
    asking = re.compile(
        r"""(?:==|!=|in \(?)=? ?["'](?:japan-\d|uk-\d|custom|yen|pounds)|is_japan_"""
    )
    files = [*root.glob("s*/**/*.py"), *root.glob("service/page/static/*.js")]
    found = {
        file.relative_to(root).as_posix()
        for file in files
        if asking.search(file.read_text("utf-8"))
    }
    assert found == {"service/scenario/model.py"}  # Its `is_japan_2026` is released, and unused.
