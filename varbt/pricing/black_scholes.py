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
    years = np.maximum(years, 0.0)
    share, cash, spread = np.broadcast_arrays(
        np.maximum(spot, 0.0) * np.exp(-years * dividend),
        np.exp(-years * rate) * strike,
        np.sqrt(years) * volatility,
    )
    least = np.maximum(sign * (share - cash), 0.0)
    prices = numerics.black_each(sign, share, cash, spread)
    return np.where((spread <= 0) | (share == 0), least, np.maximum(prices, least))
