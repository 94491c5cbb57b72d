"""The LPM(1) programme as arrays (Hibiki and Shibahara, eq. 4.10 to 4.17)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.tilting import PLAIN_EVERY

# A product priced below this share of its largest cash flow is measured by that share instead.
_SMALLEST_PRICE_SHARE = 1e-3
# In money scales. Without it, rounding past a cap of zero would cancel every purchase.
_CAP_SLACK = 1e-9


class Ledger(NamedTuple):
    """A programme with its purchases made, in the form that compiled loops take."""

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
    """`costs @ units` may not pass `allowance`, which is not negative."""

    costs: Floats
    allowance: float


@dataclass(frozen=True)
class Problem:
    """Choose units of each product to minimise the mean weighted shortfall below `target`.

    Paths that share a life history form a group and share its rows, which is what lets a million
    paths fit in memory. The cash flow on a path is

        inflows[group[path]] + product_flows[group[path]] @ units − outflows[path].

    Axes: `returns` and `outflows` `[path, year]`; `inflows` and `weights` `[group, year]`;
    `product_flows` `[group, year, product]`; `prices` `[product]`; `target` `[year]`.
    `weights` is alive × time weight × discount factor. `money_scale` is a year's spending or the
    like: tolerances are set in that unit, so that the currency does not matter.

    Under importance sampling, `path_weights[path]` has a mean of about 1.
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

    @cached_property
    def sample_weights(self) -> Floats:
        return np.ones(self.paths) if self.path_weights is None else self.path_weights

    @property
    def plain_every(self) -> int:
        """Paths this far apart, from the first, follow the true law."""
        return 1 if self.path_weights is None else PLAIN_EVERY

    @property
    def unit_limits(self) -> Floats:
        return np.full(len(self.prices), np.inf) if self.most_units is None else self.most_units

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
        """The units that `money_scale` buys. The LPs count in these lots."""
        by_product = np.moveaxis(self.product_flows, 2, 0)
        largest_flow = np.array([np.abs(flows).max() for flows in by_product])
        value = np.maximum(self.prices, _SMALLEST_PRICE_SHARE * largest_flow)
        return self.money_scale / np.where(value > 0, value, self.money_scale)

    def first(self, paths: int) -> Self:
        """The same programme on its first few paths."""
        return self.part(slice(paths))

    def part(self, paths: slice) -> Self:
        return replace(
            self,
            returns=self.returns[paths],
            outflows=self.outflows[paths],
            group=self.group[paths],
            path_weights=None if self.path_weights is None else self.path_weights[paths],
        )

    def ledger(self, units: Floats) -> Ledger:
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

    def affordable(self, units: Floats) -> Floats:
        """`units` without the rounding by which an LP's answer may break its own bounds."""
        units = np.clip(units, 0.0, self.unit_limits)
        for cap in self.caps:
            if (used := float(cap.costs @ units)) > cap.allowance + _CAP_SLACK * self.money_scale:
                units = units * (cap.allowance / used)
        cost = float(self.prices @ units)
        if cost > self.initial_wealth:
            share = self.initial_wealth / cost * (1 - 1e-15)
            units = np.where(self.prices > 0, units * share, units)
        return units + 0.0  # Turns −0.0 into 0.0.
