"""Sharing one request's work among the cores that it has been lent.

Work is cut into the same pieces however many cores there are, and the results are put together in
the pieces' order. So the answer never depends on the cores.

Only one thread can run Python at a time, and waking another takes longer than most calls to NumPy.
Left alone, two threads would hand over at every such call and be slower than one. So they take
turns, and a thread gives up its turn only for a long kernel, by calling it through `aside`.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Beyond this the threads mostly wait for their turn, and each needs memory of its own.
MOST_CORES = 4
# A wealth pass over fewer path-years than this ends about as soon as another thread has woken.
_LONG_FROM = 150_000
# Turns serve only speed. A thread that has waited this long goes on, so none can wait for ever.
_PATIENCE_SECONDS = 0.05


class _Turn:
    """One thread's hold on the lock that a team shares."""

    def __init__(self, lock: threading.Lock) -> None:
        self._lock, self._is_held = lock, False

    def take(self) -> None:
        self._is_held = self._lock.acquire(timeout=_PATIENCE_SECONDS)

    def give_up(self) -> None:
        if self._is_held:
            self._is_held = False
            self._lock.release()


_cores: ContextVar[int] = ContextVar("cores", default=1)
_turn: ContextVar[_Turn | None] = ContextVar("turn", default=None)
_helpers = ThreadPoolExecutor(MOST_CORES - 1, "outlast")


@contextmanager
def using_cores(count: int) -> Iterator[None]:
    token = _cores.set(min(count, MOST_CORES))
    try:
        yield
    finally:
        _cores.reset(token)


def aside(size: int, work: Callable[..., _Result], *arguments: Any) -> _Result:
    """Calls what runs without Python, and lets another thread have a turn if it is long.

    `size` is the path-years of a wealth pass that would take as long.
    """
    if size < _LONG_FROM or (turn := _turn.get()) is None:
        return work(*arguments)
    turn.give_up()
    try:
        return work(*arguments)
    finally:
        turn.take()


def in_parallel(
    work: Callable[[_Item], _Result], items: Sequence[_Item], size: int = _LONG_FROM
) -> list[_Result]:
    """`work` on each item, with the results in order. Work within it stays on its own thread.

    `size` is that of an item's usual kernel, as for `aside`. Short ones are not worth sharing.
    """
    if size < _LONG_FROM or (helpers := min(_cores.get(), len(items)) - 1) < 1:
        return [work(item) for item in items]
    results: list[Any] = [None] * len(items)
    numbers, failed, lock = iter(range(len(items))), threading.Event(), threading.Lock()

    def take_items() -> None:
        _cores.set(1)
        _turn.set(turn := _Turn(lock))
        turn.take()
        try:
            for number in numbers:
                if not failed.is_set():
                    results[number] = work(items[number])
        except BaseException:
            failed.set()
            raise
        finally:
            turn.give_up()

    helping = []
    with suppress(RuntimeError):  # Once the main thread has ended, no helper can be had.
        helping += [_helpers.submit(copy_context().run, take_items) for _ in range(helpers)]
    try:
        copy_context().run(take_items)
    finally:
        # One that has not started has nothing left to do.
        started = [helper for helper in helping if not helper.cancel()]
        wait(started)
    for helper in started:
        helper.result()
    return results
