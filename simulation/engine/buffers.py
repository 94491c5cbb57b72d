"""Memory for the kernels' arrays, which is used again once an array has been dropped.

The first write to each new page makes the system find one, which in a virtual machine takes several
times as long as a pass over that page. The C library hands arrays of this size straight back.
"""

import ctypes
import sys
import weakref
from collections import defaultdict

import numpy as np

from actuarial.arrays import Floats

# Once idle buffers take this much in all, they are let go before another is made.
MOST_IDLE_BYTES = 40_000_000
_SMALLEST, _LARGEST, _HUGE = 2**12, 2**21, 2**24
_LINE = 8  # Numbers in a cache line.

_idle: defaultdict[int, list[memoryview]] = defaultdict(list)


def aligned(size: int) -> Floats:
    """An array of so many numbers that starts on a cache line. Its contents are anything."""
    if size > _HUGE:
        _make_room()
    if not _SMALLEST < size <= _LARGEST:
        return _new(size)
    # Sizes are rounded up by at most a quarter, so that nearly equal ones share buffers.
    step = 1 << size.bit_length() - 3
    capacity = -(-size // step) * step
    try:
        buffer = _idle[capacity].pop()
    except IndexError:
        if 8 * sum(size * len(held) for size, held in list(_idle.items())) > MOST_IDLE_BYTES:
            _idle.clear()
        buffer = _new(capacity).data
    # Every view of this array keeps it alive, so it goes only when the last of them has.
    array = np.frombuffer(buffer, count=size)
    weakref.finalize(array, _give_back, buffer).atexit = False
    return array


def _new(size: int) -> Floats:
    spare = np.empty(size + _LINE)
    first = -ctypes.addressof(ctypes.c_char.from_buffer(spare.data)) // 8 % _LINE
    return spare[first : first + size]


def _make_room() -> None:
    """A large sample needs the memory that is idle here, or in glibc's hands."""
    _idle.clear()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _give_back(buffer: memoryview) -> None:
    _idle[len(buffer)].append(buffer)
