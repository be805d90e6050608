"""Intervals of the historical VaR and ES, from resamples of the window."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import ClassVar

import numpy as np

from varbt.core import heavy_libraries
from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.method_options import option
from varbt.core.size_limits import MAX_DRAWS
from varbt.core.windows import Windows
from varbt.distributions import Empirical, Note, rank_at
from varbt.distributions.empirical import beyond_the_sample
from varbt.estimators.resampling import Resamples, exact_rank_quantile, simulated_ranks
from varbt.intervals import Bounds, register
from varbt.intervals.resamples import batches, percentiles, resamples_option
from varbt.intervals.studentised import studentised

_ES_RESAMPLES = 2000
"""What `resamples=exact` draws for the ES, whose limit has no formula."""


def _capped(window: Windows, level: float, upper: float) -> tuple[Note, ...]:
    text = Diagnostic("interval.upper-end-is-maximum")
    return beyond_the_sample(window.length, level), Note(text, upper >= window.largest(1)[0, 0])


@register("bootstrap")
@dataclass(frozen=True)
class Bootstrap:
    """The percentile interval of the historical VaR over resamples of the window."""

    resamples: Resamples = option(
        "exact", "Resamples to draw; exact is their limit", at_least=2, at_most=MAX_DRAWS
    )

    def bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        n = window.length
        rank = rank_at(n, level)
        if self.resamples == "exact":
            chances = (1 - confidence) / 2, (1 + confidence) / 2
            lower, upper = (int(exact_rank_quantile(n, rank, chance)) for chance in chances)
        else:
            ranks = next(islice(simulated_ranks(n, self.resamples, window.seed), n - rank, None))
            lower, upper = map(int, percentiles(ranks, confidence))
        ordered = window.largest(n)[0]
        return Bounds(
            ordered[lower - 1],
            ordered[upper - 1],
            parameters={"lower_rank": lower, "upper_rank": upper},
            notes=_capped(window, level, ordered[upper - 1]),
        )

    def es_bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        count = _ES_RESAMPLES if self.resamples == "exact" else self.resamples
        rng, n = np.random.default_rng(window.seed), window.length
        resamples = (rng.choice(window.losses[0], (each, n)) for each in batches(count, n))
        found = studentised(window, resamples, level, confidence)
        return replace(found, parameters={"resamples": count, **found.parameters})


@register("block-bootstrap")
@dataclass(frozen=True)
class BlockBootstrap:
    """The bootstrap in blocks of days, which keep brief spells together but not lasting ones."""

    allows_brief_dependence: ClassVar[bool] = True

    resamples: int = resamples_option(2000)

    def bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        block, unknown = _block_length(window, level)
        resampled = [Empirical(Windows(each)).var(level) for each in self._draw(window, block)]
        lower, upper = percentiles(np.concatenate(resampled), confidence)
        notes = (*_capped(window, level, upper), unknown)
        return Bounds(lower, upper, parameters={"block_length": block}, notes=notes)

    def es_bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        block, unknown = _block_length(window, level)
        found = studentised(window, self._draw(window, block), level, confidence)
        parameters = {"block_length": block, **found.parameters}
        return replace(found, parameters=parameters, notes=(*found.notes, unknown))

    def _draw(self, window: Windows, block: float) -> Iterator[FloatArray]:
        rng = np.random.default_rng(window.seed)
        draws = heavy_libraries.arch("bootstrap").StationaryBootstrap(
            block, window.losses[0], seed=rng
        )
        for count in batches(self.resamples, window.length):
            yield np.array([losses for (losses,), _ in draws.bootstrap(count)])


def _block_length(window: Windows, level: float) -> tuple[float, Note]:
    window.require(30)
    # What matters is how the days beyond the VaR cluster. The returns themselves are
    # nearly uncorrelated, and would give blocks of one day.
    beyond = (window.losses[0] > Empirical(window).var(level)).astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        found = float(
            heavy_libraries.arch("bootstrap").optimal_block_length(beyond)["stationary"].iloc[0]
        )
    unknown = Note(Diagnostic("interval.no-block-length"), math.isnan(found))
    return found if found > 1 else 1.0, unknown
