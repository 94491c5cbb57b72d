"""A search over claim ages and asset mixes, which leaves a few finalists for the LP.

To screen a choice is to find rough purchases for it and score them (see `screening`).

    1. Sweep: screen every pair of whole ages on a small sample, at first with purchases fitted on
       only a quarter of it. Those that could still be finalists are then fitted on all of it.
    2. From each of the best few, move to a better neighbour in mix, month or tier until
       there is none. This is a pattern search, so it finds a local optimum.
    3. If the best mix has changed, sweep again with it, as it may favour other ages.
    4. Screen the leaders that could still be finalists on all the paths, and keep the best.

That is racing (Maron and Moore, 1994): a choice is dropped once a paired test rules it out.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simulation.household import ClaimAges
from simulation.shocks import Sample
from simulation.tilting import Tilt
from solver.case import Case
from solver.futures import Futures
from solver.menu import Choice
from solver.preferences import Preference
from solver.screening import Screened, screen

SCREENING_PATHS, GLANCE_PATHS = 2_000, 512
MOST_SCREENED = 1_200
STARTS, MOST_SWEEPS = 3, 3
LEADERS_PER_FINALIST = 3
_MONTH_STEPS = (12, 6, 3, 1)
# A choice is ruled out if its shortfall is this many standard errors above the last finalist's.
_STANDARD_ERRORS = 3.0
# Purchases from a glance are credited with this share of their shortfall for being rough, and with
# all of it if they rest on fewer short paths than this.
_ROUGHNESS, _FEWEST_SHORT_PATHS = 0.25, 30


class Point(NamedTuple):
    """A place in the search: claim ages as indices into `Grid.ages`, and a mix.

    `places` has each person's index for the basic tier, then each person's for the employee tier.
    """

    places: tuple[int, ...]
    mix: int | None


@dataclass(frozen=True)
class Grid:
    """What the search may try. The fields are as in `menu.SearchSpace`.

    `choice(basic_ages, employee_ages, mix)` gives the choice at a point, or None if the rules
    forbid it.
    """

    ages: tuple[tuple[float, ...], ...]
    whole: tuple[tuple[int, ...], ...]
    separate_tiers: bool
    first_mixes: tuple[int, ...]
    near_mixes: Callable[[int], Iterable[int]]
    choice: Callable[[ClaimAges, ClaimAges, int | None], Choice | None]


@dataclass(frozen=True)
class Findings:
    """What a search found.

    `leaders` are the finalists, best first. `sweep` has every pair of whole ages, at the last mix
    that was swept. `screened` has all that was tried on the small sample.
    """

    leaders: tuple[Screened, ...]
    sweep: tuple[Screened, ...]
    screened: tuple[Screened, ...]


def search(
    case: Case,
    grid: Grid,
    tilts: tuple[Tilt, ...],
    finalists: int,
    progress: Callable[[float], None],
) -> Findings:
    count = screening_paths(case)
    walk = _Walk(Futures(case, Sample.OPTIMISATION, count, tilts), grid, finalists, progress)
    mixes: list[int | None] = [None]
    while True:
        sweep = walk.sweep(mixes[-1])
        for start in walk.ranked(sweep)[:STARTS]:
            walk.descend(walk.best([start, *(start._replace(mix=mix) for mix in grid.first_mixes)]))
        best = walk.ranked(walk.seen)[0]
        if best.mix in mixes or len(mixes) == MOST_SWEEPS:
            break
        mixes.append(best.mix)

    leading = walk.ranked(walk.seen)[: LEADERS_PER_FINALIST * finalists]
    leaders = [walk.seen[point] for point in leading]
    if case.paths > count and len(leaders) > finalists:
        futures, last = (
            Futures(case, Sample.OPTIMISATION, case.paths, tilts),
            leaders[finalists - 1],
        )
        leaders = [item for item in leaders if not is_beaten(item, last, case.preference)]
        leaders.sort(key=lambda item: item.choice.mix_order)
        leaders = futures.for_each(
            lambda item: screen(futures, item.choice, item.purchases), leaders
        )
        leaders.sort(key=lambda item: case.preference.order(item.merits))
    swept = tuple(walk.seen[point] for point in sorted(sweep))
    return Findings(tuple(leaders[:finalists]), swept, tuple(walk.seen.values()))


def screening_paths(case: Case) -> int:
    """Fewer with accounts, as a path then takes several times as long."""
    return min(case.paths, SCREENING_PATHS // 2 if case.household.savings else SCREENING_PATHS)


def search_near(futures: Futures, grid: Grid, starts: Sequence[Screened]) -> Screened:
    """The best choice that can be reached from the best of `starts`, with its mix unchanged."""
    walk = _Walk(futures, grid, 1, lambda share: None)
    for item in starts:
        ages = (
            *item.choice.claim_ages,
            *(item.choice.employee_claim_ages or item.choice.claim_ages),
        )
        if all(age in open_ages for age, open_ages in zip(ages, grid.ages * 2, strict=True)):
            places = tuple(map(tuple.index, grid.ages * 2, ages))
            walk.seen[Point(places, item.choice.mix)] = item
    if walk.seen:
        walk.descend(walk.ranked(walk.seen)[0])
    order = futures.case.preference.order
    return min([*starts, *walk.seen.values()], key=lambda item: order(item.merits))


def is_beaten(item: Screened, rival: Screened, preference: Preference, credit: float = 0.0) -> bool:
    """Whether a paired test shows that `item`, with a share of its losses forgiven, is the worse.

    Only where the objective decides between them: not if `item` is safe, `rival` is a gamble, or
    there is a limit on risk.
    """
    has_limits = min(preference.most_chance, preference.most_shortfall) < math.inf
    is_safe = preference.has_threshold and preference.is_safe(item.merits)
    if has_limits or is_safe or preference.is_gamble(rival.merits):
        return False
    excess = (1 - credit) * item.losses - rival.losses
    mean, square = excess.sum() / len(excess), np.einsum("p,p", excess, excess) / len(excess)
    error = math.sqrt(max(square - mean**2, 0.0) / len(excess))
    return bool(mean + item.charge - rival.charge > _STANDARD_ERRORS * error)


class _Walk:
    """The search's state: every point that has been screened so far."""

    def __init__(
        self, futures: Futures, grid: Grid, finalists: int, progress: Callable[[float], None]
    ) -> None:
        self._futures, self._grid, self._progress = futures, grid, progress
        self._people, self._finalists = len(grid.ages), finalists
        self.seen: dict[Point, Screened] = {}

    def ranked(self, points: Iterable[Point]) -> list[Point]:
        order = self._futures.case.preference.order
        return sorted(points, key=lambda point: order(self.seen[point].merits))

    def sweep(self, mix: int | None) -> list[Point]:
        """Screen every pair of whole ages with one mix, and return the points that are allowed."""
        *others, last = self._grid.whole
        rows = [
            [Point((*row, place) * 2, mix) for place in last] for row in itertools.product(*others)
        ]
        glanced = dict(itertools.chain(*self._futures.for_each(self._glance_along, rows)))
        self.seen |= glanced
        points = [point for row in rows for point in row if point in self.seen]
        leading = self.ranked(points)[: LEADERS_PER_FINALIST * self._finalists]
        self._refit([point for point in leading if point in glanced])
        rival = self.seen[self.ranked(leading)[: self._finalists][-1]]
        rest = (point for point in glanced if point not in leading)
        self._refit([point for point in rest if not self._is_ruled_out(glanced[point], rival)])
        return points

    def best(self, points: Sequence[Point]) -> Point:
        """Screen `points` and return the best. The first is screened already, and wins ties."""
        start = self.seen[points[0]].purchases
        new = {point: self._choice(point) for point in points if point not in self.seen}
        self._screen([(point, choice, start) for point, choice in new.items() if choice])
        return self.ranked([point for point in points if point in self.seen])[0]

    def descend(self, point: Point) -> None:
        """Move to the best neighbour until none is better, with ever smaller steps in age."""
        by_month = self._grid.whole != tuple(tuple(range(len(ages))) for ages in self._grid.ages)
        for step in _MONTH_STEPS if by_month else (1,):
            while len(self.seen) < MOST_SCREENED:
                near = [] if point.mix is None else self._grid.near_mixes(point.mix)
                others = [*self._moves(point, step), *(point._replace(mix=mix) for mix in near)]
                if (better := self.best([point, *others])) == point:
                    break
                point = better

    def _moves(self, point: Point, step: int) -> Iterator[Point]:
        """The neighbours of `point` that lie `step` ages away.

        Either partner or both may move, even in opposite directions: a couple often trades one's
        wait for the other's. With separate tiers, one tier may move alone, or a person's two may
        move apart.
        """
        people, signs = self._people, (-step, 0, step)
        moves = [move * 2 for move in itertools.product(signs, repeat=people)]
        if self._grid.separate_tiers:
            singles = itertools.product(signs, repeat=2 * people)
            moves += [move for move in singles if sum(map(abs, move)) == step]
            moves += [(*move, *(-change for change in move)) for move in _each(people, step)]
        for move in moves:
            places = zip(point.places, move, self._grid.ages * 2, strict=True)
            moved = (min(max(at + change, 0), len(ages) - 1) for at, change, ages in places)
            yield point._replace(places=tuple(moved))

    def _choice(self, point: Point) -> Choice | None:
        ages = [ages[at] for ages, at in zip(self._grid.ages * 2, point.places, strict=True)]
        return self._grid.choice(
            tuple(ages[: self._people]), tuple(ages[self._people :]), point.mix
        )

    def _glance_along(self, row: list[Point]) -> list[tuple[Point, Screened]]:
        """Each point starts from the purchases of the one before."""
        glanced, start = [], dict[str, float]()
        for point in row:
            if point not in self.seen and (choice := self._choice(point)):
                glanced.append((point, screen(self._futures, choice, start, GLANCE_PATHS)))
                start = dict(glanced[-1][1].purchases)
        return glanced

    def _is_ruled_out(self, glanced: Screened, rival: Screened) -> bool:
        is_sound = np.count_nonzero(glanced.losses[:GLANCE_PATHS]) >= _FEWEST_SHORT_PATHS
        credit = _ROUGHNESS if is_sound else 1.0
        return is_beaten(glanced, rival, self._futures.case.preference, credit)

    def _refit(self, points: list[Point]) -> None:
        self._screen([(at, self.seen[at].choice, self.seen[at].purchases) for at in points])

    def _screen(self, tasks: list[tuple[Point, Choice, Mapping[str, float]]]) -> None:
        screened = self._futures.for_each(lambda task: screen(self._futures, *task[1:]), tasks)
        self.seen |= {task[0]: item for task, item in zip(tasks, screened, strict=True)}
        # How many there will be is not known, so this only tends to 1.
        self._progress(len(self.seen) / (len(self.seen) + 100))


def _each(people: int, step: int) -> Iterator[tuple[int, ...]]:
    """The moves in which one person alone goes a step earlier or later."""
    for person, change in itertools.product(range(people), (-step, step)):
        yield tuple(change * (other == person) for other in range(people))
