"""A household's planning question, and the programme that it poses for each choice of ages."""

from dataclasses import dataclass, field

import numpy as np

from actuarial.arrays import Floats
from simulation.household import alive_at_year_end
from simulation.markets import Portfolio
from simulation.paths import Household, Paths, pension_income
from solver.menu import Choice, Menu
from solver.preferences import Preference
from solver.problem import Cap, Problem


@dataclass(frozen=True)
class Case:
    """All that the solver knows of a household. It is built once from a scenario and never changes.

    `target[year]` is the wealth to stay above, and `year_weights[year]` is time weight × discount
    factor. Purchases are chosen on `paths` paths and scored on `fresh_paths` others. `mixes` are
    portfolios that a choice may hold instead of the household's own.

    `anchors` are the choices on which importance sampling is tuned. Without any, sampling is plain.
    """

    household: Household
    initial_wealth: float
    target: Floats
    year_weights: Floats
    paths: int
    fresh_paths: int
    seed: int
    anchors: tuple[Choice, ...] = ()
    mixes: tuple[Portfolio, ...] = ()
    debt_rate: float = 0.0
    most_premium: float | None = None
    preference: Preference = field(default_factory=Preference)
    menu: Menu = field(default_factory=Menu)


def pose(case: Case, paths: Paths, choice: Choice) -> Problem:
    """The programme for one choice on these paths."""
    years = case.household.years
    income = pension_income(case.household, paths, choice.claim_ages, choice.employee_claim_ages)
    if not case.household.pension_varies_by_path:
        inflows, outflows = income, paths.spending
    else:
        inflows = np.zeros((len(paths.histories), years))
        outflows = np.subtract(paths.spending, income, out=income)
    product_flows = np.empty((len(paths.histories), years, len(choice.products)))
    for number, product in enumerate(choice.products):
        product_flows[:, :, number] = product.cash_flows(paths.histories, years)
    return Problem(
        initial_wealth=case.initial_wealth,
        returns=paths.returns,
        outflows=outflows,
        group=paths.history,
        inflows=inflows,
        weights=alive_at_year_end(paths.histories.max(axis=1), years) * case.year_weights,
        prices=choice.prices,
        product_flows=product_flows,
        target=case.target,
        money_scale=case.household.living_cost,
        path_weights=paths.weights,
        debt_rate=case.debt_rate,
        most_units=np.array(choice.most_units) if choice.most_units else None,
        caps=() if case.most_premium is None else (Cap(choice.prices, case.most_premium),),
    )
