"""A search over claim ages and asset mixes, which leaves a few finalists for the LP.

To screen a choice is to find rough purchases for it and score them (see `screening`).

    1. Sweep: screen every pair of whole ages on a small sample.
    2. From each of the best few, move to a better neighbour in mix, month or tier until
       there is none. This is a pattern search, so it finds a local optimum.
    3. If the best mix has changed, sweep again with it, as it may favour other ages.
    4. Screen the leaders once more on all the paths, and keep the best.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from simulation.household import ClaimAges
from simulation.shocks import Sample
from simulation.tilting import Tilt
from solver.case import Case
from solver.futures import Futures
from solver.menu import Choice
from solver.screening import Screened, screen

SCREENING_PATHS = 2_000
MOST_SCREENED = 1_200
STARTS, MOST_SWEEPS = 3, 3
LEADERS_PER_FINALIST = 3
_MONTH_STEPS = (12, 6, 3, 1)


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
    count = min(case.paths, SCREENING_PATHS)
    walk = _Walk(Futures(case, Sample.OPTIMISATION, count, tilts), grid, progress)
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
        futures = Futures(case, Sample.OPTIMISATION, case.paths, tilts)
        leaders.sort(key=lambda item: item.choice.mix_order)
        leaders = [screen(futures, item.choice, item.purchases) for item in leaders]
        leaders.sort(key=lambda item: case.preference.order(item.merits))
    swept = tuple(walk.seen[point] for point in sorted(sweep))
    return Findings(tuple(leaders[:finalists]), swept, tuple(walk.seen.values()))


class _Walk:
    """The search's state: every point that has been screened so far."""

    def __init__(self, futures: Futures, grid: Grid, progress: Callable[[float], None]) -> None:
        self._futures, self._grid, self._progress = futures, grid, progress
        self._people = len(grid.ages)
        self.seen: dict[Point, Screened] = {}

    def ranked(self, points: Iterable[Point]) -> list[Point]:
        order = self._futures.case.preference.order
        return sorted(points, key=lambda point: order(self.seen[point].merits))

    def sweep(self, mix: int | None) -> list[Point]:
        """Screen every pair of whole ages with one mix, and return the points that are allowed.

        It snakes along the rows, so that each pair starts from a neighbour's purchases.
        """
        *others, last = self._grid.whole
        points: list[Point] = []
        for number, row in enumerate(itertools.product(*others)):
            for place in last[:: -1 if number % 2 else 1]:
                point = Point((*row, place) * 2, mix)
                if self._visit(point, points[-1] if points else None):
                    points.append(point)
        return points

    def best(self, points: Sequence[Point]) -> Point:
        """Screen `points` and return the best. The first is screened already, and wins ties."""
        return self.ranked([point for point in points if self._visit(point, points[0])])[0]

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

    def _visit(self, point: Point, near: Point | None) -> bool:
        """Screen `point`, from the purchases at `near`, and say whether the rules allow it."""
        if point not in self.seen:
            ages = [ages[at] for ages, at in zip(self._grid.ages * 2, point.places, strict=True)]
            tiers = tuple(ages[: self._people]), tuple(ages[self._people :])
            if (choice := self._grid.choice(*tiers, point.mix)) is None:
                return False
            start = self.seen[near].purchases if near else {}
            self.seen[point] = screen(self._futures, choice, start)
            # How many there will be is not known, so this only tends to 1.
            self._progress(len(self.seen) / (len(self.seen) + 100))
        return True


def _each(people: int, step: int) -> Iterator[tuple[int, ...]]:
    """The moves in which one person alone goes a step earlier or later."""
    for person, change in itertools.product(range(people), (-step, step)):
        yield tuple(change * (other == person) for other in range(people))
