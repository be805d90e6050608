"""The interval between order statistics, at ranks that allow for volatility clustering."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.method_options import option
from varbt.core.size_limits import MAX_DRAWS
from varbt.core.vocabulary import Measure, Target
from varbt.core.windows import Windows
from varbt.distributions import Empirical, Note, rank_at
from varbt.distributions.empirical import beyond_the_sample
from varbt.intervals import Bounds, Simulated, register
from varbt.intervals.clustered_windows import Clustering, most_persistence, simulated_losses
from varbt.intervals.market_model import market_model
from varbt.intervals.rank_choice import open_ends

_WINDOWS_PER_MODEL = 100
_SHORTEST = 100
_FAINT = 0.02
"""With a mean response below this, volatility barely moves, and its persistence means little."""


@register("clustered")
@dataclass(frozen=True)
class Clustered(Simulated):
    """Two of the sorted losses, far enough apart for clustered volatility: the long-run VaR."""

    allows_dependence: ClassVar[bool] = True
    target: ClassVar[Target] = Target.LONG_RUN
    sums_periods: ClassVar[bool] = True

    models: int = option(
        24, "Refitted models, each simulated for 100 windows", at_least=1, at_most=10_000
    )

    def at_levels(
        self, window: Windows, levels: Sequence[float], confidence: float, measure: Measure
    ) -> list[Bounds]:
        window.require(_SHORTEST)
        if window.length > (longest := MAX_DRAWS // _WINDOWS_PER_MODEL):
            raise MethodError.of("interval.window-too-long", longest=longest)
        fitted = market_model(window, "gjr", ar=1, innovations="t")
        sample, periods = window, 1
        if window.overlapping:
            sample, periods = window.overlapping(), window.horizon
        if window.zero_mean:
            sample = sample.centred

        found: list[list[FloatArray]] = [[] for _ in levels]
        for losses in simulated_losses(fitted, self.models, _WINDOWS_PER_MODEL, window.seed):
            if periods > 1:
                losses = sliding_window_view(losses, periods, axis=1).sum(axis=2)
            if window.zero_mean:
                losses -= losses.mean(axis=1, keepdims=True)
            for places, level in zip(found, levels, strict=True):
                places.append(_places(losses, level))

        model = Clustering.of(fitted.fit, fitted.filtered.residuals)
        persistence, moves = model.persistence, (model.after_gain + model.after_loss) / 2 > _FAINT
        lasting = Note(
            Diagnostic("interval.no-long-run-level"),
            moves & (persistence > most_persistence(window.length)),
        )
        notes = (*fitted.notes, lasting)
        return [
            _between(sample, np.concatenate(places), level, confidence, persistence, notes)
            for places, level in zip(found, levels, strict=True)
        ]


def _places(losses: FloatArray, level: float) -> FloatArray:
    """Where the long-run VaR falls among each window's sorted losses.

    From 1 to n it is a rank with a fraction. Past that, n + x is x times further from the middle
    of the losses than the largest one is.
    """
    count, n = losses.shape
    rank = rank_at(losses.size, level) - 1
    var = np.partition(losses, rank, axis=None)[rank]
    below = np.count_nonzero(losses < var, axis=1)
    # Between two neighbours, every place is about as likely.
    places = below + (np.arange(count) + 0.5) / count
    short = losses[below == n]
    middle, largest = np.median(short, axis=1), short.max(axis=1)
    places[below == n] = n + (var - largest) / np.maximum(largest - middle, 1e-9 * abs(var))
    return places


def _between(
    sample: Windows,
    places: FloatArray,
    level: float,
    confidence: float,
    persistence: FloatArray,
    notes: tuple[Note, ...],
) -> Bounds:
    """The sample's losses at the places that the long-run VaR falls between."""
    n, miss = sample.length, 1 - confidence
    # Shocks drawn from a window that never reaches the VaR say nothing of how far off it is.
    closed = level**n <= miss / 2
    low, high = np.quantile(places, [miss / 2 if closed else miss, 1 - miss / 2])
    ordered = sample.largest(n)[0]
    lower, upper = np.interp([low, high], np.arange(1, n + 1), ordered)
    upper += max(high - n, 0) * (ordered[-1] - np.median(ordered))
    past = Diagnostic("interval.upper-end-from-model")
    return Bounds(
        lower if low >= 1 else None,
        upper if closed else None,
        estimate=Empirical(sample).var(level)[0],
        parameters={
            "lower_rank": min(low, n) if low >= 1 else None,
            "upper_rank": high if closed and high <= n else None,
            "persistence": persistence,
        },
        notes=(
            *notes,
            beyond_the_sample(n, level),
            *open_ends(n, low < 1, not closed),
            Note(past, closed and high > n),
        ),
    )
