"""What early exercise adds to a European put with a strike of 1 (Kim, 1990).

It is the value of earning r − qS for as long as the spot is where the put is exercised. Spots have
the shape (scenarios, puts), and each put's boundary serves all of its scenarios.
"""

from collections.abc import Callable

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.pricing.american_boundary import (
    Boundary,
    Puts,
    Scheme,
    lower_boundary,
    normal,
    quadrature,
    upper_boundary,
)

_MOST_AT_ONCE = 30_000  # Values of an integrand.
_SEARCHED = np.linspace(0, 1, 33)[:, None]


def one_boundary(spots: FloatArray, puts: Puts, scheme: Scheme) -> FloatArray:
    """The premium where r ≥ 0. It is 0 where the put is exercised, and so worth its payoff."""
    years, rate, dividend, volatility = puts
    boundary = upper_boundary(puts, scheme)
    earned = _earned_below(boundary, puts, years, scheme)
    log_edge = boundary.start - boundary.depths[-1]
    edge, spread = np.exp(log_edge), volatility * np.sqrt(years)
    d = spread / 2 - (log_edge + (rate - dividend) * years) / spread
    cash = 1 - np.exp(-rate * years) * normal(d)
    share = 1 - np.exp(-dividend * years) * normal(d - spread)
    # On the boundary the premium is known: the payoff less the European price. Scaling to that
    # leaves no jump there, and takes out most of the error that the iteration has left.
    scale = (cash - edge * share) / np.maximum(earned(edge[None])[0], 1e-100)
    return np.where(spots > edge, np.clip(scale, 0.0, 2.0) * earned(spots), 0.0)


def two_boundaries(spots: FloatArray, puts: Puts, scheme: Scheme) -> FloatArray:
    """The premium where q < r < 0, and exercise pays in a band (Andersen and Lake, 2021).

    The band may close some time before expiry. Boundaries mean nothing beyond that, so they are
    solved again over little more than the years in which it was found to be open.
    """
    span = puts.years
    for _ in range(3):
        shorter = puts._replace(years=np.minimum(1.1 * span, puts.years))
        upper, lower = upper_boundary(shorter, scheme), lower_boundary(shorter, scheme)
        span = _years_open(upper, lower, shorter.years)
    below_upper, below_lower = (_earned_below(each, puts, span, scheme) for each in (upper, lower))
    return below_upper(spots) - below_lower(spots)


def _years_open(upper: Boundary, lower: Boundary, years: FloatArray) -> FloatArray:
    """When the boundaries first meet, or else `years`."""
    times = _SEARCHED**2 * years
    widths = np.minimum.accumulate(upper.log_level(times) - lower.log_level(times))
    open_parts = np.maximum(widths[:-1], 0) / np.maximum(widths[:-1] - widths[1:], 1e-100)
    return years * np.maximum(np.minimum(open_parts, 1.0).mean(axis=0), 1e-6) ** 2


def _earned_below(
    boundary: Boundary, puts: Puts, span: FloatArray, scheme: Scheme
) -> Callable[[FloatArray], FloatArray]:
    """From spots to the value of earning r − qS below the boundary, in the last `span` years."""
    years, rate, dividend, volatility = puts
    fractions, weights = quadrature(scheme.points)
    left = fractions * span
    times = years - left
    spreads = volatility * np.sqrt(times)
    centres = (boundary.log_level(left) - (rate - dividend) * times) / spreads + spreads / 2
    interest = weights * (span * rate) * np.exp(-rate * times)
    dividends = weights * (span * dividend) * np.exp(-dividend * times)

    def earned(spots: FloatArray) -> FloatArray:
        values, rows = np.empty_like(spots), max(1, _MOST_AT_ONCE // times.size)
        for first in range(0, len(spots), rows):
            some = spots[first : first + rows]
            d = centres - np.log(some)[:, None] / spreads
            value = (interest * normal(d)).sum(axis=1)
            if dividend.any():
                value -= some * (dividends * normal(d - spreads)).sum(axis=1)
            values[first : first + rows] = value
        return values

    return earned
