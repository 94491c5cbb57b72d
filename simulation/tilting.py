"""Importance sampling: draw bad futures more often, and weigh each path to undo that.

A tilt is a changed distribution, or law, for the random draws, such as one with lower returns and
longer lives. Paths come from a mixture of the true law p and a few tilted laws q_k (Hesterberg,
1995). If the share s_0 of them follows p and the share s_k follows q_k, a path's weight is

    p(path) / (s_0 p(path) + Σ_k s_k q_k(path)).

Every fourth path is plain: it follows the true law, so s_0 = ¼. No weight can then exceed four,
however badly the tilts were chosen.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from actuarial.arrays import Floats, Integers
from simulation.shocks import Draws, PathDraws, Risk, Sample, stream_key

PLAIN_EVERY = 4

# A uniform draw, such as the one that decides a lifetime, is tilted by moving chance among these
# bins. They are finer in the tails, where shortfall comes from.
BIN_EDGES = np.array([0.0, 0.02, 0.06, 0.15, 0.3, 0.5, 0.7, 0.85, 0.94, 0.98, 1.0])
BIN_WIDTHS = np.diff(BIN_EDGES)

# A source of random draws: a risk, and the number of the person whose risk it is.
Source = tuple[Risk, int]


@dataclass(frozen=True)
class Tilt:
    """One tilted law. A source of risk that it does not name keeps its true distribution.

    `means` moves a source's normal shocks, by year. `chances` gives a source's uniform draw a new
    chance of falling in each bin of `BIN_EDGES`.
    """

    means: Mapping[Source, Floats] = field(default_factory=dict)
    chances: Mapping[Source, Floats] = field(default_factory=dict)


def laws_of_paths(paths: Integers, tilts: int) -> Integers:
    """Each path's law: 0, the true one, for every fourth, and the tilts in turn for the rest."""
    in_turn = 1 + (paths - paths // PLAIN_EVERY - 1) % max(tilts, 1)
    return np.where(paths % PLAIN_EVERY == 0, 0, in_turn * bool(tilts))


class Streams:
    """All the random numbers of one sample, and the likelihood ratios that they add up to.

    `law_of_path[path]` indexes `laws`, of which the first is the true one. `log_ratios[path, law]`
    is log(q_law / p) of what has been drawn so far. With `keep`, `normals` and `bins` remember the
    draws, for tuning.
    """

    def __init__(
        self, seed: int, sample: Sample, paths: int, tilts: tuple[Tilt, ...], *, keep: bool = False
    ) -> None:
        self._seed, self._sample, self.keep = seed, sample, keep
        self.laws = (Tilt(), *tilts)
        self.normals: dict[Source, list[Floats]] = {}
        self.bins: dict[Source, Integers] = {}
        self._is_plain = not tilts and not keep
        self.law_of_path = laws_of_paths(np.arange(0 if self._is_plain else paths), len(tilts))
        self.log_ratios = np.zeros((len(self.law_of_path), len(self.laws)))

    def of(self, risk: Risk, person: int = 0) -> Draws:
        """The generator for one risk of one person, which draws each path from that path's law."""
        rng = PathDraws(stream_key(self._seed, self._sample, risk, person))
        # Cash moves too little for a tilt of the curve to pay.
        plain = self._is_plain or risk == Risk.YIELD_CURVE
        return rng if plain else _TiltedStream(self, (risk, person), rng)

    def anew(self) -> "Streams":
        """The same numbers from the start, to draw a source twice without weighing it twice."""
        return Streams(self._seed, self._sample, len(self.law_of_path), self.laws[1:])

    def weights(self) -> Floats | None:
        """Each path's importance weight, or None without tilts. Ask once everything is drawn."""
        if len(self.laws) == 1:
            return None
        shares = np.bincount(self.law_of_path, minlength=len(self.laws)) / len(self.law_of_path)
        return np.asarray(1 / (np.exp(self.log_ratios) @ shares))


class _TiltedStream:
    """Stands in for a NumPy generator. Each call serves the next paths in order."""

    def __init__(self, streams: Streams, source: Source, rng: Draws) -> None:
        self._streams, self._source, self._rng = streams, source, rng
        self._served = 0

    def _next(self, paths: int) -> tuple[Integers, Floats]:
        rows = slice(self._served, self._served + paths)
        self._served += paths
        return self._streams.law_of_path[rows], self._streams.log_ratios[rows]

    def standard_normal(self, size: tuple[int, ...], /) -> Floats:
        streams, (laws, log_ratios) = self._streams, self._next(size[0])
        shocks, unmoved = self._rng.standard_normal(size), np.zeros(size[1])
        means = np.array([law.means.get(self._source, unmoved) for law in streams.laws])
        if means.any():
            shocks += means[laws]
            log_ratios += shocks @ means.T - (means**2).sum(axis=1) / 2
        if streams.keep:
            streams.normals.setdefault(self._source, []).append(shocks.copy())
        return shocks

    def random(self, size: int, /) -> Floats:
        streams, (laws, log_ratios) = self._streams, self._next(size)
        draws = self._rng.random(size)
        chances = np.array([law.chances.get(self._source, BIN_WIDTHS) for law in streams.laws])
        for law in range(1, len(chances)):
            own = laws == law
            draws[own] = np.interp(draws[own], np.append(0.0, np.cumsum(chances[law])), BIN_EDGES)
        bins = np.searchsorted(BIN_EDGES[1:-1], draws, side="right")
        log_ratios += np.log(chances / BIN_WIDTHS).T[bins]
        if streams.keep:
            streams.bins[self._source] = bins
        return draws
