"""What the name in --shock NAME=MOVE stands for: a series, a curve, a pattern or a kind."""

import math
import re
from collections.abc import Mapping, Sequence
from enum import IntEnum
from fnmatch import fnmatchcase

import numpy as np

from varbt.core.errors import InputError, suggest
from varbt.marketdata.currency_pairs import COMMODITIES, pair_in
from varbt.marketdata.exchange_rates import whole_unit
from varbt.marketdata.factor_kinds import CLASSES, FX, PRICE, RATE, InterestRate
from varbt.marketdata.market_data import MarketData
from varbt.marketdata.risk_factors import Curve, RiskFactor
from varbt.marketdata.shocks import Shock, series_of

_SIZE = re.compile(r"(?i)([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%|bps?|)")


class Use(IntEnum):
    """How a book depends on a risk factor, which tells a share from the currency of its name."""

    INDIRECT = 0
    UNDERLYING = 1
    OUTRIGHT = 2


class _Width(IntEnum):
    """A narrower shock overrides a wider one."""

    KIND = 0
    PATTERN = 1
    SERIES = 2


def shocks_of(
    texts: Sequence[str], data: MarketData, held: Mapping[RiskFactor, Use], today: np.datetime64
) -> list[Shock]:
    """One for each series that moves: by a percentage, by basis points, or a future by points."""
    parsed = sorted((_parse(each, data, held, today) for each in texts), key=lambda e: -e[0])
    found: dict[object, tuple[_Width, Shock]] = {}
    for width, shocks in parsed:
        settled = {code for own, e in found.values() if own > width for code in e.pair or ()}
        for each in shocks:
            if width < _Width.SERIES and each.pair and each.pair[0] in settled:
                continue
            if each.of_kind and series_of(each.factor) in found:
                continue
            own, first = found.setdefault(each.target, (width, each))
            if (
                own == width
                and first is not each
                and (width is _Width.SERIES or first.text != each.text)
            ):
                raise InputError.of("stress.shocked-twice", name=each.factor.name)
    return [each for _, each in found.values()]


def _parse(
    text: str, data: MarketData, held: Mapping[RiskFactor, Use], today: np.datetime64
) -> tuple[_Width, list[Shock]]:
    name, _, size = map(str.strip, text.rpartition("="))
    if not name or not (found := _SIZE.fullmatch(size.replace("−", "-"))):
        raise InputError.of("stress.bad-shock", text=text)
    unit = found[2].lower()[:2]
    try:
        if not math.isfinite(number := float(found[1])):
            raise InputError.of("stress.shock-out-of-range")
        width, factors = _meant(name, unit, data, held)
        levels = {each: each.level_on(today) for each in factors}
        if width < _Width.SERIES:  # A tenor that is not quoted today is no part of its curve.
            levels = {each: level for each, level in levels.items() if not math.isnan(level)}
        if not levels:
            raise InputError.of("stress.matches-nothing", name=name)
        return width, [
            Shock(text, e, e.kind.shock(name, number, unit, at), width is _Width.KIND)
            for e, at in levels.items()
        ]
    except InputError as error:
        raise InputError.of("frame.shock", shock=text, cause=error.diagnostic) from None


def _meant(
    name: str, unit: str, data: MarketData, held: Mapping[RiskFactor, Use]
) -> tuple[_Width, Sequence[RiskFactor]]:
    asked, curves = name.casefold(), [each for each in held if isinstance(each, Curve)]
    keyed = data.curves.by_key.get(name.upper())
    named = [each for each in curves if each is keyed or each.name.casefold() == asked]
    # A currency's code is both its curve's key and a series in a table of exchange rates.
    if not data.catalogue.named(name) or (keyed and unit == "bp"):
        moving = [each for each in held if not isinstance(each, Curve)]
        if named:
            return _Width.PATTERN, [tenor for each in named for tenor in each.tenors]
        if asked == FX.name:
            return _Width.KIND, _foreign_rates(moving, data)
        if asked in CLASSES:
            return _Width.KIND, [each for each in moving if each.kind.name == asked]
        if set(name) & set("*?["):
            return _Width.PATTERN, [e for each in moving for e in _matching(asked, each, data)]
    # A holding with only a proxy, and a tenor that several files have, are no one series.
    if composite := [
        e for e in held if len(e.sources) != 1 and not e.pair and e.name.casefold() == asked
    ]:
        return _Width.SERIES, composite
    return _Width.SERIES, [_shocked_factor(name, unit, data, held)]


def _matching(pattern: str, factor: RiskFactor, data: MarketData) -> list[RiskFactor]:
    """An exchange rate goes by the pairs that its series quote, whichever way the book uses it."""
    if factor.pair is None:
        names = (factor.name, *(each.name for each in factor.sources))
        return [factor] * any(fnmatchcase(each.casefold(), pattern) for each in names)
    pairs = filter(None, (data.rates.pair_of(data.factor(each)) for each in factor.sources))
    rates = (data.rates.rate(*e) for e in pairs if fnmatchcase("".join(e).casefold(), pattern))
    return list(filter(None, rates))


def _foreign_rates(held: Sequence[RiskFactor], data: MarketData) -> list[RiskFactor]:
    """The price of each other currency in the book's."""
    codes = {code for each in held for code in each.pair or ()} - COMMODITIES
    return list(
        filter(None, (data.rates.rate(e, whole_unit(data.currency)) for e in sorted(codes)))
    )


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
        names = [*(e.name for e in data.catalogue.series), *(e.name for e in held), *CLASSES]
        raise InputError.of("stress.unknown-series", name=name, hint=suggest(name, names))
    yields = [each for each in own if isinstance(each.kind, InterestRate)]
    # An exchange rate that it is the source of is not what was named.
    own = [each for each in yields or own if each.pair is None]
    return next(iter(own), None) or data.factor(series, RATE if unit == "bp" else PRICE)
