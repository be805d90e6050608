"""Signs that a series is not in the currency, or the unit, that a position takes it in."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from varbt.core.currency_codes import HUNDREDTH_OF
from varbt.core.diagnostics import Diagnostic
from varbt.marketdata.exchange_rates import whole_unit
from varbt.portfolio.currencies import stated_currency
from varbt.portfolio.positions import Position
from varbt.reading import currencies_shown

_LISTING = re.compile(r"\.[A-Z]{2}$|\.[FLT]$")


def check_units(positions: Sequence[Position], day: np.datetime64) -> Iterator[Diagnostic]:
    """A warning for each kind of doubt about these positions, as valued on `day`."""
    yield from _currency_doubts(positions)
    doubted: dict[str, list[str]] = {}
    for each in positions:
        for code, name in _scale_doubts(each, day):
            if code is not None:
                doubted.setdefault(code, []).append(name)
    yield from (Diagnostic(code, names=_once(names)) for code, names in doubted.items())


def _scale_doubts(position: Position, day: np.datetime64) -> Iterator[tuple[str | None, str]]:
    for factor in filter(None, position.requirements.values()):
        yield factor.kind.check_units(factor.levels_to(day)), factor.name
    if position.underlying:
        yield position.product.check_units(position.underlying.level_on(day)), position.id


def _currency_doubts(positions: Sequence[Position]) -> Iterator[Diagnostic]:
    priced = [each for each in positions if each.underlying and each.underlying.kind.in_currency]
    shown = [
        (p, p.underlying.sources[0].unit) for p in priced if p.underlying and p.underlying.sources
    ]
    if names := [f"{p.name} ({unit})" for p, unit in shown if _denies(unit, [p.currency])]:
        yield Diagnostic("book.series-in-other-currency", names=_once(names))
    if names := [f"{p.id} ({p.holding.sign})" for p in positions if _has_other_sign(p)]:
        yield Diagnostic("book.amounts-in-other-currency", names=_once(names))
    taken_in: dict[str, set[str]] = {}
    for each in priced:
        taken_in.setdefault(each.name, set()).add(each.currency)
    if mixed := [f"{n} ({', '.join(sorted(c))})" for n, c in taken_in.items() if len(c - {""}) > 1]:
        yield Diagnostic("book.series-in-several-currencies", mixed=mixed)
    unstated = [each for each in priced if not stated_currency(each.holding)]
    listings = {(found := _LISTING.search(p.name.upper())) and found[0]: p.name for p in unstated}
    if len(listings) > 1 or ".L" in listings:
        yield Diagnostic("book.foreign-listing", names=[*listings.values()])
    unchecked = [p for p in priced if p.holding.value is None and p.holding.price is None]
    if pounds := [
        p.name for p in unchecked if p.holding.currency == "GBP" and p.name.endswith(".L")
    ]:
        yield Diagnostic("book.pounds-or-pence", names=_once(pounds))
    for suffix, whole in ((".JO", "ZAR"), (".TA", "ILS")):
        held = (p.name for p in unchecked if p.holding.currency == whole)
        if names := _once([name for name in held if name.upper().endswith(suffix)]):
            part = HUNDREDTH_OF[whole]
            yield Diagnostic("positions.whole-or-hundredths", names=names, whole=whole, part=part)


def _has_other_sign(position: Position) -> bool:
    codes = [position.currency, whole_unit(position.currency), position.holding.value_currency]
    return _denies(position.holding.sign, codes)


def _denies(unit: str, currencies: Sequence[str]) -> bool:
    """Whether a number's unit is a currency's, and of none of those that are named."""
    meant = currencies_shown(unit)
    return bool(meant) and any(currencies) and meant.isdisjoint(currencies)


def _once(names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(names))
