"""Peaks over a threshold: a generalised Pareto tail, with its shape from a fit or from records."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from varbt import numerics
from varbt.core.arrays import FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.method_options import option
from varbt.core.windows import ROUNDING, Windows
from varbt.distributions import Empirical, Note, ParetoTail
from varbt.distributions.empirical import count_beyond
from varbt.estimators import register

Fit = Literal["ml", "pwm", "moments"]

DEFAULT_QUANTILE = 0.9
MIN_EXCESSES = 10
_MOST_RESIDUAL_SHAPE = 0.49
"""Standardised residuals have a variance, which a tail has only with a shape below ½."""


@dataclass(frozen=True, eq=False)
class Peaks:
    """The losses of each window that lie strictly over its threshold."""

    sample: Windows
    threshold: FloatArray
    excesses: FloatArray
    """Rising along each row, after as many zeros as pad it to the common width."""

    @property
    def count(self) -> IntArray:
        return np.count_nonzero(self.excesses, axis=1)

    def require_enough(self) -> "Peaks":
        """These peaks, unless a window has too few to fit."""
        few = np.flatnonzero(self.count < MIN_EXCESSES)
        if len(few):
            first = int(few[0])
            n = self.sample.length_of(first)
            raise MethodError(
                Diagnostic(
                    "method.too-few-excesses",
                    min_excesses=MIN_EXCESSES,
                    count=self.count[first],
                    length=n,
                    threshold=self.threshold[first],
                ),
                first,
            )
        return self

    def fitted(self, fit: Fit = "ml") -> ParetoTail:
        """The tail whose shape and scale are found by `fit`."""
        if fit == "ml":
            key = ("gpd", self.threshold.tobytes())
            found = self.sample.shared(key, lambda: numerics.fit_gpd(self.excesses))
            return self.tail(found.shape, found.scale)
        mean = self.excesses.sum(axis=1) / self.count
        ratio = self._pwm_ratio(mean) if fit == "pwm" else self._moment_ratio(mean)
        # Both fits match the mean, which is scale / (1 − shape). Equal excesses send the ratio
        # 1 − shape to infinity, where the GPD is a point mass at the mean.
        return self.tail(1 - ratio, mean * ratio)

    def fitted_with_variance(self) -> ParetoTail:
        """The likeliest tail that has a variance: the one for standardised residuals."""
        free, most = self.fitted(), _MOST_RESIDUAL_SHAPE
        if not (held := free.shape > most).any():
            return free
        shape, scale = np.minimum(free.shape, most), free.scale.copy()
        scale[held] = numerics.fit_gpd(self.excesses[held], shape[held]).scale
        note = Note(Diagnostic("method.shape-held", most=most), held)
        return replace(self.tail(shape, scale), notes=(note,))

    def tail(self, shape: FloatArray, scale: FloatArray) -> ParetoTail:
        """The tail with this shape and scale."""
        parameters = {
            "threshold": self.threshold,
            "exceedances": self.count,
            "shape": shape,
            "scale": scale,
        }
        return ParetoTail(
            self.sample, self.threshold, self.count, shape, scale, parameters=parameters
        )

    def _pwm_ratio(self, mean: FloatArray) -> FloatArray:
        """Hosking and Wallis's (1987) unbiased probability-weighted moments."""
        larger = np.arange(self.excesses.shape[1])[::-1]
        weighted = (self.excesses * larger).sum(axis=1) / (self.count * (self.count - 1))
        return 2 * weighted / np.maximum(mean - 2 * weighted, ROUNDING * mean)

    def _moment_ratio(self, mean: FloatArray) -> FloatArray:
        squares = np.where(self.excesses > 0, (self.excesses / mean[:, None] - 1) ** 2, 0)
        return (1 + 1 / np.maximum(squares.sum(axis=1) / (self.count - 1), ROUNDING)) / 2


def peaks_over(sample: Windows, quantile: float, threshold: float | None = None) -> Peaks:
    """The peaks over a fixed threshold if one is given, else over the historical quantile."""
    if threshold is None:
        over, k = Empirical(sample).var(quantile), count_beyond(sample, quantile) + 1
    else:
        over, k = np.full(sample.count, threshold), sample.n
    top = sample.largest(k.max())
    excesses = top - over[:, None]
    # Equal returns often differ in their last digits, and an excess of 10⁻¹⁷ wrecks a fit.
    # The largest loss is no yardstick for that: in a very heavy tail it dwarfs real excesses.
    decile = top.shape[1] - 1 - np.count_nonzero(excesses > 0, axis=1) // 10
    typical = top[np.arange(len(top)), decile]
    noise = ROUNDING * np.maximum(np.abs(over), np.abs(typical))
    return Peaks(sample, over, np.where(excesses > noise[:, None], excesses, 0))


def quantile_option() -> float:
    """The option that sets the threshold as a quantile."""
    return option(DEFAULT_QUANTILE, "The quantile that serves as threshold", between=(0, 1))


@dataclass(frozen=True)
class OverThreshold:
    """The options that set a threshold."""

    quantile: float = quantile_option()
    threshold: float | None = option(None, "A fixed threshold, in units of loss")

    def __post_init__(self) -> None:
        # By identity, since a quantile that is typed may equal the default.
        if self.threshold is not None and self.quantile is not DEFAULT_QUANTILE:
            raise ValueError("give quantile= or threshold=, not both.")

    def peaks(self, windows: Windows) -> Peaks:
        return peaks_over(windows, self.quantile, self.threshold).require_enough()


@register("pot")
@dataclass(frozen=True)
class PeaksOverThreshold(OverThreshold):
    """A generalised Pareto tail, fitted to the losses over a threshold."""

    fitted_by: Fit = option(
        "ml", "Maximum likelihood, probability-weighted moments or moments", name="fit"
    )

    @property
    def unequal_lengths(self) -> bool:
        """The moments are sums along the rows of excesses, whose width is the longest window's."""
        return self.fitted_by == "ml"

    def fit(self, windows: Windows) -> ParetoTail:
        return self.peaks(windows).fitted(self.fitted_by)


@register("k-record")
@dataclass(frozen=True)
class KRecord(OverThreshold):
    """A generalised Pareto tail whose shape is estimated from k-th record values."""

    unequal_lengths: ClassVar[bool] = True

    k_min: int = option(5, "The lowest k to average over", at_least=1)
    k_max: int | None = option(None, "The highest k; a tenth of the window if unset", at_least=1)
    shape: float | None = option(None, "A fixed shape, in place of the records'", above=0)
    fallback: bool = option(True, "Use pot where the records give no positive shape")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.k_max is not None and self.k_max < self.k_min:
            raise ValueError(f"k_max ({self.k_max}) is below k_min ({self.k_min}).")

    def fit(self, windows: Windows) -> ParetoTail:
        peaks = self.peaks(windows)
        record_shape = windows.by_length(self._record_shape, windows.losses)
        shape = record_shape if self.shape is None else np.full(windows.count, self.shape)
        refused = ~(shape > 0)
        if refused.any() and not self.fallback:
            first = int(np.argmax(refused))
            k_max = self._highest_k(windows.length_of(first))
            cause = (
                Diagnostic("phrase.too-few-records", k_min=self.k_min, k_max=k_max)
                if np.isnan(shape[first])
                else Diagnostic("phrase.shape-not-positive", shape=shape[first])
            )
            raise MethodError(Diagnostic("method.no-record-shape", reason=cause), first)

        pot = peaks.fitted()
        scale = numerics.fit_gpd(peaks.excesses, np.where(refused, 1.0, shape)).scale
        tail = peaks.tail(np.where(refused, pot.shape, shape), np.where(refused, pot.scale, scale))
        notes = (
            Note(Diagnostic("method.too-few-records"), np.isnan(shape), fallback=True),
            Note(Diagnostic("method.shape-not-positive"), shape <= 0, fallback=True),
        )
        parameters = {**tail.parameters, "record_shape": record_shape, "fallback": refused}
        return replace(tail, parameters=parameters, notes=notes)

    def _highest_k(self, n: int) -> int:
        return min(self.k_max or n // 10, n)

    def _record_shape(self, losses: FloatArray) -> FloatArray:
        n = losses.shape[1]
        return numerics.record_shape(losses, min(self.k_min, n), self._highest_k(n))
