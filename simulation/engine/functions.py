"""The exponential, the logarithm and the normal quantile on `Lanes`, to about fifteen digits.

The system's own take one number at a time, and would be most of the cost of drawing a path.
"""

import math

from simulation.engine.compiled import inlined
from simulation.engine.lanes import (
    Lanes,
    anywhere,
    exponent,
    maximum,
    minimum,
    nearest_whole,
    power_of_two,
    spread,
    square_root,
    where,
)

# log 2 in two parts, of which the first has so few digits that its multiples are exact.
_LOG_2, _LOG_2_HIGH, _LOG_2_LOW = math.log(2), 0.693359375, -2.1219444005469057e-4
_ROOT_2 = math.sqrt(2)
# Coefficients run from the highest power down. These two are Taylor's series.
_EXP = tuple(1 / math.factorial(power) for power in range(12, -1, -1))
_ATANH = tuple(2 / power for power in range(19, 0, -2))

# Wichura's algorithm AS 241 (1988): a numerator and a denominator for each of three ranges.
# fmt: off
_CENTRE = (
    (2.5090809287301227e3, 3.3430575583588128e4, 6.7265770927008701e4, 4.5921953931549871e4,
     1.3731693765509461e4, 1.9715909503065514e3, 1.3314166789178438e2, 3.3871328727963666),
    (5.2264952788528546e3, 2.8729085735721943e4, 3.9307895800092711e4, 2.1213794301586596e4,
     5.3941960214247511e3, 6.8718700749205791e2, 4.2313330701600911e1, 1.0),
)
_TAIL = (
    (7.7454501427834141e-4, 2.2723844989269185e-2, 2.4178072517745061e-1, 1.2704582524523684,
     3.6478483247632046, 5.7694972214606914, 4.6303378461565453, 1.4234371107496836),
    (1.0507500716444168e-9, 5.4759380849953449e-4, 1.5198666563616457e-2, 1.4810397642748007e-1,
     6.8976733498510000e-1, 1.6763848301838038, 2.0531916266377588, 1.0),
)
_FAR_TAIL = (
    (2.0103343992922881e-7, 2.7115555687434876e-5, 1.2426609473880784e-3, 2.6532189526576123e-2,
     2.9656057182850489e-1, 1.7848265399172913, 5.4637849111641144, 6.6579046435011038),
    (2.0442631033899398e-15, 1.4215117583164459e-7, 1.8463183175100547e-5, 7.8686913114561326e-4,
     1.4875361290850615e-2, 1.3692988092273581e-1, 5.9983220655588794e-1, 1.0),
)
# fmt: on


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
def normal_quantile(chance: Lanes) -> Lanes:
    """The z below which a standard normal falls with that chance, which is neither 0 nor 1."""
    off_centre = chance - 0.5
    is_central, squared = abs(off_centre) <= 0.425, 0.180625 - off_centre * off_centre
    depth = square_root(-log(minimum(chance, 1 - chance)))
    above, below = _polynomial(_TAIL[0], depth - 1.6), _polynomial(_TAIL[1], depth - 1.6)
    if anywhere(depth > 5):
        above = where(depth > 5, _polynomial(_FAR_TAIL[0], depth - 5), above)
        below = where(depth > 5, _polynomial(_FAR_TAIL[1], depth - 5), below)
    above = where(off_centre < 0, -above, above)
    above = where(is_central, off_centre * _polynomial(_CENTRE[0], squared), above)
    return above / where(is_central, _polynomial(_CENTRE[1], squared), below)
