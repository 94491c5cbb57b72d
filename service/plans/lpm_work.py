"""The operation that solves the programme on a caller's own paths."""

from service import VERSION
from service.plans.lpm import LpmAssumptions, LpmRequest, LpmResponse
from service.scenario.solving import status_warnings, trace, weights_by_year
from solver import sign_loop
from solver.planning import Progress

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
