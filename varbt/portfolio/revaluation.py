"""Unchanged holdings, repriced under market moves, in the book's currency."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.marketdata.market import Market, Tenors
from varbt.marketdata.market_columns import Columns
from varbt.marketdata.market_history import MarketHistory
from varbt.portfolio.positions import Position, batch_of
from varbt.products import Batch, Product, row_sums


@dataclass(frozen=True, eq=False)
class _Group:
    """Positions in one product and one currency."""

    product: type[Product]
    batch: Batch
    places: IntArray
    """Where each stands among all the positions."""
    rate: int
    unit_ratio: float
    is_linearised: bool = False

    def profits(self, market: Market, moves: FloatArray) -> FloatArray:
        gains = self.product.first_order if self.is_linearised else self.product.profits
        return gains(self.batch, market, moves)

    def total_profits(self, markets: Market, moves: FloatArray) -> FloatArray:
        if not self.is_linearised:
            return self.product.total_profits(self.batch, markets, moves)
        return np.array([row_sums(self.profits(*e)) for e in zip(markets, moves, strict=True)])

    def values(self, market: Market) -> FloatArray:
        return self.product.value(self.batch, market)

    def converted(
        self, value: FloatArray, change: FloatArray, rate: FloatArray, move: FloatArray
    ) -> FloatArray:
        """X·((V + ΔV)(1 + Rₓ) − V), arranged so that nothing large cancels."""
        if self.rate == 0:
            return self.unit_ratio * change
        return self.unit_ratio * rate * (value * move + change * (1 + move))

    def depends_on(self, columns: BoolArray) -> BoolArray:
        """Whether each position's product requires one of these columns."""
        return np.logical_or.reduce([columns[each] for each in self.batch.factors.values()])

    def only(self, kept: BoolArray) -> Self:
        return replace(self, batch=self.batch.only(kept), places=self.places[kept])


@dataclass(frozen=True, eq=False)
class Revaluation:
    """Positions as arrays, with none of the series behind them, so that a worker can be sent it."""

    groups: tuple[_Group, ...]
    rows: IntArray
    """The rows of the market's history that the columns of its markets are."""
    absolute: BoolArray
    curves: Mapping[int, Tenors]
    kinds: Sequence[str]
    names: Sequence[str]
    """For each column, its class of risk and its risk factor. Empty text is none."""
    days: IntArray
    """Among that history's days, those that count for the book that it is of."""
    parts: Sequence[str]
    owners: IntArray
    """For each position, the one of `parts` that it belongs to."""
    trades: IntArray
    """For each position, the number of its trade, or 0."""
    netted: IntArray
    """For each position, a number that it shares with the trades which add to it or close it."""
    at_risk: bool
    """Whether it is more than cash in the book's currency."""

    @classmethod
    def of(
        cls, positions: Sequence[Position], history: MarketHistory, days: IntArray, by_label: bool
    ) -> Self:
        """Positions are sorted, so that the order of a file's rows cannot change the last digit."""
        order = sorted(
            range(len(positions)),
            key=lambda i: (positions[i].contract, positions[i].quantity, positions[i].fixed),
        )
        columns, groups = Columns(), []
        for (_, product, _), alike in groupby(
            order, lambda i: (positions[i].currency, type(positions[i].product), positions[i].fx)
        ):
            places, most = np.array(list(alike)), product.most_in_a_batch
            for some in np.split(places, range(most, len(places), most)):
                first, batch = (
                    positions[some[0]],
                    batch_of([positions[i] for i in some], columns.of),
                )
                groups.append(_Group(product, batch, some, columns.of(first.fx), first.unit_ratio))
        parts: dict[str, int] = {}
        owners = [parts.setdefault(p.label if by_label else p.id, len(parts)) for p in positions]
        same: dict[object, int] = {}
        netted = [same.setdefault((p.id, p.label, p.instrument), len(same)) for p in positions]
        return cls(
            tuple(groups),
            history.rows(columns.factors),
            columns.absolute,
            columns.curves,
            columns.kinds,
            columns.names,
            days,
            list(parts),
            np.array(owners, int),
            np.array([each.trade for each in positions], int),
            np.array(netted, int),
            any(p.factors and (p.quantity or p.fixed) for p in positions),
        )

    @property
    def is_curved(self) -> bool:
        """Whether it holds options."""
        return any(each.product.is_curved and each.batch.units.any() for each in self.groups)

    def times(self, multiple: float) -> Self:
        """With its trades so many times as large."""

        def scaled(group: _Group) -> _Group:
            by, batch = np.where(self.trades[group.places], multiple, 1.0), group.batch
            return replace(
                group, batch=replace(batch, units=by * batch.units, fixed=by * batch.fixed)
            )

        return replace(self, groups=tuple(map(scaled, self.groups)))

    def linearised(self) -> Self:
        """With each option replaced by its delta and its vega."""
        groups = (replace(each, is_linearised=each.product.is_curved) for each in self.groups)
        return replace(self, groups=tuple(groups))

    def values(self, market: Market) -> FloatArray:
        """What each position is worth."""
        values = np.zeros(len(self.owners))
        for group in self.groups:
            rate = group.unit_ratio * market.levels[group.rate]
            values[group.places] = rate * group.values(market)
        return values

    def notionals(self, market: Market) -> FloatArray:
        """What each position exposes the book to, long or short."""
        amounts = np.zeros(len(self.owners))
        for group in self.groups:
            rate = group.unit_ratio * market.levels[group.rate]
            amounts[group.places] = rate * group.product.notional(group.batch, market)
        if not self.trades.any():
            return np.abs(amounts)
        net, gross = (np.bincount(self.netted, each) for each in (amounts, np.abs(amounts)))
        return np.abs(amounts) * (np.abs(net) / np.where(gross, gross, 1))[self.netted]

    def total_values(self, markets: Market) -> FloatArray:
        """The net value on each day."""
        total = np.zeros(len(markets))
        for group in self.groups:
            rate = group.unit_ratio * markets.levels[:, group.rate]
            total += rate * row_sums(group.values(markets))
        return total

    def total_losses(self, markets: Market, moves: FloatArray) -> FloatArray:
        """The whole loss, (days, scenarios), under moves of (days, scenarios, factors)."""
        losses = np.zeros(moves.shape[:2])
        for group in self.groups:
            value = row_sums(group.values(markets))[:, None]
            change = group.total_profits(markets, moves)
            rate = markets.levels[:, group.rate, None]
            losses -= group.converted(value, change, rate, moves[..., group.rate])
        return losses

    def losses_from(self, markets: Market, moves: FloatArray, columns: BoolArray) -> FloatArray:
        """One day's whole loss, (scenarios,), if only some columns move and no time passes."""
        markets, moves = replace(markets, weekdays=0), (moves * columns)[None]
        touched, losses = columns.copy(), np.zeros(moves.shape[1])
        for column, tenors in self.curves.items():
            touched[column] = columns[tenors.after(column)].any()
        for group in self.groups:
            if (kept := group.depends_on(touched)).any() or columns[group.rate]:
                value = group.values(markets).sum() if columns[group.rate] else 0.0
                change = group.only(kept).total_profits(markets, moves)[0] if kept.any() else 0.0
                rate, move = markets.levels[0, group.rate], moves[0, :, group.rate]
                losses -= group.converted(np.array(value), np.array(change), rate, move)
        return losses

    def losses_of(self, market: Market, moves: FloatArray, parts: range) -> FloatArray:
        """The losses of some parts, (parts, scenarios)."""
        losses = np.zeros((len(parts), len(moves)))
        for whole in self.groups:
            owner = self.owners[whole.places]
            kept = (owner >= parts.start) & (owner < parts.stop)
            if kept.any():
                group = whole.only(kept)
                value, change = (
                    group.values(market),
                    group.profits(market, moves),
                )
                rate, move = market.levels[group.rate], moves[:, group.rate, None]
                gains = group.converted(value, change, rate, move)
                for part, each in zip(owner[kept] - parts.start, gains.T, strict=True):
                    losses[part] -= each
        return losses
