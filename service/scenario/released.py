"""Honouring a released program's subclasses, which the solver used to call during a search.

A program may have overridden a product's `build`, or the scenario's `choice` or `tier_refusal`.
Only then does its case get one of these, which ask the subclass instead of using frozen data.
"""

from collections.abc import Callable
from dataclasses import dataclass

from simulation.household import ClaimAges
from simulation.offers import Offer
from simulation.products import Product
from solver.menu import Choice, Menu, SearchSpace


@dataclass(frozen=True, kw_only=True)
class AskingOffer(Offer):
    build: Callable[[float], Product | None]

    def product(self, fully_paid_at: float) -> Product | None:
        return self.build(fully_paid_at)


@dataclass(frozen=True, kw_only=True)
class AskingSpace(SearchSpace):
    tier_refusal: Callable[[int, float, float], str | None]

    def allows(self, basic: ClaimAges, employee: ClaimAges) -> bool:
        return not any(map(self.tier_refusal, range(len(basic)), basic, employee))


@dataclass(frozen=True, kw_only=True)
class AskingMenu(Menu):
    choose: Callable[[ClaimAges, ClaimAges | None, int | None], Choice]

    def choice(
        self,
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None = None,
        mix: int | None = None,
    ) -> Choice:
        return self.choose(claim_ages, employee_claim_ages, mix)
