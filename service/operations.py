"""The one table of operations, from which the routes, the OpenAPI document and `run` are made."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from service import lpm, plans
from service.errors import look_up, validate
from service.models.base import Input, Output
from service.models.lpm import LpmRequest, LpmResponse
from service.models.plan_requests import EvaluateRequest, SensitivityRequest
from service.models.plan_results import EvaluateResponse, OptimizeResponse, SensitivityResponse
from service.models.scenario import Scenario
from service.text_input import read_json
from solver.planning import Progress


@dataclass(frozen=True)
class Operation:
    """`name` is the route less `/v1/`. The function's docstring describes it in the API docs."""

    name: str
    summary: str
    request: type[Input]
    response: type[Output]
    function: Callable[[Any, Progress], Output]

    def parse(self, body: bytes) -> Input:
        return validate(self.request, read_json(body))

    def run(self, body: bytes, progress: Progress = lambda share: None) -> Output:
        return self.function(self.parse(body), progress)


OPERATIONS = (
    Operation(
        "plans/optimize",
        "Find when to claim and what to buy",
        Scenario,
        OptimizeResponse,
        plans.optimize,
    ),
    Operation(
        "plans/evaluate", "Score a fixed plan", EvaluateRequest, EvaluateResponse, plans.evaluate
    ),
    Operation(
        "plans/sensitivity",
        "Vary one input",
        SensitivityRequest,
        SensitivityResponse,
        plans.sensitivity,
    ),
    Operation("lpm/solve", "Solve on your own paths", LpmRequest, LpmResponse, lpm.solve),
)


def find_operation(name: str) -> Operation:
    return look_up("operation", name, {operation.name: operation for operation in OPERATIONS})
