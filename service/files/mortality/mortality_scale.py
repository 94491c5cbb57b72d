"""Whether death rates are decimals, per cent, per 1,000 or per 100,000."""

import numpy as np

from actuarial.arrays import Floats, Integers
from service.core.errors import UnreadableError
from service.files.by_age.curves import Curve, Curves

UNUSUAL_RATES = "The rates are outside the usual range of human mortality; check the table."
# Wide bounds on human death rates: from projections for healthy annuitants to the 1800s.
_AGES = (0, 1, 10, 20, 40, 60, 70, 80, 90, 100, 110)
_LOWEST = (1e-4, 5e-6, 3e-6, 2e-5, 1e-4, 8e-4, 2e-3, 7e-3, 0.03, 0.1, 0.15)
_HIGHEST = (0.6, 0.25, 0.03, 0.04, 0.06, 0.12, 0.2, 0.35, 0.6, 1.0, 2.0)
_SHARE_WITHIN = 0.9
_USUAL_SCALES = (1, 100, 1000, 100_000)
# Beyond this age rates are noise or convention.
_OLDEST_TELLING_AGE = 104


def find_scale(found: Curves, given: float | None, in_title: int | None) -> float:
    """A title may speak of another figure, so its scale only settles a doubt."""
    if found.signed:
        if given not in (None, 100):
            raise UnreadableError(f"the values end in %, so per={given:g} cannot apply")
        return 100
    if given is not None:
        return given
    ages = np.array([age.first for curve in found.curves for age in curve.ages])
    values = np.concatenate([curve.values for curve in found.curves])
    stated = found.per or in_title
    scales = dict.fromkeys((*_USUAL_SCALES, stated or 1))
    fitting = [per for per in scales if is_human(ages, values / per)]
    if stated in fitting:
        return stated
    if len(fitting) == 1 and found.per is None:
        return fitting[0]
    if found.per is not None:
        cause = f"is not a human death rate per {found.per:,}, as the heading has it"
    elif fitting:
        cause = f"could be per {' or per '.join(f'{per:,}' for per in fitting)}"
    else:
        cause = "with its neighbours is not a human death rate on any usual scale"
    choices = " or ".join(f"per={per}" for per in fitting or _USUAL_SCALES)
    raise UnreadableError(f"{_example(found.curves[0])} {cause}; give {choices}")


def is_human(ages: Integers, rates: Floats) -> bool:
    # A table often closes with a 1, whatever its last age.
    telling = (rates > 0) & (rates != 1) & (ages >= 0)
    if (young := telling & (ages <= _OLDEST_TELLING_AGE)).any():
        telling = young
    if not telling.any():
        return False
    logs = np.log(rates[telling])
    low, high = (np.interp(ages[telling], _AGES, np.log(bound)) for bound in (_LOWEST, _HIGHEST))
    strays = np.count_nonzero((logs < low) | (logs > high))
    return bool(strays <= max((1 - _SHARE_WITHIN) * len(logs), len(logs) > 4))


def refuse_survival(curve: Curve) -> None:
    """Death rates rise through adult life; survivors, chances of living and expectancies fall."""
    adult = [index for index, age in enumerate(curve.ages) if 30 <= age.first <= 100]
    values = curve.values[adult]
    steps = np.diff(values[values > 0])
    if len(steps) >= 2 and np.mean(steps < 0) > 0.8:
        raise UnreadableError(
            f"{_example(curve)} falls with age, as death rates do not; for "
            "survivors or life expectancies head the column lx or ex, or give measure=lx or "
            "measure=ex; for chances of surviving a year (px), use 1 − px"
        )


def _example(curve: Curve) -> str:
    known = np.flatnonzero(curve.values > 0)
    index = int(known[len(known) // 2]) if known.size else 0
    return f"{curve.value_at(index)} is {curve.values[index]:g}, which"
