"""The location-scale Student t, by maximum likelihood.

The parameters are the location, ln(scale) and 1/ν, on data standardised by a rough median and
spread: below ν = 2 the mean and the standard deviation say nothing about either.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.numerics import lanes
from varbt.numerics.callees import compiled
from varbt.numerics.compiler import kernel_beyond
from varbt.numerics.inputs import read_only, row_lengths
from varbt.numerics.lanes import WIDTH, load, spread, total
from varbt.numerics.optimiser import CONVERGED, Search, climber, new_search
from varbt.numerics.quadratic import Programme, new_programme
from varbt.numerics.special import log_gamma_ratio

_LOCATION, _LOG_SCALE, _TAIL = range(3)
_LEAST_NU, _MOST_NU = 0.1, 200.0
_LEAST_SCALE = 1e-6  # Of the rough spread. Only a spike on tied values gets this narrow.
_PILOT_SIZE = 31


@dataclass(frozen=True)
class TFit:
    """A row with no spread has its value as the location, scale 0 and the least ν, 0.1."""

    location: FloatArray
    scale: FloatArray
    nu: FloatArray
    converged: BoolArray


class _Sample(NamedTuple):
    values: FloatArray
    present: FloatArray  # 1 for a value, 0 for the padding of the last row.
    size: int


def fit_student_t(samples: FloatArray, lengths: IntArray | None = None) -> TFit:
    """Fit each row, with ν from 0.1 to 200.

    Many tied values make the likelihood unbounded. Such a fit ends unconverged, with a low ν.
    """
    samples = read_only(samples, 2)
    count, n = samples.shape
    values, present = lanes.new_blocks(2, lanes.rows_for(n))
    sample = _Sample(values, present, n)
    lengths = row_lengths(samples.shape, lengths, 1)
    lower = np.array([-np.inf, math.log(_LEAST_SCALE), 1 / _MOST_NU])
    upper = np.array([np.inf, 100.0, 1 / _LEAST_NU])
    programme = new_programme(lower, upper, np.zeros(3), cap=1.0)
    fits, converged = np.full((3, count), np.nan), np.zeros(count, bool)
    if n:
        pilot = np.empty(min(n, _PILOT_SIZE))
        _fit_rows(samples, lengths, sample, pilot, programme, new_search(3), fits, converged)
    return TFit(fits[0], fits[1], fits[2], converged)


@compiled
def _log_likelihood(sample: _Sample, point: FloatArray, gradient: FloatArray) -> float:
    location, nu = point[_LOCATION], 1 / point[_TAIL]
    shrink = math.exp(-point[_LOG_SCALE]) / math.sqrt(nu)
    logs, pulls, shares = lanes.no_logs(), spread(0.0), spread(0.0)
    for row in range(len(sample.values)):
        z = (load(sample.values, row) - location) * shrink * load(sample.present, row)
        logs = lanes.add_log(logs, 1.0 + z * z)
        pull = z / (1.0 + z * z)
        pulls = pulls + pull
        shares = shares + pull * z
    n, log_sum = sample.size, lanes.total_log(logs)
    constant, constant_slope, _ = log_gamma_ratio(nu)
    gradient[_LOCATION] = (nu + 1) * shrink * total(pulls)
    gradient[_LOG_SCALE] = (nu + 1) * total(shares) - n
    by_nu = n * constant_slope + (gradient[_LOG_SCALE] / nu - log_sum) / 2
    gradient[_TAIL] = -nu * nu * by_nu
    height = n * (constant + math.log(shrink)) - (nu + 1) / 2 * log_sum
    return height if math.isfinite(by_nu) else math.nan


@compiled
def _information(sample: _Sample, point: FloatArray, matrix: FloatArray) -> None:
    """The expected information (Lange, Little and Taylor, 1989)."""
    n, nu = sample.size, 1 / point[_TAIL]
    in_nu = -log_gamma_ratio(nu)[2] - (nu + 5) / (2 * nu * (nu + 1) * (nu + 3))
    for i in range(3):
        matrix[_LOCATION, i] = matrix[i, _LOCATION] = 0.0
    matrix[_LOCATION, _LOCATION] = n * (nu + 1) / (nu + 3) * math.exp(-2 * point[_LOG_SCALE])
    matrix[_LOG_SCALE, _LOG_SCALE] = n * 2 * nu / (nu + 3)
    matrix[_LOG_SCALE, _TAIL] = matrix[_TAIL, _LOG_SCALE] = n * 2 * nu * nu / ((nu + 1) * (nu + 3))
    matrix[_TAIL, _TAIL] = n * nu * nu * nu * nu * in_nu


_climb = climber(_log_likelihood, _information)


@compiled
def _rough_centre_and_spread(values: FloatArray, pilot: FloatArray) -> tuple[float, float]:
    """From the quartiles of a few evenly spaced values; if they tie, the mean deviation."""
    size = len(pilot)
    for taken in range(size):
        value, place = values[taken * len(values) // size], taken
        while place > 0 and pilot[place - 1] > value:
            pilot[place] = pilot[place - 1]
            place -= 1
        pilot[place] = value
    centre = pilot[size // 2]
    deviation = 0.0
    for index in range(len(values)):
        deviation += abs(values[index] - centre)
    deviation /= len(values)
    quartiles = (pilot[3 * size // 4] - pilot[size // 4]) / 1.5
    if not deviation < math.inf:
        return math.nan, math.nan
    return centre, quartiles if quartiles > 1e-10 * abs(centre) else deviation


@kernel_beyond(50_000)
def _fit_rows(
    samples: FloatArray,
    lengths: IntArray,
    longest: _Sample,
    pilot: FloatArray,
    programme: Programme,
    search: Search,
    fits: FloatArray,
    converged: BoolArray,
) -> None:
    point = search.point
    for row in range(len(samples)):
        n = lengths[row]
        centre, unit = _rough_centre_and_spread(samples[row, :n], pilot[:n])
        if not unit > 1e-10 * abs(centre):
            if math.isfinite(unit):
                fits[0, row], fits[1, row], fits[2, row] = centre, 0.0, _LEAST_NU
            continue
        rows = lanes.rows_for(n)
        sample = _Sample(longest.values[:rows], longest.present[:rows], n)
        for index in range(rows * WIDTH):
            value = (samples[row, index] - centre) / unit if index < n else 0.0
            sample.values[index // WIDTH, index % WIDTH] = value
            sample.present[index // WIDTH, index % WIDTH] = 1.0 if index < n else 0.0
        point[_LOCATION], point[_LOG_SCALE], point[_TAIL] = 0.0, 0.0, 0.25
        _, ending = _climb(sample, programme, search, point, -math.inf)
        fits[0, row] = centre + unit * point[_LOCATION]
        fits[1, row] = unit * math.exp(point[_LOG_SCALE])
        fits[2, row] = 1 / point[_TAIL]
        spike = point[_LOG_SCALE] <= programme.lower[_LOG_SCALE] or fits[2, row] <= _LEAST_NU
        converged[row] = ending == CONVERGED and not spike
