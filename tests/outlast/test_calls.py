import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from decimal import Decimal
from typing import get_overloads

import numpy as np
import pytest

import outlast
from service.operations.table import all_operations
from tests.requests import example, on_few_paths

COUPLE = on_few_paths(example("couple", claim_ages=[65, 67]))


def refusal(call, *arguments):
    with pytest.raises(outlast.OutlastError) as raised:
        call(*arguments)
    return raised.value


def test_it_answers_and_refuses_as_the_server_does(server):
    answer = outlast.optimize(COUPLE)
    assert isinstance(answer, outlast.OptimizeResponse)
    assert (
        answer.model_dump(mode="json")
        == server.client.post("/v1/plans/optimize", json=COUPLE).json()
    )

    bad = COUPLE | {"years": 0, "inflation": {"rate": 2}}
    error = refusal(outlast.optimize, bad)
    assert error.problem.model_dump() == server.client.post("/v1/plans/optimize", json=bad).json()
    assert (error.status, [fault.field for fault in error.errors]) == (
        422,
        ["years", "inflation.rate"],
    )
    assert "for 2% write 0.02" in str(error)
    assert pickle.loads(pickle.dumps(error)).errors == error.errors


@pytest.mark.parametrize("name", ["couple", "uk-couple", "custom-scheme"])
def test_a_typed_scenario_gets_the_answer_of_its_dict_warnings_included(name):
    body = on_few_paths(example(name))
    answer = outlast.optimize(body)
    assert outlast.optimize(outlast.Scenario(**body)) == answer
    assert outlast.optimize(answer.assumptions).options == answer.options


def test_parts_of_an_answer_go_into_the_next_request():
    answer = outlast.optimize(COUPLE)
    best = answer.recommended
    plan = {"claim_ages": best.claim_ages, "purchases": best.purchases}
    scored = outlast.run("plans/evaluate", {"scenario": answer.assumptions, "plan": plan})
    assert scored.shortfall == best.shortfall


@pytest.mark.parametrize(("field", "value"), [("living_cost", -1), ("livng_cost", 3e6)])
def test_a_model_that_was_changed_without_checks_is_checked(field, value):
    changed = outlast.Scenario(**COUPLE).model_copy(update={field: value})
    assert refusal(outlast.optimize, changed).errors[0].field == field


@pytest.mark.parametrize(
    "flows",
    [(-100, 110), np.array([-100, 110]), [np.float32(-100), Decimal(110)], range(-100, 111, 210)],
)
@pytest.mark.parametrize(
    "dates",
    [
        [date(2021, 1, 1), date(2022, 1, 1)],
        np.array(["2021-01-01", "2022-01-01"], "datetime64[ns]"),
        [datetime(2021, 1, 1), np.datetime64("2022-01-01")],
    ],
)
def test_pythons_own_sequences_numbers_and_dates_are_taken(flows, dates):
    assert outlast.run("irr", {"cash_flows": flows, "dates": dates}).rate == pytest.approx(0.1)


def test_a_default_list_that_was_edited_in_place_counts():
    scenario = outlast.Scenario(**COUPLE)
    scenario.cash_flows.append({"name": "car", "kind": "spending", "amount": 1e5})
    assert outlast.optimize(scenario).assumptions.cash_flows[0].name == "car"


def holding_itself():
    flows = []
    flows.append(flows)
    return flows


@pytest.mark.parametrize(
    ("flows", "field", "words"),
    [
        ({-1, 2}, "cash_flows", "of type set"),
        ([-1, 2j], "cash_flows[1]", "of type complex"),
        ([-1, np.nan], "cash_flows[1]", "finite"),
        ([-1, np.True_], "cash_flows[1]", "number"),
        ([-1, 10**5000], "cash_flows[1]", "too many digits"),
        (np.ma.masked_array([-1, 2], [False, True]), "cash_flows[1]", "number"),
        ({0: -1}, "cash_flows", "not text"),
        (holding_itself(), "cash_flows[0][0]", "holds itself"),
    ],
    ids=range(8),
)
def test_a_value_that_cannot_be_meant_names_its_field(flows, field, words):
    (fault,) = refusal(outlast.run, "irr", {"cash_flows": flows}).errors
    assert fault.field.startswith(field)
    assert words in fault.message


@pytest.mark.parametrize(
    ("call", "arguments", "status", "words"),
    [
        (outlast.example, ["cuople"], 404, "did you mean 'couple'"),
        (outlast.run, ["plans/optimise", {}], 404, "did you mean 'plans/optimize'"),
        (outlast.optimize, [json.dumps(COUPLE)], 422, "should be a dict"),
        (outlast.optimize, [None], 422, "should be a dict"),
    ],
)
def test_every_mistake_is_the_one_exception(call, arguments, status, words):
    error = refusal(call, *arguments)
    assert (error.status, words in str(error)) == (status, True)


def test_an_example_is_the_callers_to_edit():
    outlast.example("couple")["people"].clear()
    assert len(outlast.example("couple")["people"]) == 2


def test_threads_may_solve_at_once():
    bodies = [COUPLE | {"initial_wealth": millions * 1e6} for millions in range(5, 9)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(outlast.optimize, bodies)) == list(map(outlast.optimize, bodies))


def test_a_type_checker_is_told_each_operations_answer():
    *named, _any_other = (one.__annotations__ for one in get_overloads(outlast.run))
    assert {one["operation"]: one["return"] for one in named} == {
        f"Literal[{operation.name!r}]": operation.response.__name__
        for operation in all_operations()
    }


def test_a_calculator_loads_neither_the_solver_nor_the_server():
    program = """
import sys, outlast
outlast.run("irr", outlast.example("two-rates"))
assert not {"pyomo", "numba", "fastapi", "sqlalchemy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
