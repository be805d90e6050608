"""The flags that only the command line has: where results go, and what fails a run."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from pathlib import PurePath

from varbt.configuration.gate import Gate
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict
from varbt.core.flags import File, Options, Section, flag

STANDARD_STREAM = "-"

_output = partial(flag, section=Section.OUTPUT)
_written = partial(_output, file=File.WRITTEN)


class Format(StrEnum):
    """How results are written."""

    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"
    XLSX = "xlsx"


@dataclass(frozen=True, kw_only=True)
class Output(Options):
    """The format and the place of a command's main result."""

    format: Format = _output(
        Format.TABLE,
        "--format -f F",
        "table (the default), json, csv, markdown or xlsx.",
        typed=Format,
    )
    output: str = _written(
        STANDARD_STREAM, "--output -o PATH", "Write here, not to standard output."
    )

    def __post_init__(self) -> None:
        if self.format is Format.XLSX and self.output == STANDARD_STREAM:
            needs = Diagnostic("usage.workbook-needs-file")
            raise Conflict(needs, "format", causes=["output"])

    @property
    def is_misnamed(self) -> bool:
        """Whether text would go into a file that is named as a workbook."""
        return self.format is not Format.XLSX and _ending(self.output) == Format.XLSX

    def doubts(self) -> Iterator[Diagnostic]:
        """Where a file will not hold what its name says, so that no program would open it."""
        ending = _ending(self.output)
        if self.is_misnamed:
            yield Diagnostic("output.text-in-workbook-name", output=self.output)
        elif self.format is Format.XLSX and ending != Format.XLSX:
            yield Diagnostic("output.workbook-misnamed", output=self.output)
        elif self.format is Format.TABLE and ending in (Format.CSV, Format.JSON):
            yield Diagnostic(
                "output.text-misnamed", output=self.output, format=ending.upper(), ending=ending
            )


@dataclass(frozen=True, kw_only=True)
class ReportOutput(Output):
    """The outputs of a command that has a report."""

    report: str | None = _written(None, "--report PATH", "Also write a single-file HTML report.")

    def doubts(self) -> Iterator[Diagnostic]:
        yield from super().doubts()
        if self.format is not Format.XLSX and _ending(self.output) == "html":
            yield Diagnostic("output.text-in-page-name", output=self.output)
        if self.report and _ending(self.report) in ("pdf", Format.XLSX):
            yield Diagnostic("output.page-misnamed", report=self.report)


@dataclass(frozen=True, kw_only=True)
class BacktestOutput(ReportOutput):
    """The outputs of `backtest`."""

    details: bool = _output(
        False, "--details", "Of several series, give each its own full tables.", typed=bool
    )
    forecasts: str | None = _written(None, "--forecasts PATH", "Also write every forecast as CSV.")
    fail_on: Gate | None = _output(
        None, "--fail-on X", "Exit 1 if any result is this bad: reject, amber or red.", typed=Gate
    )

    def doubts(self) -> Iterator[Diagnostic]:
        yield from super().doubts()
        if self.forecasts and _ending(self.forecasts) == Format.XLSX:
            yield Diagnostic("output.forecasts-misnamed", forecasts=self.forecasts)


def _ending(path: str) -> str:
    return PurePath(path).suffix.lower().removeprefix(".")
