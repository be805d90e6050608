"""The commands and their help."""

from typing import Annotated

import typer

from varbt.cli.parameters import with_flags
from varbt.configuration.output_options import BacktestOutput, Output, ReportOutput
from varbt.core.command_options import (
    BacktestOptions,
    CheckOptions,
    EstimateOptions,
    InspectOptions,
    IntervalOptions,
    StressOptions,
)
from varbt.core.version import __version__

app = typer.Typer(
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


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
    """Value at Risk for prices and positions: how large, how sure, and whether it holds up.

    \b
    Examples:
      varbt estimate prices.csv
      varbt interval prices.csv -l 99
      varbt backtest prices.csv -m historical -m garch-pot

    \b
    Exit codes:
      0 done, 1 --fail-on was met or a limit is broken, 2 bad usage or input,
      3 a method or an output failed, or a limit could not be tested
    """
    if context.invoked_subcommand is None:
        typer.echo(context.get_help(), err=True)
        raise typer.Exit(2)


@app.command()
@with_flags
def estimate(files: list[str], options: EstimateOptions, to: ReportOutput) -> int:
    """The next period's VaR and expected shortfall (ES).

    \b
    Examples:
      varbt estimate prices.csv
      varbt estimate prices.csv -m garch-pot -m pot:quantile=0.95 -l 99 --value 1e6
      varbt estimate stocks.csv --weights MSFT=0.6,XOM=0.4
      varbt estimate prices/*.csv rates.csv --positions book.csv --currency EUR --by desk
    """
    from varbt.api.estimate import run_estimate
    from varbt.cli.running import run_risk

    return run_risk(run_estimate, files, options, to)


@app.command()
@with_flags
def interval(files: list[str], options: IntervalOptions, to: ReportOutput) -> int:
    """Confidence intervals for the VaR or the ES.

    \b
    Examples:
      varbt interval prices.csv
      varbt interval prices.csv -m garch-bootstrap:tail=pot -l 99 --confidence 0.9
      varbt interval prices.csv --measure es -l 97.5
    """
    from varbt.api.interval import run_interval
    from varbt.cli.running import run_risk

    return run_risk(run_interval, files, options, to)


@app.command()
@with_flags
def backtest(files: list[str], options: BacktestOptions, to: BacktestOutput) -> int:
    """Rolling forecasts, their tests and a verdict on each method.

    \b
    Examples:
      varbt backtest prices.csv
      varbt backtest prices.csv -m garch-pot -l 99 --last 250 --rule exact --fail-on reject
      varbt backtest desk.csv -c pnl --kind pnl --var var99 --es es99 -l 99 --tests all
    """
    from varbt.api.backtest import run_backtest
    from varbt.cli.running import run_risk

    return run_risk(run_backtest, files, options, to)


@app.command()
@with_flags
def stress(files: list[str], options: StressOptions, to: ReportOutput) -> int:
    """Today's holdings in past crises and under shocks.

    \b
    Examples:
      varbt stress prices/*.csv --positions book.csv
      varbt stress prices/*.csv --positions book.csv --period 2008-09-12:2008-10-10
      varbt stress prices/*.csv --positions book.csv --shock SPX=-20% --follow
      varbt stress prices.csv --value 1e6 --horizon 10
    """
    from varbt.api.stress import run_stress
    from varbt.cli.running import run_risk

    return run_risk(run_stress, files, options, to)


@app.command()
@with_flags
def check(files: list[str], options: CheckOptions, to: ReportOutput) -> int:
    """The latest VaR against limits and regulations. Exits 1 if one is broken.

    \b
    Examples:
      varbt check --config risk.toml
      varbt check prices.csv --limit 3% --max-age 4
      varbt check prices/*.csv --positions book.csv --by desk --limit 250000 --limit Equities=1e5
      varbt check prices/*.csv --positions book.csv --regime ucits --report board.html
      varbt check fund.csv index.csv --regime 18f-4 --benchmark index
      varbt check fund.csv --regime priips --years 5
    """
    from varbt.api.check import run_check
    from varbt.cli.running import run_risk

    return run_risk(run_check, files, options, to)


@app.command()
@with_flags
def methods(to: Output) -> int:
    """The estimators and intervals, with their options.

    \b
    Examples:
      varbt methods
      varbt methods --format json
    """
    from varbt.cli.describing import list_methods

    return list_methods(to)


@app.command()
@with_flags
def inspect(files: list[str] | None, options: InspectOptions, to: Output) -> int:
    """How each file was read, and what looks suspect in it.

    \b
    Examples:
      varbt inspect prices.csv
      varbt inspect export.xlsx --sheet Prices --format json
      varbt inspect --positions export.csv
      varbt inspect prices/*.csv rates.csv --positions book.csv --currency EUR
    """
    from varbt.cli.describing import describe_files

    return describe_files(files or [], options, to)
