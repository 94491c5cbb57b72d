"""Sharing one request's work among the cores that it has been lent.

Work is cut into the same pieces however many cores there are, and the results are put together in
the pieces' order. So the answer never depends on the cores.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Beyond this the threads mostly wait for Python's lock, and each needs memory of its own.
MOST_CORES = 4

_cores: ContextVar[int] = ContextVar("cores", default=1)
_helpers = ThreadPoolExecutor(MOST_CORES - 1, "outlast")


@contextmanager
def using_cores(count: int) -> Iterator[None]:
    token = _cores.set(min(count, MOST_CORES))
    try:
        yield
    finally:
        _cores.reset(token)


def in_parallel(work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """`work` on each item, with the results in order. Work within it stays on its own thread."""
    if (helpers := min(_cores.get(), len(items)) - 1) < 1:
        return [work(item) for item in items]
    results: list[Any] = [None] * len(items)
    numbers, failed = iter(range(len(items))), threading.Event()

    def take_items() -> None:
        with using_cores(1):
            try:
                for number in numbers:
                    if failed.is_set():
                        return
                    results[number] = work(items[number])
            except BaseException:
                failed.set()
                raise

    helping = [_helpers.submit(copy_context().run, take_items) for _ in range(helpers)]
    take_items()
    for helper in helping:
        if not helper.cancel():  # One that has not started has nothing left to do.
            helper.result()
    return results
