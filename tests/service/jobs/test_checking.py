import json

import pytest

from service.jobs import checking
from service.jobs.items import read_items
from tests.batches import expected, item
from tests.requests import example

TABLE, POPULATION = "lt_" + "0" * 24, "pop_" + "0" * 24
NAMING_WHAT_IS_MISSING = [
    item(1, "funds/uk", {"population": POPULATION}),
    item(2, "deferral/fair-rates", example("fair-rates", life_table=TABLE)),
    item(3, "funds/japan", {"population": {"male": "japan", "female": POPULATION}}),
    item(4, "funds/japan", {"life_table": TABLE}),
    item(5, "funds/increments", example("both-sides", fund={"life_table": TABLE})),
    item(
        6, "funds/uk", {"variants": [{"name": "a", "life_tables": {"male": "uk", "female": "ukk"}}]}
    ),
    item(7, "plans/optimize", example("couple", mortality={"life_table": TABLE})),
]


def check(items):
    return checking.check_items(read_items(json.dumps(items).encode(), 10**6))


@pytest.mark.parametrize("seconds", [60, 0], ids=["run", "out of time"])
def test_an_item_that_names_a_missing_table_is_refused_as_its_direct_call_is(monkeypatch, seconds):
    monkeypatch.setattr(checking, "_RUNNING_SECONDS", seconds)
    sound = [item("fund", "funds/uk", example("uk-fund")), item("irr")]
    checked = check(NAMING_WHAT_IS_MISSING + sound)
    assert checked.model_dump(exclude_none=True)["errors"] == expected(NAMING_WHAT_IS_MISSING)
    assert (checked.failed, checked.not_run) == (7, 0 if seconds else 2)


def test_once_its_time_is_spent_it_checks_fields_alone_and_says_of_how_many(monkeypatch):
    monkeypatch.setattr(checking, "_RUNNING_SECONDS", 1e-9)
    rootless = [item(number, body={"cash_flows": [1, 1]}) for number in range(3)]
    checked = check([*rootless, item("misspelt", body={"cash_flow": [-1, 2]})])
    assert ([error.id for error in checked.errors], checked.not_run) == ([0, "misspelt"], 2)
