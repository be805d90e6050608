"""The volatility at which an option has a given price."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from varbt.core.arrays import FloatArray, IntArray
from varbt.pricing.american import american
from varbt.pricing.black_scholes import european

LOWEST, HIGHEST = 0.001, 10.0
_GRID = np.array([LOWEST, 0.02, 0.06, 0.12, 0.18, 0.25, 0.35, 0.5, 0.7, 1, 1.5, 2.5, 5, HIGHEST])
_TOLERANCE = 1e-10  # Of the volatility.
_ROUNDING = 1e-14  # Of a price.
_MOST_STEPS = 80


def implied_volatility(
    sign: float,
    price: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike,
    is_american: bool,
) -> tuple[FloatArray, FloatArray]:
    """The volatility, and the price that it gives. The arguments are as in `european`.

    A price that no volatility from `LOWEST` to `HIGHEST` gives takes the nearer of those two. One
    that many give, such as the payoff of an option that is best exercised, takes `LOWEST`.
    """
    formula = american if is_american else european
    arguments = np.broadcast_arrays(price, spot, strike, years, rate, dividend)
    quotes, *terms = (each.astype(float).ravel() for each in arguments)

    def excess(volatility: FloatArray, which: IntArray) -> FloatArray:
        spot, strike, years, rate, dividend = (each[which] for each in terms)
        return formula(sign, spot, strike, years, rate, dividend, volatility) - quotes[which]

    on_grid = excess(_GRID[:, None], np.arange(len(quotes)))
    is_low = on_grid[0] >= -_ROUNDING * np.abs(quotes)
    is_low |= on_grid[0] == on_grid[-1]  # No time is left.
    found = np.where(is_low, LOWEST, HIGHEST)
    missed = np.where(is_low, on_grid[0], on_grid[-1])
    found[np.isnan(missed)] = np.nan
    inside = np.flatnonzero(~is_low & (on_grid[-1] > 0))
    ends = (on_grid[:, inside] > 0).argmax(axis=0) - np.array([[0], [1]])
    found[inside], missed[inside] = _root(excess, inside, _GRID[ends], on_grid[ends, inside])
    return found.reshape(arguments[0].shape), (quotes + missed).reshape(arguments[0].shape)


def _root(
    function: Callable[[FloatArray, IntArray], FloatArray],
    which: IntArray,
    ends: FloatArray,
    values: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Each bracket's root and the value there, by Chandrupatla's (1997) method.

    `a` is the newest point, `b` the bracket's other end, and `c` the point last dropped.
    """
    roots, left, active = np.empty(len(which)), np.empty(len(which)), np.arange(len(which))
    (a, b), (fa, fb) = ends, values
    step = np.clip(fa / (fa - fb), 0.1, 0.9)
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        x = a + step * (b - a)
        fx = function(x, which[active])
        is_same_side = (fx > 0) == (fa > 0)
        b, fb, c, fc = np.where(is_same_side, (b, fb, a, fa), (a, fa, b, fb))
        a, fa = x, fx
        roots[active], left[active] = np.where(np.abs(fa) < np.abs(fb), (a, fa), (b, fb))
        with np.errstate(all="ignore"):  # Equal values fail the test for interpolation.
            place, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
            step = fa / (fb - fa) * fc / (fb - fc)
            step += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            step = np.where((rise**2 < place) & ((1 - rise) ** 2 < 1 - place), step, 0.5)
        goes_on = (np.minimum(step, 1 - step) * np.abs(b - a) > _TOLERANCE * a) & (fa != 0)
        active, a, b, fa, fb, step = (each[goes_on] for each in (active, a, b, fa, fb, step))
    return roots, left
