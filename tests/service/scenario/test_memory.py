"""The limit on memory, and what is said when it runs out anyway."""

import json
import re
import tracemalloc

import pytest

from service.core import memory
from service.core.errors import InvalidInputError, ServiceError
from service.jobs.outcomes import run_item
from service.scenario.memory import fixed_bytes, growing_bytes
from solver import planning
from tests.requests import example, on_few_paths, optimize, paper, run, scenario

EVERYTHING = example(
    "couple",
    years=80,
    claim_ages=[66, 70],
    inflation={"rate": 0.02, "volatility": 0.01},
    political_risk={"yearly_chance": 0.03, "benefit_cut": 0.05},
    cash_flows=[{"name": "rent", "kind": "spending", "amount": 10_000}],
    simulation={"paths": 500_000},
    products=[],
)


@pytest.fixture(autouse=True)
def limit_from_the_environment(monkeypatch):
    monkeypatch.setattr(memory, "_limit", None)


@pytest.mark.parametrize(
    "body", [EVERYTHING, paper(method="extensive", simulation={"paths": 10_000})], ids=range(2)
)
def test_work_over_the_limit_is_refused_with_the_paths_that_would_fit(body, monkeypatch):
    with pytest.raises(InvalidInputError, match=r"limit of 1\.5 GB.*OUTLAST_MAX_MEMORY") as caught:
        scenario(body)
    paths = int(re.search(r"up to ([\d,]+) paths", str(caught.value))[1].replace(",", ""))
    assert 1 <= scenario(body | {"simulation": {"paths": paths}}).room_to_grow() < 1.1
    monkeypatch.setenv("OUTLAST_MAX_MEMORY_BYTES", str(8 * 10**9))
    scenario(body)


def test_own_paths_have_the_limit_too():
    rows = [[0.0] * 100] * 3000
    body = {"initial_wealth": 1, "returns": rows, "cash_flows": rows, "products": []}
    with pytest.raises(InvalidInputError, match=r"returns: would take about [\d.]+ GB"):
        run("lpm/solve", body | {"method": "extensive"})


@pytest.mark.parametrize(
    "body",
    [EVERYTHING, paper(claim_ages=[70]), example("couple", years=10, search={"finalists": 1})],
    ids=["everything", "mostly short", "search"],
)
def test_the_estimate_is_above_what_a_run_allocates(body):
    optimize(body | {"simulation": {"paths": 400}})
    body = body | {"simulation": {"paths": 20_000}}
    tracemalloc.start()
    try:
        optimize(body)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < fixed_bytes(scenario(body)) + growing_bytes(scenario(body)) + 10**7


def test_running_out_of_memory_is_reported_as_what_it_is(monkeypatch):
    monkeypatch.setattr(planning, "optimise", lambda *_: bytes(2**60))
    body = on_few_paths(paper())
    with pytest.raises(ServiceError, match="ran out of memory") as caught:
        optimize(body)
    (row,) = json.loads(run_item("1", "plans/optimize", json.dumps(body)).rows)
    assert row == {"status": 422, "error": str(caught.value)}
