"""A sample's random numbers under importance sampling, for a run of blocks at a time.

They are the numbers that `tilting.Streams` gives path by path, which the tests hold them to.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.blocks import Columns, empty_lanes, zero_lanes
from simulation.engine.compiled import kernel
from simulation.engine.functions import exp
from simulation.engine.lanes import LANES, load, spread, store, take, where
from simulation.shocks import Risk, Sample, fill_with_normals, fill_with_uniforms, stream_key
from simulation.tilting import BIN_EDGES, BIN_WIDTHS, PLAIN_EVERY, Source, Tilt, laws_of_paths


@dataclass(frozen=True, eq=False)
class Recipe:
    """All that fixes a sample of so many `paths`. Its tables have a column for each law."""

    seed: int
    sample: Sample
    paths: int
    tilts: tuple[Tilt, ...] = ()

    @cached_property
    def means(self) -> dict[Source, Floats]:
        """By `[year, law]`, for each source of normal shocks that some tilt moves."""
        years = {source: len(one) for tilt in self.tilts for source, one in tilt.means.items()}
        tables = {source: np.zeros((count, 1 + len(self.tilts))) for source, count in years.items()}
        for law, tilt in enumerate(self.tilts, start=1):
            for source, means in tilt.means.items():
                tables[source][:, law] = means
        return tables

    @cached_property
    def chances(self) -> dict[Source, tuple[Floats, Floats, Floats]]:
        """By `[bin, law]`: where the bin starts, its width over its chance, and log(q / p)."""
        tables = {}
        for source in {source for tilt in self.tilts for source in tilt.chances}:
            given = (tilt.chances.get(source, BIN_WIDTHS) for tilt in self.tilts)
            chances = np.column_stack([BIN_WIDTHS, *given])
            stretches = BIN_WIDTHS[:, None] / chances
            tables[source] = np.cumsum(chances, axis=0) - chances, stretches, -np.log(stretches)
        return tables

    @cached_property
    def laws(self) -> Columns:
        """Of the first blocks' paths, by `[block, lane]`. The later ones repeat them in turn."""
        paths = np.arange(LANES * PLAIN_EVERY * max(len(self.tilts), 1))
        return laws_of_paths(paths, len(self.tilts)).astype(np.int32).reshape(-1, LANES)

    @cached_property
    def shares(self) -> Floats:
        """The share of the paths that follows each law."""
        (rounds, left), laws = divmod(self.paths, self.laws.size), self.laws.ravel()
        counts = rounds * np.bincount(laws) + np.bincount(laws[:left], minlength=laws.max() + 1)
        return np.asarray(counts / self.paths)


class BlockDraws:
    """Draws each source for the `blocks` of a sample, and adds up the paths' likelihood ratios.

    With `keep`, `kept` remembers each source's draws, for tuning.
    """

    def __init__(self, recipe: Recipe, blocks: range, *, keep: bool = False) -> None:
        self._recipe, self._blocks, self._keep = recipe, blocks, keep
        self.kept: dict[Source, Floats] = {}
        self._laws = recipe.laws.take(np.arange(blocks.start, blocks.stop), axis=0, mode="wrap")
        self._log_ratios = zero_lanes(len(blocks), 1 + len(recipe.tilts))

    def normals(self, risk: Risk, person: int, draws: Floats) -> Floats:
        """Fills `draws[block, place, lane]`, and returns it."""
        fill_with_normals(self._key(risk, person), self._blocks.start * LANES, draws)
        # Cash moves too little for a tilt of the curve to pay.
        if risk != Risk.YIELD_CURVE:
            if (means := self._recipe.means.get((risk, person))) is not None:
                if len(means) != draws.shape[1]:
                    raise ValueError("the tilts were tuned for a plan of another length")
                _move_means(means, self._laws, draws, self._log_ratios)
            if self._keep:
                self.kept[risk, person] = draws.copy()
        return draws

    def uniforms(self, risk: Risk, person: int) -> Floats:
        """By `[block, lane]`."""
        draws = empty_lanes(len(self._blocks))
        fill_with_uniforms(self._key(risk, person), self._blocks.start * LANES, draws)
        if tables := self._recipe.chances.get((risk, person)):
            _move_chances(*tables, BIN_EDGES, self._laws, draws, self._log_ratios)
        if self._keep:
            self.kept[risk, person] = draws
        return draws

    def write_weights(self, weights: Floats) -> None:
        """Each path's importance weight, once everything is drawn."""
        _weigh(self._log_ratios, self._recipe.shares, weights)

    def _key(self, risk: Risk, person: int) -> np.uint64:
        return stream_key(self._recipe.seed, self._recipe.sample, risk, person)


@kernel()
def _move_means(means: Floats, laws: Columns, draws: Floats, log_ratios: Floats) -> None:
    """For a normal z whose mean is moved to m, log(q / p) = m z − m² / 2."""
    for block in range(len(draws)):
        for year in range(len(means)):
            store(load(draws, block, year) + take(means, year, laws, block), draws, block, year)
        for law in range(1, means.shape[1]):
            moved, squares = load(log_ratios, block, law), 0.0
            for year in range(len(means)):
                moved += means[year, law] * load(draws, block, year)
                squares += means[year, law] * means[year, law]
            store(moved - squares / 2, log_ratios, block, law)


@kernel()
def _move_chances(
    starts: Floats,
    stretches: Floats,
    bin_ratios: Floats,
    edges: Floats,
    laws: Columns,
    draws: Floats,
    log_ratios: Floats,
) -> None:
    """Stretches each law's share of the unit interval for a bin over that bin's true extent."""
    for block in range(len(draws)):
        drawn = moved = load(draws, block)
        for number in range(len(starts)):
            beyond = drawn - take(starts, number, laws, block)
            within = edges[number] + beyond * take(stretches, number, laws, block)
            moved = where(beyond >= 0, within, moved)
        store(moved, draws, block)
        for law in range(1, starts.shape[1]):
            ratio = spread(bin_ratios[0, law])
            for number in range(1, len(starts)):
                ratio = where(moved >= edges[number], bin_ratios[number, law], ratio)
            store(load(log_ratios, block, law) + ratio, log_ratios, block, law)


@kernel()
def _weigh(log_ratios: Floats, shares: Floats, weights: Floats) -> None:
    for block in range(len(weights)):
        mixture = spread(shares[0])
        for law in range(1, len(shares)):
            mixture += shares[law] * exp(load(log_ratios, block, law))
        store(1 / mixture, weights, block)
