"""A GARCH model with given parameters, run over windows."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from varbt import numerics
from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.windows import Windows
from varbt.estimators.ewma import RISKMETRICS_DECAY, Ewma
from varbt.estimators.volatility import ABSURD, RANGE_FOLLOWS_MOVE, Volatility

_COLLAPSED = 0.2


@dataclass(frozen=True, eq=False)
class GarchVolatility(Volatility):
    """A GARCH model run over a batch of windows of `returns`."""

    returns: FloatArray
    model: numerics.GarchModel
    fit: numerics.GarchFit
    filtered: numerics.Filtered
    news: FloatArray | None = None
    """The signed ranges that drive the variance. NaN for a window whose residuals do."""

    @property
    def mean(self) -> FloatArray:
        return self.filtered.mean

    @property
    def sigma(self) -> FloatArray:
        return self.filtered.sigma

    @property
    def past_sigmas(self) -> FloatArray:
        return np.sqrt(self.filtered.variances)

    @property
    def standardised(self) -> FloatArray:
        return self.filtered.residuals

    @property
    def shape(self) -> tuple[FloatArray, FloatArray]:
        return self.fit.nu, self.fit.skew

    def redrawn(self, real: Windows, days: IntArray) -> tuple[GarchVolatility, FloatArray]:
        """Fit anew to histories made of one window's residuals, taken on each row of `days`.

        `real` repeats that window for each row. Returns the new fits run over it, and their
        standardised residuals on their own histories.
        """
        model, shocks = self.model, self.standardised[0]
        drawn = (shocks - shocks.mean())[days]
        pushes = news = real_news = None
        if self.news is not None and not np.isnan(self.news[0, 0]):
            # A day's range is drawn with its return.
            pushes = (self.news[0, model.ar :] / np.sqrt(self.filtered.variances[0]))[days]
            real_news = np.broadcast_to(self.news, real.rows.shape)
        histories, variances = numerics.generate_garch_with_variances(
            self.returns[0], model, self.fit, drawn, pushes
        )
        if pushes is not None:
            news = np.pad(pushes * np.sqrt(variances), ((0, 0), (model.ar, 0)))
        fit = numerics.fit_garch(histories, model, news)
        own = numerics.filter_garch(histories, model, fit, news).residuals
        found = run_filter(real, model, fit, real_news)
        found = replace(found, failed=found.failed | ~np.isfinite(own).all(axis=1))
        return found, np.where(found.failed[:, None], drawn, own)

    def _totals(self, shocks: FloatArray, order: IntArray) -> FloatArray:
        fit = self.fit
        if self.news is not None:
            # The part of a squared range that is as expected, σ², adds to the persistence.
            share = np.where(np.isnan(self.news[:, 0]), 1, RANGE_FOLLOWS_MOVE)
            beta = fit.beta + (1 - share) * (fit.alpha + fit.gamma / 2)
            fit = replace(fit, alpha=share * fit.alpha, gamma=share * fit.gamma, beta=beta)
        return numerics.simulate_garch(self.returns, self.model, fit, shocks, order, self.sigma)

    def _parameters(self) -> dict[str, FloatArray | BoolArray]:
        fit, model = self.fit, self.model
        found = {"constant": fit.constant}
        found |= {f"ar{lag + 1}": fit.lags[:, lag] for lag in range(model.ar)}
        found |= {"omega": fit.omega, "alpha": fit.alpha}
        if model.vol != "garch":
            found["gamma"] = fit.gamma
        found |= {"beta": fit.beta, "nu": fit.nu}
        if model.innovations == "skew-t":
            found["skew"] = fit.skew
        return {**found, "loglik": fit.loglik, "converged": fit.converged}


def ewma_volatility(windows: Windows) -> GarchVolatility:
    """RiskMetrics' variance, which is a GARCH with fixed parameters."""
    model = numerics.GarchModel(0, "garch", "normal", "backcast")
    zero = np.zeros(windows.count)
    fit = numerics.GarchFit(
        constant=zero,
        lags=np.zeros((windows.count, 0)),
        omega=zero,
        alpha=zero + (1 - RISKMETRICS_DECAY),
        gamma=zero,
        beta=zero + RISKMETRICS_DECAY,
        nu=zero + np.inf,
        skew=zero,
        loglik=zero + np.nan,
        converged=zero == 0,
    )
    return run_filter(windows, model, fit)


def run_filter(
    windows: Windows,
    model: numerics.GarchModel,
    fit: numerics.GarchFit,
    news: FloatArray | None = None,
) -> GarchVolatility:
    """Run given parameters over the windows, and mark those whose forecast makes no sense."""
    returns = returns_of(windows)
    filtered = numerics.filter_garch(returns, model, fit, news, windows.lengths)
    limit = ABSURD * windows.extreme
    sane = (np.abs(filtered.mean) <= limit) & (filtered.sigma > 0) & (filtered.sigma <= limit)
    failed = ~(fit.converged & sane) | windows.flat | has_collapsed(windows, filtered.sigma)
    lengths = None if windows.lengths is None else windows.lengths - model.ar
    return GarchVolatility(returns, model, fit, filtered, news, failed=failed, lengths=lengths)


def returns_of(windows: Windows) -> FloatArray:
    """Minus the losses, worked out once."""
    return windows.shared("returns", lambda: -windows.losses)


def recent_sigma(windows: Windows) -> FloatArray:
    """`ewma`'s volatility: a yardstick that no fit can spoil."""
    return windows.shared("ewma", lambda: np.asarray(Ewma().fit(windows).sigma))


def has_collapsed(windows: Windows, sigma: FloatArray) -> BoolArray:
    """Whether σ is far below both the recent volatility and the usual size of a move.

    A few weeks of unchanged prices let a t likelihood drive the variance to nothing. Either
    yardstick alone would misfire: the first after one huge jump, the second in a real calm.
    """
    collapsed = sigma < _COLLAPSED * recent_sigma(windows)
    for row in np.flatnonzero(collapsed):
        moves = windows.losses[row][windows.losses[row] != 0]
        # About their mean, or a fund that gains much the same every day would seem collapsed.
        usual = np.median(np.abs(moves - windows.mean[row])) if len(moves) else 0
        collapsed[row] = sigma[row] < _COLLAPSED * usual
    return collapsed
