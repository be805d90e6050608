"""Windows that cluster as the real one may, given the error in its fitted persistence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from varbt import numerics
from varbt.core.arrays import FloatArray
from varbt.core.errors import MethodError
from varbt.core.progress import tracked
from varbt.estimators.garch_volatility import GarchVolatility

_RUN = 10
"""Windows cut from one simulated path, after a first one that only forgets the start."""


@dataclass(frozen=True)
class Clustering:
    """A GJR variance, stated for shocks of unit variance, with one entry for each model."""

    after_gain: FloatArray
    after_loss: FloatArray
    persistence: FloatArray

    @classmethod
    def of(cls, fit: numerics.GarchFit, residuals: FloatArray) -> Clustering:
        """The residuals' own moments count: under a t fit their variance can be far from 1."""
        squares = residuals**2
        variance, falls = squares.mean(axis=1), (squares * (residuals < 0)).mean(axis=1)
        persistence = fit.beta + fit.alpha * variance + fit.gamma * falls
        return cls(fit.alpha * variance, (fit.alpha + fit.gamma) * variance, persistence)

    def within(self, most_persistence: float) -> Clustering:
        """The nearest models whose variance is positive and has a long run."""
        gain, loss = np.maximum(self.after_gain, 0), np.maximum(self.after_loss, 0)
        return Clustering(gain, loss, np.clip(self.persistence, 0, most_persistence))

    def mirrored(self, refits: Clustering) -> Clustering:
        """The models that lie as far from this one as the refits do, on the other side.

        A fit tends to find too little persistence, and its refits less again. So the refits
        themselves would double the error that is to be allowed for.
        """
        return Clustering(
            2 * self.after_gain - refits.after_gain,
            2 * self.after_loss - refits.after_loss,
            2 * self.persistence - refits.persistence,
        )


def most_persistence(length: int) -> float:
    """The limit on persistence: a window cannot show a memory of much of its own length."""
    return 1 - 5 / max(length, 1000)


def simulated_losses(
    fitted: GarchVolatility, models: int, windows: int, seed: int
) -> Iterator[FloatArray]:
    """For each of up to `models` plausible models, about `windows` windows of its losses."""
    rng, length = np.random.default_rng(seed), fitted.returns.shape[1]
    limit = most_persistence(length)
    found = Clustering.of(fitted.fit, fitted.filtered.residuals).within(limit)

    histories = _returns(fitted, found, 0, (models, length), rng)
    refit = numerics.fit_garch(histories, fitted.model)
    residuals = numerics.filter_garch(histories, fitted.model, refit).residuals
    plausible = found.mirrored(Clustering.of(refit, residuals)).within(limit)

    usable = np.flatnonzero(np.isfinite(plausible.persistence))
    if 2 * len(usable) < models:
        raise MethodError.of(
            "interval.long-run-refits-failed", failures=models - len(usable), refits=models
        )

    shape = -(-windows // _RUN), (1 + _RUN) * length
    for row in tracked(usable.tolist(), len(usable), "Simulating"):
        yield -_returns(fitted, plausible, row, shape, rng)[:, length:].reshape(-1, length)


def _returns(
    fitted: GarchVolatility,
    models: Clustering,
    row: int,
    shape: tuple[int, int],
    rng: np.random.Generator,
) -> FloatArray:
    """Paths of one model with the window's variance, driven by the window's own shocks."""
    real, residuals = fitted.returns[0], fitted.filtered.residuals[0]
    shocks = (residuals - residuals.mean()) / residuals.std()
    gain, loss = models.after_gain[[row]], models.after_loss[[row]]
    persistence = models.persistence[[row]]
    news = gain + (loss - gain) * np.mean(shocks**2 * (shocks < 0))
    room = np.minimum(persistence / np.maximum(news, 1e-12), 1)
    fit = replace(
        fitted.fit,
        omega=(1 - persistence) * real.var(),
        alpha=room * gain,
        gamma=room * (loss - gain),
        beta=np.maximum(persistence - news, 0),
    )
    drawn = rng.choice(shocks, (shape[0], shape[1] - fitted.model.ar))
    return numerics.generate_garch(np.resize(real, shape[1]), fitted.model, fit, drawn)
