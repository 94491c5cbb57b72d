"""A number on each of sixteen paths at once, which the processor holds in its vector registers.

In a kernel, `Lanes` take the usual arithmetic, with each other and with plain numbers. Comparing
them gives a `Mask`, which takes `&`, `|`, `^` and `~`. So a rule is written as if for one path,
with `where` in place of `if`. Numba's own vectoriser would give up on a loop with a table in it.

The first few functions also work on NumPy arrays, and so does any `inlined` function that keeps
to them. `lowering` teaches Numba all of them.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

# Two AVX-512 registers, so that one is worked on while the other's result is awaited.
LANES = 16

Lanes: TypeAlias = Any
Mask: TypeAlias = Any


def where(mask: Mask, chosen: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(mask, chosen, otherwise)


def maximum(one: Lanes, other: Lanes) -> Lanes:
    return np.maximum(one, other)


def minimum(one: Lanes, other: Lanes) -> Lanes:
    return np.minimum(one, other)


def ceiling(value: Lanes) -> Lanes:
    return np.ceil(value)


def nearest_whole(value: Lanes) -> Lanes:
    return np.rint(value)


def square_root(value: Lanes) -> Lanes:
    return np.sqrt(value)


def anywhere(mask: Mask) -> bool:
    return bool(np.any(mask))


def total(value: Lanes) -> float:
    """The sum over the lanes, always in the same order."""
    return float(np.sum(value))


def _only_in_kernels(summary: str) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        raise TypeError("this can be called only from a kernel")

    function.__doc__ = summary
    return function


spread = _only_in_kernels("spread(number): that number in every lane.")
load = _only_in_kernels("load(array, *place): array[*place, :], whose last axis is the lanes.")
store = _only_in_kernels("store(value, array, *place): sets array[*place, :].")
prefetch = _only_in_kernels("prefetch(array, *place): asks for it early, even past the end.")
take = _only_in_kernels("take(table, row, columns, block): table[row, columns[block, :]].")
as_bits = _only_in_kernels("as_bits(mask): a 16-bit number whose lowest bit is the first lane.")
as_mask = _only_in_kernels("as_mask(bits): the reverse.")
lowest_bit = _only_in_kernels("lowest_bit(bits): the first lane that is set.")
power_of_two = _only_in_kernels("power_of_two(k): 2^k, for whole k from −1022 to 1023.")
exponent = _only_in_kernels("exponent(x): the whole k for which 1 ≤ x / 2^k < 2, for normal x > 0.")
scrambled = _only_in_kernels(
    "scrambled(first, step): SplitMix64's mix of first + lane × step, as a number between 0 and 1."
)
