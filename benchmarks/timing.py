"""Timing for the benchmarks."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def timed(work: Callable[..., _Result], *arguments: Any) -> tuple[float, _Result]:
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def median_seconds(repeats: int, work: Callable[..., object], *arguments: Any) -> float:
    """After one run that warms the caches."""
    work(*arguments)
    return median(timed(work, *arguments)[0] for _ in range(repeats))
