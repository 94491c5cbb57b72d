"""How much better than the optimiser's plan the purchases near it are, under the exact rules."""

from itertools import permutations

from service.core.errors import InvalidInputError, validate
from service.plans.requests import EvaluateRequest
from tests.requests import run


def neighbours(bought, prices, little):
    """More and less of each purchase, `little` money's worth of the rest, and swaps."""
    for name, price in prices.items():
        if units := bought.get(name, 0):
            yield from (bought | {name: units * share} for share in (0.8, 0.95, 1.05, 1.2))
        else:
            yield bought | {name: little / price}
    for giver, taker in permutations(prices, 2):
        if sold := 0.1 * bought.get(giver, 0):
            more = sold * prices[giver] / prices[taker]
            yield bought | {giver: bought[giver] - sold, taker: bought.get(taker, 0) + more}


def nearby_objectives(body, option):
    """The option's own objective, and those of the neighbours that can be paid for."""
    plan = {"claim_ages": option["claim_ages"]}
    choice = validate(EvaluateRequest, {"scenario": body, "plan": plan}).choice
    prices = {one.name: one.price or 10 * one.annual_premium for one in choice.products}
    bought = {name: units for name, units in option["purchases"].items() if units}

    def objective(purchases):
        request = {"scenario": body, "plan": plan | {"purchases": purchases}}
        return run("plans/evaluate", request)["objective"]

    found = []
    for purchases in neighbours(bought, prices, 0.1 * body["living_cost"]):
        try:
            found.append((objective(purchases), purchases))
        except InvalidInputError as error:
            if not str(error).startswith("plan.purchases"):
                raise
    return objective(bought), found
