"""American calls and puts: the European price, and a premium for early exercise."""

import math

import numpy as np
from numpy.typing import ArrayLike

from varbt.core.arrays import FloatArray
from varbt.pricing.american_boundary import Puts, Scheme
from varbt.pricing.american_premium import one_boundary, two_boundaries
from varbt.pricing.black_scholes import european

_QUICK = Scheme(nodes=5, iterations=(2, 3, 4, 4), points=12)
_FINE = Scheme(nodes=8, iterations=(3, 3, 4, 6, 6, 8, 8, 8), points=32)
# The quick scheme serves below the first difficulty, and the fine one above the second.
_EASY, _HARD = 0.12, 0.16
_LEAST_VOLATILITY = 1e-6
_NEGLIGIBLE = 1e-13  # Of the strike.
_MOST_PUTS, _MOST_PRICES = 1024, 100_000  # At once.


def american(
    sign: float,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike,
    volatility: ArrayLike,
) -> FloatArray:
    """The price, with the arguments of `european`.

    Along axes that only the spot or the strike has, one exercise boundary serves every price.
    """
    spot, strike = np.maximum(spot, 0.0), np.asarray(strike, float)
    held = european(sign, spot, strike, years, rate, dividend, volatility)
    # A call is a put that gives up the cash for the share (McDonald and Schroder, 1998).
    given, received = (strike, spot) if sign > 0 else (spot, strike)
    rates = (dividend, rate) if sign > 0 else (rate, dividend)
    terms = np.broadcast_arrays(years, *rates, np.maximum(volatility, _LEAST_VOLATILITY))

    # The shared axes become the rows of a table, and the others its columns.
    own = (1,) * (held.ndim - terms[0].ndim) + terms[0].shape
    axes = sorted(range(held.ndim), key=lambda axis: own[axis] != 1)
    ratios = np.maximum(given / np.maximum(received, 1e-100), 1e-100)
    spots = np.broadcast_to(ratios, held.shape).transpose(axes)
    table = spots.reshape(held.size // max(math.prod(own), 1), math.prod(own))
    premiums = _premiums(table, Puts(*(each.astype(float).ravel() for each in terms)))
    premiums = premiums.reshape(spots.shape).transpose([axes.index(i) for i in range(held.ndim)])
    return np.maximum(held + received * np.maximum(premiums, 0.0), received - given)


def _premiums(spots: FloatArray, puts: Puts) -> FloatArray:
    """For puts with a strike of 1, and spots of shape (scenarios, puts)."""
    years, rate, dividend, volatility = puts
    years = np.maximum(years, 0.0)
    # The most that exercise can earn, since it is r − qS a year at a spot between 0 and 1.
    is_early = np.maximum(rate, rate - dividend) * years > _NEGLIGIBLE
    has_two = is_early & (rate < 0)
    has_one = is_early & ~has_two
    # Between the schemes their prices are blended, so that there is neither a jump nor a kink.
    variance = volatility**2 * years
    difficulty = np.hypot(rate, dividend) * years * (1 + 2 * variance) + 0.08 * variance
    near_two = 1 + 10 * rate / np.minimum(dividend, -1e-100)
    along = np.clip(np.maximum((difficulty - _EASY) / (_HARD - _EASY), near_two), 0.0, 1.0)
    fine = along**2 * (3 - 2 * along)

    premiums = np.zeros(spots.shape)
    width = min(max(_MOST_PRICES // max(len(spots), 1), 1), _MOST_PUTS)
    for premium, scheme, weights in (
        (one_boundary, _QUICK, has_one * (1 - fine)),
        (one_boundary, _FINE, has_one * fine),
        (two_boundaries, _FINE, has_two),
    ):
        chosen = np.flatnonzero(weights > 0)
        for first in range(0, len(chosen), width):
            some = chosen[first : first + width]
            premiums[:, some] += weights[some] * premium(spots[:, some], puts.take(some), scheme)
    return premiums
