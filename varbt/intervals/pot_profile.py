"""The profile-likelihood interval of the peaks-over-threshold VaR."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.windows import Windows
from varbt.distributions import Note
from varbt.distributions.pareto import pareto_excess
from varbt.estimators.peaks_over_threshold import OverThreshold
from varbt.intervals import Bounds, register

_FARTHEST = 25.0
"""The search for an end stops at e to this power times the estimate's excess."""


@register("pot-profile")
@dataclass(frozen=True)
class PotProfile(OverThreshold):
    """The values of the pot VaR that the tail's likelihood does not reject."""

    def bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        peaks = self.peaks(window)
        tail = peaks.fitted()
        if tail.below_tail(level)[0]:
            raise MethodError.of("interval.level-below-tail")
        threshold, estimate = tail.threshold[0], tail.var(level)[0]
        # In units of the estimate's excess, so that the search is the same at any scale.
        unit, chance = estimate - threshold, (1 - level) / tail.rate[0]
        excesses = peaks.excesses[peaks.excesses > 0] / unit
        shapes = np.unique([*np.linspace(-1, 2, 61), *np.geomspace(2, 30, 20), tail.shape[0]])
        peak = _profile(excesses, chance, 1.0, shapes)
        allowed = scipy.special.chdtri(1, 1 - confidence) / 2

        def slack(log_excess: float) -> float:
            return allowed - peak + _profile(excesses, chance, np.exp(log_excess), shapes)

        lower, upper = (_end(slack, direction) for direction in (-1, 1))
        return Bounds(
            threshold + unit * (lower or 0.0),
            None if upper is None else threshold + unit * upper,
            estimate=estimate,
            parameters=tail.parameters,
            notes=(Note(Diagnostic("interval.likelihood-unbounded"), upper is None),),
        )


def _end(slack: Callable[[float], float], direction: int) -> float | None:
    inside, step = 0.0, 0.125
    while step < 2 * _FARTHEST:
        outside = direction * min(step, _FARTHEST)
        if slack(outside) < 0:
            return float(np.exp(scipy.optimize.brentq(slack, inside, outside, xtol=1e-10)))
        inside, step = outside, 2 * step
    return None


def _profile(excesses: FloatArray, chance: float, quantile: float, shapes: FloatArray) -> float:
    """The highest log-likelihood of a GPD that passes `quantile` with probability `chance`."""

    def cost(shape: float) -> float:
        scale = quantile / float(pareto_excess(shape, 1.0, chance))
        scaled = excesses / scale
        if shape * scaled.max() <= -1:
            # Outside the support. A slope, not a wall, leads the search back in.
            return 1e9 * -shape
        depth = np.log1p(shape * scaled).sum() / shape if shape else scaled.sum()
        return len(excesses) * np.log(scale) + (1 + shape) * depth

    costs = [cost(shape) for shape in shapes]
    best = int(np.argmin(costs))
    around = shapes[max(best - 1, 0)], shapes[min(best + 1, len(shapes) - 1)]
    refined = scipy.optimize.minimize_scalar(cost, bounds=around, options={"xatol": 1e-8})
    return -min(refined.fun, costs[best])
