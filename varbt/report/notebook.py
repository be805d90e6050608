"""A document that shows itself, as the Python functions return it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, TypeVar

from varbt.core.errors import InputError
from varbt.core.results import Document, LatestWindow, Row
from varbt.core.run import Findings, no_windows

if TYPE_CHECKING:
    import pandas as pd

R = TypeVar("R", bound=Row)


class NotebookDocument(Document[R]):
    """It adds no field, so `asdict`, `replace` and equality see only the document."""

    _latest_windows: Callable[[], Mapping[str, LatestWindow]] = staticmethod(no_windows)
    _drawn: Callable[[], Sequence[R]] | None = None
    _scenario_profits: Callable[[], Any] | None = None

    @classmethod
    def of(cls, findings: Findings[R]) -> Self:
        """It keeps the series, to work out what a report draws only if one is asked for."""
        shown = cls(**vars(findings.document))
        object.__setattr__(shown, "_latest_windows", findings.latest_windows)
        object.__setattr__(shown, "_drawn", findings.drawn)
        object.__setattr__(shown, "_scenario_profits", findings.scenario_profits)
        return shown

    def scenario_profits(self) -> "pd.DataFrame":
        """From a book's estimate: each position's profit under each day's moves in the window."""
        if self._scenario_profits is None:
            raise InputError.of("usage.no-scenario-profits")
        return self._scenario_profits()

    def to_html(self) -> str:
        """What --report writes: one page that needs nothing beside it."""
        from varbt.report.html import render_html

        drawn: Any = self._drawn
        document = replace(self, results=tuple(drawn())) if drawn else self
        return render_html(document, self._latest_windows())

    def _repr_html_(self) -> str:
        from varbt.report.html import render_cell

        return render_cell(self)
