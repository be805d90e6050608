"""How far a forecast is off on simulated histories, whose true figure for tomorrow is known."""

from collections.abc import Callable

import numpy as np

from varbt import numerics
from varbt.core.arrays import FloatArray, IntArray
from varbt.core.windows import Windows
from varbt.distributions import Distribution, Empirical
from varbt.estimators import Estimator
from varbt.estimators.garch_volatility import GarchVolatility, run_filter

Figures = Callable[[Distribution], FloatArray]
"""A forecast's VaR or ES, of shape (levels, windows)."""


def plausible_truths(
    estimator: Estimator,
    forecast: Distribution,
    market: GarchVolatility,
    window: Windows,
    days: IntArray,
    figures: Figures,
) -> FloatArray:
    """The real `forecast`, corrected by its error on each history that `market` gives.

    A volatility with fixed weights comes out the same in every refit, yet it is not the true one.
    So it is set against a fitted model, whose shocks are its residuals on each row of `days`.
    A history without a usable forecast gives NaN.
    """
    shocks = market.residuals.centred
    returns = numerics.generate_garch(
        market.returns[0], market.model, market.fit, -shocks.losses[0][days]
    )
    histories = Windows(-returns, window.horizon, window.seed, zero_mean=window.zero_mean)
    known = run_filter(histories, market.model, market.fit)
    truth, found = known.forecast(Empirical(shocks), histories), estimator.fit(histories)
    errors = (figures(truth) - figures(found)) / _spread(found)
    usable = ~known.failed & np.isfinite(errors).all(axis=0)
    return figures(forecast) + _spread(forecast) * np.where(usable, errors, np.nan)


def _spread(forecast: Distribution) -> FloatArray:
    """A unit for errors. The VaR itself would not do, since it can be near 0."""
    return forecast.var(0.99) - forecast.var(0.5)
