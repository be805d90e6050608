"""What each position gains from a small move of one kind of risk factor, by central differences."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.results import Sensitivities
from varbt.marketdata.exchange_rates import whole_unit
from varbt.marketdata.factor_kinds import PRICE, RATE, SPREAD
from varbt.marketdata.market import Market
from varbt.portfolio.positions import Position
from varbt.portfolio.revaluation import Revaluation

_PERCENT, _BASIS_POINT = 0.01, 0.01
"""The first is of a level, and the second is in percent, as yields are."""

Table = Mapping[str, FloatArray]
"""For each sensitivity an entry for each position, in the book's currency. NaN if it has none."""


def sensitivities(held: Revaluation, market: Market) -> Table:
    """Exposure, DV01, CS01, vega and theta."""
    price, rate, spread = (np.array(held.kinds) == each.name for each in (PRICE, RATE, SPREAD))
    percent = _PERCENT * np.where(market.absolute, np.nan_to_num(market.levels), 1)
    bumps = np.array([np.where(price, percent, 0), -_BASIS_POINT * rate, -_BASIS_POINT * spread])
    found = np.full((5, len(held.owners)), np.nan)
    for group in held.groups:
        own, applies = found[:, group.places], [group.depends_on(e) for e in (price, rate, spread)]
        if np.any(applies):
            up, down = np.split(group.profits(market, np.concatenate([bumps, -bumps])), 2)
            own[:3] = np.where(applies, (up - down) / 2, np.nan)
        if (vega := group.product.vega(group.batch, market)) is not None:
            own[3] = vega
        if group.product.is_curved:
            (own[4],) = group.profits(replace(market, weekdays=1), np.zeros_like(bumps[:1]))
        found[:, group.places] = own * group.unit_ratio * market.levels[group.rate]
    found[0] /= _PERCENT
    return dict(zip(("exposure", "dv01", "cs01", "vega", "theta"), found, strict=True))


def summed(table: Mapping[str, Sequence[float]], places: Sequence[int]) -> dict[str, float | None]:
    """Those of some positions together."""
    known = {name: [own[e] for e in places if math.isfinite(own[e])] for name, own in table.items()}
    return {name: math.fsum(each) + 0.0 if each else None for name, each in known.items()}


def totals(
    table: Mapping[str, Sequence[float]], positions: Sequence[Position]
) -> Iterator[Sensitivities]:
    """The book's, then each currency's, then each label's."""
    yield Sensitivities("book", None, **summed(table, range(len(positions))))
    for by in ("currency", "label"):
        places: dict[str, list[int]] = {}
        for place, each in enumerate(positions):
            places.setdefault(
                whole_unit(each.currency) if by == "currency" else each.label, []
            ).append(place)
        yield from (
            Sensitivities(by, name, **summed(table, own)) for name, own in places.items() if name
        )
