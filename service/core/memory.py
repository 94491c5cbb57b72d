"""The limit on the memory that one request may take in one process."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import NoReturn

from service.core.errors import ServiceError
from service.core.limits import LEAST_MEMORY_BYTES
from service.core.models import refuse

# Python and the solver's libraries, with room for an answer.
LIBRARY_BYTES = 300_000_000

_limit: int | None = None


def set_memory_limit(limit: int | None) -> None:
    """For this whole process. With None, it is read from `OUTLAST_MAX_MEMORY_BYTES`."""
    global _limit
    _limit = limit


def memory_limit() -> int:
    from service.core.settings import read_settings  # Slow to import, and seldom needed.

    return _limit or read_settings().max_memory_bytes


def is_too_much(needed: float) -> bool:
    """Whether work that needs so many bytes, beside the libraries, would pass the limit."""
    total = LIBRARY_BYTES + needed
    return total > LEAST_MEMORY_BYTES and total > memory_limit()


def refuse_as_too_much(field: str, needed: float, advice: str) -> NoReturn:
    total, limit = (LIBRARY_BYTES + needed) / 1e9, memory_limit() / 1e9
    refuse(
        field,
        f"would take about {math.ceil(100 * total) / 100:g} GB of memory, over the limit of "
        f"{limit:.3g} GB; {advice}, or raise OUTLAST_MAX_MEMORY_BYTES",
    )


def out_of_memory() -> ServiceError:
    """Not a 503, as the same request would fail again."""
    return ServiceError(
        "the work ran out of memory; ask for less, such as fewer paths, or give Outlast more",
        HTTPStatus.UNPROCESSABLE_ENTITY,
    )


@contextmanager
def reporting_lack_of_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        error.__traceback__ = None  # Frees the arrays that its frames hold.
        raise out_of_memory() from None
