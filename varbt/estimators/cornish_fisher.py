"""The four-moment Cornish–Fisher expansion."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.windows import Windows
from varbt.distributions import Distribution, Empirical, Note, Scaled
from varbt.distributions.base import once_per_level
from varbt.distributions.parametric import NORMAL_REACH, normal_density
from varbt.estimators import register


@register("cornish-fisher")
@dataclass(frozen=True)
class CornishFisher:
    """The normal quantile, corrected for the window's skewness and kurtosis."""

    def fit(self, windows: Windows) -> Scaled:
        windows.require(4)
        centred = windows.losses - windows.mean[:, None]
        squares = centred * centred
        variance = np.where(windows.flat, np.inf, squares.mean(axis=1))
        skew = (squares * centred).mean(axis=1) / variance**1.5
        kurtosis = np.where(windows.flat, 0, (squares * squares).mean(axis=1) / variance**2 - 3)
        coefficients = [
            -skew / 6,
            1 - kurtosis / 8 + 5 * skew**2 / 36,
            skew / 6,
            kurtosis / 24 - skew**2 / 18,
        ]
        cubic = _CubicOfNormal(np.array(coefficients))
        text = Diagnostic("method.expansion-rearranged")
        parameters = {
            "mean": -windows.mean,
            "sigma": windows.sigma,
            "skewness": -skew,
            "excess_kurtosis": kurtosis,
        }
        broken = ~cubic.rises & (cubic.var(0.99) * windows.sigma > _wild(windows))
        notes = (
            Note(text, ~cubic.rises),
            Note(Diagnostic("method.expansion-broken"), broken, warning=True),
        )
        return Scaled(cubic, windows.mean, windows.sigma, parameters=parameters, notes=notes)


def _wild(windows: Windows) -> FloatArray:
    """Three times the historical 99% VaR, both counted from the mean."""
    return 3 * (Empirical(windows).var(0.99) - windows.mean)


def _cubic(z: FloatArray | float, *c: FloatArray) -> FloatArray:
    return c[0] + z * (c[1] + z * (c[2] + z * c[3]))


@dataclass(frozen=True, eq=False)
class _CubicOfNormal(Distribution):
    """The law of a cubic in a standard normal z.

    Its quantile is the expansion itself where the cubic rises throughout, and the expansion's
    increasing rearrangement (Chernozhukov, Fernández-Val and Galichon, 2010) where it does not.
    """

    coefficients: FloatArray
    """Of shape (4, windows), from the constant up."""

    @cached_property
    def _edges(self) -> FloatArray:
        """Four values of z for each window, between which the cubic is monotone."""
        _, c1, c2, c3 = self.coefficients
        with np.errstate(divide="ignore", invalid="ignore"):
            root = -(c2 + np.copysign(np.sqrt(c2 * c2 - 3 * c1 * c3), c2))
            turns = np.nan_to_num([root / (3 * c3), c1 / root], nan=NORMAL_REACH)
        ends = np.full_like(c1, NORMAL_REACH)
        return np.sort([-ends, *np.clip(turns, -NORMAL_REACH, NORMAL_REACH), ends], axis=0)

    @cached_property
    def rises(self) -> BoolArray:
        """Whether the expansion is a quantile function as it stands."""
        return np.diff(_cubic(self._edges, *self.coefficients), axis=0).min(axis=0) >= 0

    @once_per_level
    def var(self, level: float) -> FloatArray:
        from scipy.optimize.elementwise import find_root

        def surplus(loss: FloatArray, rows: IntArray) -> FloatArray:
            return self._beyond(loss, rows)[0] - (1 - level)

        var = _cubic(scipy.special.ndtri(level), *self.coefficients)
        rows = np.flatnonzero(~self.rises)
        if len(rows):
            values = _cubic(self._edges, *self.coefficients)[:, rows]
            bracket = values.min(axis=0), values.max(axis=0)
            var[rows] = find_root(surplus, bracket, args=(rows,), tolerances={"xatol": 1e-11}).x
        return var

    def es(self, level: float) -> FloatArray:
        var = self.var(level)
        chance, total = self._beyond(var, np.arange(len(var)))
        return var + (total - var * chance) / (1 - level)

    def sf(self, loss: FloatArray) -> FloatArray:
        return np.minimum(self._beyond(loss, np.arange(len(loss)))[0], 1)

    def _beyond(self, loss: FloatArray, rows: IntArray) -> tuple[FloatArray, FloatArray]:
        """The chance that the cubic exceeds `loss`, and its integral over that event."""
        c = self.coefficients[:, rows]
        left, right = self._edges[:-1, rows], self._edges[1:, rows]
        rising = _cubic(right, *c) >= _cubic(left, *c)
        # Bisection finds where each monotone piece crosses the loss, or else the right end of it.
        low, step = left, right - left
        for _ in range(52):
            step = step / 2
            low = np.where((_cubic(low + step, *c) > loss) == rising, low, low + step)
        reached = (_cubic(right, *c) > loss) == rising
        crossing = np.where(reached, low, right)
        lower, upper = np.where(rising, crossing, left), np.where(rising, right, crossing)
        moments = _upper_moments(lower) - _upper_moments(upper)
        return moments[0].sum(axis=0), (c[:, None] * moments).sum(axis=0).sum(axis=0)


def _upper_moments(z: FloatArray) -> FloatArray:
    """The integrals of 1, x, x² and x³ times the normal density, from z up."""
    chance, density = scipy.special.ndtr(-z), normal_density(z)
    return np.array([chance, density, chance + z * density, (z * z + 2) * density])
