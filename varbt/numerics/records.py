"""k-th upper records, and Berred's estimate of the tail's shape from them.

The k-th largest value so far passes, in rising order, through every value that was among the k
largest when it arrived, but for the final k − 1. So one pass that notes each value's rank on
arrival gives the records for every k.
"""

import math

import numpy as np

from varbt.arrays import FloatArray, IntArray
from varbt.numerics.compiler import compiled, kernel, read_only

# A rise below this share of the largest absolute value is rounding noise, not a record.
_TIE = 1e-12


def k_records(values: FloatArray, k: int) -> FloatArray:
    """The first k values' smallest, then each higher value that the k-th largest so far takes."""
    values = read_only(values, 1)
    if k < 1:
        raise ValueError(f"k must be at least 1, not {k}")
    n = len(values)
    records = np.empty(n)
    count = _find_records(values, int(k), np.empty(n), np.empty(n, np.int64), records)
    return records[:count][::-1].copy()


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
        scratch = np.empty(n), np.empty(n, np.int64), np.empty(n)
        _average_shapes(samples, int(k_min), int(k_max), *scratch, shapes)
    return shapes


@compiled
def _rank_arrivals(
    values: FloatArray, k_max: int, leaders: FloatArray, ranks: IntArray
) -> tuple[int, float]:
    """Sort into `leaders` the values that were ever among the `k_max` largest.

    `ranks` gets the number of larger values that came before each. Returns how many there are,
    and the largest rise that is a tie.
    """
    size, largest = 0, 0.0
    for day in range(len(values)):
        value = values[day]
        largest = max(largest, abs(value))
        if size >= k_max and value <= leaders[size - k_max]:
            continue
        place = size
        while place > 0 and leaders[place - 1] > value:
            leaders[place] = leaders[place - 1]
            ranks[place] = ranks[place - 1]
            place -= 1
        leaders[place] = value
        ranks[place] = size - place
        size += 1
    return size, _TIE * largest


@compiled
def _last_records(
    leaders: FloatArray, ranks: IntArray, k: int, tie: float, records: FloatArray
) -> int:
    """Fill `records` with the k-th records, last first, and count those found."""
    if len(leaders) < k:
        return 0
    records[0] = latest = leaders[len(leaders) - k]
    count = 1
    for place in range(len(leaders) - k - 1, -1, -1):
        if count == len(records):
            break
        if ranks[place] < k and latest - leaders[place] > tie:
            records[count] = latest = leaders[place]
            count += 1
    return count


@kernel
def _find_records(
    values: FloatArray, k: int, leaders: FloatArray, ranks: IntArray, records: FloatArray
) -> int:
    size, tie = _rank_arrivals(values, k, leaders, ranks)
    return _last_records(leaders[:size], ranks, k, tie, records)


@kernel
def _average_shapes(
    samples: FloatArray,
    k_min: int,
    k_max: int,
    leaders: FloatArray,
    ranks: IntArray,
    records: FloatArray,
    shapes: FloatArray,
) -> None:
    for row in range(len(samples)):
        size, tie = _rank_arrivals(samples[row], k_max, leaders, ranks)
        summed, qualified = 0.0, 0
        for k in range(k_min, k_max + 1):
            if _last_records(leaders[:size], ranks, k, tie, records[: 2 * k + 1]) > 2 * k:
                summed += math.log((records[0] - records[k]) / (records[k] - records[2 * k]))
                qualified += 1
        if qualified:
            shapes[row] = summed / qualified
