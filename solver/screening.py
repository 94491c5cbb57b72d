"""A quick, rough answer for one choice: a few quasi-Newton steps on the true objective.

It is several times quicker than the LP. It decides which choices the LP is given, where the LP
starts, and which purchases importance sampling is tuned on. Its purchases are never the answer.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from scipy.optimize import LinearConstraint, minimize

from actuarial.arrays import Floats, Integers
from simulation.engine.compiled import kernel
from solver.bequests import bequests
from solver.futures import Futures
from solver.menu import Choice
from solver.preferences import Merits, Preference
from solver.problem import Ledger, Problem
from solver.thrift import is_safe, share_worth_buying
from solver.wealth import next_wealth

# A step that gains less than this share of the shortfall is the last.
_LEAST_GAIN, _MOST_STEPS = 2e-3, 25
# Added to LPM(1) / `money_scale`. It keeps the log finite, and ends the descent once that is tiny.
_NEGLIGIBLE = 1e-9
# Variables are scaled so that a step of 1 moves this multiple of `money_scale`, over which the
# slope changes little.
_FIRST_STEP = 3.0


@dataclass(frozen=True)
class Screened:
    """A choice, the rough purchases for it in units by product's name, and their merits."""

    choice: Choice
    purchases: Mapping[str, float]
    merits: Merits


def screen(futures: Futures, choice: Choice, start: Mapping[str, float]) -> Screened:
    """Find rough purchases for a choice, starting from those made under a similar one."""
    problem, names = futures.problem(choice), [product.name for product in choice.products]
    guess = np.array([start.get(name, 0.0) for name in names])
    units, shortfall, chance = rough_plan(problem, guess, futures.case.preference)
    preference = futures.case.preference
    reducible = chance <= preference.safe_chance or chance > preference.most_chance
    if reducible and (share := share_worth_buying(problem, units, preference)) < 1:
        units = share * units
        shortfall, chance, _ = _measure(problem, units)
    bequest = float(bequests(problem, futures.paths(choice), units).mean())
    premium = float(units @ problem.prices)
    merits = Merits(shortfall, min(chance, 1.0), premium, bequest, fmean(choice.claim_ages))
    return Screened(choice, dict(zip(names, units.tolist(), strict=True)), merits)


def rough_plan(
    problem: Problem, guess: Floats, preference: Preference
) -> tuple[Floats, float, float]:
    """Roughly the best units to buy, with their LPM(1) and their chance of falling short.

    It buys nothing if that is already safe, or if the descent from `guess` does no better.
    """
    nothing = np.zeros(len(guess))
    shortfall, chance, _ = _measure(problem, nothing)
    if len(guess) and not (
        chance <= preference.safe_chance and is_safe(problem, nothing, preference)
    ):
        hedged = _descend(problem, problem.affordable(guess))
        if (measured := _measure(problem, hedged))[0] < shortfall:
            return hedged, measured[0], measured[1]
    return nothing, shortfall, chance


def rounded(problem: Problem, units: Floats) -> Floats:
    """`units` rounded to two digits in lots.

    A rough plan's last digits depend on the money unit. Rounding keeps that out of whatever starts
    from it.
    """
    digits = np.array([float(f"{lots:.2g}") for lots in (units / problem.lot_sizes).round(5)])
    return problem.affordable(digits * problem.lot_sizes)


def _descend(problem: Problem, start: Floats) -> Floats:
    """Minimise log LPM(1) within the budget by SLSQP. The log makes its tolerance relative."""
    # A unit is sized by all its cash flows, as insurance costs little today but pays a great deal.
    turnover = np.abs(problem.product_flows[::8]).mean(axis=0).sum(axis=0)
    sizes = (
        _FIRST_STEP * problem.money_scale / np.maximum(np.maximum(turnover, problem.prices), 1e-300)
    )
    rows = np.array([problem.prices, *(cap.costs for cap in problem.caps)]) * sizes
    room = np.array([problem.initial_wealth, *(cap.allowance for cap in problem.caps)])
    rows, room = rows / problem.money_scale, room / problem.money_scale

    def log_shortfall(amounts: Floats) -> tuple[float, Floats]:
        shortfall, _, slopes = _measure(problem, amounts * sizes)
        floored = shortfall / problem.money_scale + _NEGLIGIBLE
        return float(np.log(floored)), slopes * sizes / (problem.money_scale * floored)

    found = minimize(
        log_shortfall,
        start / sizes,
        jac=True,
        method="SLSQP",
        bounds=[(0.0, most) for most in (problem.unit_limits / sizes).tolist()],
        constraints=LinearConstraint(rows, ub=room),
        options={"ftol": _LEAST_GAIN, "maxiter": _MOST_STEPS},
    )
    return problem.affordable(np.nan_to_num(found.x) * sizes)


def _measure(problem: Problem, units: Floats) -> tuple[float, float, Floats]:
    """The LPM(1), the chance of falling short, and the LPM(1)'s slope in each product."""
    shortfall, chance, by_start, by_flow = _roll(problem.ledger(units), problem.counted_years)
    flows = problem.product_flows.reshape(by_flow.size, len(units))
    # Not by BLAS, whose sums depend on how many threads it has.
    slopes = np.einsum("c,cp->p", by_flow.ravel(), flows) - by_start * problem.prices
    return shortfall / problem.paths, chance / problem.paths, slopes / problem.paths


@kernel(allocates=True)
def _roll(ledger: Ledger, counted_years: Integers) -> tuple[float, float, float, Floats]:
    """Sums over paths of the loss, of being short, and of the loss's derivatives.

    The derivatives are in the starting wealth and in each group's cash flow by year. They come from
    one backward pass along each path, as in reverse-mode differentiation.
    """
    invested, returns, outflows, group, group_flows, weights, target, shares, debt_rate = ledger
    balances = np.empty(returns.shape[1] + 1)
    total, short, by_start, by_flow = 0.0, 0.0, 0.0, np.zeros(group_flows.shape)
    for path in range(len(returns)):
        row, wealth, last_short = group[path], invested, -1
        balances[0] = wealth
        for year in range(counted_years[row]):
            cash_flow = group_flows[row, year] - outflows[path, year]
            wealth = next_wealth(wealth, returns[path, year], cash_flow, debt_rate)
            balances[year + 1] = wealth
            last_short = year if wealth < target[year] else last_short
        slope = 0.0
        for year in range(last_short, -1, -1):
            gap = target[year] - balances[year + 1]
            weight = shares[path] * weights[row, year] * (gap > 0)
            total += weight * gap
            slope -= weight
            by_flow[row, year] += slope
            slope *= 1 + (returns[path, year] if balances[year] > 0 else debt_rate)
        by_start += slope
        short += shares[path] * (last_short >= 0)
    return total, short, by_start, by_flow
