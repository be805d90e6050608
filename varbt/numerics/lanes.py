"""Sixteen floats that a kernel treats as one number.

A compiler vectorises a sum only if it may reorder it, and then the last bits depend on its
choices. With explicit lanes the order is in the source. `Lanes` take + − * / with each other and
with plain numbers, and `abs`. They are kept in blocks: C-ordered arrays of shape (rows, WIDTH).

To the interpreter they are numpy arrays, so `+=` would change a shared one, and does not compile.
`lane_code` has the machine's version of each undecorated operation here.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.numerics.callees import inlined

WIDTH = 16  # More than a register holds, so that one half works while the other waits.

Lanes: TypeAlias = Any
LogSum: TypeAlias = tuple[Lanes, Lanes]

FRACTION_BITS, BIAS = 52, 1023
_SHIFT = np.array(FRACTION_BITS, np.uint64)
_FRACTION = np.array(2**FRACTION_BITS - 1, np.uint64)
_ONE = np.array(1.0).view(np.uint64)


def new_block(rows: int) -> FloatArray:
    """A block of zeros whose rows each start a cache line."""
    spare = np.zeros((rows + 1) * WIDTH)
    start = -(spare.ctypes.data // spare.itemsize) % WIDTH
    return spare[start : start + rows * WIDTH].reshape(rows, WIDTH)


def new_blocks(count: int, rows: int) -> FloatArray:
    """Several such blocks, along a first axis."""
    return new_block(count * rows).reshape(count, rows, WIDTH)


@inlined
def rows_for(count: int) -> int:
    """The rows that a block needs to hold `count` values."""
    return (count + WIDTH - 1) // WIDTH


def load(block: FloatArray, row: int) -> Lanes:
    """One row of a block."""
    return block[row].copy()


def store(block: FloatArray, row: int, lanes: Lanes) -> None:
    """Overwrite one row of a block."""
    block[row] = lanes


def load_at(matrix: FloatArray, row: int, column: int) -> Lanes:
    """WIDTH values along a row of any C-ordered matrix."""
    return matrix[row, column : column + WIDTH].copy()


def store_at(matrix: FloatArray, row: int, column: int, lanes: Lanes) -> None:
    """Overwrite the same values."""
    matrix[row, column : column + WIDTH] = lanes


def lane(lanes: Lanes, index: int) -> float:
    """The number in one lane."""
    return lanes[index]


def with_lane(lanes: Lanes, index: int, number: float) -> Lanes:
    """A copy with one lane replaced."""
    changed = lanes.copy()
    changed[index] = number
    return changed


def spread(number: float) -> Lanes:
    """The number in every lane."""
    return np.full(WIDTH, number, float)


def if_negative(test: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """Choose lane by lane."""
    return np.where(test < 0.0, then, otherwise)


def root(lanes: Lanes) -> Lanes:
    """The square roots."""
    return np.sqrt(lanes)


def mantissa(lanes: Lanes) -> Lanes:
    """The m in [1, 2) of a positive number m·2ᵉ."""
    return (lanes.view(np.uint64) & _FRACTION | _ONE).view(float)


def exponent(lanes: Lanes) -> Lanes:
    """The e of a positive number m·2ᵉ."""
    return (lanes.view(np.uint64) >> _SHIFT) - float(BIAS)


def two_to(lanes: Lanes) -> Lanes:
    """2ᵉ, for a whole e from −1022 to 1023."""
    return ((lanes + (2.0**FRACTION_BITS + BIAS)).view(np.uint64) << _SHIFT).view(float)


def total(lanes: Lanes) -> float:
    """The sum, by adding the upper half to the lower until one number is left."""
    while len(lanes) > 1:
        lanes = lanes[: len(lanes) // 2] + lanes[len(lanes) // 2 :]
    return lanes[0]


@inlined
def no_logs() -> LogSum:
    """An empty sum of logarithms. It is kept as a product m·2ᵉ, so only one log is ever taken."""
    return spread(1.0), spread(0.0)


@inlined
def add_log(logs: LogSum, values: Lanes) -> LogSum:
    """Add the logarithms of `values`, which must be positive and finite."""
    product = logs[0] * values
    return mantissa(product), logs[1] + exponent(product)


@inlined
def total_log(logs: LogSum) -> float:
    product = 1.0
    for index in range(WIDTH):
        product *= lane(logs[0], index)
    return math.log(product) + math.log(2.0) * total(logs[1])
