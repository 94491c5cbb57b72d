"""A year's tax parameters as one flat record, which is what a kernel can read.

Every year's record has the same fields and sizes, so that one compiled kernel serves them all.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from actuarial.arrays import Floats
from simulation.engine.compiled import inlined
from simulation.engine.lanes import Lanes, anywhere, maximum, where
from simulation.pensions.parameter_files import Parameters

# Tables are filled up to this many rows with infinities, at the first of which a reader stops.
_ROWS = 16
_MOST_ADDITIONS = 4


def tax_terms(rules: Parameters) -> Any:
    """Each plain number `section.name` of the parameter file becomes the field `section_name`."""
    national, local, spouse, care = (
        rules[name] for name in ("income", "resident", "spouse", "care")
    )
    fields: dict[str, Any] = {
        "resident_basic_gap": national["basic_deduction"] - local["basic_deduction"],
        "resident_exempt_addition": 0,
        "health_second_pensioner_allowance": 0,
    }
    for section, values in rules.items():
        numbers = {name: one for name, one in values.items() if isinstance(one, int | float)}
        fields |= {f"{section}_{name}": number for name, number in numbers.items()}
    fields.setdefault("care_middle_pension", care["small_pension"])
    for household in ("exempt_household", "taxed_household"):
        limits = [care["small_pension"], fields["care_middle_pension"]]
        multiples = {"middle_pension": care[household]["otherwise"]} | care[household]
        names = ("small_pension", "middle_pension", "otherwise")
        fields[f"care_{household}"] = _steps(limits, [multiples[name] for name in names])
    # These steps begin at their limits, and the others just above theirs.
    limits = [math.nextafter(limit, 0) for limit in care["taxed_income_steps"]]
    fields["care_taxed"] = _steps(limits, care["taxed_multiples"])
    for section in ("pension_deduction", "income"):
        lines = zip(rules[section]["rates"], rules[section]["allowances"], strict=True)
        fields[f"{section}_lines"] = _table(list(lines), 2)
    for scheme in ("national", "latter_stage"):
        parts = [(part["flat"], part["rate"], part["cap"]) for part in rules["health"][scheme]]
        fields[f"health_{scheme}"] = _table(parts, 3)
    fields["spouse_special"] = _steps(spouse["special_income_limits"], spouse["special_deductions"])
    fields["spouse_thirds"] = _steps(spouse["own_income_limits"], spouse["own_income_thirds"])

    additions: list[Any] = [{"from_year": 0, "income_limits": [], "amounts": [0]}]
    additions += national.get("additions", [])
    additions += additions[-1:] * (_MOST_ADDITIONS - len(additions))
    fields["income_additions_from"] = [addition["from_year"] for addition in additions]
    fields["income_additions"] = [_steps(one["income_limits"], one["amounts"]) for one in additions]

    layout = tuple((name, np.shape(fields[name])) for name in sorted(fields))
    return np.array([tuple(fields[name] for name, _ in layout)], _record(layout))[0]


@inlined
def stepped(steps: Floats, amount: Lanes) -> Lanes:
    """The value of the last step whose limit is below `amount`."""
    value = where(amount > steps[1, 0], steps[1, 1], steps[0, 1])
    for step in range(2, len(steps)):
        is_above = amount > steps[step, 0]
        if not anywhere(is_above):
            break
        value = where(is_above, steps[step, 1], value)
    return value


@inlined
def banded(lines: Floats, amount: Lanes) -> Lanes:
    """A progressive scale, as the largest of rate × amount − allowance over its bands."""
    value = lines[0, 0] * amount - lines[0, 1]
    for band in range(1, len(lines)):
        # Bands rise, so an amount that does not reach one reaches no later one.
        rate, allowance = lines[band, 0], lines[band, 1]
        if rate == math.inf or not anywhere(rate * amount - allowance > value):
            break
        value = maximum(value, rate * amount - allowance)
    return value


def _steps(limits: Sequence[float], values: Sequence[float]) -> Floats:
    return _table(list(zip([-math.inf, *limits], values, strict=True)), 2)


def _table(rows: Sequence[tuple[float, ...]], columns: int) -> Floats:
    return np.array([*rows, *[(math.inf,) * columns] * (_ROWS - len(rows))], dtype=np.float64)


@cache
def _record(layout: tuple[tuple[str, tuple[int, ...]], ...]) -> np.dtype[Any]:
    """Numba finds a kernel quickly only for a type object that it has met."""
    return np.dtype([(name, np.float64, shape) for name, shape in layout])
