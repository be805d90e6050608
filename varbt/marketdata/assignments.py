"""A flag that gives series to positions by name or label, such as --spread BBB=BAMLC0A4CBBB."""

import re
from collections.abc import Iterable, Iterator, Sequence

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.text import label_key
from varbt.marketdata.series_names import Catalogue

_NONE = "none"


class Assignments:
    """A bare SERIES is for all that nothing else fits, and the series `none` is for none."""

    def __init__(
        self, flag: str, given: Sequence[str], catalogue: Catalogue, *, needs_name: bool = False
    ) -> None:
        self._flag = flag
        self._series: dict[str, str] = {}
        self._unused: dict[str, str] = {}
        for text in given:
            name, series = _split(flag, text, catalogue)
            if needs_name and not name:
                raise InputError.of("book.assignment-needs-name", flag=flag, text=text)
            if self._series.setdefault(label_key(name), series) != series:
                raise InputError.of("book.assigned-twice", flag=flag, name=name or "all positions")
            self._unused[label_key(name)] = text

    def of(self, names: Iterable[str]) -> str | None:
        """The series of the first pair given that has one of these names."""
        if not self._series:
            return None
        has_names = len(self._series) > ("" in self._series)
        keys = set(map(label_key, names)) if has_names else set()
        key = next((each for each in self._series if each and each in keys), "")
        self._unused.pop(key, None)
        series = self._series.get(key, _NONE)
        return None if series.casefold() == _NONE else series

    def warnings(self) -> Iterator[Diagnostic]:
        """Of the pairs that no position has taken."""
        if self._unused:
            yield Diagnostic("book.flag-unused", flag=self._flag, texts=self._unused.values())


def _split(flag: str, text: str, catalogue: Catalogue) -> tuple[str, str]:
    """Either side may hold an =, as ES=F does."""
    cuts = [(text[: each.start()], text[each.end() :]) for each in re.finditer("=", text)]
    for name, series in [("", text), *cuts]:
        if series.strip().casefold() == _NONE or catalogue.find(series.strip()):
            return name.strip(), series.strip()
    hint = suggest(text.rpartition("=")[2], (each.name for each in catalogue.series))
    raise InputError.of("book.assigned-no-series", flag=flag, text=text, hint=hint)
