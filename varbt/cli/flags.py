"""The flags that several commands share."""

import inspect
from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Any, TypeVar

import typer
from typer import Option

from varbt.vocabulary import Kind, Side

Command = TypeVar("Command", bound=Callable[..., Any])


class Format(StrEnum):
    """How results are written."""

    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"


def flag(*names: str, metavar: str, help: str, **more: Any) -> Any:
    """An option whose help, not typer, says what its default is."""
    return Option(*names, metavar=metavar, help=help, show_default=False, **more)


def with_flags(*groups: Callable[..., None]) -> Callable[[Command], Command]:
    """Add the parameters of `groups` to a command, which receives them in its **keywords."""

    def extend(command: Command) -> Command:
        sources: list[Callable[..., Any]] = [groups[0], command, *groups[1:]]
        parameters = [
            each.replace(kind=each.KEYWORD_ONLY)
            for source in sources
            for each in inspect.signature(source).parameters.values()
            if each.kind is not each.VAR_KEYWORD
        ]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return extend


def _complete_method(context: typer.Context, incomplete: str) -> list[str]:
    from varbt import estimators, intervals
    from varbt.methods import names_in

    if context.info_name == "interval":
        names = names_in(intervals.INTERVALS, intervals.DEFAULTS)
    else:
        names = names_in(estimators.ESTIMATORS, estimators.DEFAULTS)
    return [name for name in (*names, "all") if name.startswith(incomplete)]


Files = Annotated[
    list[str],
    typer.Argument(
        metavar="FILE", help="Price files, or - for standard input.", show_default=False
    ),
]


def method_flags(
    methods: Annotated[
        list[str] | None,
        flag(
            "--method",
            "-m",
            metavar="SPEC",
            help="NAME, NAME:key=value,key=value or all. Repeatable. See 'varbt methods'.",
            autocompletion=_complete_method,
        ),
    ] = None,
    levels: Annotated[
        list[str] | None,
        flag(
            "--level", "-l", metavar="P", help="0.99, 99 or 99%. Repeatable. Default: 95% and 99%."
        ),
    ] = None,
    window: Annotated[
        str | None,
        flag("--window", "-w", metavar="N", help="Returns per fit, or all. Default: 1000."),
    ] = None,
    as_of: Annotated[
        str | None, flag("--as-of", "--end", metavar="DATE", help="Ignore rows after this date.")
    ] = None,
    horizon: Annotated[int, flag(metavar="H", help="Periods ahead. Default: 1.")] = 1,
    weights: Annotated[
        str | None,
        flag(metavar="W", help="Make one portfolio: equal, A=0.6,B=0.4, or a CSV of name, weight."),
    ] = None,
    side: Annotated[
        Side, flag(metavar="S", help="long (the default) or short.", case_sensitive=False)
    ] = Side.LONG,
    value: Annotated[
        float | None, flag(metavar="V", help="The position's size. Adds the figures in money.")
    ] = None,
) -> None:
    """What to compute."""


def reading_flags(
    columns: Annotated[
        list[str] | None,
        flag(
            "--column",
            "-c",
            metavar="NAME",
            help="The column or series to use. Repeatable. Default: adjusted close, else close.",
        ),
    ] = None,
    kind: Annotated[
        Kind,
        flag(
            metavar="K",
            help=f"What the numbers are: {', '.join(Kind)}. Default: prices.",
            case_sensitive=False,
        ),
    ] = Kind.PRICES,
    date_format: Annotated[
        str | None, flag(metavar="F", help="The dates' format, such as %d/%m/%Y, if ambiguous.")
    ] = None,
    decimal: Annotated[
        str | None, flag(metavar="C", help="The decimal mark, . or , if ambiguous.")
    ] = None,
    encoding: Annotated[
        str | None, flag(metavar="E", help="The text encoding, such as cp1250, if ambiguous.")
    ] = None,
    sheet: Annotated[str | None, flag(metavar="S", help="The sheet of a workbook.")] = None,
) -> None:
    """How to read the files."""


def output_flags(
    format: Annotated[
        Format,
        flag(
            "--format",
            "-f",
            metavar="F",
            help="table (the default), json, csv or markdown.",
            case_sensitive=False,
        ),
    ] = Format.TABLE,
    output: Annotated[
        str | None,
        flag("--output", "-o", metavar="PATH", help="Write here, not to standard output."),
    ] = None,
) -> None:
    """Where results go."""


def running_flags(
    report: Annotated[
        str | None, flag(metavar="PATH", help="Also write a single-file HTML report.")
    ] = None,
    max_age: Annotated[
        int | None,
        flag(metavar="DAYS", help="Refuse data that end longer ago, before --as-of or today."),
    ] = None,
    seed: Annotated[int, flag(metavar="N", help="The random seed. Default: 0.")] = 0,
    jobs: Annotated[
        int | None, flag(metavar="N", help="Local workers. Default: all cores.")
    ] = None,
    scheduler: Annotated[
        str | None, flag(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    ] = None,
) -> None:
    """Reports, unattended use, and where the work runs."""
