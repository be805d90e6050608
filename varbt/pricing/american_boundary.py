"""Where an American put with a strike of 1 is exercised (Andersen, Lake and Offengenden, 2016).

With τ years left, the put is worth its payoff on the boundary B(τ). That gives B = N / D, where

    N = e^(−rτ) Φ(d₋(τ, B(τ))) + r ∫ e^(−rt) Φ(d₋(t, B(τ) / B(τ − t))) dt,  t from 0 to τ,

and D is the same with q and d₊. It is iterated a fixed number of times, at Chebyshev nodes in √τ.
Puts lie along the last axis of every array.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray, IntArray

_SETTLED = 6.0  # The e-folds after which a boundary has reached the perpetual put's.
_OVERSHOOT = 1.2  # The iteration falls short, so every step but the last is lengthened.
_TINY = 1e-100


class Puts(NamedTuple):
    years: FloatArray
    rate: FloatArray
    dividend: FloatArray
    volatility: FloatArray

    def take(self, which: BoolArray | IntArray) -> "Puts":
        return Puts(*(each[which] for each in self))


class Scheme(NamedTuple):
    """The boundary's nodes, the quadrature's points in each iteration, and those for a price."""

    nodes: int
    iterations: tuple[int, ...]
    points: int


@dataclass(frozen=True)
class Boundary:
    """ln B = start − side · depth, with a depth at each node. Beyond `horizon` years it is flat.

    `side` is 1 if the put is held above the boundary, and −1 if below.
    """

    start: FloatArray
    side: float
    horizon: FloatArray
    depths: FloatArray

    def log_level(self, years: FloatArray) -> FloatArray:
        root = np.sqrt(np.minimum(years / self.horizon, 1.0))
        squares = np.zeros_like(root)  # A depth's square is nearer to a polynomial than it is.
        for coefficient in _to_powers(len(self.depths)) @ self.depths**2:
            squares += coefficient
            squares *= root
        return self.start - self.side * np.sqrt(np.maximum(squares, 0.0))


def normal(d: FloatArray) -> FloatArray:
    """Φ(d)."""
    import scipy

    return scipy.special.ndtr(d)


@cache
def quadrature(points: int) -> tuple[FloatArray, FloatArray]:
    """Columns of times t in (0, 1), and of weights.

    It is Gauss's rule in θ, where t = sin²θ, which takes out a square root at either end.
    """
    nodes, weights = np.polynomial.legendre.leggauss(points)
    angles = np.pi / 4 * (1 + nodes[:, None])
    weights = weights[:, None] * np.sin(2 * angles)
    return np.sin(angles) ** 2, weights / weights.sum()


def upper_boundary(puts: Puts, scheme: Scheme) -> Boundary:
    """The highest spot at which exercise pays. It needs r > 0 or q < r."""
    _, rate, dividend, volatility = puts
    horizon, power = _settling(puts)
    start = np.log(np.divide(rate, dividend, out=np.ones_like(rate), where=dividend > rate))
    # No lower than the perpetual put's, nor than where exercise stops earning r − qS.
    lowest = np.divide(rate, dividend, out=np.full_like(rate, _TINY), where=rate < 0)
    deepest = np.maximum(start - np.log(np.maximum(power / (1 + power), lowest)), _TINY)

    # The first guess joins the shapes near expiry, for q below and above r, to that limit.
    times = _roots(scheme.nodes) ** 2 * horizon
    spread = volatility * np.sqrt(times)
    carry = np.maximum(rate - dividend, 0) + np.maximum(rate, -dividend) * spread / 2
    from_strike = spread * np.sqrt(np.log(2 + (spread / (5 * carry * times)) ** 2))
    depths = np.maximum(0.64 * spread, start + from_strike + spread**2 / 4)
    guess = Boundary(start, 1.0, horizon, deepest * np.tanh(depths / deepest))
    return _iterate(guess, puts, deepest, scheme)


def lower_boundary(puts: Puts, scheme: Scheme) -> Boundary:
    """The lowest spot at which exercise pays, where q < r < 0.

    A spot below it meets it before the upper one, so each is solved as if it were alone.
    """
    horizon, start = _settling(puts)[0], np.log(puts.rate / puts.dividend)
    depths = 0.64 * puts.volatility * np.sqrt(horizon) * _roots(scheme.nodes)
    return _iterate(Boundary(start, -1.0, horizon, depths), puts, -start, scheme)


def _settling(puts: Puts) -> tuple[FloatArray, FloatArray]:
    """The years over which a boundary moves, and λ of the perpetual put's c·S^(−λ), or else 0."""
    years, rate, dividend, volatility = puts
    drift = (rate - dividend) / volatility - volatility / 2
    decay = np.maximum(drift**2 / 2 + rate, _TINY)
    power = np.maximum(drift + np.sqrt(2 * decay), 0.0) / volatility
    return np.minimum(years, _SETTLED / decay), np.where(decay > _TINY, power, 0.0)


def _iterate(guess: Boundary, puts: Puts, deepest: FloatArray, scheme: Scheme) -> Boundary:
    side, depths = guess.side, guess.depths
    times = _roots(scheme.nodes) ** 2 * guess.horizon
    interest, dividends = puts.rate * times, puts.dividend * times
    spread = puts.volatility * np.sqrt(times)
    growth = side * ((interest - dividends) / spread - spread / 2)
    for done, points in enumerate(scheme.iterations, 1):
        fractions, weights = (each[..., None] for each in quadrature(points))
        roots = np.sqrt(fractions)
        spreads = roots * spread
        d = (_to_earlier(scheme.nodes, points) @ depths**2).reshape(spreads.shape)
        np.sqrt(np.maximum(d, 0.0, out=d), out=d)
        d -= depths
        d /= spreads
        d += roots * growth
        cash = side * _integral(interest, fractions, weights, d)
        d += side * spreads
        share = side * _integral(dividends, fractions, weights, d)
        if side > 0:  # Below a lower boundary the payoff is linear, and these terms cancel.
            d = (guess.start - depths) / spread + growth
            cash += np.exp(-interest) * normal(d)
            share += np.exp(-dividends) * normal(d + spread)
        # Under negative rates, a guess that is far too deep can make N or D negative.
        is_valid = np.minimum(cash, share) > _TINY
        level = np.log(np.maximum(cash, _TINY) / np.maximum(share, _TINY))
        step = np.where(is_valid, side * (guess.start - level) - depths, -0.2 * depths)
        depths = depths + step * (_OVERSHOOT if done < len(scheme.iterations) else 1.0)
        depths = np.minimum(np.maximum(depths, 0.0), deepest)
    return replace(guess, depths=depths)


def _integral(
    rate: FloatArray, fractions: FloatArray, weights: FloatArray, d: FloatArray
) -> FloatArray:
    """∫ rate · e^(−rate·t) Φ(d(t)) dt, for t from 0 to 1."""
    if not rate.any():
        return rate
    terms = np.exp(fractions * -rate)
    terms *= weights
    terms *= normal(d)
    return rate * terms.sum(axis=0)


@cache
def _roots(nodes: int) -> FloatArray:
    """A column of Chebyshev's extrema in (0, 1]. That at 0 is left out, since its depth is 0."""
    return np.sin(np.pi / 2 * np.arange(1, nodes + 1)[:, None] / nodes) ** 2


@cache
def _to_powers(nodes: int) -> FloatArray:
    """From values at the nodes to their polynomial's coefficients, the highest first."""
    return np.linalg.inv(_roots(nodes) ** np.arange(nodes, 0, -1)).astype(float)


@cache
def _to_earlier(nodes: int, points: int) -> FloatArray:
    """From values at the nodes to those at τ − t, for each t of the quadrature and each node τ."""
    roots = np.sqrt(1 - quadrature(points)[0]) * _roots(nodes).T
    # Chebyshev's polynomials, since powers would lose digits that every iteration needs.
    wanted, known = (
        np.polynomial.chebyshev.chebvander(2 * each.ravel() - 1, nodes)
        for each in (roots, np.append(0.0, _roots(nodes)))
    )
    return wanted @ np.linalg.inv(known)[:, 1:]
