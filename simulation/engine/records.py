"""Named figures and small tables as one flat record, which is what a kernel can read."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from actuarial.arrays import Floats


def record_of(fields: Mapping[str, Any]) -> Any:
    """Records with the same names and shapes share one compiled kernel."""
    layout = tuple((name, np.shape(fields[name])) for name in sorted(fields))
    return np.array([tuple(fields[name] for name, _ in layout)], _type_of(layout))[0]


def filled_table(rows: Sequence[tuple[float, ...]], columns: int, length: int = 16) -> Floats:
    """Filled up to that length with infinities, at the first of which a reader stops."""
    return np.array([*rows, *[(math.inf,) * columns] * (length - len(rows))], dtype=np.float64)


@cache
def _type_of(layout: tuple[tuple[str, tuple[int, ...]], ...]) -> np.dtype[Any]:
    """Numba finds a kernel quickly only for a type object that it has met."""
    return np.dtype((np.record, [(name, np.float64, shape) for name, shape in layout]))
