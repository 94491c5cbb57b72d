"""One sample of a household's futures, on which every choice is compared."""

from dataclasses import replace

from simulation.paths import Paths, draw_paths, draw_returns
from simulation.shocks import Sample
from simulation.tilting import Streams, Tilt
from solver.case import Case, pose
from solver.menu import Choice
from solver.problem import Problem


class Futures:
    """Draws the paths once, and poses each choice's programme on them.

    Returns depend on the asset mix, and only one mix's are held at a time. So ask for choices
    grouped by mix. With `keep`, `streams` remembers its draws, which tuning needs.
    """

    def __init__(
        self, case: Case, sample: Sample, count: int, tilts: tuple[Tilt, ...], *, keep: bool = False
    ) -> None:
        self.case, self._recipe = case, (case.seed, sample, count, tilts)
        self.streams = Streams(*self._recipe, keep=keep)
        self._paths = draw_paths(case.household, count, self.streams)
        self._mix: int | None = None

    def paths(self, choice: Choice) -> Paths:
        """The sample, with the returns of this choice's mix on the same market shocks."""
        if choice.mix != self._mix:
            case, self._mix = self.case, choice.mix
            portfolio = case.household.portfolio if choice.mix is None else case.mixes[choice.mix]
            returns = draw_returns(portfolio, len(self._paths.history), Streams(*self._recipe))
            self._paths = replace(self._paths, returns=returns)
        return self._paths

    def problem(self, choice: Choice) -> Problem:
        return pose(self.case, self.paths(choice), choice)
