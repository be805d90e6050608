"""The GARCH fit that conditional methods share, and what is done when it cannot be trusted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from varbt import numerics
from varbt.arrays import BoolArray, FloatArray, IntArray
from varbt.distributions import Distribution, Either, Empirical, Note, Scaled
from varbt.distributions.base import Shocks
from varbt.errors import MethodError
from varbt.estimators.ewma import RISKMETRICS_DECAY, Ewma
from varbt.limits import MAX_DRAWS
from varbt.windows import Windows

Engine = Literal["fast", "arch"]

PATHS = 20_000
"""Paths simulated for a horizon of more than one period."""

ABSURD = 10
"""A forecast beyond this many times the window's largest absolute return is a failed fit."""


@dataclass(frozen=True, eq=False)
class Volatility:
    """A volatility model run over a batch of windows of `returns`."""

    returns: FloatArray
    model: numerics.GarchModel
    fit: numerics.GarchFit
    filtered: numerics.Filtered
    failed: BoolArray
    """Windows with no usable fit. Their other entries mean nothing."""
    notes: tuple[Note, ...] = ()

    @cached_property
    def residuals(self) -> Windows:
        """The standardised residuals, as losses."""
        return Windows(np.where(self.failed[:, None], 0, -self.filtered.residuals))

    def forecast(self, shocks: Shocks, windows: Windows) -> Distribution:
        """The loss over the horizon, if standardised losses are drawn from `shocks`."""
        mean = np.where(self.failed, 0, self.filtered.mean)
        sigma = np.where(self.failed, 1, self.filtered.sigma)
        forecast: Distribution = Scaled(shocks, -mean, sigma)
        if windows.horizon > 1:
            forecast = self._simulate(shocks, windows.horizon, windows.seed)
        parameters = {**self._parameters(), **shocks.parameters}
        notes = tuple(note.only(~self.failed) for note in self.notes)
        if not self.failed.any():
            return replace(forecast, parameters=parameters, notes=notes + forecast.notes)

        ewma = Ewma().fit(windows)
        instead = {"mean": 0.0, "sigma": ewma.sigma, "converged": False}
        parameters = {
            name: np.where(self.failed, instead.get(name, np.nan), value)
            for name, value in parameters.items()
        }
        scaled = ", scaled by the square root of the horizon" if windows.horizon > 1 else ""
        text = f"the window has no variance or no usable fit, so ewma stands in{scaled}"
        return Either(
            forecast,
            self.failed,
            Scaled(ewma, 0.0, np.sqrt(windows.horizon)),
            parameters=parameters,
            notes=(*notes, Note(text, self.failed, fallback=True)),
        )

    def _simulate(self, shocks: Shocks, horizon: int, seed: int) -> Empirical:
        """Each day deals out the same evenly spaced quantiles of the shocks, in a new order."""
        if horizon * PATHS > MAX_DRAWS:
            raise MethodError(
                f"{PATHS:,} paths of {horizon} periods pass the limit of {MAX_DRAWS:,} draws. "
                f"Use a horizon of at most {MAX_DRAWS // PATHS}."
            )
        table = -shocks.quantiles((np.arange(PATHS) + 0.5) / PATHS)
        table = np.broadcast_to(table, (len(self.returns), PATHS))
        total = numerics.simulate_garch(
            self.returns, self.model, self.fit, table, _deals(horizon, seed)
        )
        losses = Windows(np.where(self.failed[:, None], 0, -total))
        return Empirical(losses, notes=(Note(f"from {PATHS:,} simulated paths"),))

    def _parameters(self) -> dict[str, FloatArray | BoolArray]:
        fit, model = self.fit, self.model
        found = {"mean": self.filtered.mean, "sigma": self.filtered.sigma, "constant": fit.constant}
        found |= {f"ar{lag + 1}": fit.lags[:, lag] for lag in range(model.ar)}
        found |= {"omega": fit.omega, "alpha": fit.alpha}
        if model.vol != "garch":
            found["gamma"] = fit.gamma
        found |= {"beta": fit.beta, "nu": fit.nu}
        if model.innovations == "skew-t":
            found["skew"] = fit.skew
        return {**found, "loglik": fit.loglik, "converged": fit.converged}


def fit_volatility(windows: Windows, model: numerics.GarchModel, engine: Engine) -> Volatility:
    """Fit `model`, or take the fit that another method of this run has made."""
    windows.require(20 + 3 * model.ar)
    return windows.shared((model, engine), lambda: _fit_or_hold(windows, model, engine))


def ewma_volatility(windows: Windows) -> Volatility:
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


def run_filter(windows: Windows, model: numerics.GarchModel, fit: numerics.GarchFit) -> Volatility:
    """Run given parameters over the windows, and mark those whose forecast makes no sense."""
    returns = -windows.losses
    filtered = numerics.filter_garch(returns, model, fit)
    limit = ABSURD * windows.extreme
    sane = (np.abs(filtered.mean) <= limit) & (filtered.sigma > 0) & (filtered.sigma <= limit)
    return Volatility(returns, model, fit, filtered, ~(fit.converged & sane) | windows.flat)


def select(fit: numerics.GarchFit, rows: IntArray) -> numerics.GarchFit:
    """The parameters of these rows."""
    return replace(fit, **{each.name: getattr(fit, each.name)[rows] for each in fields(fit)})


def _fit_or_hold(windows: Windows, model: numerics.GarchModel, engine: Engine) -> Volatility:
    if windows.refits is None:
        return _fit(windows, model, engine)
    last, rows = fit_volatility(windows.refits.windows, model, engine), windows.refits.index
    held = run_filter(windows, model, replace(select(last.fit, rows), converged=~last.failed[rows]))
    notes = tuple(replace(note, where=np.asarray(note.where)[rows]) for note in last.notes)
    return replace(held, notes=notes)


def _fit(windows: Windows, model: numerics.GarchModel, engine: Engine) -> Volatility:
    stale = windows.stale & (model.innovations != "normal")
    text = "over 20% of the returns are zero, so the innovations are normal"
    notes = [Note(text, stale, fallback=True)]

    def fit_rows(fitter: Callable[..., numerics.GarchFit], rows: IntArray) -> numerics.GarchFit:
        groups = [
            (rows[~stale[rows]], model),
            (rows[stale[rows]], replace(model, innovations="normal")),
        ]
        return _merge(
            [(some, fitter(-windows.losses[some], each)) for some, each in groups if len(some)]
        )

    on_arch = engine == "arch" or model.vol == "egarch"
    rows = np.arange(windows.count)
    fit = fit_rows(numerics.fit_garch_with_arch if engine == "arch" else numerics.fit_garch, rows)
    found = run_filter(windows, model, fit)
    retry = found.failed & ~windows.flat
    if retry.any() and not on_arch:
        again = fit_rows(numerics.fit_garch_with_arch, rows[retry])
        kept = select(fit, rows[~retry])
        found = run_filter(windows, model, _merge([(rows[~retry], kept), (rows[retry], again)]))
        notes.append(Note("the fast fit failed, and arch's was used", retry))
    return replace(found, notes=tuple(notes))


def _merge(parts: list[tuple[IntArray, numerics.GarchFit]]) -> numerics.GarchFit:
    """Fits of separate rows, as one fit in the order of the rows."""
    first = parts[0][1]
    joined = {
        each.name: np.concatenate([getattr(fit, each.name) for _, fit in parts])
        for each in fields(first)
    }
    return select(replace(first, **joined), np.argsort(np.concatenate([rows for rows, _ in parts])))


@lru_cache(maxsize=2)
def _deals(horizon: int, seed: int) -> IntArray:
    rng = np.random.default_rng(seed)
    return np.array([rng.permutation(PATHS) for _ in range(horizon)], dtype=np.int64)
