"""Powers, and the exponential and logarithm of lanes to a few units in the last place.

They are made of + − * / alone, so their bits are the same on every processor.
"""

import math

from varbt.numerics.callees import inlined
from varbt.numerics.lanes import Lanes, exponent, if_negative, mantissa, root, two_to

# ln 2 in two parts. The first has so few bits that its product with an exponent is exact.
_LN2_HIGH, _LN2_LOW = 0.693359375, -2.1219444005469058e-4
_ROUNDER = 1.5 * 2.0**52  # Adding it leaves no room for a fraction.
_MOST_POWER = 708.0
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
_ATANH_SERIES = tuple(2 / n for n in range(19, 0, -2))


@inlined
def power(base: float, times: int) -> float:
    """By squaring. Python's ** and numba's differ in the last bit."""
    result = 1.0
    while times:
        if times & 1:
            result *= base
        base, times = base * base, times >> 1
    return result


@inlined
def polynomial(x: Lanes, coefficients: tuple[float, ...]) -> Lanes:
    """An even number of coefficients, the highest first. Odd and even powers run side by side."""
    square = x * x
    odd = coefficients[0] * square + coefficients[2]
    even = coefficients[1] * square + coefficients[3]
    for index in range(4, len(coefficients), 2):
        odd, even = odd * square + coefficients[index], even * square + coefficients[index + 1]
    return odd * x + even


@inlined
def exp(x: Lanes) -> Lanes:
    """eˣ; 0 or infinity beyond ±708."""
    twos = (x * (1 / math.log(2.0)) + _ROUNDER) - _ROUNDER
    value = polynomial(x - twos * _LN2_HIGH - twos * _LN2_LOW, _EXP_SERIES) * two_to(twos)
    return if_negative(_MOST_POWER - abs(x), if_negative(x, 0.0, math.inf), value)


@inlined
def log(x: Lanes) -> Lanes:
    """ln x, as 2·atanh((m − 1)/(m + 1)) of a mantissa near 1. It stops at −709 for 0."""
    m, twos = mantissa(x), exponent(x)
    high = math.sqrt(2.0) - m
    m, twos = if_negative(high, 0.5 * m, m), if_negative(high, twos + 1.0, twos)
    s = (m - 1.0) / (m + 1.0)
    undefined = 0.0 * root(x)  # NaN unless x is finite and not negative.
    return twos * _LN2_HIGH + (s * polynomial(s * s, _ATANH_SERIES) + twos * _LN2_LOW + undefined)
