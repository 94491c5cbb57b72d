"""Safe savings: deposits or government bonds that mature year by year, bought at today's yields.

A ladder pays whoever lives, and heirs get what is left of it. So an annuity that costs as much as
a ladder with the same payments is beaten on every path, and is never worth buying.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.products import FROM_POT, Annuity, Payouts, Product, Window, cash_flows_of

# A guarantee may run this far past the end of the plan.
YEARS_PRICED_BEYOND = 90


@dataclass(frozen=True, eq=False)
class Ladder:
    """A unit pays 1 in its first year of payment. The terms are named as an annuity's.

    `left_to_heirs[year]` is what that year's payment and all later ones are then worth. One that is
    `from_pot` is held in the pot of `person`, and its payments are draws from that.
    """

    name: str
    price: float
    term: float
    deferral: int
    escalation: float
    left_to_heirs: Floats = field(repr=False)
    person: int = 0
    from_pot: bool = False
    benefit: ClassVar[float] = 1.0
    annual_premium: ClassVar[float] = 0.0

    def payments(self, years: int) -> Floats:
        return _payments(self.term, self.deferral, self.escalation, years)

    def payouts(self, years: int) -> Payouts:
        # A draw from a pot is taxed on whoever gets it, so the two cases are kept apart.
        apart = Window("alive", self.person), Window("outlived", self.person)
        living = dict.fromkeys(
            apart if self.from_pot else [Window("anyone", 0)], self.payments(years)
        )
        return living | {Window("last_death", 0): self.left_to_heirs[:years]}

    def cash_flows(self, years_lived: Integers, years: int) -> Floats:
        return cash_flows_of(self.payouts(years), years_lived, years)


@dataclass(frozen=True, eq=False)
class Ladders:
    """Those on offer to people of these `ages`, in a plan of so many `years`.

    `discounts[t]` is today's price of 1 at the end of year t, to well past the end of the plan.
    The `pot_owners` may hold one in their pots.
    """

    ages: tuple[float, ...]
    years: int
    discounts: Floats
    pot_owners: tuple[int, ...] = ()
    _made: dict[tuple[float, int, float], Ladder] = field(default_factory=dict, repr=False)

    def beside(
        self, products: Sequence[Product], claim_ages: Iterable[float]
    ) -> tuple[list[Ladder], list[int]]:
        """The ladders to offer with these products, and the places of the products that they beat.

        There is one until each claim, one for the whole plan, and one for each beaten annuity.
        A pot is offered only that for the whole plan, and its annuities are never ruled out.
        """
        waits = (claim - age for claim, age in zip(claim_ages, self.ages, strict=True))
        ladders = [self._ladder(min(term, self.years)) for term in (*waits, self.years) if term > 0]
        beaten = []
        for place, product in enumerate(products):
            if type(product) is Annuity and not product.from_pot:
                end = min(product.term, max(self.years, product.deferral + product.guarantee))
                twin = self._ladder(end, product.deferral, product.escalation)
                if twin.price * product.benefit <= product.price:
                    beaten.append(place)
                    ladders += [twin] * (twin.price > 0)
        ladders += self._in_pots
        taken = {product.name for product in products}
        by_name = {ladder.name: ladder for ladder in ladders if ladder.name not in taken}
        return sorted(by_name.values(), key=lambda ladder: ladder.term), beaten

    @cached_property
    def _in_pots(self) -> list[Ladder]:
        whole = self._ladder(self.years)
        return [
            replace(whole, name=f"{FROM_POT}{owner}_{whole.name}", person=owner, from_pot=True)
            for owner in self.pot_owners
        ]

    def _ladder(self, term: float, deferral: int = 0, escalation: float = 0.0) -> Ladder:
        if (key := (term, deferral, escalation)) not in self._made:
            worth = _payments(*key, len(self.discounts)) * self.discounts
            left = np.cumsum(worth[::-1])[::-1]
            name = f"ladder_{round(term, 4):g}y" + f"_after_{deferral}y" * bool(deferral)
            name += f"_rising_{escalation:g}" * bool(escalation)
            self._made.setdefault(key, Ladder(name, float(left[0]), *key, left / self.discounts))
        return self._made[key]


_LEVEL = Annuity("", 0, 0.0, 1.0, 0.0)


def _payments(term: float, deferral: int, escalation: float, years: int) -> Floats:
    return replace(_LEVEL, term=term, deferral=deferral, escalation=escalation).payments(years)
