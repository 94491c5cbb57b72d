"""A household's simulated futures as the compiled loops take them, in blocks of sixteen paths.

They are the same futures that `paths.simulate` draws with plain NumPy, which is the readable
statement of the model and the check on this one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from actuarial.arrays import Floats
from actuarial.nelson_siegel import DynamicNelsonSiegel
from simulation.block_draws import BlockDraws, Recipe
from simulation.care import Care
from simulation.cash_flows import CashFlow, add_between
from simulation.engine.blocks import (
    NO_BLOCKS,
    block_count,
    empty_lanes,
    every_nth,
    in_blocks,
    lives_in_blocks,
    pieces,
    prices_in_blocks,
    zero_lanes,
)
from simulation.engine.compiled import kernel
from simulation.engine.lanes import LANES, load, maximum, minimum, store, where
from simulation.engine.threads import aside, in_parallel
from simulation.household import count_years_survived, count_years_under_trends, hazards
from simulation.inflation import Inflation, prices_in
from simulation.markets import Portfolio
from simulation.medical import NO_BILLS, MedicalCosts
from simulation.paths import Household, Paths
from simulation.reforms import Reforms
from simulation.resampling import ResampledInflation, ResampledPortfolio
from simulation.shocks import PathDraws, Risk
from simulation.tilting import BIN_EDGES, PLAIN_EVERY, Source, Streams

_COMPILED_PARTS = (
    Care,
    CashFlow,
    DynamicNelsonSiegel,
    Inflation,
    MedicalCosts,
    Portfolio,
    Reforms,
    ResampledInflation,
    ResampledPortfolio,
    type(None),
)


@dataclass(frozen=True, eq=False)
class PathBlocks:
    """As `Paths`, with arrays `[block, year, lane]`. Nothing in it depends on what is chosen.

    `prices` has one block if it is certain, and `levels` none without reforms. `lived` has whole
    years by `[person, block, lane]`, and zeros for a missing partner. In a spare lane nobody lives,
    and the weight is 0. Every `plain_every`-th path follows the true distribution, and
    `other_income[year]` is summed over those. `draws` are kept only for tuning. `medical` and
    `care` have no blocks unless the rules need them.
    """

    paths: int
    returns: Floats
    spending: Floats
    prices: Floats
    levels: Floats
    lived: Floats
    weights: Floats
    plain_every: int
    other_income: Floats
    draws: dict[Source, Floats] = field(default_factory=dict)
    medical: Floats = field(default_factory=lambda: NO_BILLS.payments)
    care: Floats = field(default_factory=lambda: NO_BLOCKS)

    @classmethod
    def of(cls, paths: Paths, streams: Streams | None = None) -> Self:
        """With the `streams` that drew them, any draws that those kept come along."""
        draws = {}
        for source, parts in streams.normals.items() if streams else ():
            draws[source] = in_blocks(np.concatenate(parts))
        for source, bins in streams.bins.items() if streams else ():
            draws[source] = in_blocks(BIN_EDGES[bins])
        count, years = paths.returns.shape
        every = 1 if paths.weights is None else PLAIN_EVERY
        other = np.zeros((1, years)) if paths.other_income is None else paths.other_income
        return cls(
            paths=count,
            returns=in_blocks(paths.returns),
            spending=in_blocks(paths.spending),
            prices=prices_in_blocks(paths.prices),
            levels=NO_BLOCKS if paths.pension_levels is None else in_blocks(paths.pension_levels),
            lived=lives_in_blocks(paths.histories[paths.history]),
            weights=in_blocks(np.ones(count) if paths.weights is None else paths.weights),
            plain_every=every,
            other_income=other[::every].sum(axis=0),
            draws=draws,
            medical=NO_BILLS.payments if paths.medical is None else in_blocks(paths.medical),
            care=NO_BLOCKS if paths.care is None else in_blocks(paths.care),
        )

    @classmethod
    def expected(cls, household: Household) -> Self:
        """A path for each of `first_deaths`, on which all else is at its mean. Nobody needs
        care."""
        histories, years = household.first_deaths[0], household.years
        lived, growth = lives_in_blocks(histories), 1 + household.inflation.rate
        prices = prices_in_blocks(growth ** np.arange(1.0, years + 1)[None])
        returns, spending = empty_lanes(2, lived.shape[1], years)
        returns[:] = household.portfolio.expected_returns[:, None]
        write_living_costs(household, 1.0, lived, prices, spending)
        medical, payments = (
            NO_BILLS.payments,
            zero_lanes(len(household.people), *spending.shape[:2]),
        )
        if household.has_statement:
            costs = replace(household.medical, log_volatility=0.0)
            typical = np.array([costs.typical_payments(one, years) for one in household.people])
            costs.add_payments(typical, payments, lived, prices, spending)
            for flow in household.cash_flows:
                signed = replace(flow, amount=-flow.amount if flow.is_income else flow.amount)
                signed.add_to(spending, spending, lived, prices)
        if household.medical_follows_income:
            medical = np.ascontiguousarray(payments.swapaxes(0, 1))
        weights, levels = in_blocks(np.ones(len(histories))), NO_BLOCKS
        return cls(
            len(histories),
            returns,
            spending,
            prices,
            levels,
            lived,
            weights,
            1,
            np.zeros(years),
            {},
            medical,
        )

    def plain_paths(self) -> Self:
        """The sample that the plain paths make by themselves."""
        fewer = partial(every_nth, stride=self.plain_every)
        is_certain = len(self.prices) == 1 and (self.prices == self.prices[..., :1]).all()
        return type(self)(
            paths=-(-self.paths // self.plain_every),
            returns=fewer(self.returns),
            spending=fewer(self.spending),
            prices=self.prices if is_certain else fewer(self.prices, spare=1.0),
            levels=fewer(self.levels),
            lived=np.array([fewer(lived) for lived in self.lived]),
            weights=np.where(fewer(self.weights) > 0, 1.0, 0.0),
            plain_every=1,
            other_income=self.other_income,
            medical=fewer(self.medical),
            care=fewer(self.care),
        )

    @cached_property
    def years_alive(self) -> Floats:
        """The year-ends at which anyone is alive, by `[block, lane]`."""
        return np.asarray(self.lived.max(axis=0, out=empty_lanes(len(self.returns))))

    @cached_property
    def last_prices(self) -> Floats:
        """The price level at the last death or the plan's end, on each plain path."""
        paths = np.arange(0, self.paths, self.plain_every)
        years = np.minimum(
            self.years_alive.ravel()[paths].astype(np.int64), self.prices.shape[1] - 1
        )
        return np.asarray(self.prices[paths // LANES % len(self.prices), years, paths % LANES])


def has_compiled_parts(household: Household, mixes: Sequence[Portfolio]) -> bool:
    """Whether `draw_blocks` knows how to draw it. A part of a caller's own class draws itself."""
    parts = (household.medical, household.inflation, household.care, household.reforms)
    parts += (household.portfolio, *mixes, *household.cash_flows)  # type: ignore[assignment]
    curves = [portfolio.markets.yield_curve for portfolio in (household.portfolio, *mixes)]
    return all(type(part) in _COMPILED_PARTS for part in (*parts, *curves))


def draw_blocks(
    household: Household, recipe: Recipe, blocks: range | None = None, *, keep: bool = False
) -> PathBlocks:
    """Draw some of a sample's blocks, or all. With `keep`, the random numbers are kept too."""
    blocks = range(block_count(recipe.paths)) if blocks is None else blocks
    count, years, inflation = len(blocks), household.years, household.inflation
    certain = (
        inflation.draw_prices(PathDraws(np.uint64(0)), 1, years) if inflation.is_constant else None
    )
    sample = PathBlocks(
        paths=min(count * LANES, recipe.paths - blocks.start * LANES),
        returns=empty_lanes(count, years),
        spending=empty_lanes(count, years),
        prices=empty_lanes(count, years) if certain is None else prices_in_blocks(certain),
        levels=empty_lanes(count, years) if household.reforms else NO_BLOCKS,
        lived=zero_lanes(2, count),
        weights=empty_lanes(count),
        plain_every=PLAIN_EVERY if recipe.tilts else 1,
        other_income=np.zeros(years),
        medical=empty_lanes(count * household.medical_follows_income, len(household.people), years),
        care=zero_lanes(count * household.has_help_with_care, years),
    )
    medical = np.array([household.medical.typical_payments(one, years) for one in household.people])

    def draw(part: slice) -> tuple[Floats, dict[Source, Floats]]:
        draws = BlockDraws(recipe, blocks[part], keep=keep)
        size = 10 * sample.returns[part].size
        return aside(size, _draw_part, household, medical, draws, sample, part), draws.kept

    incomes, kept = zip(*in_parallel(draw, pieces(count)), strict=True)
    sample.other_income[:] = sum(incomes)
    sample.draws.update({name: np.concatenate([part[name] for part in kept]) for name in kept[0]})
    return sample


def draw_block_returns(portfolio: Portfolio, recipe: Recipe, blocks: range) -> Floats:
    """Another portfolio's returns on the same shocks, so that each path's weight still holds."""
    returns = empty_lanes(len(blocks), len(portfolio.means))

    def draw(part: slice) -> None:
        draws = BlockDraws(recipe, blocks[part])
        surprises = NO_BLOCKS
        if portfolio.follows_inflation:
            surprises = draws.normals(Risk.INFLATION, 0, empty_lanes(*returns[part].shape[:2]))
        aside(3 * returns[part].size, _draw_returns, portfolio, draws, surprises, returns[part])

    in_parallel(draw, pieces(len(blocks)))
    return returns


def _draw_part(
    household: Household, medical: Floats, draws: BlockDraws, sample: PathBlocks, part: slice
) -> Floats:
    """Fills one part of the sample, and returns the sums of its other income."""
    spending, people = sample.spending[part], range(len(household.people))
    count, years, _ = spending.shape
    lived, spare = zero_lanes(2, count), slice(sample.paths - part.start * LANES, None)
    _draw_lives(household, draws, lived)
    lived.reshape(2, -1)[:, spare] = 0
    sample.lived[:, part] = lived

    prices, surprises = sample.prices, NO_BLOCKS
    if not household.inflation.is_constant:
        prices = draws.normals(Risk.INFLATION, 0, prices[part])
        if household.portfolio.follows_inflation:
            (surprises := empty_lanes(count, years))[:] = prices
        household.inflation.turn_into_prices(prices)
    write_living_costs(household, 1.0, lived, prices, spending)
    shocks = empty_lanes(len(people), count, years)
    for person in people:
        draws.normals(Risk.MEDICAL, person, shocks[person])
    household.medical.add_payments(medical, shocks, lived, prices, spending)
    if len(sample.medical):
        sample.medical[part] = shocks.swapaxes(0, 1)
    care = sample.care[part] if len(sample.care) else spending
    for person in people if household.care else ():
        _add_care(household, person, draws, lived[person], prices, care)
    if len(sample.care):
        spending += care

    income = zero_lanes(count if household.cash_flows else 0, years)
    for flow in household.cash_flows:
        sums = income if flow.is_income else spending
        flow.add_to(sums, sums, lived, prices)
    if len(income):
        spending -= income

    _draw_returns(household.portfolio, draws, surprises, sample.returns[part])
    if household.reforms:
        household.reforms.turn_into_levels(draws.normals(Risk.REFORM, 0, sample.levels[part]))
    draws.write_weights(sample.weights[part])
    sample.weights[part].reshape(-1)[spare] = 0
    return np.asarray(income.sum(axis=0)[:, :: sample.plain_every].sum(axis=1))


def write_living_costs(
    household: Household, share: float, lived: Floats, prices: Floats, costs: Floats
) -> None:
    """Fills `costs[block, year, lane]` with this share of the living cost."""
    terms = share * household.living_costs, float(household.survivor_cost_ratio)
    _write_living_costs(*terms, lived[: len(household.people)], prices, costs)


def _draw_lives(household: Household, draws: BlockDraws, lived: Floats) -> None:
    if household.trend_volatility:
        shocks = draws.normals(Risk.MORTALITY_TREND, 0, empty_lanes(lived.shape[1], 1))
        trends = household.trend_volatility * shocks.reshape(-1, LANES)
    for person, curve in enumerate(np.ascontiguousarray(household.survival, dtype=np.float64)):
        drawn = draws.uniforms(Risk.LIFETIME, person)
        if household.trend_volatility:
            count_years_under_trends(hazards(curve), trends, drawn, lived[person])
        else:
            count_years_survived(curve, drawn, lived[person])


def _draw_returns(
    portfolio: Portfolio, draws: BlockDraws, surprises: Floats, returns: Floats
) -> None:
    curve = NO_BLOCKS
    if portfolio.cash_weights.any():
        curve = draws.normals(Risk.YIELD_CURVE, 0, empty_lanes(len(returns), 3 * returns.shape[1]))
    portfolio.turn_into_returns(draws.normals(Risk.RETURNS, 0, returns), curve, surprises)


def _add_care(
    household: Household,
    person: int,
    draws: BlockDraws,
    lived: Floats,
    prices: Floats,
    spending: Floats,
) -> None:
    care, years, start, end = household.care, household.years, np.empty_like(lived), lived
    assert care is not None
    without = care.chances_without(household.people[person], years)
    count_years_survived(without, draws.uniforms(Risk.CARE_ONSET, person), start)
    if care.mean_years is not None:
        end = np.minimum(start + care.lengths(draws.uniforms(Risk.CARE_LENGTH, person)), lived)
    add_between(start, end, np.full(years, float(care.yearly_cost)), prices, spending)


@kernel()
def _write_living_costs(
    costs: Floats, survivor_ratio: float, lived: Floats, prices: Floats, spending: Floats
) -> None:
    """Eq. 2.3."""
    for block in range(len(spending)):
        one, other = load(lived, 0, block), load(lived, len(lived) - 1, block)
        first_death, last_death = minimum(one, other), maximum(one, other)
        for year in range(spending.shape[1]):
            ratio = where(first_death > year, 1.0, where(last_death > year, survivor_ratio, 0.0))
            store(costs[year] * ratio * prices_in(prices, block, year), spending, block, year)
