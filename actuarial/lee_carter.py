"""Lee-Carter mortality, ln m(x, t) = a(x) + b(x) k(t) (Hibiki and Shibahara, eq. 2.12)."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, Literal, Self

import numpy as np

from actuarial.arrays import Floats, Integers

Sex = Literal["male", "female"]
SEXES: tuple[Sex, Sex] = ("male", "female")

# Past the last fitted age, log mortality keeps the slope it had over this many ages (Gompertz).
TAIL_SLOPE_AGES = 10


@dataclass(frozen=True)
class ExponentialTrend:
    """k(t) = level + amplitude × exp(−t / time_scale)."""

    level: float
    amplitude: float
    time_scale: float

    def at(self, elapsed: Floats) -> Floats:
        return self.level + self.amplitude * np.exp(-elapsed / self.time_scale)


@dataclass(frozen=True)
class LogarithmicTrend:
    """k(t) = level + slope × ln(t + shift)."""

    level: float
    slope: float
    shift: float

    def at(self, elapsed: Floats) -> Floats:
        return self.level + self.slope * np.log(elapsed + self.shift)


@dataclass(frozen=True)
class AveragedTrend:
    """The mean of a curve that levels off and one that never does (section 2.5)."""

    origin_year: int
    exponential: ExponentialTrend
    logarithmic: LogarithmicTrend

    def at(self, years: Integers) -> Floats:
        elapsed = (years - self.origin_year).astype(np.float64)
        return (self.exponential.at(elapsed) + self.logarithmic.at(elapsed)) / 2


@dataclass(frozen=True)
class RandomWalkTrend:
    """The expected path of k(t) = k(t−1) + drift + shock, which is Lee and Carter's own forecast.

    `level` is k in the origin year, and `volatility` the shock's standard deviation.
    """

    origin_year: int
    level: float
    drift: float
    volatility: float

    def at(self, years: Integers) -> Floats:
        return self.level + self.drift * (years - self.origin_year).astype(np.float64)


@dataclass(frozen=True)
class LeeCarter:
    """One sex's model: a(x) is `average_log_rates`, b(x) `sensitivities`, k(t) `trend`."""

    first_age: int
    average_log_rates: Floats
    sensitivities: Floats
    trend: AveragedTrend | RandomWalkTrend

    @classmethod
    def from_mapping(cls, fields: Mapping[str, Any]) -> Self:
        given = fields["trend"]
        trend: AveragedTrend | RandomWalkTrend
        if given.get("random_walk"):
            trend = RandomWalkTrend(given["origin_year"], **given["random_walk"])
        else:
            curves = (
                ExponentialTrend(**given["exponential"]),
                LogarithmicTrend(**given["logarithmic"]),
            )
            trend = AveragedTrend(given["origin_year"], *curves)
        return cls(
            fields["first_age"],
            np.array(fields["average_log_rates"], dtype=np.float64),
            np.array(fields["sensitivities"], dtype=np.float64),
            trend,
        )

    def death_rates(self, ages: Integers, years: Integers) -> Floats:
        """Central death rates at pairs of whole age and calendar year."""
        if ages.min() < self.first_age:
            raise ValueError(f"the model starts at age {self.first_age}, not {ages.min()}")
        index = self.trend.at(years)
        last = len(self.average_log_rates) - 1
        span = min(TAIL_SLOPE_AGES, last)

        def log_rate(row: Integers | int) -> Floats:
            return np.asarray(self.average_log_rates[row] + self.sensitivities[row] * index)

        rows = ages - self.first_age
        tail = np.maximum(rows - last, 0) * (log_rate(last) - log_rate(last - span)) / span
        # Nobody survives a rate of e^10; the cap only keeps extreme parameters finite.
        return np.exp(np.minimum(log_rate(np.minimum(rows, last)) + tail, 10.0))

    def cohort_survival(self, age: float, start_year: int, years: int) -> Floats:
        """The chance that someone of `age` in `start_year` lives 0, 1, ... `years` more years."""
        steps = np.arange(years)
        whole_age, fraction = int(age), age % 1
        before = self.death_rates(whole_age + steps, start_year + steps)
        after = self.death_rates(whole_age + steps + 1, start_year + steps)
        hazard = (1 - fraction) * before + fraction * after
        return np.asarray(np.exp(-np.append(0.0, np.cumsum(hazard))))


@cache
def japan() -> Mapping[Sex, LeeCarter]:
    """Our fit to the Japanese Mortality Database; docs/model.md has the command that remakes it."""
    text = files("actuarial").joinpath("parameters/japan_lee_carter.json").read_text("utf-8")
    fitted = json.loads(text)
    return {sex: LeeCarter.from_mapping(fitted[sex]) for sex in SEXES}
