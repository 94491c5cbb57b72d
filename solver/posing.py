"""Posing each choice's programme on one sample, with all that the choices share worked out once."""

import itertools
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.engine.blocks import (
    NO_BLOCKS,
    Bits,
    Columns,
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
from simulation.products import Product, Window, has_own_payouts, payouts_of
from simulation.savings.ledger import Decisions, Entries, Ledger
from solver.case import Case
from solver.menu import Choice
from solver.problem import Cuts, lot_sizes
from solver.programme import NO_COLUMNS, NO_PATH_FLOWS, NO_TABLE, Flows, Programme, reach_of

# A secant's step, in `unit_sizes` or as a share of what is bought. It spans the rules' small
# cliffs.
_SECANT_STEP, _SECANT_SHARE = 0.1, 0.02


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

    def programme(
        self, choice: Choice, returns: Floats | None = None, units: Floats | None = None
    ) -> Programme:
        """With other `returns` than the sample's, if the choice holds another mix.

        Where tax or benefits depend on wealth, it is exact for buying `units`, or by default
        nothing. Other purchases are then taken to change no tax and no benefit.
        """
        household, ages = self._case.household, (choice.claim_ages, choice.employee_claim_ages)
        if household.keeps_books:
            return self._posed(choice, *self._enter(choice, returns, units)[:2])
        returns = self._sample.returns if returns is None else returns
        if household.has_own_outflows:
            return self._posed(choice, returns, self._incomes.net_outflows(*ages))
        table = self._incomes.table(*ages), self._incomes.columns
        return self._posed(choice, returns, self._sample.spending, *table)

    def secant(self, choice: Choice, returns: Floats | None, units: Floats) -> Programme:
        """The programme that is exact for `units`, and for a small step in any one product.

        A product's flow on each path is then all that the ledger finds it to change there.
        """
        base = self._enter(choice, returns, units, counts_purchases=False)
        programme, (blocks, years, _) = self._posed(choice, *base[:2]), base.outflows.shape
        path_flows, steps = empty_lanes(blocks, years, len(units)), secant_steps(programme, units)
        for place, step in enumerate(steps.tolist()):
            moved = units + step * (np.arange(len(units)) == place)
            other = self._enter(choice, returns, moved, returns_of=base, counts_purchases=False)
            np.subtract(base.outflows, other.outflows, out=other.outflows)
            np.multiply(other.outflows, 1 / step, out=path_flows[:, :, place])
        outflows = np.einsum("bypl,p->byl", path_flows, units, out=empty_lanes(blocks, years))
        flows = programme.flows._replace(
            outflows=np.add(outflows, base.outflows, out=outflows),
            payouts=np.zeros((len(units), years, 0)),
            windows=self._marked(())[0],
            path_flows=path_flows if len(units) else NO_PATH_FLOWS,
        )
        return replace(programme, flows=flows)

    def for_scoring(
        self, choice: Choice, returns: Floats | None, units: Floats
    ) -> tuple[Programme, Programme, Floats, Floats | None]:
        """The programme, the same on the plain paths alone, and what is spent on those.

        The last item has their sums for a `Statement`, if the rules allow one.
        """
        every, sums = self._sample.plain_every, None
        poser = self if every == 1 else self._plain
        plain_returns = returns if returns is None or every == 1 else every_nth(returns, every)
        if self._case.household.has_statement:
            earned, outflows, sums = poser._enter(choice, plain_returns, units, weights=NO_BLOCKS)
            plain = poser._posed(choice, earned, outflows)
        else:
            plain = poser.programme(choice, plain_returns)
        programme = plain if every == 1 else self.programme(choice, returns, units)
        return programme, plain, poser._sample.spending, sums

    def _enter(
        self,
        choice: Choice,
        returns: Floats | None,
        units: Floats | None,
        returns_of: Entries | None = None,
        counts_purchases: bool = True,
        weights: Floats | None = None,
    ) -> Entries:
        """A pass of the ledger, to which a product of a caller's own class is untaxed income."""
        units, untaxed = np.zeros(len(choice.products)) if units is None else units, None
        is_known = np.array(list(map(has_own_payouts, choice.products)), dtype=bool)
        if units[~is_known].any():
            untaxed = np.einsum(
                "bypl,p->byl", self._by_path(choice.products).path_flows, units * ~is_known
            )
        ages = choice.claim_ages, choice.employee_claim_ages
        entries = self._ledger.run(
            Decisions(*ages, choice.products, units, returns),
            returns=returns_of.returns if returns_of else None,
            counts_purchases=counts_purchases,
            untaxed=untaxed,
            weights=weights,
        )
        if counts_purchases and untaxed is not None:
            np.add(entries.outflows, untaxed, out=entries.outflows)
        return entries

    @cached_property
    def _ledger(self) -> Ledger:
        case = self._case
        cuts = self._cuts[:3] if case.spending_rule else None
        return Ledger(case.household, self._sample, case.initial_wealth, case.debt_rate, cuts)

    def _posed(
        self,
        choice: Choice,
        returns: Floats,
        outflows: Floats,
        income: Floats = NO_TABLE,
        columns: Columns = NO_COLUMNS,
    ) -> Programme:
        case, sample, prices = self._case, self._sample, choice.prices
        offered, scale = self._offered(choice.products), float(case.household.living_cost)
        flows = Flows(
            returns=returns,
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
        windows = tuple(sorted({one for product in products for one in payouts_of(product, years)}))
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
            for window, amounts in payouts_of(product, len(payouts)).items():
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


def secant_steps(programme: Programme, units: Floats) -> Floats:
    """Back where enough is bought, as a step forward might be more than the accounts can pay."""
    steps = np.maximum(_SECANT_STEP * programme.unit_sizes, _SECANT_SHARE * units)
    return np.asarray(np.where(units >= steps, -steps, steps))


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
