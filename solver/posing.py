"""Posing each choice's programme on one sample, with all that the choices share worked out once."""

import itertools
import threading
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.blocks import (
    NO_BLOCKS,
    Bits,
    by_path,
    empty_lanes,
    every_nth,
    in_blocks,
    pieces,
    zero_lanes,
)
from simulation.engine.compiled import kernel
from simulation.engine.lanes import as_bits, load, store, where
from simulation.net_incomes import NetIncomes
from simulation.path_blocks import PathBlocks, write_living_costs
from simulation.products import Payouts, Product, Window
from solver.case import Case
from solver.menu import Choice
from solver.problem import Cuts, lot_sizes
from solver.programme import NO_COLUMNS, NO_PATH_FLOWS, NO_TABLE, Flows, Programme, reach_of
from solver.valuation import has_own_payouts


class _Offered(NamedTuple):
    """The products' part of `Flows`, and each one's largest flow, payback and turnover."""

    payouts: Floats
    windows: Bits
    path_flows: Floats
    sizes: Floats


class Poser:
    def __init__(self, case: Case, sample: PathBlocks) -> None:
        self._case, self._sample = case, sample
        self._incomes = NetIncomes(case.household, sample)
        self._marks: dict[tuple[Window, ...], tuple[Bits, Floats]] = {}
        self._marking = threading.Lock()
        self._terms: dict[tuple[Product, tuple[Window, ...]], tuple[Floats, Floats]] = {}

    def programme(self, choice: Choice, returns: Floats | None = None) -> Programme:
        """With other `returns` than the sample's, if the choice holds another mix."""
        case, sample, prices = self._case, self._sample, choice.prices
        ages = choice.claim_ages, choice.employee_claim_ages
        if case.household.pension_varies_by_path:
            outflows, income, columns = self._incomes.net_outflows(*ages), NO_TABLE, NO_COLUMNS
        else:
            outflows, income = sample.spending, self._incomes.table(*ages)
            columns = self._incomes.columns
        offered, scale = self._offered(choice.products), float(case.household.living_cost)
        flows = Flows(
            returns=sample.returns if returns is None else returns,
            outflows=outflows,
            income=income,
            income_columns=columns,
            payouts=offered.payouts,
            windows=offered.windows,
            path_flows=offered.path_flows,
            year_weights=np.array(case.year_weights, dtype=np.float64),
            years_alive=sample.years_alive,
            cell_weights=NO_BLOCKS,
            path_weights=sample.weights,
            reach=self._reach,
            prices=prices,
            target=np.array(case.target, dtype=np.float64),
            initial_wealth=float(case.initial_wealth),
            debt_rate=float(case.debt_rate),
            money_scale=scale,
        )
        largest, paybacks, turnovers = offered.sizes.T
        return Programme(
            flows=flows.under(self._cuts) if case.spending_rule else flows,
            paths=sample.paths,
            plain_every=sample.plain_every,
            lot_sizes=lot_sizes(prices, largest, scale),
            paybacks=paybacks,
            turnovers=turnovers,
            most_units=choice.unit_limits,
            caps=case.caps(choice),
            charges=case.charges(choice),
        )

    def for_scoring(
        self, choice: Choice, returns: Floats | None = None
    ) -> tuple[Programme, Programme, Floats]:
        """The programme, the same on the plain paths alone, and what is spent on those."""
        programme, every = self.programme(choice, returns), self._sample.plain_every
        if every == 1:
            return programme, programme, self._sample.spending
        returns = None if returns is None else every_nth(returns, every)
        return programme, self._plain.programme(choice, returns), self._plain._sample.spending

    @cached_property
    def _plain(self) -> "Poser":
        return Poser(self._case, self._sample.plain_paths())

    @cached_property
    def _cuts(self) -> Cuts:
        case, sample = self._case, self._sample
        assert case.spending_rule is not None
        most = empty_lanes(*sample.returns.shape[:2])
        write_living_costs(
            case.household, case.spending_rule.share, sample.lived, sample.prices, most
        )
        return case.cuts(most)

    @cached_property
    def _reach(self) -> Integers:
        return reach_of(self._sample.years_alive, self._case.household.years)

    def _offered(self, products: Sequence[Any]) -> _Offered:
        years = self._case.household.years
        if not all(map(has_own_payouts, products)):
            return self._by_path(products)
        windows = tuple(sorted({one for product in products for one in _payouts(product, years)}))
        payouts, sizes = (
            np.empty((len(products), years, len(windows))),
            np.empty((len(products), 3)),
        )
        for number, product in enumerate(products):
            payouts[number], sizes[number] = self._in_windows(product, windows)
        return _Offered(payouts, self._marked(windows)[0], NO_PATH_FLOWS, sizes)

    def _in_windows(self, product: Any, windows: tuple[Window, ...]) -> tuple[Floats, Floats]:
        if (terms := self._terms.get((product, windows))) is None:
            payouts = np.zeros((self._case.household.years, len(windows)))
            for window, amounts in _payouts(product, len(payouts)).items():
                payouts[:, windows.index(window)] = amounts
            expected = payouts * self._marked(windows)[1]
            sizes = np.array([np.abs(payouts).max(), expected.sum(), np.abs(expected).sum()])
            terms = self._terms[product, windows] = payouts, sizes
        return terms

    def _marked(self, windows: tuple[Window, ...]) -> tuple[Bits, Floats]:
        """The paths that are within each window in each year, and their share of all."""
        with self._marking:
            if windows not in self._marks:
                sample, (blocks, years, _) = self._sample, self._sample.returns.shape
                marks = np.empty((blocks, years, len(windows)), dtype=np.uint16)
                weights = zero_lanes(years, len(windows))
                for part, (number, window) in itertools.product(pieces(blocks), enumerate(windows)):
                    start, end = window.bounds(sample.lived[:, part])
                    _mark(start, end, sample.weights[part], number, marks[part], weights)
                self._marks[windows] = marks, weights.sum(axis=2) / sample.paths
            return self._marks[windows]

    def _by_path(self, products: Sequence[Product]) -> _Offered:
        """A product of a caller's own class says only what it pays on each history."""
        sample, household = self._sample, self._case.household
        lived = sample.lived.reshape(2, -1)[: len(household.people), : sample.paths].T.astype(
            np.int64
        )
        flows = np.dstack([product.cash_flows(lived, household.years) for product in products])
        shares = by_path(sample.weights, sample.paths) / sample.paths
        means = (np.einsum("n,nyp->p", shares, amounts) for amounts in (flows, np.abs(flows)))
        sizes = np.column_stack([np.abs(flows).max(axis=(0, 1)), *means])
        payouts = np.zeros((len(products), household.years, 0))
        return _Offered(payouts, self._marked(())[0], in_blocks(flows), sizes)


@lru_cache(maxsize=256)
def _payouts(product: Any, years: int) -> Payouts:
    payouts: Payouts = product.payouts(years)
    return payouts


@kernel()
def _mark(
    start: Floats, end: Floats, path_weights: Floats, window: int, marks: Bits, weights: Floats
) -> None:
    for block in range(len(marks)):
        for year in range(marks.shape[1]):
            is_within = (load(start, block) <= year) & (load(end, block) > year)
            marks[block, year, window] = as_bits(is_within)
            added = where(is_within, load(path_weights, block), 0.0)
            store(load(weights, year, window) + added, weights, year, window)
