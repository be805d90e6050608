"""European calls and puts, by Black, Scholes and Merton."""

import numpy as np
from numpy.typing import ArrayLike

from varbt import numerics
from varbt.core.arrays import FloatArray


def european(
    sign: float,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike,
    volatility: ArrayLike,
) -> FloatArray:
    """The price, or the payoff once no time is left. `sign` is 1 for a call and −1 for a put.

    Rates and volatilities are continuous fractions a year, and the arguments broadcast.
    """
    years, rate, dividend = np.maximum(years, 0.0), np.asarray(rate), np.asarray(dividend)
    share, cash, spread = np.broadcast_arrays(
        np.maximum(spot, 0.0) * np.exp(-years * dividend),
        np.asarray(strike) * np.exp(-years * rate),
        np.asarray(volatility) * np.sqrt(years),
    )
    least = np.maximum(sign * (share - cash), 0.0)
    prices = numerics.black_each(sign, share, cash, spread)
    return np.where((spread <= 0) | (share == 0), least, np.maximum(prices, least))
