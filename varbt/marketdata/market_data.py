"""The series that a book was given, as the risk factors that its products ask for."""

import datetime as dt
from collections.abc import Iterable, Iterator

import numpy as np

from varbt.core.command_options import BookOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.marketdata.assignments import Assignments
from varbt.marketdata.curves import Curves
from varbt.marketdata.exchange_rates import Rates, unit_ratio
from varbt.marketdata.factor_kinds import CURVE, FX, PRICE, FactorKind
from varbt.marketdata.proxies import with_proxy
from varbt.marketdata.risk_factors import Curve, RiskFactor, factor_of
from varbt.marketdata.series_names import Catalogue
from varbt.marketdata.stamps import tidy
from varbt.reading import Series


class MarketData:
    """Risk factors and exchange rates, for a book in one base currency."""

    def __init__(self, catalogue: Catalogue, currency: str, options: BookOptions) -> None:
        self.catalogue, self.currency = catalogue, currency
        self.rates = Rates(catalogue, options.fx_per, self.factor)
        self._factors: dict[tuple[Series, FactorKind, Series | None, float], RiskFactor] = {}
        self._tidied: dict[Series, Series] = {}
        self._names: dict[Series, str] = {}
        self.curves = Curves(options.curves, currency, catalogue.series, self.tidied)
        self.spreads = Assignments("--spread", options.spreads, catalogue)
        self.volatilities = Assignments("--volatility", options.volatilities, catalogue)
        self.proxies = Assignments("--proxy", options.proxies, catalogue, needs_name=True)
        self._required: dict[tuple[FactorKind, str], RiskFactor | None] = {}

    def required(self, kind: FactorKind, name: str) -> RiskFactor | None:
        """A curve, a pair of currencies or a series by name; None if there is no such series."""
        if (kind, name) not in self._required:
            if kind is CURVE:
                found: RiskFactor | None = self.curves.named(name)
            elif kind is FX:
                found = self.rates.rate(name[:3], name[3:])
            else:
                series = self.catalogue.find(name)
                found = self.factor(series, kind) if series else None
            self._required[kind, name] = found
        return self._required[kind, name]

    def warnings(self, used: Iterable[RiskFactor], day: np.datetime64) -> Iterator[Diagnostic]:
        """What was guessed or looks wrong in the factors used, and what was given in vain."""
        yield from self.rates.warnings
        curves = [each for each in dict.fromkeys(used) if isinstance(each, Curve)]
        for curve in curves:
            yield from self.curves.doubts(curve, day)
        given = self.curves.by_key.items()
        if idle := [f"{key}={each.name}" for key, each in given if each not in curves]:
            yield Diagnostic("book.flag-unused", flag="--curve", texts=idle)
        for each in (self.spreads, self.volatilities, self.proxies):
            yield from each.warnings()

    def factor(
        self,
        series: Series,
        kind: FactorKind = PRICE,
        proxy: Series | None = None,
        beta: float = 1.0,
    ) -> RiskFactor:
        """The same object for the same arguments, so that positions share their factors."""
        key = series, kind, proxy, beta if proxy else 1.0
        if key not in self._factors:
            self._factors[key] = (
                with_proxy(self.factor(series, kind), self.factor(proxy, kind), beta)
                if proxy
                else factor_of(self.tidied(series), kind)
            )
        return self._factors[key]

    def tidied(self, series: Series) -> Series:
        """A series as its stamps are meant: the one that its factors name as their source."""
        if series not in self._tidied:
            self._tidied[series] = tidy(series)
        return self._tidied[series]

    def name_of(self, series: Series, asked: str) -> str:
        """As a position first spells it, unless an alias or a guess led to it."""
        spelt = asked if self.catalogue.is_own_name(asked, series) else series.name
        return self._names.setdefault(series, spelt)

    def convert(self, amount: float, currency: str, into: str, day: np.datetime64) -> float:
        """An amount in another currency. A missing rate is an InputError."""
        rate = self.rates.rate(currency, into)
        if rate is not None and not rate.level_on(day) > 0:
            raise InputError(rate.why_unusable(day))
        return amount * unit_ratio(currency, into) * (rate.level_on(day) if rate else 1)

    def last_day(self, as_of: dt.date | None) -> np.datetime64:
        """--as-of, or else the last day of any series."""
        every = self.catalogue.series
        ends = [each.dates[-1] for each in every if each.dates is not None and len(each.dates)]
        if not ends:
            raise InputError.of("book.undated-market-data")
        return np.datetime64(as_of) if as_of else max(ends).astype("datetime64[D]")
