"""The one table of operations, from which the routes, the OpenAPI document and `run` are made."""

from service.calculators.table import CALCULATORS
from service.core.errors import look_up
from service.core.operation import Operation, calculation
from service.funds.increments import IncrementsRequest, IncrementsResponse, increments
from service.funds.japan import japan_fund
from service.funds.uk import uk_fund
from service.plans import advice, lpm
from service.plans.frontier import FrontierRequest, FrontierResponse, frontier
from service.plans.lpm import LpmRequest, LpmResponse
from service.plans.requests import EvaluateRequest, SensitivityRequest
from service.plans.results import EvaluateResponse, OptimizeResponse, SensitivityResponse
from service.plans.spending import SpendingRequest, SpendingResponse, spending
from service.scenario.model import Scenario

OPERATIONS = (
    Operation(
        "plans/optimize",
        "Find when to claim and what to buy",
        Scenario,
        OptimizeResponse,
        advice.optimize,
    ),
    Operation(
        "plans/evaluate", "Score a fixed plan", EvaluateRequest, EvaluateResponse, advice.evaluate
    ),
    Operation(
        "plans/sensitivity",
        "Vary one input",
        SensitivityRequest,
        SensitivityResponse,
        advice.sensitivity,
    ),
    Operation(
        "plans/spending", "Find how much can be spent", SpendingRequest, SpendingResponse, spending
    ),
    Operation(
        "plans/frontier",
        "Set safety against the bequest",
        FrontierRequest,
        FrontierResponse,
        frontier,
    ),
    Operation("lpm/solve", "Solve on your own paths", LpmRequest, LpmResponse, lpm.solve),
    *CALCULATORS,
    calculation("funds/uk", "Deferral and the UK's National Insurance Fund", uk_fund, quick=False),
    calculation("funds/japan", "Deferral and Japan's pension finance", japan_fund, quick=False),
    Operation(
        "funds/increments",
        "The increments that suit both household and fund",
        IncrementsRequest,
        IncrementsResponse,
        increments,
    ),
)


def find_operation(name: str) -> Operation:
    return look_up("operation", name, {operation.name: operation for operation in OPERATIONS})
