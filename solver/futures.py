"""One sample of a household's futures, on which every choice is compared."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from actuarial.arrays import Floats
from simulation.block_draws import Recipe
from simulation.engine.blocks import block_count, by_path, in_blocks
from simulation.engine.lanes import LANES
from simulation.engine.threads import in_parallel
from simulation.path_blocks import PathBlocks, draw_block_returns, draw_blocks, has_compiled_parts
from simulation.paths import Paths, draw_paths, draw_returns
from simulation.savings.ledger import PASSES_A_RUN
from simulation.shocks import Sample
from simulation.tilting import PLAIN_EVERY, Streams, Tilt
from solver.case import Case, pose
from solver.menu import Choice
from solver.posing import Poser
from solver.problem import Problem
from solver.programme import MOST_OWN_BYTES, Programme

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# So that a piece's arrays stay in the processor's last cache while every plan is scored on them.
_PIECE_PATH_YEARS = 900_000


class Futures:
    """Draws the paths once, and poses each choice's programme on them. Any thread may ask.

    It holds all of the sample's paths, or only some `blocks` of them. With `keep` it remembers its
    random numbers, which tuning needs. `paths`, `problem` and `streams` give the whole sample as
    plain arrays, which are drawn only if they are asked for.
    """

    def __init__(
        self,
        case: Case,
        sample: Sample,
        count: int,
        tilts: tuple[Tilt, ...],
        *,
        keep: bool = False,
        blocks: range | None = None,
    ) -> None:
        self.case, self._recipe, self._keep = case, Recipe(case.seed, sample, count, tilts), keep
        self._blocks = range(block_count(count)) if blocks is None else blocks
        self._is_compiled = has_compiled_parts(case.household, case.mixes)
        self._returns: dict[int, Floats] = {}
        self._fewer: dict[range, Futures] = {}

    @cached_property
    def sample(self) -> PathBlocks:
        if self._is_compiled:
            return draw_blocks(self.case.household, self._recipe, self._blocks, keep=self._keep)
        streams, paths = self._arrays
        return PathBlocks.of(paths, streams)

    def programme(self, choice: Choice, units: Floats | None = None) -> Programme:
        """If the household keeps books, it is exact only for these `units`: see `Poser`."""
        return self.poser.programme(choice, self.returns_of(choice.mix), units)

    def secant(self, choice: Choice, units: Floats) -> Programme:
        return self.poser.secant(choice, self.returns_of(choice.mix), units)

    def first(self, paths: int) -> "Futures":
        """The futures of its first few paths, which are drawn once."""
        blocks = self._blocks[: block_count(paths)]
        if blocks == self._blocks or not self._is_compiled:
            return self
        if blocks not in self._fewer:
            _, sample, count, tilts = self._terms
            self._fewer[blocks] = Futures(self.case, sample, count, tilts, blocks=blocks)
        return self._fewer[blocks]

    def for_each(self, work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
        """Does `work` that poses programmes, on several threads if there is room for that."""
        varies = self.case.household.has_own_outflows
        if self.sample.returns.nbytes > MOST_OWN_BYTES and (varies or self.case.mixes):
            return [work(item) for item in items]
        passes = PASSES_A_RUN if self.case.household.keeps_books else 4 if varies else 1
        return in_parallel(work, items, self.sample.returns.size * passes)

    @property
    def streams(self) -> Streams:
        return self._arrays[0]

    def paths(self, choice: Choice) -> Paths:
        """The sample, with the returns of this choice's mix on the same market shocks."""
        paths = self._arrays[1]
        return paths if choice.mix is None else replace(paths, returns=self._plain(choice.mix))

    def problem(self, choice: Choice) -> Problem:
        household, problem = self.case.household, pose(self.case, self.paths(choice), choice)
        if not (household.keeps_books or household.medical_follows_income):
            return problem
        flows = self.programme(choice).flows
        returns, outflows = (by_path(one, problem.paths) for one in (flows.returns, flows.outflows))
        return replace(problem, returns=returns, outflows=outflows, inflows=0 * problem.inflows)

    @cached_property
    def poser(self) -> Poser:
        return Poser(self.case, self.sample)

    def returns_of(self, mix: int | None) -> Floats | None:
        """None for the household's own. Only the last few are kept, so ask mix by mix."""
        if mix is None:
            return None
        if (returns := self._returns.get(mix)) is None:
            if len(self._returns) * self.sample.returns.nbytes > MOST_OWN_BYTES:
                self._returns = {}
            returns = self._returns[mix] = (
                draw_block_returns(self.case.mixes[mix], self._recipe, self._blocks)
                if self._is_compiled
                else in_blocks(self._plain(mix))
            )
        return returns

    @cached_property
    def _arrays(self) -> tuple[Streams, Paths]:
        streams = Streams(*self._terms, keep=self._keep)
        return streams, draw_paths(self.case.household, self._recipe.paths, streams)

    def _plain(self, mix: int) -> Floats:
        return draw_returns(self.case.mixes[mix], self._recipe.paths, Streams(*self._terms))

    @property
    def _terms(self) -> tuple[int, Sample, int, tuple[Tilt, ...]]:
        recipe = self._recipe
        return recipe.seed, recipe.sample, recipe.paths, recipe.tilts


def in_pieces(case: Case, count: int) -> list[range]:
    """The runs of blocks in which to draw a sample that need not be held all at once."""
    blocks = block_count(count)
    # Each piece's plain paths fill whole blocks.
    size = PLAIN_EVERY * (_PIECE_PATH_YEARS // (PLAIN_EVERY * LANES * case.household.years) + 1)
    size = size if has_compiled_parts(case.household, case.mixes) else blocks
    return [range(first, min(first + size, blocks)) for first in range(0, blocks, size)]
