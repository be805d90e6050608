"""The generalised Pareto distribution, by maximum likelihood.

Given θ = shape/scale, the best shape is the mean of ln(1 + θx), so the search is over θ alone
(Grimshaw, 1993). Excesses are divided by their largest, and the search moves in
`reach` = ln(1 + θ), which covers all of θ > −1.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.numerics import lanes
from varbt.numerics.callees import compiled
from varbt.numerics.compiler import kernel_beyond
from varbt.numerics.inputs import read_only
from varbt.numerics.lanes import WIDTH, load, spread, total

_GRID_STEP = 0.4
_MOST_REACH = 600.0
# Excesses that are only rounding noise raise a second peak, at a shape of about 30.
_MOST_RIVAL_SHAPE = 8.0
# Below this θ the closed forms lose digits to cancellation, and a power series does not.
_SERIES_BELOW = 0.02
_SERIES_TERMS = 9


@dataclass(frozen=True)
class GpdFit:
    """Both are NaN for a row with no excess, or with one that is not finite."""

    shape: FloatArray
    scale: FloatArray


class _Sample(NamedTuple):
    block: FloatArray  # The excesses over their largest, then zeros.
    size: int
    largest: float
    least: float
    mean: float


def fit_gpd(excesses: FloatArray, shape: FloatArray | None = None) -> GpdFit:
    """Fit each row's positive entries, with shape ≥ −1; or fit the scale alone, given `shape`."""
    excesses = read_only(excesses, 2)
    count, n = excesses.shape
    shapes, scales = np.full(count, np.nan), np.full(count, np.nan)
    if shape is not None:
        shapes[:] = shape
    _fit_rows(excesses, shape is None, lanes.new_block(lanes.rows_for(n) + 1), shapes, scales)
    return GpdFit(shapes, scales)


@compiled
def _gather(excesses: FloatArray, block: FloatArray) -> _Sample:
    size, largest, least, summed = 0, 0.0, math.inf, 0.0
    for index in range(len(excesses)):
        excess = excesses[index]
        if not excess <= 0:  # A NaN must reach the sum.
            block[size // WIDTH, size % WIDTH] = excess
            size += 1
            largest, least, summed = max(largest, excess), min(least, excess), summed + excess
    for index in range(size, size + WIDTH):
        block[index // WIDTH, index % WIDTH] = 0.0
    rows = lanes.rows_for(size)
    for row in range(rows):
        lanes.store(block, row, load(block, row) / largest)
    return _Sample(block[:rows], size, largest, least / largest, summed / largest / size)


@compiled
def _profile(sample: _Sample, reach: float) -> tuple[float, float]:
    """The best scale at this reach, and the slope in θ of the profile likelihood per excess."""
    theta = math.expm1(reach)
    # scale = mean ln(1 + θx)/θ, and bend is minus its derivative in θ.
    if abs(theta) < _SERIES_BELOW:
        scales, bends = spread(0.0), spread(0.0)
        for row in range(len(sample.block)):
            x = term = load(sample.block, row)
            for power in range(1, _SERIES_TERMS + 1):
                scales = scales + term * (1 / power)
                bends = bends + term * x * (power / (power + 1))
                term = term * x * -theta
        scale, bend = total(scales) / sample.size, total(bends) / sample.size
    else:
        logs, ratios = lanes.no_logs(), spread(0.0)
        for row in range(len(sample.block)):
            x = load(sample.block, row)
            logs = lanes.add_log(logs, 1.0 + theta * x)
            ratios = ratios + x / (1.0 + theta * x)
        scale = lanes.total_log(logs) / sample.size / theta
        ratio = total(ratios) / sample.size
        return scale, (1 - ratio / scale) / theta - ratio
    return scale, bend / scale - scale + theta * bend


@compiled
def _find_peak(sample: _Sample, low: float, rise: float, high: float, fall: float) -> float:
    """The reach at which the slope, `rise` at `low` and `fall` at `high`, is 0 (Illinois rule)."""
    reach, moved = high, 0
    for _ in range(60):
        previous, reach = reach, low + (high - low) * rise / (rise - fall)
        if abs(reach - previous) < 1e-12:
            break
        slope = _profile(sample, reach)[1]
        if slope > 0:
            low, rise, fall, moved = reach, slope, fall / 2 if moved > 0 else fall, 1
        else:
            high, fall, rise, moved = reach, slope, rise / 2 if moved < 0 else rise, -1
    return reach


@compiled
def _fit_both(sample: _Sample) -> tuple[float, float]:
    """Scan the profile for peaks, and keep the highest."""
    # The best fit at shape −1 is the uniform up to the largest excess. Its log-likelihood is 0.
    best_shape, best_scale, best = -1.0, 1.0, 0.0
    low = -2 * math.log(sample.size) - 3
    rise = _profile(sample, low)[1]
    while low < _MOST_REACH:
        high = low + _GRID_STEP
        fall = _profile(sample, high)[1]
        if rise > 0 >= fall:
            reach = _find_peak(sample, low, rise, high, fall)
            scale = _profile(sample, reach)[0]
            shape = scale * math.expm1(reach)
            height = -math.log(scale) - shape - 1
            if height > best and shape > -1 and (shape < _MOST_RIVAL_SHAPE or best == 0):
                best_shape, best_scale, best = shape, scale, height
        if fall <= 0 and high > 0:
            theta = math.expm1(high)
            if theta * sample.least > math.log1p(theta * sample.mean):
                break  # From here on the profile only falls.
        low, rise = high, fall
    return best_shape, best_scale


@compiled
def _fit_scale(sample: _Sample, shape: float) -> float:
    """Solve (1 + shape)·mean(x/(scale + shape·x)) = 1.

    The left side's reciprocal is concave, so Newton's steps on it rise steadily to the root.
    """
    if not -1 < shape < math.inf:
        return 1.0 if shape == -1 else math.nan
    scale = sample.least if shape >= 0 else (1 + shape) / sample.size - shape
    for _ in range(1000):
        ratios, slopes = spread(0.0), spread(0.0)
        for row in range(len(sample.block)):
            x = load(sample.block, row)
            inverse = 1.0 / (scale + shape * x)
            ratios = ratios + x * inverse
            slopes = slopes + x * inverse * inverse
        ratio = total(ratios)
        step = ((1 + shape) * ratio / sample.size - 1) * ratio / total(slopes)
        if not step > 1e-14 * scale:
            break
        scale += step
    return scale


@kernel_beyond(10_000)
def _fit_rows(
    excesses: FloatArray, fit_shape: bool, block: FloatArray, shapes: FloatArray, scales: FloatArray
) -> None:
    for row in range(len(excesses)):
        sample = _gather(excesses[row], block)
        if not math.isfinite(sample.mean):
            continue
        if fit_shape:
            shapes[row], scale = _fit_both(sample)
        else:
            scale = _fit_scale(sample, shapes[row])
        scales[row] = scale * sample.largest
