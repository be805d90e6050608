"""Pekasiewicz's bootstrap, whose resamples draw their tail from a fitted GPD."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.method_options import option
from varbt.core.windows import Windows
from varbt.distributions import Note, ParetoTail, rank_at
from varbt.distributions.pareto import pareto_excess
from varbt.estimators.peaks_over_threshold import Fit, Peaks, peaks_over, quantile_option
from varbt.intervals import Bounds, register
from varbt.intervals.resamples import batches, percentiles, resamples_option
from varbt.intervals.studentised import studentised


@register("semiparametric")
@dataclass(frozen=True)
class Semiparametric:
    """The percentile interval over resamples whose tail is drawn from a Pareto fit."""

    resamples: int = resamples_option(2000)
    quantile: float = quantile_option()
    fit: Literal["pwm", "moments", "ml", "auto"] = option(
        "pwm", "How the tail is fitted; auto takes moments if the tail is light enough"
    )

    def bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        tail, _ = self._tail(window)

        # A resample is n − k losses from the body and k from the tail, so its VaR is an order
        # statistic of one of the two. The j-th of m uniforms is Beta(j, m − j + 1): one draw each.
        n, k, rank = window.length, int(tail.exceedances[0]), rank_at(window.length, level)
        rng, body = np.random.default_rng(window.seed), n - k
        if rank > body:
            chance = rng.beta(n - rank + 1, rank - body, self.resamples)
            resampled = tail.threshold + pareto_excess(tail.shape, tail.scale, chance)
        else:
            uniform = rng.beta(rank, body - rank + 1, self.resamples)
            resampled = window.largest(n)[0, np.minimum(body * uniform, body - 1).astype(int)]

        return Bounds(
            *percentiles(resampled, confidence),
            estimate=tail.var(level)[0],
            parameters=tail.parameters,
            notes=(
                Note(Diagnostic("interval.capped-at-threshold"), rank <= body),
                *tail.notes,
            ),
        )

    def es_bounds(self, window: Windows, level: float, confidence: float) -> Bounds:
        tail, fit = self._tail(window)
        rng, n, k = np.random.default_rng(window.seed), window.length, int(tail.exceedances[0])

        def draw(count: int) -> FloatArray:
            # Each resample has its own number of tail losses, since the ES feels that too.
            ranks = rng.integers(n, size=(count, n))
            losses, beyond = window.largest(n)[0][ranks], ranks >= n - k
            chance = 1 - rng.random(np.count_nonzero(beyond))
            losses[beyond] = tail.threshold + pareto_excess(tail.shape, tail.scale, chance)
            return losses

        found = studentised(
            window,
            map(draw, batches(self.resamples, n)),
            level,
            confidence,
            lambda sample: peaks_over(sample, self.quantile).fitted(fit),
        )
        parameters = {**tail.parameters, **found.parameters}
        return replace(found, parameters=parameters, notes=(*found.notes, *tail.notes))

    def _tail(self, window: Windows) -> tuple[ParetoTail, Fit]:
        peaks = peaks_over(window, self.quantile).require_enough()
        moment_shape = _moment_shape(peaks)
        fit: Fit = ("moments" if moment_shape < 0.5 else "pwm") if self.fit == "auto" else self.fit
        tail = peaks.fitted(fit)
        undefined = Note(
            Diagnostic("interval.pwm-fallback"),
            self.fit == "auto" and bool(np.isnan(moment_shape)),
        )
        parameters = {**tail.parameters, "moment_shape": moment_shape, "fit": fit}
        return replace(tail, parameters=parameters, notes=(undefined,)), fit


def _moment_shape(peaks: Peaks) -> float:
    """Dekkers, Einmahl and de Haan's (1989) estimate; NaN unless the threshold is positive."""
    threshold, excesses = peaks.threshold[0], peaks.excesses[0]
    if threshold <= 0:
        return np.nan
    logs = np.log1p(excesses[excesses > 0] / threshold)
    with np.errstate(divide="ignore"):
        return float(logs.mean() + 1 - 0.5 * np.mean(logs**2) / logs.var())
