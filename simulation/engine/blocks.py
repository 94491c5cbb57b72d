"""How kernels want their arrays: `[block, year, lane]`, where a block is sixteen paths.

A kernel then reads memory straight through. The last block is filled up with spare lanes. A mask
is kept as one 16-bit number, `[block, year]`.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from actuarial.arrays import Flags, Floats, Integers
from simulation.engine.buffers import aligned
from simulation.engine.lanes import LANES

Bits: TypeAlias = NDArray[np.uint16]
Columns: TypeAlias = NDArray[np.int32]

# Stands for an array that a household does not have, as a kernel takes no None.
NO_BLOCKS: Floats = np.zeros((0, 0, LANES))
_PIECE_BLOCKS = 160


def block_count(paths: int) -> int:
    return -(-paths // LANES)


def pieces(blocks: int) -> list[slice]:
    """Runs of blocks to share among threads, each small enough to stay in the processor's cache."""
    count = 2 * -(-blocks // (2 * _PIECE_BLOCKS)) if blocks > _PIECE_BLOCKS else 1
    return [slice(blocks * piece // count, blocks * (piece + 1) // count) for piece in range(count)]


def empty_lanes(*shape: int) -> Floats:
    """An array `[*shape, lane]` that starts on a cache line, so that no vector straddles two."""
    return aligned(math.prod(shape) * LANES).reshape(*shape, LANES)


def zero_lanes(*shape: int) -> Floats:
    lanes = empty_lanes(*shape)
    lanes.fill(0.0)
    return lanes


def in_blocks(by_path: NDArray[Any], spare: float = 0.0) -> Floats:
    """From `[path, ...]` to `[block, ..., lane]`, with `spare` in the spare lanes."""
    (paths, *rest), (whole, left) = by_path.shape, divmod(len(by_path), LANES)
    blocks = empty_lanes(block_count(paths), *rest)
    lanes_second = np.moveaxis(blocks, -1, 1)
    lanes_second[:whole] = by_path[: whole * LANES].reshape(whole, LANES, *rest)
    if left:
        lanes_second[whole] = spare
        lanes_second[whole, :left] = by_path[whole * LANES :]
    return blocks


def prices_in_blocks(prices: Floats) -> Floats:
    """From `[path, year]`, or from one row for all paths to one block for all."""
    return in_blocks(np.repeat(prices, LANES, axis=0) if len(prices) == 1 else prices, spare=1.0)


def lives_in_blocks(years_lived: Integers) -> Floats:
    """From `[path, person]` to `[person, block, lane]`, with zeros for a missing partner."""
    lived = zero_lanes(2, block_count(len(years_lived)))
    lived.reshape(2, -1)[: years_lived.shape[1], : len(years_lived)] = years_lived.T
    return lived


def by_path(blocks: Floats, paths: int) -> Floats:
    """The reverse of `in_blocks`."""
    shape = (len(blocks) * LANES, *blocks.shape[1:-1])
    return np.moveaxis(blocks, -1, 1).reshape(shape)[:paths]


def every_nth(blocks: Floats, stride: int, spare: float = 0.0) -> Floats:
    """The first path and every `stride`-th after it, in blocks of their own."""
    fewer = empty_lanes(-(-len(blocks) // stride), *blocks.shape[1:-1])
    fewer[-1:], width = spare, LANES // stride
    for place in range(stride):
        some = blocks[place::stride, ..., ::stride]
        fewer[: len(some), ..., place * width : (place + 1) * width] = some
    return fewer


def packed(flags: Flags) -> Bits:
    """From `[path, year]` to a mask for each `[block, year]`."""
    padded = np.ones((block_count(len(flags)) * LANES, flags.shape[1]), dtype=np.bool_)
    padded[: len(flags)] = flags
    lanes_last = np.ascontiguousarray(padded.reshape(-1, LANES, flags.shape[1]).swapaxes(1, 2))
    return np.packbits(lanes_last, axis=2, bitorder="little").view("<u2")[:, :, 0].copy()


def unpacked(masks: Bits, paths: int) -> Flags:
    """The reverse of `packed`."""
    lanes = (
        masks[:, None] >> np.arange(LANES, dtype=np.uint16).reshape(-1, *[1] * (masks.ndim - 1))
    ) & 1
    return np.asarray(lanes.reshape(len(masks) * LANES, *masks.shape[1:])[:paths] > 0)
