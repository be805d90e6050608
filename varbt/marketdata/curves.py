"""The curves that --curve and a book's rows name, as risk factors."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from varbt.core.currency_codes import WHOLE_CODES
from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.core.errors import InputError, suggest
from varbt.marketdata.calendar import LONGEST_CLOSURE
from varbt.marketdata.curve_quotes import CurveQuotes, find_quotes
from varbt.marketdata.factor_kinds import CURVE, TENOR
from varbt.marketdata.risk_factors import Curve, RiskFactor
from varbt.pricing.discount_curves import Quoting
from varbt.reading import Series


class Curves:
    """Each is asked for by its key in --curve, which is mostly a currency, or by its own name."""

    def __init__(
        self,
        given: Sequence[str],
        currency: str,
        series: Sequence[Series],
        tidied: Callable[[Series], Series],
    ) -> None:
        self._series, self._tidied = series, tidied
        self._quotes: dict[Curve, CurveQuotes] = {}
        self._known: dict[tuple[str, Quoting], Curve] = {}
        self.by_key: dict[str, Curve] = {}
        for text in given:
            key, _, name = map(str.strip, text.rpartition("="))
            curve = self._read(name)
            if self.by_key.setdefault(key.upper() or currency, curve) is not curve:
                raise InputError.of("curve.given-twice", key=key.upper() or currency)

    def key_for(self, currency: str) -> str | None:
        """That of a currency's curve. A book that names no currency takes the only one given."""
        if not currency and len(self.by_key) == 1:
            return next(iter(self.by_key))
        return currency if currency in self.by_key else None

    def named(self, name: str) -> Curve:
        """A name that --curve has too is quoted as it is there."""
        given = (each for each in self.by_key.values() if each.name.casefold() == name.casefold())
        return self.by_key.get(name.upper()) or next(given, None) or self._read(name)

    def has(self, name: str) -> bool:
        """Whether a row's text names a curve. In files from before --curve it may be a label."""
        try:
            return bool(self.named(name))
        except InputError:
            return False

    def currency_of(self, name: str) -> str:
        """The one that --curve gives this curve to, if any."""
        curve = self.named(name)
        return next((k for k, e in self.by_key.items() if e is curve and k in WHOLE_CODES), "")

    def doubts(self, curve: Curve, day: np.datetime64) -> Iterator[Diagnostic]:
        """What looks wrong in a curve that is used on this day."""
        quotes = self._quotes[curve]
        yield from quotes.warnings
        if units := quotes.doubt(day):
            yield Diagnostic("frame.left-out", cause=units, left_out=LeftOut())
        seen = curve.seen_on(np.array([day]))[0]
        recent = ~np.isnan(
            quotes.yields[(quotes.days <= seen) & (quotes.days >= seen - LONGEST_CLOSURE)]
        )
        if lapsed := np.array(quotes.names)[recent.any(axis=0) & ~recent[-1]].tolist():
            yield Diagnostic("curve.tenors-lapsed", name=curve.name, names=lapsed, day=seen)

    def _read(self, text: str) -> Curve:
        name, colon, ending = text.rpartition(":")
        if colon and ending.strip().lower() not in tuple(Quoting):
            raise InputError.of("curve.unknown-quoting", text=text, hint=suggest(ending, Quoting))
        name, quoting = (
            (name.strip(), Quoting(ending.strip().lower())) if colon else (text, Quoting.PAR)
        )
        if (name, quoting) not in self._known:
            quotes = find_quotes(name, self._series, self._tidied)
            self._known[name, quoting] = curve = _as_factor(quotes, quoting)
            self._quotes[curve] = quotes
        return self._known[name, quoting]


def _as_factor(quotes: CurveQuotes, quoting: Quoting) -> Curve:
    columns = zip(quotes.names, quotes.yields.T.copy(), quotes.sources, strict=True)
    return Curve(
        CURVE,
        quotes.name,
        quotes.days,
        np.zeros(len(quotes.days)),
        tuple(series for each in quotes.sources for series in each),
        tenors=tuple(
            RiskFactor(TENOR, name, quotes.days, yields, own) for name, yields, own in columns
        ),
        months=tuple(quotes.months.tolist()),
        quoting=quoting,
    )
