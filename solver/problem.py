"""The LPM(1) programme as arrays (Hibiki and Shibahara, eq. 4.10 to 4.17)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.tilting import PLAIN_EVERY

# A nearly free product's lot would be huge, so its price counts as at least this share of its
# largest cash flow.
_SMALLEST_PRICE_SHARE = 1e-3
# A cap may be passed by this multiple of `money_scale`. Otherwise a rounding error past a cap of
# zero would cancel every purchase.
_CAP_SLACK = 1e-9


class Ledger(NamedTuple):
    """A `Problem` with its purchases made, as plain arrays.

    `invested` is the wealth left after today's premiums. `group_flows[group, year]` is the inflows
    plus what the purchases pay. The other fields are the problem's.
    """

    invested: float
    returns: Floats
    outflows: Floats
    group: Integers
    group_flows: Floats
    weights: Floats
    target: Floats
    path_weights: Floats = np.ones(0)
    debt_rate: float = 0.0


@dataclass(frozen=True)
class Cap:
    """A linear limit on purchases: `costs @ units` ≤ `allowance`, which is not negative."""

    costs: Floats
    allowance: float


class Cuts(NamedTuple):
    """A spending rule as arrays. In a year that starts with wealth W, spending falls by

        cut = min(max(floors[year] + multiples[year] × most − W, 0), most),

    where `most` is by `[path, year]`, or in a `Programme` by `[block, year, lane]`. Each unit of
    money that is cut counts in the objective as `weight` units of shortfall.
    """

    most: Floats
    floors: Floats
    multiples: Floats
    weight: float


class PurchaseLimits:
    """What may be bought: the budget, each product's `most_units`, and any other `caps`."""

    initial_wealth: float
    prices: Floats
    money_scale: float
    most_units: Floats | None
    caps: tuple[Cap, ...]
    charges: Floats | None

    def charge_for(self, units: Floats) -> float:
        """What the objective counts for these purchases, besides their effect on the shortfall."""
        return 0.0 if self.charges is None else float(self.charges @ units)

    @property
    def unit_limits(self) -> Floats:
        return np.full(len(self.prices), np.inf) if self.most_units is None else self.most_units

    def affordable(self, units: Floats) -> Floats:
        """`units` cut back to meet their limits, the caps and the budget.

        An LP's answer can break those by a rounding error.
        """
        units = np.clip(units, 0.0, self.unit_limits)
        for cap in self.caps:
            if (used := float(cap.costs @ units)) > cap.allowance + _CAP_SLACK * self.money_scale:
                units = units * (cap.allowance / used)
        cost = float(self.prices @ units)
        if cost > self.initial_wealth:
            share = self.initial_wealth / cost * (1 - 1e-15)
            units = np.where(self.prices > 0, units * share, units)
        return units + 0.0  # Turns −0.0 into 0.0.


def lot_sizes(prices: Floats, largest_flows: Floats, money_scale: float) -> Floats:
    """The units in one lot of each product. A lot is as much as one `money_scale` buys.

    The LPs count purchases in lots, so that their coefficients are of one size.
    """
    value = np.maximum(prices, _SMALLEST_PRICE_SHARE * largest_flows)
    return money_scale / np.where(value > 0, value, money_scale)


@dataclass(frozen=True)
class Problem(PurchaseLimits):
    """Choose the units x ≥ 0 of each product that minimise the mean weighted shortfall:

        LPM(1) = mean over paths of  Σ_t weights(t) × max(target(t) − W(t), 0)
        W(0)   = initial_wealth − prices · x  ≥ 0
        W(t)   = W(t−1) × (1 + rate(t)) + inflows(t) + product_flows(t) · x − outflows(t)

    The rate is `returns` while W(t−1) is positive, and `debt_rate` otherwise. `weights` is alive ×
    time weight × discount factor. Under importance sampling each path's term is also multiplied by
    `path_weights[path]`, whose mean is about 1.

    That is the paper's programme. With `charges`, the objective also has charges · x, for what the
    purchases cost in expected wealth. With `cuts`, each cut is added to W(t), and its cost to the
    objective.

    Paths on which people die in the same years form a group and share its rows.
    `group[path]` is each path's. The axes are:

        returns, outflows   [path, year]
        inflows, weights    [group, year]
        product_flows       [group, year, product]
        prices, most_units  [product]
        target              [year]

    `money_scale` is a year's spending or the like. Tolerances are multiples of it, so that the
    currency does not matter. The solver itself works on a `Programme`, which is this in blocks.
    """

    initial_wealth: float
    returns: Floats
    outflows: Floats
    group: Integers
    inflows: Floats
    weights: Floats
    prices: Floats
    product_flows: Floats
    target: Floats
    money_scale: float
    path_weights: Floats | None = None
    debt_rate: float = 0.0
    most_units: Floats | None = None
    caps: tuple[Cap, ...] = ()
    charges: Floats | None = None
    cuts: Cuts | None = None

    @cached_property
    def sample_weights(self) -> Floats:
        """Each path's importance weight, which is 1 under plain sampling."""
        return np.ones(self.paths) if self.path_weights is None else self.path_weights

    @property
    def plain_every(self) -> int:
        """The stride of the paths that follow the true distribution, starting from the first."""
        return 1 if self.path_weights is None else PLAIN_EVERY

    @property
    def paths(self) -> int:
        return len(self.returns)

    @cached_property
    def counted_years(self) -> Integers:
        """For each group, the years up to the last one that has any weight."""
        year_numbers = np.arange(1, self.weights.shape[1] + 1, dtype=np.int64)
        return np.asarray(((self.weights > 0) * year_numbers).max(axis=1))

    @cached_property
    def lot_sizes(self) -> Floats:
        largest_flows = np.abs(self.product_flows).max(axis=(0, 1), initial=0.0)
        return lot_sizes(self.prices, largest_flows, self.money_scale)

    def first(self, paths: int) -> Self:
        """The same programme on its first few paths."""
        return self.part(slice(paths))

    def part(self, paths: slice) -> Self:
        """The same programme on a slice of its paths."""
        return replace(
            self,
            returns=self.returns[paths],
            outflows=self.outflows[paths],
            group=self.group[paths],
            path_weights=None if self.path_weights is None else self.path_weights[paths],
            cuts=self.cuts and self.cuts._replace(most=self.cuts.most[paths]),
        )

    def ledger(self, units: Floats) -> Ledger:
        """The cash flows that follow from buying `units`, for a caller's own recursion."""
        groups, years, products = self.product_flows.shape
        bought = self.product_flows.reshape(groups * years, products) @ units
        return Ledger(
            invested=self.initial_wealth - float(self.prices @ units),
            returns=self.returns,
            outflows=self.outflows,
            group=self.group,
            group_flows=self.inflows + bought.reshape(groups, years),
            weights=self.weights,
            target=self.target,
            path_weights=self.sample_weights,
            debt_rate=float(self.debt_rate),
        )
