"""Another series' returns, times a beta, where a holding has no prices of its own."""

from dataclasses import replace

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray
from varbt.core.errors import InputError
from varbt.marketdata.calendar import LONGEST_CLOSURE
from varbt.marketdata.risk_factors import RiskFactor


def with_proxy(own: RiskFactor, proxy: RiskFactor, beta: float) -> RiskFactor:
    """Stand in before the first row, and wherever the next is longer off than any closure.

    Rows that only repeat a level for that long are a suspension too.
    """
    traded = ~_repeated(own)
    days, levels = own.days[traded], own.levels[traded]
    is_suspended = np.diff(days, append=max(days[-1], proxy.days[-1])) > LONGEST_CLOSURE
    before = days.searchsorted(proxy.days, side="right") - 1
    anchors = np.maximum(before, 0)
    is_anchored = proxy.usable_on(days)[anchors]
    if (before < 0).any() and not is_anchored[0]:
        raise InputError.of("frame.proxy", cause=proxy.why_unusable(days[0]))
    lacking = (before < 0) | (is_suspended[anchors] & (proxy.days > days[anchors]) & is_anchored)
    if not lacking.any():
        return own
    anchors = anchors[lacking]
    made = _following(
        own, levels[anchors], proxy.levels[lacking], proxy.levels_on(days[anchors]), beta
    )
    # Where the proxy cannot stand in, repeated rows are all that there is.
    kept = traded | ~np.isin(days.searchsorted(own.days, side="right") - 1, before[lacking])
    every = np.concatenate([own.days[kept], proxy.days[lacking]])
    order = np.argsort(every)
    return replace(
        own,
        days=every[order],
        levels=np.concatenate([own.levels[kept], made])[order],
        proxy=proxy.sources[0],
        own_from=days[0] if (before < 0).any() else None,
        own_until=days[-1] if proxy.days[lacking][-1] > days[-1] else None,
    )


def unlisted(
    name: str, proxy: RiskFactor, beta: float, day: np.datetime64, price: float
) -> RiskFactor:
    """A series for all the proxy's days, which is at `price` on `day`."""
    if not proxy.usable_on(np.array([day]))[0]:
        raise InputError.of("frame.proxy", cause=proxy.why_unusable(day))
    levels = _following(proxy, price, proxy.levels, proxy.level_on(day), beta)
    return RiskFactor(proxy.kind, name, proxy.days, levels, (), proxy=proxy.sources[0])


def _following(
    like: RiskFactor,
    start: FloatArray | float,
    now: FloatArray,
    then: FloatArray | float,
    beta: float,
) -> FloatArray:
    if like.kind.absolute:
        return start + beta * (now - then)
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.where(now > 0, start * (now / then) ** beta, 0), posinf=0)


def _repeated(own: RiskFactor) -> BoolArray:
    is_new = np.diff(own.levels, prepend=np.nan) != 0
    firsts = np.flatnonzero(is_new)
    spans = own.days[np.append(firsts[1:], len(is_new)) - 1] - own.days[firsts]
    may_rest = own.kind.may_rest(own.levels[-1])
    return ~is_new & (spans > LONGEST_CLOSURE)[is_new.cumsum() - 1] & (not may_rest)
