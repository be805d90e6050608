"""One run of a command: its options, and what the stages report to it on their way."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from varbt.core.book_advice import for_book
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic, Severity
from varbt.core.flags import Section
from varbt.core.grouped_warnings import grouped
from varbt.core.method_specs import Method
from varbt.core.plain_values import plain
from varbt.core.results import Book, Document, Input, LatestWindow, Result, Row, Trade

Given = TypeVar("Given", bound=RiskOptions, covariant=True)
R = TypeVar("R", bound=Row)


@dataclass
class Run(Generic[Given]):
    """What every stage is given beside its data."""

    options: Given
    keep_forecasts: bool = True
    missing_data: list[Diagnostic] | None = None
    """For a gate: the data that were missing, though no result has an error for it."""
    inputs: list[Input] = field(default_factory=list)
    in_force: dict[str, Any] = field(default_factory=dict)
    """Options whose value in force is known only once the data are read."""
    book: Book | None = None
    trades: tuple[Trade, ...] | None = None
    _warnings: dict[Diagnostic, None] = field(default_factory=dict)

    def warn(self, *warnings: Diagnostic) -> None:
        """Keep warnings for the document, each only once."""
        said = map(for_book, warnings) if self.options.positions else warnings
        self._warnings.update(dict.fromkeys(said))

    @property
    def warnings(self) -> list[Diagnostic]:
        """Those so far."""
        return [each.graded(Severity.WARNING) for each in self._warnings]

    def document(
        self, command: str, methods: Sequence[Method[Any]], results: Sequence[R]
    ) -> Document[R]:
        """The results, with what was read and every option that bears on a figure."""
        results = [row.published() for row in results]
        by_method = [each for each in results if isinstance(each, Result)]
        windows = {each.window for each in by_method if each.error is None} - {None}
        levels = [each.level for each in by_method] or self.options.distinct_levels
        flags = sorted(self.options.flags(), key=lambda each: each.section)
        settings = {
            each.keyword: getattr(self.options, each.keyword)
            for each in flags
            if each.section is not Section.RUNNING
        }
        settings |= self.in_force | {
            "methods": {method.spec: method.options for method in methods},
            "levels": list(dict.fromkeys(levels)),
            "window": self.options.window or (windows.pop() if len(windows) == 1 else None),
        }
        names = {name for each in self.inputs for name in (each.series, each.file) if name}
        names |= {each.series for each in results}  # A book's desks are no inputs.
        return Document(
            command=command,
            inputs=tuple(dict.fromkeys(self.inputs)),
            settings=plain(settings),
            results=tuple(results),
            warnings=tuple(map(str, grouped(self._warnings, names))),
            diagnostics=(*self.warnings, *(each for row in results for each in row.diagnostics)),
            book=self.book,
            trades=self.trades,
        )


def no_windows() -> Mapping[str, LatestWindow]:
    """For a report that draws nothing but what its document holds."""
    return {}


class Findings(NamedTuple, Generic[R]):
    """A command's document, and a way to work out what a report draws beside it."""

    document: Document[R]
    latest_windows: Callable[[], Mapping[str, LatestWindow]] = no_windows
    """Called only for a report, since it may forecast again."""
    drawn: Callable[[], Sequence[R]] | None = None
    """The results again with the past days that a report draws, if the run has not kept them."""
    scenario_profits: Callable[[], Any] | None = None
