"""The exponential, the logarithm, the sine and the cosine on `Lanes`, to about fifteen digits.

The system's own take one number at a time, and would be most of the cost of drawing a path.
"""

import math

from simulation.engine.compiled import inlined
from simulation.engine.lanes import (
    Lanes,
    exponent,
    maximum,
    minimum,
    nearest_whole,
    power_of_two,
    spread,
)

# log 2 in two parts, of which the first has so few digits that its multiples are exact.
_LOG_2, _LOG_2_HIGH, _LOG_2_LOW = math.log(2), 0.693359375, -2.1219444005469057e-4
_ROOT_2 = math.sqrt(2)
# Taylor's series, from the highest power down.
_EXP = tuple(1 / math.factorial(power) for power in range(12, -1, -1))
_ATANH = tuple(2 / power for power in range(19, 0, -2))
_SINE = tuple((-1) ** (power // 2) / math.factorial(power) for power in range(19, 0, -2))
_COSINE = tuple((-1) ** (power // 2) / math.factorial(power) for power in range(20, -1, -2))


@inlined
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    value = spread(coefficients[0])
    for power in range(1, len(coefficients)):
        value = value * x + coefficients[power]
    return value


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x = 2^k e^r, with whole k and small r. Beyond ±700, x counts as ±700."""
    x = minimum(maximum(x, -700.0), 700.0)
    power = nearest_whole(x * (1 / _LOG_2))
    return _polynomial(_EXP, x - power * _LOG_2_HIGH - power * _LOG_2_LOW) * power_of_two(power)


@inlined
def log(x: Lanes) -> Lanes:
    """log(2^k m) = k log 2 + 2 atanh((m − 1) / (m + 1)), with m near 1. x must be above zero."""
    power = exponent(x * _ROOT_2)
    near_one = x * power_of_two(-power)
    ratio = (near_one - 1) / (near_one + 1)
    return power * _LOG_2 + ratio * _polynomial(_ATANH, ratio * ratio)


@inlined
def on_circle(turn: Lanes) -> tuple[Lanes, Lanes]:
    """The sine and cosine of 2π (turn − ½), for a turn from 0 to 1, by way of half that angle."""
    half = math.pi * (turn - 0.5)
    sine, cosine = half * _polynomial(_SINE, half * half), _polynomial(_COSINE, half * half)
    return 2 * sine * cosine, (cosine - sine) * (cosine + sine)
