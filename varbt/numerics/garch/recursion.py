"""One day of a model with given parameters, for fits, filters and simulations alike."""

import math
from typing import NamedTuple

from varbt.core.arrays import FloatArray
from varbt.numerics.callees import inlined
from varbt.numerics.garch.model import ALPHA, BETA, CONSTANT, GAMMA, LAGS, OMEGA
from varbt.numerics.lanes import Lanes

MEAN_ABSOLUTE_NORMAL = math.sqrt(2 / math.pi)


class Volatility(NamedTuple):
    exponential: bool
    omega: float
    alpha: float
    gamma: float
    beta: float


@inlined
def volatility_of(parameters: FloatArray, exponential: bool) -> Volatility:
    omega, alpha, gamma = parameters[OMEGA], parameters[ALPHA], parameters[GAMMA]
    return Volatility(exponential, omega, alpha, gamma, parameters[BETA])


@inlined
def first_log_variance(vol: Volatility, presample: float) -> float:
    return vol.omega + vol.beta * math.log(presample)


@inlined
def next_log_variance(vol: Volatility, level: Lanes, shock: Lanes, size: Lanes) -> Lanes:
    """EGARCH's step, for numbers or lanes. `size` is the shock's absolute value."""
    calm = vol.omega - vol.alpha * MEAN_ABSOLUTE_NORMAL + vol.beta * level
    return calm + vol.gamma * shock + vol.alpha * size


@inlined
def first_garch_variance(omega: float, response: float, beta: float, presample: float) -> float:
    """`response` is the mean of those to a rise and to a fall."""
    return omega + (response + beta) * presample


@inlined
def next_garch_variance(
    omega: float, response: Lanes, beta: float, variance: Lanes, news: Lanes
) -> Lanes:
    """The step of GARCH and GJR, for numbers or lanes. `response` is that to news of this sign."""
    return omega + response * news * news + beta * variance


@inlined
def first_variance(vol: Volatility, presample: float) -> float:
    if vol.exponential:
        return math.exp(first_log_variance(vol, presample))
    return first_garch_variance(vol.omega, vol.alpha + vol.gamma / 2, vol.beta, presample)


@inlined
def next_variance(vol: Volatility, variance: float, residual: float) -> float:
    if vol.exponential:
        shock = residual / math.sqrt(variance)
        return math.exp(next_log_variance(vol, math.log(variance), shock, abs(shock)))
    # arch's fits can miss α + γ ≥ 0 by a rounding error.
    response = max(vol.alpha + vol.gamma * (residual < 0), 0.0)
    return next_garch_variance(vol.omega, response, vol.beta, variance, residual)


@inlined
def conditional_mean(parameters: FloatArray, returns: FloatArray, day: int) -> float:
    """The mean of `returns[day]`, given the days before it."""
    mean = parameters[CONSTANT]
    for lag in range(len(parameters) - LAGS):
        mean += parameters[LAGS + lag] * returns[day - 1 - lag]
    return mean


@inlined
def finite_or_nan(value: float) -> float:
    return value if abs(value) < math.inf else math.nan
