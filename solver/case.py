"""A household's planning question, and the programme that it poses for each choice of ages."""

from dataclasses import dataclass

import numpy as np

from actuarial.arrays import Floats
from simulation.household import ClaimAges, alive_at_year_end
from simulation.paths import Household, Paths, pension_income
from simulation.products import Product
from solver.problem import Problem


@dataclass(frozen=True)
class Choice:
    """When each person claims, and what is on sale to a household that claims then."""

    claim_ages: ClaimAges
    products: tuple[Product, ...]

    @property
    def prices(self) -> Floats:
        return np.array([product.price for product in self.products], dtype=np.float64)


@dataclass(frozen=True)
class Case:
    """`year_weights` is time weight × discount factor, and like `target` runs over the years."""

    household: Household
    initial_wealth: float
    target: Floats
    year_weights: Floats
    paths: int
    fresh_paths: int
    seed: int


def pose(case: Case, paths: Paths, choice: Choice) -> Problem:
    years = case.household.years
    income = pension_income(case.household, paths, choice.claim_ages)
    if case.household.inflation.is_constant:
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
    )
