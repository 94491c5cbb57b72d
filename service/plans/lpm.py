"""The bare LPM(1) programme, on the caller's own paths."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from service import VERSION
from service.core import limits
from service.core.memory import is_too_much, refuse_as_too_much
from service.core.models import (
    FIRST_FAULT,
    Input,
    Money,
    Name,
    Output,
    SignedMoney,
    refuse,
    require_distinct_names,
    require_length,
)
from service.plans.result_fields import trace
from service.plans.result_warnings import status_warnings
from service.plans.results import IterationOutput
from service.scenario.solving import (
    Solvable,
    SolverInput,
    TargetWealth,
    TimeWeights,
    check_by_year,
    extensive_bytes,
    target_by_year,
    weights_by_year,
)
from solver import sign_loop
from solver.planning import Progress
from solver.problem import Problem
from solver.sign_loop import Method, Status

_HIGHEST_RETURN = 5
# A number is held as a Python float, in lists, and in the solver's arrays.
_BYTES_A_NUMBER, _BYTES_A_PATH = 80, 200

_Row = Field(min_length=1, max_length=limits.MAX_LPM_YEARS, fail_fast=True)
_Paths = Field(min_length=1, max_length=limits.MAX_PATHS, fail_fast=True)
_Flows = Annotated[list[Annotated[list[SignedMoney], FIRST_FAULT]], FIRST_FAULT]
_Returns = Annotated[list[Annotated[float, Field(ge=-1, le=_HIGHEST_RETURN)]], _Row]
# Lax, so that 0 and 1 serve as well as false and true.
_Alive = Annotated[
    bool,
    BeforeValidator(
        lambda value: bool(value) if value in (0, 1) else value,
        json_schema_input_type=bool | Annotated[int, Field(ge=0, le=1)],
    ),
]


class PathProductInput(Input):
    """Something that can be bought today in any amount from zero up."""

    name: Name
    """What `purchases` calls it."""
    price: Money
    """Money paid today for one unit."""
    cash_flows: _Flows
    """Money that one unit brings at each year's end, by `[path][year]`; negative if it costs."""


class LpmRequest(Solvable):
    """Equally likely paths. Positive wealth earns the return; debt bears no interest."""

    initial_wealth: Money
    """Wealth today, in money. Purchases cannot cost more."""
    returns: Annotated[list[_Returns], _Paths]
    """Investment returns by `[path][year]`, as decimals: 0.05 for 5%."""
    cash_flows: _Flows
    """Income less spending at each year's end, in money, by `[path][year]`."""
    products: Annotated[list[PathProductInput], Field(max_length=limits.MAX_PRODUCTS)]
    """What can be bought. With none, the answer is the shortfall of doing nothing."""
    alive: Annotated[list[Annotated[list[_Alive], FIRST_FAULT]], FIRST_FAULT] | None = None
    """Whether a year's shortfall counts, by `[path][year]`: true or 1, false or 0. Cash flows are
    taken as given either way. Default: every year counts."""
    discount_factors: Annotated[list[Annotated[float, Field(ge=0, le=10)]], FIRST_FAULT] | None = (
        None
    )
    """Today's value of 1 at each year's end. Default: 1."""
    time_weights: TimeWeights | None = None
    """The weight of each year's shortfall, as decimals. Default: 1 / years each."""
    target_wealth: TargetWealth = 0.0
    """Wealth below this is shortfall, in money: one amount, or one for each year."""

    @property
    def years(self) -> int:
        return len(self.returns[0])

    @model_validator(mode="after")
    def _check(self) -> Self:
        tables: dict[str, Any] = {"returns": self.returns, "cash_flows": self.cash_flows}
        for number, product in enumerate(self.products):
            tables[f"products[{number}].cash_flows"] = product.cash_flows
        if self.alive is not None:
            tables["alive"] = self.alive
        for field, table in tables.items():
            require_length(field, table, len(self.returns), "path of returns")
            for path, row in enumerate(table):
                if len(row) != self.years:
                    require_length(f"{field}[{path}]", row, self.years, "year of returns[0]")
        if self.discount_factors is not None:
            require_length("discount_factors", self.discount_factors, self.years, "year")
            if not any(self.discount_factors):
                refuse("discount_factors", "are all zero, so no year would count")
        check_by_year(self.years, self.target_wealth, self.time_weights)
        require_distinct_names("products", [product.name for product in self.products])
        self._check_extensive_size(path_years := len(self.returns) * self.years)
        needed = path_years * len(tables) * _BYTES_A_NUMBER + len(self.returns) * _BYTES_A_PATH
        if self.method == "extensive":
            needed += extensive_bytes(path_years, len(self.products))
        if is_too_much(needed):
            refuse_as_too_much("returns", needed, "give fewer paths")
        return self

    def problem(self) -> Problem:
        returns = np.array(self.returns, dtype=np.float64)
        cash_flows = np.array(self.cash_flows, dtype=np.float64)
        target = target_by_year(self.target_wealth, self.years)
        product_flows = np.empty((*returns.shape, len(self.products)))
        for number, product in enumerate(self.products):
            product_flows[:, :, number] = product.cash_flows
        weights = (
            np.ones(returns.shape) if self.alive is None else np.array(self.alive, dtype=float)
        )
        weights *= weights_by_year(self.time_weights, self.years)
        weights *= np.array(self.discount_factors or 1.0)
        sizes = (np.abs(cash_flows).mean(), np.abs(target).mean(), self.initial_wealth / self.years)
        return Problem(
            initial_wealth=self.initial_wealth,
            returns=returns,
            outflows=-cash_flows,
            group=np.arange(len(returns), dtype=np.int64),
            inflows=np.zeros(returns.shape),
            weights=weights,
            prices=np.array([product.price for product in self.products], dtype=np.float64),
            product_flows=product_flows,
            target=target,
            money_scale=max(*map(float, sizes), 1 / limits.MAX_MONEY),
        )


class LpmAssumptions(Output):
    """The inputs that have defaults, as used."""

    discount_factors: list[float]
    """Today's value of 1 at each year's end."""
    time_weights: list[float]
    """The weight of each year's shortfall, as decimals."""
    target_wealth: list[float]
    """The target for each year, in money."""
    method: Method
    """The form of the LP."""
    solver: SolverInput
    """When the wealth-sign loop stops."""


class LpmResponse(Output):
    """The purchases with the least LPM(1); of equally good ones, the cheapest."""

    purchases: dict[str, float]
    """Units of each product."""
    total_premium: float
    """Money paid today for all of them."""
    objective: float
    """The true LPM(1) of those purchases on these paths, in money."""
    status: Status
    """How the wealth-sign loop ended."""
    iterations: list[IterationOutput]
    """The loop's LPs in order."""
    warnings: list[str]
    """What to know before relying on the answer."""
    version: str
    """The version of Outlast that answered."""
    assumptions: LpmAssumptions
    """The inputs that have defaults, as used. Nothing is random, so there is no seed."""


# A mean yearly return above this was probably given in per cent.
PERCENT_LOOKING_RETURN = 0.5
RATE_LOOKING_FACTOR = 0.25


def solve(request: LpmRequest, progress: Progress) -> LpmResponse:
    """Choose purchases today that minimise the mean weighted shortfall on the given paths."""
    problem = request.problem()
    solution = sign_loop.solve(problem, request.solver_options())
    progress(1.0)
    names = [product.name for product in request.products]
    warnings = status_warnings(solution.status)
    if (mean := problem.returns.mean()) > PERCENT_LOOKING_RETURN:
        warnings.append(f"The mean return is {mean:.0%} a year. Returns are decimals: 0.05 is 5%.")
    if request.discount_factors and request.discount_factors[0] < RATE_LOOKING_FACTOR:
        warnings.append("discount_factors look like rates. At 2% a year the first would be 0.98.")
    return LpmResponse(
        purchases=dict(zip(names, solution.units.tolist(), strict=True)),
        total_premium=float(problem.prices @ solution.units),
        objective=solution.objective,
        status=solution.status,
        iterations=trace(solution, names),
        warnings=warnings,
        version=VERSION,
        assumptions=LpmAssumptions(
            discount_factors=request.discount_factors or [1.0] * request.years,
            time_weights=weights_by_year(request.time_weights, request.years).tolist(),
            target_wealth=problem.target.tolist(),
            method=request.method,
            solver=request.solver,
        ),
    )
