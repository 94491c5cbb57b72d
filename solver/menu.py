"""What a household may choose from: claim ages, products and asset mixes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from actuarial.arrays import Floats
from simulation.household import ClaimAges
from simulation.ladders import Ladder, Ladders
from simulation.offers import Offer
from simulation.products import FROM_POT, Product


@dataclass(frozen=True)
class Choice:
    """The decisions that are fixed before the LP chooses purchases, and what is then on sale.

    `most_units` limits each of `products`, or is empty for no limits. `employee_claim_ages` is
    set only where a second tier of the pension starts apart from the first. `mix` is an index
    into the case's `mixes`, or None for the household's own portfolio. `beaten` are the places of
    the products that a ladder beats on every path. They are on sale, but the LP does not buy them.
    """

    claim_ages: ClaimAges
    products: tuple[Product, ...]
    most_units: tuple[float, ...] = ()
    employee_claim_ages: ClaimAges | None = None
    mix: int | None = None
    beaten: tuple[int, ...] = ()

    @property
    def mix_order(self) -> int:
        """A sort key that puts choices with the same mix together."""
        return -1 if self.mix is None else self.mix

    @property
    def prices(self) -> Floats:
        return np.array([product.price for product in self.products], dtype=np.float64)

    @property
    def premiums(self) -> Floats:
        """The prices, but 0 for a ladder, whose money is still the household's."""
        return self.prices * [not isinstance(product, Ladder) for product in self.products]

    @property
    def unit_limits(self) -> Floats | None:
        """The most that the LP may buy of each product, or None for no limits."""
        if not self.most_units:
            return None
        limits = np.array(self.most_units, dtype=np.float64)
        limits[list(self.beaten)] = 0.0
        return limits

    def shared_limits(self) -> Iterator[tuple[Floats, float]]:
        """For an annuity that is sold from savings and a pot: which two it is, and their most
        units."""
        names = np.array([product.name for product in self.products])
        for name, most in zip(names.tolist(), self.most_units, strict=False):
            if most < np.inf and FROM_POT + name in names:
                yield np.isin(names, [name, FROM_POT + name]).astype(np.float64), most

    def only(self, places: Sequence[int]) -> "Choice":
        """The same with only these products on sale, of which none may be beaten."""
        most = tuple(self.most_units[place] for place in places) if self.most_units else ()
        products = tuple(self.products[place] for place in places)
        return replace(self, products=products, most_units=most, beaten=())


@dataclass(frozen=True)
class SearchSpace:
    """The claim ages and mixes that a search may try, and how many finalists it keeps.

    `ages[person]` are the ages open to each person, rising; `whole[person]` indexes those of them
    that are a year apart. A person's two tiers may start at different ages if neither starts
    before `tiers_apart_from[person]`, which is infinite where they may not.

    Mixes are indices into the case's `mixes`. The search tries `first_mixes`, then moves from a
    mix to its `near_mixes[mix]`.
    """

    ages: tuple[tuple[float, ...], ...]
    whole: tuple[tuple[int, ...], ...]
    separate_tiers: bool
    tiers_apart_from: tuple[float, ...]
    first_mixes: tuple[int, ...]
    near_mixes: tuple[tuple[int, ...], ...]
    finalists: int

    def allows(self, basic: ClaimAges, employee: ClaimAges) -> bool:
        """Whether everybody may start the two tiers at these ages."""
        people = zip(basic, employee, self.tiers_apart_from, strict=True)
        return all(one == other or min(one, other) >= earliest for one, other, earliest in people)


@dataclass(frozen=True)
class Menu:
    """The products on offer, and either the `listed` claim ages to compare or a `search`."""

    offers: tuple[Offer, ...] = ()
    standard_ages: ClaimAges = ()
    listed: tuple[ClaimAges, ...] = ()
    search: SearchSpace | None = None
    ladders: Ladders | None = None

    @property
    def earliest_ages(self) -> ClaimAges:
        """Each person's first claim age among those compared."""
        return tuple(map(min, self.search.ages if self.search else zip(*self.listed, strict=True)))

    def choice(
        self,
        claim_ages: ClaimAges,
        employee_claim_ages: ClaimAges | None = None,
        mix: int | None = None,
    ) -> Choice:
        """These decisions, with the products that are on sale to a household that makes them."""
        products, most_units = list[Product](), list[float]()
        for offer in self.offers:
            basic = claim_ages[offer.person]
            if offer.claim_ages and basic not in offer.claim_ages:
                continue
            employee = (employee_claim_ages or claim_ages)[offer.person]
            if product := offer.product(max(basic, employee)):
                products.append(product)
                most_units.append(offer.most_units)
        beaten: list[int] = []
        if self.ladders:
            fully_paid = map(max, claim_ages, employee_claim_ages or claim_ages)
            ladders, beaten = self.ladders.beside(products, fully_paid)
            products += ladders
            most_units += [np.inf] * len(ladders)
        on_sale = tuple(products), tuple(most_units)
        return Choice(claim_ages, *on_sale, employee_claim_ages, mix, tuple(beaten))
