"""Released import paths. `make released` checks every released name; these check the mechanism."""

import pickle
import subprocess
import sys
from dataclasses import replace
from importlib import import_module

import pytest

from service.moved import MOVED
from solver.menu import Menu
from tests.requests import example, optimize, scenario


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
from service.core import limits as moved
assert service.models.base.Input and service.models.base.shortened and sheets.Sheet and Workers
assert limits is moved and callable(app)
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
    advice = advise(checked, case, lambda share: None)
    assert advice["recommended"].purchases == optimize(body)["recommended"]["purchases"]
