"""Shocks to single series, as moves of a book's factors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.text import some
from varbt.marketdata.currency_pairs import COMMODITIES, Pair
from varbt.marketdata.exchange_rates import Rates, whole_unit
from varbt.marketdata.risk_factors import RiskFactor


@dataclass(frozen=True)
class Shock:
    """One series' move: a difference if its factor is absolute, else a simple return."""

    text: str
    factor: RiskFactor
    move: float
    of_kind: bool = False
    """Whether it leaves alone the factors of other kinds that its series feeds."""

    @property
    def pair(self) -> Pair | None:
        return self.factor.pair

    @property
    def target(self) -> object:
        """What no other shock may move."""
        series = series_of(self.factor)
        return self.pair or ((series, self.factor.kind.name) if self.of_kind else series)


def series_of(factor: RiskFactor) -> object:
    """What two factors share if one shock moves both."""
    return factor.sources or factor


def moves_under(
    shocks: Sequence[Shock], factors: Sequence[RiskFactor | None], levels: FloatArray, rates: Rates
) -> FloatArray:
    """Each factor's move, or NaN if no shock settles it. `levels` are today's."""
    strength = _currency_moves([each for each in shocks if each.pair])
    by_series = {each.target: each for each in shocks if not each.pair}
    moves = np.full(len(factors), np.nan)
    moves[0] = 0
    for column, factor in enumerate(factors[1:], start=1):
        assert factor is not None
        pair, series = rates.pair_of(factor), series_of(factor)
        # The price of gold in dollars stays when the dollar is shocked, as any other price does.
        if pair and strength.keys() & (COMMODITIES.intersection(pair) or pair):
            change = math.expm1(strength.get(pair[0], 0) - strength.get(pair[1], 0))
            moves[column] = change * (levels[column] if factor.kind.absolute else 1)
        elif shock := by_series.get(series) or by_series.get((series, factor.kind.name)):
            difference = shock.move * (1 if shock.factor.kind.absolute else levels[column])
            same = factor.kind.absolute == shock.factor.kind.absolute
            moves[column] = (
                shock.move if same else difference / (1 if factor.kind.absolute else levels[column])
            )
            if not factor.kind.absolute and moves[column] < -1:
                raise InputError.of("stress.factor-below-zero", text=shock.text, name=factor.name)
    return moves


def currency_notes(shocks: Sequence[Shock]) -> list[Diagnostic]:
    """Which currency each shock to a rate is taken to move, and which way."""
    moves = _currency_moves([each for each in shocks if each.pair])
    return [
        Diagnostic("stress.currency-move", currency=code, move=math.expm1(move))
        for code, move in moves.items()
        if code not in COMMODITIES
    ]


def _currency_moves(shocks: Sequence[Shock]) -> dict[str, float]:
    """The log move of each currency that moves against all others, so that every shock holds.

    That is a pair's second currency, or its first if that is a commodity, or if another shock
    has taken the second.
    """
    pairs = [tuple(map(whole_unit, each.pair or ())) for each in shocks]
    moved: list[str] = []
    for first, second in pairs:
        moved.append(first if second in moved or first in COMMODITIES else second)
    system = np.array([[(a == code) - (b == code) for code in moved] for a, b in pairs], float)
    if pairs and np.linalg.matrix_rank(system) < len(pairs):
        texts = some([each.text for each in shocks])
        raise InputError.of("stress.redundant-shock", texts=texts)
    logs = np.linalg.solve(system, np.log1p([each.move for each in shocks])) if pairs else ()
    return dict(zip(moved, map(float, logs), strict=True))


def followed(
    shocks: Sequence[Shock],
    factors: Sequence[RiskFactor | None],
    moves: FloatArray,
    days: DateArray,
) -> FloatArray:
    """Fill in the other factors' moves, by regression on the shocked ones over these days."""
    for each in shocks:
        if not (usable := each.factor.usable_on(days)).all():
            raise InputError.of(
                "frame.follow", cause=each.factor.why_unusable(days[np.argmin(usable)])
            )
        if not each.factor.kind.absolute and each.move <= -1:
            raise InputError.of("stress.follow-total-loss", text=each.text)
    causes = np.nan_to_num([_changes(each.factor, days) for each in shocks]).T
    causes -= causes.mean(axis=0)
    spread = np.where(causes.any(axis=0), causes.std(axis=0), 1)
    if len(days) <= len(shocks) + 2 or np.linalg.matrix_rank(causes / spread, rtol=1e-8) < len(
        shocks
    ):
        raise InputError.of("stress.follow-collinear", count=len(days) - 1)
    sizes = [each.move if each.factor.kind.absolute else math.log1p(each.move) for each in shocks]
    # The fitted move of any series is the same weighted sum of its daily changes.
    weights = (sizes / spread) @ np.linalg.pinv(causes / spread)
    filled = moves.copy()
    for column, factor in enumerate(factors):
        if factor is not None and np.isnan(moves[column]):
            change = weights @ _changes(factor, days)
            filled[column] = change if factor.kind.absolute else np.expm1(change)
    return filled


def _changes(factor: RiskFactor, days: DateArray) -> FloatArray:
    levels = factor.levels_on(days)
    return np.diff(levels if factor.kind.absolute else np.log(levels))
