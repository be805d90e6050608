"""Exchange rates: pairs in either direction, crosses, and currencies counted in hundredths."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.vocabulary import HUNDREDTHS
from varbt.marketdata.currency_pairs import COMMODITIES, Pair, pair_in, units_quoted
from varbt.marketdata.factor_kinds import FX
from varbt.marketdata.risk_factors import RiskFactor
from varbt.marketdata.series_names import Catalogue
from varbt.reading import CURRENCY_CODES, Series

_LEAST_CODES = 0.8
"""Of the names in a table of rates. The rest may be units that no standard lists."""


def whole_unit(currency: str) -> str:
    """GBP for GBX."""
    return HUNDREDTHS.get(currency, currency)


def unit_ratio(currency: str, into: str) -> float:
    """What turns a rate between whole units into one between these."""
    return 100.0 ** ((into in HUNDREDTHS) - (currency in HUNDREDTHS))


def _as_rate(first: str, second: str) -> dict[str, Any]:
    return {"kind": FX, "name": f"the rate {first}{second}", "pair": (first, second)}


class Rates:
    """The exchange rates that follow from the market series."""

    def __init__(
        self, catalogue: Catalogue, per: str | None, factor: Callable[[Series], RiskFactor]
    ) -> None:
        self.per, self._catalogue, self._factor = per, catalogue, factor
        self._quoted: dict[Pair, str] = {}
        names = [name for name in catalogue.names() if pair_in(name, per)]
        # A series whose alias says which pair it is no longer stands for the one in its name.
        aliased = {s for name in filter(catalogue.has_alias, names) for s in catalogue.named(name)}
        names = [
            n for n in names if catalogue.has_alias(n) or aliased.isdisjoint(catalogue.named(n))
        ]
        # A series that names both its currencies is surer than a bare code.
        for name in sorted(names, key=lambda name: len(name) == 3):
            if pair := pair_in(name, per):
                self._quoted.setdefault(pair, name)
        self._known: dict[Pair, RiskFactor] = {}
        self.warnings: list[Diagnostic] = []

    def rate(self, currency: str, into: str) -> RiskFactor | None:
        """The price of one whole unit in another; None if they are the same."""
        pair = whole_unit(currency), whole_unit(into)
        if pair[0] == pair[1]:
            return None
        if pair not in self._known:
            self._known[pair] = self._direct(*pair) or self._cross(*pair)
        return self._known[pair]

    def joins(self, first: str, second: str) -> bool:
        """Whether both are currencies of some quoted pair."""
        return {first, second} <= {code for pair in self._quoted for code in pair}

    def pair_of(self, factor: RiskFactor) -> Pair | None:
        """The pair that a factor is the price of, under any of its series' names."""
        return factor.pair or pair_in(factor.name) or self._pairs.get(factor.sources)

    def is_in_table(self, series: Series) -> bool:
        """Whether it stands in a file of bare codes, such as the ECB's."""
        return series in self._tables.get(series.file, {}).values()

    @cached_property
    def _pairs(self) -> dict[tuple[Series, ...], Pair]:
        return {
            self._factor(series).sources: pair
            for pair, name in self._quoted.items()
            for series in self._catalogue.named(name)
            if len(name) > 3 and series.dates is not None and len(series.dates)
        }

    @cached_property
    def _tables(self) -> dict[str | None, dict[str, Series]]:
        files: dict[str | None, dict[str, Series]] = {}
        for each in self._catalogue.series:
            files.setdefault(each.file, {})[each.name.rpartition(":")[2].upper()] = each
        return {
            file: codes
            for file, codes in files.items()
            if len(codes) > 1 and codes.keys() & {"USD", "EUR"}
            if len(codes.keys() & CURRENCY_CODES) >= _LEAST_CODES * len(codes)
        }

    def _series(self, name: str) -> Series | None:
        """NOK is a share too, and the rate is the one that stands among rates."""
        tabled = [each for each in self._catalogue.named(name) if self.is_in_table(each)]
        if len(name) > 3 or len(tabled) != 1:
            return self._catalogue.find(name)
        base = self._tables[tabled[0].file].get(self.per or "")
        if base is not None and not np.allclose(base.values, 1):
            raise InputError.of("book.wrong-fx-per", file=base.file or "the data", per=self.per)
        return tabled[0]

    def _direct(self, first: str, second: str) -> RiskFactor | None:
        pairs = [each for each in ((first, second), (second, first)) if each in self._quoted]
        for pair in sorted(pairs, key=lambda each: len(self._quoted[each]) == 3):
            if series := self._series(self._quoted[pair]):
                found = self._factor(series)
                units = units_quoted(pair, series.name, float(found.levels[-1]))
                levels = found.levels / units
                if units > 1:
                    said = {"series": series.name, "units": units, "currency": pair[0]}
                    self.warnings.append(Diagnostic("book.rate-for-many-units", **said))
                if pair[0] != first:
                    levels = np.divide(1, levels, out=levels.copy(), where=levels > 0)
                return replace(found, **_as_rate(first, second), levels=levels)
        return None

    def _cross(self, first: str, second: str) -> RiskFactor:
        def partners(code: str) -> set[str]:
            return {other for pair in self._quoted if code in pair for other in pair} - {code}

        def rank(code: str) -> tuple[object, ...]:
            return code != self.per, code in COMMODITIES, code not in ("USD", "EUR"), code

        for common in sorted(partners(first) & partners(second), key=rank):
            one, other = self._direct(first, common), self._direct(common, second)
            if one and other:
                days = np.union1d(one.days, other.days)
                days = days[days >= max(one.days[0], other.days[0])]
                levels = np.maximum(one.levels_on(days), 0) * np.maximum(other.levels_on(days), 0)
                seen = np.minimum(one.seen_on(days), other.seen_on(days))
                sources = one.sources + other.sources
                return RiskFactor(
                    **_as_rate(first, second), days=days, levels=levels, sources=sources, seen=seen
                )
        way_out = Diagnostic("phrase.add-pair", first=first, second=second)
        names = {name.upper() for name in self._catalogue.names()}
        if self.per is None and names & {first, second}:
            way_out = Diagnostic("phrase.pass-fx-per", first=first, second=second)
        raise InputError.of("book.no-exchange-rate", first=first, second=second, way_out=way_out)
