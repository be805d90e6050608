"""All that one command gives, and its plain form for JSON and CSV."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from varbt.core.diagnostics import Diagnostic, reported
from varbt.core.plain_values import HIDDEN, plain
from varbt.core.results.flat_rows import flatten, rows_of
from varbt.core.results.inputs import Book, Input, Trade
from varbt.core.results.rows import Row
from varbt.core.results.stress import StressedVar
from varbt.core.text import printable, some
from varbt.core.version import __version__

if TYPE_CHECKING:
    import pandas as pd


SCHEMA = 1


R = TypeVar("R", bound=Row, covariant=True)


@dataclass(frozen=True, kw_only=True, repr=False)
class Document(Generic[R]):
    """The results of one command, with all that is needed to reproduce them."""

    schema: int = SCHEMA
    command: str
    version: str = __version__
    inputs: tuple[Input, ...]
    settings: Mapping[str, Any]
    results: tuple[R, ...]
    warnings: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...] = field(default=(), metadata=HIDDEN)
    """Every warning, one for each subject, then the results' notes and errors."""
    book: Book | None = None
    stressed: tuple[StressedVar, ...] | None = None
    figures: Mapping[str, Mapping[str, Any]] | None = None
    """From `check`: what a filing asks for, by series."""
    trades: tuple[Trade, ...] | None = None
    headroom: float | None = None
    """From `check`: the multiple of the trades that keeps every --limit; None if any does."""

    @property
    def passed(self) -> bool:
        """Whether every limit of a check was tested, and kept."""
        if self.command != "check":
            raise AttributeError(f"only a check passes or fails, and this is {self.command}'s")
        return all(getattr(row, "passed", False) for row in self.results)

    def __repr__(self) -> str:
        series = some(list(dict.fromkeys(row.series for row in self.results or self.inputs)), 3)
        errors = sum(row.error is not None for row in self.results)
        counts = f"results={len(self.results)}, errors={errors}, warnings={len(self.warnings)}"
        return f"<varbt {self.command} of {printable(series)}: {counts}>"

    def to_dict(self) -> dict[str, Any]:
        """What --format json writes, as dicts, lists and finite numbers."""
        document = {name: value for name, value in plain(self).items() if value is not None}
        if self.trades and self.command == "check":
            document["headroom"] = self.headroom
        for result in document["results"]:
            if not self.trades:
                result.pop("before", None)
            if self.book is None:
                result.pop("risk_classes", None)
            if self.command == "estimate":
                self._trim_estimate(result)
            if self.command == "backtest" and not self.settings.get("breaches"):
                del result["breach_days"]
            if not self._has_values:
                _drop(result, "_value")
            if self.book is not None and self.command != "check":
                result["notes"] += self.book.omissions  # A row of CSV has no book beside it.
            for test in result.get("tests", {}).values():
                del test["note"]  # It stands in the result's notes.
                if test["exact_p_value"] is None:
                    del test["exact_p_value"]
            for last in ("notes", "error"):
                result[last] = result.pop(last)
        return document | {"diagnostics": plain(reported(self.diagnostics))}

    @property
    def _has_values(self) -> bool:
        """Whether the fields in money say more than the others."""
        if self.book is not None:
            return self.command == "backtest"
        return self.settings.get("value") is not None

    def _trim_estimate(self, result: dict[str, Any]) -> None:
        if self.book is None:
            _drop(result, "_share")
            if self.settings.get("weights") is None:
                del result["contributions"]
        if not self._has_values:
            for part in (result.get("contributions") or {}).values():
                _drop(part, "_value")

    def to_frame(self) -> pd.DataFrame:
        """What --format csv writes: one row per result, with nested names joined by _."""
        import pandas as pd

        return pd.DataFrame(flatten(rows_of(self.to_dict())))


def _drop(fields: dict[str, Any], ending: str) -> None:
    for name in [name for name in fields if name.endswith(ending)]:
        del fields[name]
