"""The bootstrap-t interval of an ES.

An ES is the mean of a few skewed losses. A window that lacks a large one has both a low ES and
resamples that vary little, so their percentiles stop short of the truth. Dividing each resample's
error by its own standard error allows for that.
"""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.windows import ROUNDING, Windows
from varbt.distributions import Distribution, Empirical, Note, rank_at
from varbt.intervals import Bounds
from varbt.intervals.resamples import percentiles


def studentised(
    window: Windows,
    resamples: Iterable[FloatArray],
    level: float,
    confidence: float,
    model: Callable[[Windows], Distribution] = Empirical,
) -> Bounds:
    """The interval around `model`'s ES, from batches of resamples drawn from that model."""
    fitted = model(window)
    es, error = fitted.es(level)[0], standard_error(window, level)[0]
    if not error > ROUNDING * abs(es):
        raise MethodError.of("interval.no-loss-beyond-var", length=window.length)
    if math.isinf(es):
        raise MethodError.of("interval.infinite-es")

    def ratios() -> Iterator[FloatArray]:
        for batch in map(Windows, resamples):
            yield (model(batch).es(level) - es) / standard_error(batch, level)

    found = np.concatenate(list(ratios()))
    low, high = percentiles(np.where(np.isnan(found), 0, found), confidence)
    lower, upper = es - high * error, es - low * error
    return Bounds(
        None if math.isinf(lower) else lower,
        None if math.isinf(upper) else upper,
        estimate=es,
        parameters={**fitted.parameters, "standard_error": error},
        notes=(
            Note(
                Diagnostic("interval.few-beyond-var"),
                math.isinf(upper - lower),
            ),
        ),
    )


def standard_error(sample: Windows, level: float) -> FloatArray:
    """Of the historical ES, which is the VaR plus the mean of max(loss − VaR, 0)/q."""
    n = sample.length
    tail = sample.largest(n - rank_at(n, level) + 1)
    excesses = tail - tail[:, :1]
    variance = (excesses**2).sum(axis=1) / n - (excesses.sum(axis=1) / n) ** 2
    return np.sqrt(variance / n) / (1 - level)
