"""k-th upper records, and Berred's estimate of the tail's shape from them.

The k-th largest value so far passes, in rising order, through every value that was among the k
largest when it arrived, but for the final k − 1. So one pass that notes each value's rank on
arrival gives the records for every k.
"""

import math
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.numerics.callees import compiled, inlined
from varbt.numerics.compiler import kernel, kernel_beyond
from varbt.numerics.inputs import read_only

# A rise below this share of the value, or of a typical leader, is rounding noise and no record.
# The largest value is no yardstick: in a very heavy tail it dwarfs real rises.
_TIE = 1e-11


class _Leaders(NamedTuple):
    """The values that were ever among the largest, in rising order."""

    values: FloatArray
    ranks: IntArray  # How many larger values came before each.
    runs: IntArray  # Where its run of tied values begins.


def _new_leaders(n: int) -> _Leaders:
    return _Leaders(np.empty(n), np.empty(n, np.int64), np.empty(n, np.int64))


def k_records(values: FloatArray, k: int) -> FloatArray:
    """The first k values' smallest, then each higher value that the k-th largest so far takes."""
    values = read_only(values, 1)
    if k < 1:
        raise ValueError(f"k must be at least 1, not {k}")
    if len(values) < k:
        return np.empty(0)
    leaders = _new_leaders(len(values))
    size = _find_leaders_kernel(values, int(k), leaders)
    return leaders.values[np.unique(leaders.runs[: size - k + 1])]


def record_shape(samples: FloatArray, k_min: int, k_max: int) -> FloatArray:
    """Berred's ln((R_N − R_{N−k}) / (R_{N−k} − R_{N−2k})), averaged over the k with N > 2k.

    NaN for a row in which no k from `k_min` to `k_max` has that many records.
    """
    samples = read_only(samples, 2)
    if k_min < 1:
        raise ValueError(f"k must be at least 1, not {k_min}")
    count, n = samples.shape
    shapes = np.full(count, np.nan)
    k_max = min(k_max, n // 3)  # N is at most n − k + 1.
    if k_min <= k_max:
        _average_shapes(samples, int(k_min), int(k_max), _new_leaders(n), shapes)
    return shapes


@inlined
def _count_above(values: FloatArray, level: float) -> int:
    count = 0
    for index in range(len(values)):
        count += values[index] > level
    return count


@inlined
def _count_below(ranks: IntArray, k: int) -> int:
    count = 0
    for index in range(len(ranks)):
        count += ranks[index] < k
    return count


@inlined
def _push_front(tail: FloatArray | IntArray, value: float) -> None:
    for index in range(len(tail) - 1, 0, -1):
        tail[np.uint64(index)] = tail[np.uint64(index - 1)]  # Unsigned, it becomes a block move.
    tail[0] = value


@compiled
def _find_leaders(series: FloatArray, k_max: int, leaders: _Leaders) -> int:
    """Collect the values that were ever among the `k_max` largest, and count them.

    The first of a run of tied values stands for them all: it takes their least rank.
    """
    values, ranks, runs = leaders
    size = 0
    for day in range(len(series)):
        value = series[day]
        if size < k_max or value > values[size - k_max]:
            rank = _count_above(values[max(size - k_max, 0) : size], value)
            _push_front(values[size - rank : size + 1], value)
            _push_front(ranks[size - rank : size + 1], rank)
            size += 1
    run, typical = 0, abs(values[3 * size // 4])
    for place in range(size):
        if place == 0 or values[place] - values[place - 1] > _TIE * max(
            abs(values[place]), typical
        ):
            run = place
        else:
            ranks[run], ranks[place] = min(ranks[run], ranks[place]), k_max
        runs[place] = run
    return size


_find_leaders_kernel = kernel(_find_leaders)


@inlined
def _step_back(ranks: IntArray, k: int, last: int, guess: int) -> int:
    """The place of the k-th record that is k before the one at `last`, or −1."""
    place = min(max(guess, 0), last)
    passed = _count_below(ranks[place:last], k)
    while passed < k and place > 0:
        place -= 1
        passed += ranks[place] < k
    if passed < k:
        return -1
    while passed > k or ranks[place] >= k:
        passed -= ranks[place] < k
        place += 1
    return place


@kernel_beyond(10_000)
def _average_shapes(
    samples: FloatArray, k_min: int, k_max: int, leaders: _Leaders, shapes: FloatArray
) -> None:
    values, ranks, runs = leaders
    for row in range(len(samples)):
        size = middle = first = _find_leaders(samples[row], k_max, leaders)
        summed, qualified = 0.0, 0
        for k in range(k_min, k_max + 1):
            # Each search starts where it ended for the k before, a few places away.
            last = runs[size - k]
            middle = _step_back(ranks, k, last, middle)
            first = _step_back(ranks, k, middle, first) if middle >= 0 else -1
            if first >= 0:
                upper, lower = values[last] - values[middle], values[middle] - values[first]
                summed += math.log(upper / lower)
                qualified += 1
        if qualified:
            shapes[row] = summed / qualified
