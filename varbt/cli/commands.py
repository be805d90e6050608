"""The commands, their own flags and their help."""

from typing import Annotated, Any

import typer

from varbt.cli.exit_codes import Gate
from varbt.cli.flags import (
    Files,
    flag,
    method_flags,
    output_flags,
    reading_flags,
    running_flags,
    with_flags,
)
from varbt.version import __version__
from varbt.vocabulary import Battery, Defaults, Rule

app = typer.Typer(
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_risk_flags = with_flags(method_flags, reading_flags, output_flags, running_flags)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"varbt {__version__}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def varbt(
    context: typer.Context,
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Value at Risk from price files: how large it is, how sure that is, and whether it holds up.

    \b
    Examples:
      varbt estimate prices.csv
      varbt interval prices.csv -l 99
      varbt backtest prices.csv -m historical -m garch-pot

    \b
    Exit codes:
      0 done, 1 --fail-on was met, 2 bad usage or input, 3 a method or an output failed
    """
    if context.invoked_subcommand is None:
        typer.echo(context.get_help(), err=True)
        raise typer.Exit(2)


@app.command()
@_risk_flags
def estimate(files: Files, **flags: Any) -> int:
    """The next period's VaR and expected shortfall (ES).

    \b
    Examples:
      varbt estimate prices.csv
      varbt estimate prices.csv -m garch-pot -m pot:quantile=0.95 -l 99 --value 1e6
      varbt estimate stocks.csv --weights MSFT=0.6,XOM=0.4
    """
    from varbt.api.estimating import run_estimate
    from varbt.cli.running import run_risk

    return run_risk(run_estimate, files, flags)


@app.command()
@_risk_flags
def interval(
    files: Files,
    confidence: Annotated[
        str, flag(metavar="C", help=f"The coverage asked for. Default: {Defaults.CONFIDENCE}.")
    ] = str(Defaults.CONFIDENCE),
    **flags: Any,
) -> int:
    """Confidence intervals for the next period's VaR.

    \b
    Examples:
      varbt interval prices.csv
      varbt interval prices.csv -m garch-bootstrap -l 99 --confidence 0.9
    """
    from varbt.api.bounding import run_interval
    from varbt.cli.running import run_risk

    return run_risk(lambda study, data: run_interval(study, data, confidence), files, flags)


@app.command()
@_risk_flags
def backtest(
    files: Files,
    start: Annotated[
        str | None,
        flag(metavar="DATE", help="The first day forecast. Default: the first with a full window."),
    ] = None,
    last: Annotated[int | None, flag(metavar="N", help="Forecast only the last N periods.")] = None,
    refit_every: Annotated[
        int, flag(metavar="N", help="Refit GARCH models only every N-th period. Default: 1.")
    ] = 1,
    tests: Annotated[
        Battery,
        flag(metavar="T", help="classic (Kupiec and Christoffersen; the default) or all."),
    ] = Battery.CLASSIC,
    rule: Annotated[
        Rule, flag(metavar="R", help="The verdict's rule: classic (the default) or exact.")
    ] = Rule.CLASSIC,
    significance: Annotated[
        str, flag(metavar="A", help=f"The tests' size. Default: {Defaults.SIGNIFICANCE}.")
    ] = str(Defaults.SIGNIFICANCE),
    sts_cost: Annotated[
        float,
        flag(metavar="PHI", help=f"The STS loss's cost of capital. Default: {Defaults.STS_COST}."),
    ] = Defaults.STS_COST,
    fail_on: Annotated[
        Gate | None,
        flag(metavar="X", help="Exit 1 if any result is this bad: reject, amber or red."),
    ] = None,
    var: Annotated[
        list[str] | None,
        flag(metavar="COLUMN", help="Test your own VaR forecasts; needs --level. Repeatable."),
    ] = None,
    es: Annotated[
        list[str] | None,
        flag(metavar="COLUMN", help="Your own ES, for the --var in the same position. Repeatable."),
    ] = None,
    forecasts: Annotated[
        str | None, flag(metavar="PATH", help="Also write every forecast as CSV.")
    ] = None,
    **flags: Any,
) -> int:
    """Rolling forecasts, their tests and a verdict on each method.

    \b
    Examples:
      varbt backtest prices.csv
      varbt backtest prices.csv -m garch-pot -l 99 --last 250 --rule exact --fail-on reject
      varbt backtest desk.csv -c pnl --kind pnl --var var99 --es es99 -l 99 --tests all
    """
    from varbt.api.backtesting import BacktestSettings, run_backtest
    from varbt.cli.running import run_risk
    from varbt.text import decoded

    own = BacktestSettings.check(
        start=start,
        last=last,
        refit_every=refit_every,
        significance=significance,
        sts_cost=sts_cost,
        tests=tests,
        rule=rule,
        var=[decoded(name) for name in var or ()],
        es=[decoded(name) for name in es or ()],
    )
    keep = forecasts is not None or flags["report"] is not None
    return run_risk(
        lambda study, data: run_backtest(study, data, own, keep), files, flags, forecasts, fail_on
    )


@app.command()
@with_flags(output_flags)
def methods(**flags: Any) -> int:
    """The estimators and intervals, with their options.

    \b
    Examples:
      varbt methods
      varbt methods --format json
    """
    from varbt.cli.listing import list_methods

    return list_methods(flags)


@app.command()
@with_flags(reading_flags, output_flags)
def inspect(files: Files, **flags: Any) -> int:
    """How each file was read, and what looks suspect in it.

    \b
    Examples:
      varbt inspect prices.csv
      varbt inspect export.xlsx --sheet Prices --format json
    """
    from varbt.cli.listing import inspect_files

    return inspect_files(files, flags)
