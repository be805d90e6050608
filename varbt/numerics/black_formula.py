"""Black's (1976) formula for many options under many scenarios."""

import numpy as np
from numpy.typing import ArrayLike

from varbt.core.arrays import FloatArray, IntArray
from varbt.numerics import lanes
from varbt.numerics.callees import inlined
from varbt.numerics.compiler import kernel
from varbt.numerics.elementary import exp, log, polynomial
from varbt.numerics.inputs import read_only
from varbt.numerics.lanes import WIDTH, Lanes, if_negative, load_at, store_at

_LEAST_SPREAD = 1e-150
# (x + 5)·Φ(−x)·exp(x²/2) in powers of (x − 5)/(x + 5): its interpolant at 22 Chebyshev nodes for
# x from 0 to 45, worked out to 40 digits.
_TAIL = (
    2.1098846011093588e-09,
    7.299481461280273e-09,
    -1.0600037220505142e-08,
    -6.583130218234455e-08,
    4.422639443334882e-08,
    4.33569621808302e-07,
    -3.3824609511126204e-07,
    -2.7698664325162566e-06,
    3.981726147653263e-06,
    1.668158401466111e-05,
    -4.97630739257587e-05,
    -5.937585607749784e-05,
    0.0005448991155001391,
    -0.0007978693727267147,
    -0.0029933767764126432,
    0.020795066796986835,
    -0.06911863870593457,
    0.1650203661705477,
    -0.3135331566713155,
    0.4953056159699729,
    -0.6653825028900566,
    0.769193049750063,
)

# numpy runs the same formula to the same bits, and serves until loading a kernel would pay.
_MOST_AT_ONCE, _MOST_IN_A_BATCH = 100_000, 1_500_000
_CALL_COST = 3000  # In prices.


def black(sign: ArrayLike, forward: ArrayLike, strike: ArrayLike, spread: ArrayLike) -> FloatArray:
    """The price before discounting. `spread` is σ√T; `sign` is −1 for a put and 1 for a call.

    Options lie along the last axis, and `sign` and `strike` have no other.
    """
    forward, spread = np.broadcast_arrays(forward, spread)
    count = forward.shape[-1]
    ratios, own = np.concatenate([forward, spread], axis=-1), np.arange(count)
    prices = black_scaled(sign, 1, strike, 1, ratios.reshape(-1, 2 * count), own, count + own)
    return prices.reshape(forward.shape)


def black_each(
    sign: float, forward: FloatArray, strike: FloatArray, spread: FloatArray
) -> FloatArray:
    """`black` for arrays of any one shape, with a strike for each price. It compiles nothing."""
    with np.errstate(all="ignore"):
        return _price(sign, forward, strike, spread, np.log(forward / strike))


def black_scaled(
    sign: ArrayLike,
    forward: ArrayLike,
    strike: ArrayLike,
    spread: ArrayLike,
    ratios: FloatArray,
    of_forward: IntArray,
    of_spread: IntArray,
    calls: int = 1,
    units: FloatArray | None = None,
) -> FloatArray:
    """Prices of shape (scenarios, options), under `ratios` of shape (scenarios, factors).

    Each option's forward and spread are multiplied by the columns `of_forward` and `of_spread`.
    `calls` says how many like this one the caller is making. With `units`, the result is what
    so many of each gain over their price at ratios of 1.
    """
    terms = np.empty((6, len(of_forward)))
    terms[4], terms[5] = (1, 0) if units is None else (units, 1)
    terms[0], terms[1], terms[2], terms[3] = sign, forward, strike, spread
    places = np.arange(ratios.shape[1]).take([of_forward, of_spread])  # A kernel checks no bounds.
    count, width = len(ratios), WIDTH * lanes.rows_for(len(ratios))
    table = np.ones((ratios.shape[1], width))
    table[:, :count] = ratios.T
    prices = np.empty((len(of_forward), width))
    size = count * len(of_forward)
    if size <= _MOST_AT_ONCE and calls * (size + _CALL_COST) <= _MOST_IN_A_BATCH:
        signs, forwards, strikes, spreads, held, _ = terms[..., None]
        moved = table[:, :count][places]
        with np.errstate(all="ignore"):
            today = log(forwards / strikes)
            paid = 0.0 if units is None else _price(signs, forwards, strikes, spreads, today)
            later = _price(
                signs, forwards * moved[0], strikes, spreads * moved[1], today + log(moved[0])
            )
            prices[:, :count] = held * (later - paid)
    else:
        _price_options(terms, read_only(places, 2, np.int64), table, np.empty((1, width)), prices)
    return prices[:, :count].T


@inlined
def _scaled_tail(d: Lanes) -> Lanes:
    """Φ(−|d|)·exp(d²/2)."""
    inverse = 1.0 / (abs(d) + 5.0)
    return polynomial(1.0 - 10.0 * inverse, _TAIL) * inverse


@inlined
def _price(sign: Lanes, forward: Lanes, strike: Lanes, spread: Lanes, moneyness: Lanes) -> Lanes:
    """`moneyness` is ln(forward / strike)."""
    spread = sign * if_negative(spread - _LEAST_SPREAD, _LEAST_SPREAD, spread)
    d1 = moneyness / spread + 0.5 * spread
    d2 = d1 - spread
    weight = forward * exp(-0.5 * d1 * d1)  # It equals strike·exp(−d2²/2).
    tail1, tail2 = weight * _scaled_tail(d1), weight * _scaled_tail(d2)
    received, paid = if_negative(d1, tail1, forward - tail1), if_negative(d2, tail2, strike - tail2)
    return sign * (received - paid)


@kernel
def _price_options(
    terms: FloatArray, places: IntArray, ratios: FloatArray, logs: FloatArray, prices: FloatArray
) -> None:
    for option in range(len(prices)):
        sign, forward, strike = terms[0, option], terms[1, option], terms[2, option]
        of_forward, of_spread = places[0, option], places[1, option]
        if option == 0 or of_forward != places[0, option - 1]:
            for first in range(0, ratios.shape[1], WIDTH):
                store_at(logs, 0, first, log(load_at(ratios, of_forward, first)))
        today, paid = log(lanes.spread(forward / strike)), lanes.spread(0.0)
        if terms[5, option]:
            paid = _price(
                sign, lanes.spread(forward), strike, lanes.spread(terms[3, option]), today
            )
        for first in range(0, ratios.shape[1], WIDTH):
            forwards = forward * load_at(ratios, of_forward, first)
            spreads = terms[3, option] * load_at(ratios, of_spread, first)
            moneyness = today + load_at(logs, 0, first)
            later = _price(sign, forwards, strike, spreads, moneyness)
            store_at(prices, option, first, terms[4, option] * (later - paid))
