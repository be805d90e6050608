"""Each part's share of a VaR and of an ES: Euler's rule, in closed form or from scenarios."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.windows import ROUNDING
from varbt.distributions.empirical import rank_at, tail_shares
from varbt.estimators.ewma import RISKMETRICS_DECAY
from varbt.portfolio.parts import Parts

_CALMEST = 0.01
"""The least share of a part's variance that a day is taken to have. After a flat stretch the
weighted variance has died away, and the next move would be rescaled without bound."""

_NEARLY_NOTHING = 0.01


class Allocation(NamedTuple):
    """A figure F is split as fixed + shares × (F − Σ fixed)."""

    shares: FloatArray
    fixed: FloatArray | float = 0.0

    def of(self, figure: float) -> FloatArray:
        return self.fixed + self.shares * (figure - np.sum(self.fixed))


def within_alone(contributions: FloatArray, alone: FloatArray) -> FloatArray:
    """Hold each part to its figure alone, if those figures sum to at least the whole.

    What is cut goes to the others, in proportion to their room below their own figures. A part
    with no figure alone stays as it is.
    """
    alone = np.where(np.isnan(alone), contributions, alone)
    held = np.minimum(contributions, alone)
    cut, room = (contributions - held).sum(), alone - held
    if not 0 < cut <= room.sum() + ROUNDING * np.abs(contributions).sum():
        return contributions
    if (unbounded := np.isinf(room)).any():
        return held + cut * unbounded / unbounded.sum()
    return np.minimum(held + room * (cut / max(room.sum(), cut)), alone)


def by_covariance(parts: Parts, periods: int) -> Allocation:
    """For mean + k·σ: each part's mean over `periods`, and its beta's share of the rest."""
    whole = sum(parts.linear(some).sum(axis=0) for some in parts.blocks())
    whole = whole - np.mean(whole)
    means, covariances, size = [], [], 0.0
    for some in parts.blocks():
        losses = parts.linear(some)
        means.append(losses.mean(axis=1))
        covariances.append(np.vecdot(losses - means[-1][:, None], whole))
        size += np.abs(losses).max()
    covariance = np.concatenate(covariances)
    flat = np.abs(whole).max() <= ROUNDING * size
    betas = np.zeros_like(covariance) if flat else covariance / covariance.sum()
    return Allocation(betas, periods * np.concatenate(means))


def by_scenarios(
    parts: Parts, levels: Sequence[float], *, rescaled: bool, centred: bool
) -> list[tuple[Allocation, Allocation] | None]:
    """At each level, for the VaR and the ES: the parts' proportions in the worst scenarios.

    None where the losses in those scenarios sum to nearly nothing.
    """
    losses = partial(comparable_losses, parts, rescaled=rescaled, centred=centred)
    whole = np.asarray(sum(losses(some).sum(axis=0) for some in parts.blocks()))
    weights = np.array([each for level in levels for each in _scenario_weights(whole, level)])
    sums = np.concatenate([np.vecdot(losses(some)[:, None], weights) for some in parts.blocks()]).T
    totals = sums.sum(axis=1)
    least = np.maximum(
        _NEARLY_NOTHING * np.vecdot(weights, np.abs(whole)), 1e-8 * np.abs(sums).sum(axis=1)
    )
    found = [
        Allocation(each / total) if abs(total) > floor else None
        for each, total, floor in zip(sums, totals, least, strict=True)
    ]
    return [
        (var, es) if var and es else None for var, es in zip(found[::2], found[1::2], strict=True)
    ]


def comparable_losses(parts: Parts, some: range, *, rescaled: bool, centred: bool) -> FloatArray:
    """Some parts' losses: less their means if `centred`, at today's volatility if `rescaled`."""
    each = parts.losses(some)
    each = each - each.mean(axis=1, keepdims=True) if centred else each
    return at_todays_volatility(each) if rescaled else each


def _scenario_weights(whole: FloatArray, level: float) -> tuple[FloatArray, FloatArray]:
    """The VaR's own scenario is noise, so it takes the fewest worst whose mean is no greater."""
    n, worst_first = len(whole), np.argsort(-whole, kind="stable")
    excess = np.cumsum(whole[worst_first] - whole[worst_first[n - rank_at(n, level)]])
    count = int(np.argmax(excess <= 0)) + 1 if (excess <= 0).any() else n
    var, es = np.zeros(n), np.zeros(n)
    var[worst_first[:count]] = 1 / count
    shares = tail_shares(n, level)[::-1]
    es[worst_first[: len(shares)]] = shares
    return var, es


def at_todays_volatility(losses: FloatArray) -> FloatArray:
    """Each row's losses times its exponentially weighted volatility, today's over that day's."""
    squares = np.ascontiguousarray(losses.T) ** 2
    usual = squares.mean(axis=0)
    variances = np.empty((len(squares) + 1, len(losses)))
    variances[0], variances[1:] = usual, (1 - RISKMETRICS_DECAY) * squares
    for day in range(len(squares)):
        variances[day + 1] += RISKMETRICS_DECAY * variances[day]
    variances = np.maximum(variances, np.where(usual > 0, _CALMEST * usual, 1))
    return losses * np.sqrt(variances[-1] / variances[:-1]).T
