"""Each mistake is refused with its field and its cause."""

import copy
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.core.errors import ServiceError
from service.operations.table import find_operation
from tests.requests import example, paper, run, scenario


def changed(body, path, value):
    body = holder = copy.deepcopy(body)
    for step in path[:-1]:
        holder = holder.setdefault(step, {}) if isinstance(holder, dict) else holder[step]
    holder[path[-1]] = value
    return body


def refusal(operation, body):
    raw = body if isinstance(body, bytes) else json.dumps(body).encode()
    with pytest.raises(ServiceError) as caught:
        find_operation(operation).parse(raw)
    return caught.value


def assert_refused(operation, body, field, words):
    error = refusal(operation, body)
    assert (error.status, error.faults[0].field) == (422, field)
    assert words in error.faults[0].message


IMPOSSIBLE = (1.9 * np.eye(7) - 0.9).tolist()
ANNUITY = {"type": "life_annuity", "name": "a", "payment": 1}
SHORT_TABLE = {"loading": 0, "life_table": {"first_age": 60, "death_probabilities": [0.1] * 20}}


@pytest.mark.parametrize(
    ("path", "value", "field", "words"),
    [
        (["initial_wealth"], math.nan, "initial_wealth", "finite"),
        (["initial_wealth"], math.inf, "initial_wealth", "finite"),
        (["initial_wealth"], 10**400, "initial_wealth", "number"),
        (["initial_wealth"], -1, "initial_wealth", "greater than or equal to 0"),
        (["initial_wealth"], "1,000", "initial_wealth", "without quotes"),
        (["initial_wealth"], True, "initial_wealth", "number"),
        (["initial_welth"], 1, "initial_welth", "did you mean 'initial_wealth'"),
        (["seed"], 1, "seed", "did you mean 'simulation.seed'"),
        (["savings"], 1, "savings", "choose from"),
        (["claim_ages"], "all", None, "'all_pairs'"),
        (["products", 0, "only_for_claim_ages", 0], 56, "products[0].only_for_claim_ages[0]", "60"),
        (["people", 1, "Sex"], "male", "people[1].Sex", "did you mean 'sex'"),
        (["people", 0], {"age": 65, "sex": "male"}, "people[0].basic_pension", "required"),
        (["people", 0, "age"], 66, "claim_ages[0]", "65 is already past: people[0] is 66"),
        (["people", 0, "age"], 71, "people[0].age", "latest claim age"),
        (["people", 0, "basic_pension"], 0.78, "people[0].basic_pension", "money_unit"),
        (["people"], [], "people", "at least 1"),
        (["money_unit"], 1e6, "living_cost", "money_unit"),
        (["claim_ages"], [65, 71], "claim_ages[1]", "from 60 to 70"),
        (["claim_ages"], [[65.5, 66]], "claim_ages[0][0]", "between 65 and 66"),
        (["claim_ages"], [[66, 66, 66]], "claim_ages[0]", "one for each person"),
        (["claim_ages"], [66, [66, 66]], "claim_ages[1]", "repeats claim_ages[0]"),
        (["claim_ages"], [[66, "x"]], "claim_ages[0][1]", "number"),
        (["public_pension", "deferral_increment"], 8.4, None, "for 8.4% write 0.084"),
        (["public_pension", "deferral_increment"], 0.7, None, "rates are decimals"),
        (["inflation", "rate"], 0.65, None, "for 0.65% write 0.0065"),
        (["markets", "foreign_stock", "volatility"], 18.53, None, "write 0.1853"),
        (["markets", "correlations"], IMPOSSIBLE, None, "not positive semi-definite"),
        (["markets", "correlations", 3], [1], "markets.correlations[3]", "needs 7"),
        (["markets", "correlations", 1, 0], 0.1, "markets.correlations[1][0]", "symmetry"),
        (["markets", "correlations", 2, 2], 0.9, "markets.correlations[2][2]", "must be 1"),
        (["asset_mix"], "stocks", None, "'hundred_minus_age' or 'cash_heavy'"),
        (["asset_mix"], [{"age": 65, "cash": 0.5}], "asset_mix[0]", "sum to 0.5"),
        (["asset_mix"], [{"age": 65, "cash": 1}] * 2, "asset_mix[1].age", "above"),
        (["products", 0, "type"], "bond", "products[0].type", "'life_annuity'"),
        (["products", 0, "price"], -1, "products[0].price", "greater"),
        (["products", 1, "name"], "life_annuity_husband", "products[1].name", "repeats"),
        (["products", 0], ANNUITY, "products[0].price", "exactly one of: price, pricing"),
        (
            ["products", 0],
            ANNUITY | {"type": "term_annuity", "price": 1},
            "products[0].price",
            "term",
        ),
        (
            ["products", 0],
            ANNUITY | {"pricing": SHORT_TABLE},
            "products[0].pricing.life_table",
            "79",
        ),
        (["people"], paper()["people"][:1], "products[1].person", "one person"),
        (["mortality", "start_year"], 1950, None, "before 1970"),
        (["time_weights"], [1, 1], None, "needs 35"),
        (["time_weights"], [0] * 35, None, "no year would count"),
        (["simulation", "paths"], 1_000_001, None, "1000000"),
        (["simulation", "paths"], 100.5, None, "integer"),
        (["simulation", "seed"], -1, None, "greater"),
        (["simulation", "sampling"], "sobol", None, "'plain'"),
    ],
)
def test_a_bad_scenario(path, value, field, words):
    field = field or ".".join(path)
    assert_refused("plans/optimize", changed(paper(), path, value), field, words)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"years": 41}, "simulation.paths", "40,000,000"),
        ({"claim_ages": [66 + month / 12 for month in range(24)]}, "simulation.paths", "options"),
        (
            {"products": [ANNUITY | {"name": name, "price": 20} for name in "abcdefg"]},
            "simulation.paths",
            "products",
        ),
        ({"method": "extensive"}, "method", "350,000"),
    ],
)
def test_work_over_a_limit(changes, field, words):
    assert_refused("plans/optimize", paper(simulation={"paths": 1e6}, **changes), field, words)


@pytest.mark.parametrize(
    ("path", "value", "field", "words"),
    [
        (["returns", 1], [0.1], "returns[1]", "has length 1 but needs 3"),
        (["returns", 1, 2], math.nan, "returns[1][2]", "finite"),
        (["returns", 1, 2], 8.4, "returns[1][2]", "write 0.084"),
        (["returns"], [], "returns", "at least 1"),
        (["cash_flows"], [[1, 2, 3]], "cash_flows", "each path"),
        (["products", 0, "cash_flows", 2], [], "products[0].cash_flows[2]", "each year"),
        (["alive", 0, 0], 0.5, "alive[0][0]", "boolean"),
        (["discount_factors"], [1], "discount_factors", "needs 3"),
        (["discount_factors"], [0, 0, 0], "discount_factors", "all zero"),
        (["target_wealth"], [1, 2], "target_wealth", "needs 3"),
    ],
)
def test_bad_paths(path, value, field, words):
    assert_refused("lpm/solve", changed(example("own-paths"), path, value), field, words)


@pytest.mark.parametrize(
    ("path", "value", "field", "words"),
    [
        (["plan", "claim_ages"], [64, 65], "plan.claim_ages[0]", "already past"),
        (["plan", "purchases"], {"term_anuity_0": 1}, "plan.purchases.term_anuity_0", "did you"),
        (["plan", "purchases"], {"life_annuity_0": 5}, "plan.purchases", "over the wealth"),
        (["plan", "claim_ages"], [65, 65], "plan.purchases.term_annuity_0", "not on sale"),
        (["death_ages"], [60, None], "death_ages[0]", "past"),
        (["death_ages"], [90, 110], "death_ages[1]", "raise scenario.years"),
        (["death_ages"], [80], "death_ages", "each person"),
        (["scenario", "years"], 0, "scenario.years", "greater"),
    ],
)
def test_a_bad_plan(path, value, field, words):
    assert_refused("plans/evaluate", changed(example("early-widow"), path, value), field, words)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"field": "inflation.rat"}, "field", "did you mean 'rate'"),
        ({"field": "people[2].age"}, "field", "no item '2'"),
        ({"field": "initial_wealth.x.y"}, "field", "no item 'x'"),
        ({"field": "a..b"}, "field", "not a path"),
        ({"values": [0.08, 8.4]}, "values[1]", "deferral_increment: should be less"),
        (
            {"scenario": example("couple", claim_ages="all_pairs"), "values": [0.08] * 7},
            "values",
            "300",
        ),
        ({"values": [math.nan]}, "values[0]", "finite"),
        ({"field": "simulation.paths", "values": [1e6] * 3}, "values", "over the limit"),
    ],
)
def test_a_bad_sensitivity(changes, field, words):
    assert_refused("plans/sensitivity", example("increment-rates", **changes), field, words)


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (b"", "empty"),
        (b'{\n"years": 3,,}', "line 2, column 12"),
        (b'{"years": 3, "years": 4}', "'years' appears twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 10_000, "too many digits"),
        ('{\n"name": "Иван"}'.encode("cp1251"), "line 2 is not UTF-8"),
        ('{"café": 1}'.encode("cp1252"), "café: unknown field"),
        (b'{"\\"[[[": ' + b"[" * 32 + b"]" * 32 + b"}", "the limit is 32 levels"),
        (b'{"\\"[[[": ' + b"[" * 31 + b"]" * 31 + b"}", "unknown field"),
        (b"[1]", "JSON object"),
        (b'{"\\ud800\\u001b": 1}', "??: unknown field"),
    ],
)
def test_a_body_that_is_not_a_json_object(raw, words):
    error = refusal("plans/optimize", raw)
    assert 400 <= error.status < 500
    assert words in json.loads(error.document().model_dump_json())["detail"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_is_read_in_any_unicode_encoding(encoding):
    body = changed(paper(), ["products", 0, "name"], "終身年金")
    raw = json.dumps(body, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding)
    assert find_operation("plans/optimize").parse(raw) == scenario(body)


def places(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value)
    for key, child in children:
        yield (*path, key)
        if isinstance(child, dict | list):
            yield from places(child, (*path, key))


TINY = {"paths": 20, "fresh_paths": 20}
FULL = scenario(example("couple", claim_ages=[65, 68], simulation=TINY)).completed().model_dump()
ODD_VALUES = [None, True, "", [], {}, -1, -0.1, 0, 1e-300, 1e-9, 0.25, 1, 3, 40, 69.9, 1e15]
BODIES = {
    "plans/optimize": FULL,
    "plans/evaluate": example("early-widow", scenario=FULL),
    "lpm/solve": example("own-paths"),
}


@pytest.mark.parametrize("operation", BODIES)
@settings(max_examples=300)
@given(data=st.data())
def test_any_odd_value_anywhere_is_refused_or_gives_finite_figures(operation, data):
    path = data.draw(st.sampled_from(list(places(BODIES[operation]))))
    body = changed(BODIES[operation], path, data.draw(st.sampled_from(ODD_VALUES)))
    try:
        answer, status = run(operation, body), 200
    except ServiceError as error:
        answer, status = error.document().model_dump(), error.status
    assert status in (200, 422)
    # Pydantic writes a NaN as null, which no figure of the response's schema allows.
    if status == 200:
        find_operation(operation).response.model_validate(answer)
