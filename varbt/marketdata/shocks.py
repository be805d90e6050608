"""The user's shocks, such as SPX=-20%, as moves of a book's factors."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.text import some
from varbt.marketdata.currency_pairs import COMMODITIES, Pair, pair_in
from varbt.marketdata.exchange_rates import Rates, whole_unit
from varbt.marketdata.factor_kinds import PRICE, RATE, InterestRate
from varbt.marketdata.market_data import MarketData
from varbt.marketdata.risk_factors import RiskFactor

_SIZE = re.compile(r"(?i)([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%|bps?|)")


@dataclass(frozen=True)
class Shock:
    """One series' move: a difference if its factor is absolute, else a simple return."""

    text: str
    factor: RiskFactor
    move: float

    @property
    def pair(self) -> Pair | None:
        return self.factor.pair


class Use(IntEnum):
    """How a book depends on a risk factor, which tells a share from the currency of its name."""

    INDIRECT = 0
    UNDERLYING = 1
    OUTRIGHT = 2


def parse(
    text: str, data: MarketData, held: Mapping[RiskFactor, Use], today: np.datetime64
) -> Shock:
    """NAME=-20% for a price or a rate, NAME=+100bp for a yield, or points for a future."""
    name, _, size = map(str.strip, text.rpartition("="))
    if not name or not (found := _SIZE.fullmatch(size.replace("−", "-"))):
        raise InputError.of("stress.bad-shock", text=text)
    unit = found[2].lower()[:2]
    try:
        if not math.isfinite(number := float(found[1])):
            raise InputError.of("stress.shock-out-of-range")
        factor = _shocked_factor(name, unit, data, held)
        return Shock(text, factor, factor.kind.shock(name, number, unit, factor.level_on(today)))
    except InputError as error:
        raise InputError.of("frame.shock", shock=text, cause=error.diagnostic) from None


def _shocked_factor(
    name: str, unit: str, data: MarketData, held: Mapping[RiskFactor, Use]
) -> RiskFactor:
    series = data.catalogue.find(name)
    own = [each for each in held if series and each.sources == (data.tidied(series),)]
    # AMD and COP are shares as well as currencies.
    use = max((held[each] for each in own), default=Use.INDIRECT)
    pair = pair_in(name, data.rates.per if use is Use.INDIRECT else None)
    if series and not pair and use is not Use.OUTRIGHT:
        pair = data.rates.pair_of(data.factor(series))
    if pair and data.rates.joins(*pair) and (rate := data.rates.rate(*pair)):
        return rate
    if series is None:
        names = (each.name for each in data.catalogue.series)
        raise InputError.of("stress.unknown-series", name=name, hint=suggest(name, names))
    yields = [each for each in own if isinstance(each.kind, InterestRate)]
    # An exchange rate that it is the source of is not what was named.
    own = [each for each in yields or own if each.pair is None]
    return next(iter(own), None) or data.factor(series, RATE if unit == "bp" else PRICE)


def moves_under(
    shocks: Sequence[Shock], factors: Sequence[RiskFactor | None], levels: FloatArray, rates: Rates
) -> FloatArray:
    """Each factor's move, or NaN if no shock settles it. `levels` are today's."""
    names = [each.factor.name for each in shocks]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError.of("stress.shocked-twice", name=twice[0])
    strength = _currency_moves([each for each in shocks if each.pair])
    by_series = {each.factor.sources: each for each in shocks if not each.pair}
    moves = np.full(len(factors), np.nan)
    moves[0] = 0
    for column, factor in enumerate(factors[1:], start=1):
        assert factor is not None
        pair = rates.pair_of(factor)
        # The price of gold in dollars stays when the dollar is shocked, as any other price does.
        if pair and strength.keys() & (COMMODITIES.intersection(pair) or pair):
            change = math.expm1(strength.get(pair[0], 0) - strength.get(pair[1], 0))
            moves[column] = change * (levels[column] if factor.kind.absolute else 1)
        elif shock := by_series.get(factor.sources):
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
