"""A normal or a t distribution, fitted to the whole window."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from varbt import numerics
from varbt.core.arrays import BoolArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.method_options import option
from varbt.core.windows import Windows
from varbt.distributions import Distribution, Either, Normal, Note, Scaled, SkewT, StudentT
from varbt.estimators import register

NU_FLOOR = 3.0
"""Matching the variance shrinks the VaR to nothing as ν falls to 2."""

_NU_CAP = 200.0


@register("normal")
@dataclass(frozen=True)
class VarianceCovariance:
    """A normal distribution with the window's mean and variance."""

    multi_period: ClassVar[bool] = True
    matches_variance: ClassVar[bool] = True
    unequal_lengths: ClassVar[bool] = True

    def fit(self, windows: Windows) -> Scaled:
        sample = _linear(windows)
        return _over_horizon(Normal(), sample.mean, sample.sigma, windows)


@register("student-t")
@dataclass(frozen=True)
class FittedT:
    """Student's t, with its degrees of freedom fitted by maximum likelihood."""

    multi_period: ClassVar[bool] = True
    zeroes_mean: ClassVar[bool] = True
    unequal_lengths: ClassVar[bool] = True

    scale: Literal["variance", "ml"] = option(
        "variance", "Match the sample's mean and variance, or fit location and scale too"
    )
    nu: float | None = option(None, "Fixed degrees of freedom; fitted if unset", above=2)

    def __post_init__(self) -> None:
        if self.scale == "ml" and self.nu is not None:
            raise ValueError("scale=ml fits nu itself. Give nu= or scale=ml, not both.")

    @property
    def matches_variance(self) -> bool:
        return self.scale == "variance"

    def fit(self, windows: Windows) -> Distribution:
        if self.scale == "variance":
            return self._match_variance(windows)
        fit = _fit_t(windows)
        fitted = _over_horizon(StudentT(fit.nu), fit.location, fit.scale, windows)
        parameters = {**fitted.parameters, "nu": fit.nu, "fitted_nu": fit.nu}
        fitted = replace(fitted, parameters=parameters)
        return _unless_unfit(fitted, fit.converged, windows)

    def _match_variance(self, windows: Windows) -> Scaled:
        if self.nu is None:
            return _matched_t(_linear(windows), _mean_nu(windows), windows)
        nu = np.full(windows.count, self.nu)
        return _unit_t(_linear(windows), nu, np.full_like(nu, np.nan), windows)


@register("skew-t")
@dataclass(frozen=True)
class FittedSkewT:
    """Hansen's skewed t, fitted by maximum likelihood."""

    zeroes_mean: ClassVar[bool] = True

    def fit(self, windows: Windows) -> Distribution:
        windows.require(20)
        fit = numerics.fit_skew_t(windows.losses)
        fitted = _over_horizon(SkewT(fit.nu, fit.skew), fit.mean, fit.sigma, windows)
        # The fit is of losses, and parameters describe returns.
        parameters = {**fitted.parameters, "nu": fit.nu, "skew": -fit.skew}
        return _unless_unfit(replace(fitted, parameters=parameters), fit.converged, windows)


def _linear(windows: Windows) -> Windows:
    """The series whose mean and variance are w′m and w′Σw; for a single series, itself."""
    return windows.members.combined if windows.members else windows


def _over_horizon(
    standard: Distribution, mean: FloatArray, sigma: FloatArray, windows: Windows
) -> Scaled:
    mean, horizon = np.zeros_like(mean) if windows.zero_mean else mean, windows.horizon
    parameters = {"mean": -mean, "sigma": sigma}
    return Scaled(standard, mean * horizon, sigma * np.sqrt(horizon), parameters=parameters)


def _fit_t(windows: Windows) -> "numerics.TFit":
    windows.require(4)
    return windows.shared(
        "student-t", lambda: numerics.fit_student_t(windows.losses, windows.lengths)
    )


def _fitted_nu(windows: Windows) -> FloatArray:
    """ν by maximum likelihood. A window with no variance has no tails, and gets the cap."""
    return np.where(windows.flat, _NU_CAP, _fit_t(windows).nu)


def _mean_nu(windows: Windows) -> FloatArray:
    members = windows.members
    if members is None:
        return _fitted_nu(windows)

    def over_members() -> FloatArray:
        if members.subsets is not None:
            every, holds = members.subsets
            return np.vecdot(holds, _fitted_nu(every)) / holds.sum(axis=1)
        held = np.flatnonzero(members.weights)
        each = [_fitted_nu(Windows(members.losses[:, member])) for member in held]
        return np.stack(each, axis=1).mean(axis=1)

    return windows.shared("members' nu", over_members)


def _unit_t(sample: Windows, nu: FloatArray, fitted_nu: FloatArray, windows: Windows) -> Scaled:
    matched = _over_horizon(SkewT(nu, np.zeros_like(nu)), sample.mean, sample.sigma, windows)
    return replace(matched, parameters={**matched.parameters, "nu": nu, "fitted_nu": fitted_nu})


def _matched_t(sample: Windows, fitted_nu: FloatArray, windows: Windows) -> Scaled:
    matched = _unit_t(sample, np.fmax(fitted_nu, NU_FLOOR), fitted_nu, windows)
    note = Note(Diagnostic("method.nu-raised"), ~(fitted_nu >= NU_FLOOR))
    return replace(matched, notes=(note,))


def _unless_unfit(fitted: Scaled, converged: BoolArray, windows: Windows) -> Distribution:
    """`fitted`, but a t that matches the variance where the likelihood cannot be trusted."""
    unfit = windows.stale | ~converged
    if not unfit.any():
        return fitted
    matched = _matched_t(windows, _fitted_nu(windows), windows)
    parameters = {
        name: np.where(unfit, matched.parameters.get(name, 0.0), value)
        for name, value in fitted.parameters.items()
    }
    instead = Diagnostic("phrase.symmetric-t")
    notes = (
        Note(Diagnostic("method.zero-returns", instead=instead), windows.stale, fallback=True),
        Note(
            Diagnostic("method.fit-failed", instead=instead), unfit & ~windows.stale, fallback=True
        ),
    )
    return Either(fitted, unfit, matched, parameters=parameters, notes=notes)
