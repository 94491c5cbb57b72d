"""Released import paths. `make released` checks every released name; these check the mechanism."""

import pickle
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from typing import ClassVar

import pytest

from service.moved import MOVED
from service.plans import advice
from service.scenario.countries.japan import Japan2026PensionInput
from service.scenario.model import Scenario
from service.scenario.products import LifeAnnuityInput
from solver.menu import Menu
from tests.requests import example, on_few_paths, optimize, scenario


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_has_the_names_of_its_new_homes(old):
    module = import_module(f"service.{old}")
    for home in MOVED[old]:
        assert home not in MOVED
        names = [name for name in vars(import_module(f"service.{home}")) if name[0] != "_"]
        assert [name for name in names if not hasattr(module, name)] == []


def test_every_form_of_import_works_in_a_new_process_and_loads_no_more_than_it_needs():
    program = """
import sys
import service.models.base
from service import limits
from service.cli import app
from service.files import sheets
from service.workers import *
from service.cli import *
from service.operation_lookup import operation_named
from service.core import limits as moved
assert service.models.base.Input and service.models.base.shortened and sheets.Sheet and Workers
assert limits is moved and callable(app)
assert BAD_INPUT == 2 and "optimize" not in globals() and operation_named("irr").quick
assert "pyomo" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_what_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("service.models.nothing")
    assert not hasattr(import_module("service.models.base"), "nothing")
    assert not hasattr(import_module("service.plans"), "nothing")


def test_a_class_that_was_pickled_under_its_old_path_loads():
    assert pickle.loads(b"cservice.models.scenario\nScenario\n.") is type(
        scenario(example("couple"))
    )


def test_a_case_built_without_a_menu_still_takes_its_choices_from_the_scenario():
    from service.plan_choices import shortlist

    from service.plans import advise

    body = example("couple", claim_ages=[65, 67], simulation={"paths": 100})
    checked = scenario(body)
    case = replace(checked.case(), menu=Menu())
    assert [one.claim_ages for one in shortlist(checked, case, print).choices] == [
        (65, 65),
        (67, 67),
    ]
    advised = advise(checked, case, lambda share: None)
    assert advised["recommended"].purchases == optimize(body)["recommended"]["purchases"]


def test_a_subclass_that_overrides_what_a_search_used_to_call_is_still_asked():
    class Cheap(LifeAnnuityInput):
        def build(self, person, claim_age, mortality, partner=None):
            return replace(super().build(person, claim_age, mortality, partner), price=claim_age)

    class Particular(Scenario):
        def choice(self, *decisions):
            return replace(super().choice(*decisions), most_units=(2.0,))

        def tier_refusal(self, number, basic_age, employee_age):
            return None if basic_age == employee_age else "not for us"

    annuity = Cheap(type="life_annuity", name="cheap", payment=1e4, price=1e9)
    body = on_few_paths(example("japan-2026", products=[annuity], living_cost=4e6))
    for option in advice.optimize(Particular(**body), lambda share: None).options:
        assert option.employee_claim_ages is None
        assert option.total_premium == pytest.approx(2 * option.claim_ages[0])


def test_japanese_rules_with_a_parameter_file_in_the_released_layout_keep_their_defaults():
    tables = ("year", "claiming", "earlier_cohorts", "slide", "survivor", "tax")

    class Own(Japan2026PensionInput):
        parameters: ClassVar = {name: Japan2026PensionInput.parameters[name] for name in tables} | {
            "medical": {"annual_cap": 1}
        }

    body = example("couple", living_cost=None)
    own, usual = (
        scenario(body | {"public_pension": rules(rules="japan-2026")}).completed()
        for rules in (Own, Japan2026PensionInput)
    )
    assert (own.products, own.living_cost) == (usual.products, usual.living_cost)
    assert (own.medical.mean_costs, own.medical.annual_cap) == (usual.medical.mean_costs, 1)
