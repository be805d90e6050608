"""Forecasts that another system made, read beside their outcomes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.command_options import BacktestOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.run import Run
from varbt.core.vocabulary import Kind, Side
from varbt.marketdata.as_of import check_age
from varbt.marketdata.calendar import calendar_of
from varbt.marketdata.places import locate
from varbt.marketdata.returns import as_gains, first_return_row, loss_sign
from varbt.portfolio.profits import Profits
from varbt.portfolio.series_profits import series_profits
from varbt.reading import Series, iso_day, take


@dataclass(frozen=True, eq=False)
class OwnForecasts:
    """For each return of a series, the loss and the VaR of the period that it ends; NaN in gaps."""

    name: str
    level: float
    losses: FloatArray
    var: FloatArray
    es: FloatArray | None


@dataclass(frozen=True, eq=False)
class Case:
    """A series of outcomes, with the own forecasts that go with it."""

    outcomes: Profits
    """Beside own forecasts it keeps the rows whose outcome is blank."""
    own: list[OwnForecasts] = field(default_factory=list)
    beside_methods: bool = True

    @cached_property
    def _known_rows(self) -> IntArray | None:
        """The rows that have an outcome, if methods are to be fitted and some rows have none."""
        if not (self.own and self.beside_methods):
            return None
        known = ~np.isnan(self.outcomes.sources[0].values)
        return None if known.all() else np.flatnonzero(known)

    @cached_property
    def profits(self) -> Profits:
        """What the periods are planned on: methods see the series as they would without --var."""
        if self._known_rows is None:
            return self.outcomes
        return series_profits(take(self.outcomes.sources[0], self._known_rows))

    def days(self, positions: IntArray) -> IntArray:
        """Where these of `profits` stand among the `outcomes`."""
        if self._known_rows is None:
            return positions
        skipped = first_return_row(self.outcomes.kind)
        return self._known_rows[positions + skipped] - skipped

    def first_day(self, position: int) -> int:
        """The first of the `outcomes` since the return before this one, blank or not."""
        return int(self.days(np.array([position - 1]))[0]) + 1 if position else 0

    def levels(self, options: RiskOptions) -> tuple[float, ...]:
        """The levels to test at: those of the own forecasts, or else the ones asked for."""
        return tuple(dict.fromkeys(each.level for each in self.own)) or options.distinct_levels


def check_usage(options: BacktestOptions) -> None:
    """Refuse options that do not go with own forecasts, before any file is read."""
    var, es = options.var, options.es
    outcomes = {name.casefold() for name in options.columns}
    if both := [name for name in (*var, *es) if name.casefold() in outcomes]:
        raise InputError.of("forecasts.outcome-is-forecast", column=both[0])
    totals = options.horizon > 1 and not (options.kind or Kind.PRICES).is_level
    if var and options.methods and totals:
        raise InputError.of(
            "forecasts.totals-with-method", horizon=options.horizon, method=options.methods[0]
        )


def pair_up(run: Run[BacktestOptions], outcomes: Sequence[Profits]) -> list[Case]:
    """The cases of a run. A --forecasts file repeats its outcomes, which are joined again."""
    var, es = run.options.var, run.options.es
    if not var:
        return [Case(profits) for profits in outcomes]
    for column in (*var, *es):
        sources = [each.sources[0] for each in outcomes]
        if all(each.method is None and np.isnan(each.extras[column]).all() for each in sources):
            raise InputError.of("forecasts.empty-column", series=sources[0].name, column=column)
    cases: dict[tuple[str, bytes, bytes], Case] = {}
    for profits in outcomes:
        series = profits.sources[0]
        _require_one_row_a_day(series)
        own = [
            _read(run, series, name, es[place] if place < len(es) else None, level)
            for place, (name, level) in enumerate(_levels(series, var, run.options.levels))
            if level is not None
        ]
        if own:
            dates = b"" if profits.dates is None else profits.dates.tobytes()
            key = profits.name, dates, series.values.tobytes()
            cases.setdefault(key, Case(profits, [], bool(run.options.methods))).own.extend(own)
    held = {each.sources[0].level for each in outcomes} - {None}
    if held and (absent := [level for level in run.options.levels if level not in held]):
        listed = ", ".join(sorted(map(str, held)))
        raise InputError.of("forecasts.no-such-level", level=absent[0], levels=listed)
    for case in cases.values():
        pairs = [(each.name, each.level) for each in case.own]
        if repeated := [each for each in pairs if pairs.count(each) > 1]:
            raise InputError.of(
                "forecasts.given-twice", column=repeated[0][0], level=repeated[0][1]
            )
    run.warn(*_crossed(list(cases.values())))
    return list(cases.values())


def _require_one_row_a_day(series: Series) -> None:
    """A day that was run again bears another time, and is no second day for all that."""
    if series.dates is not None and len(rows := calendar_of(series).repeats):
        raise InputError.of(
            "forecasts.repeated-day",
            place=locate(series, int(rows[0])),
            day=iso_day(series.dates[rows[0]]),
        )


def _crossed(cases: Sequence[Case]) -> list[Diagnostic]:
    """A warning if columns of outcomes and of VaRs may have been meant to go in pairs."""
    sources = [case.outcomes.sources[0] for case in cases]
    columns = list(dict.fromkeys(each.column for each in sources if each.file == sources[0].file))
    if len(columns) < 2 or sources[0].method is not None:
        return []
    levels = [each.level for each in cases[0].own]
    rivals = [each.name for each in cases[0].own if levels.count(each.level) > 1]
    if not rivals:
        return []
    return [Diagnostic("forecasts.not-paired", rivals=rivals, columns=columns)]


def _levels(
    series: Series, var: Sequence[str], levels: Sequence[float]
) -> list[tuple[str, float | None]]:
    """Each column with its level, or with None if it is at a level that was not asked for."""
    if series.level is not None:
        return [
            (name, series.level if series.level in levels or not levels else None) for name in var
        ]
    if not levels:
        raise InputError.of("forecasts.no-level", var=var[0])
    if len(levels) not in (1, len(var)):
        raise InputError.of("forecasts.levels-unmatched", columns=len(var), levels=len(levels))
    return [(name, levels[place % len(levels)]) for place, name in enumerate(var)]


def _read(
    run: Run[RiskOptions], series: Series, var_column: str, es_column: str | None, level: float
) -> OwnForecasts:
    side, written_by_varbt = run.options.side, series.method is not None
    var = _as_losses(run, series, var_column)
    es = None if es_column is None else _as_losses(run, series, es_column)
    name = var_column
    if series.method is not None:
        name = series.method if var_column.lower() == "var" else f"{series.method} ({var_column})"
        _check_side(series, side)
    if es is not None and es_column is not None:
        if (below := np.flatnonzero(es < var)).size:
            row = int(below[0]) + first_return_row(series.kind)
            given_var, given_es = series.extras[var_column][row], series.extras[es_column][row]
            raise InputError.of(
                "forecasts.es-below-var",
                place=locate(series, row),
                es_column=es_column,
                given_es=given_es,
                var_column=var_column,
                given_var=given_var,
            )
        if written_by_varbt:
            # There, an empty ES is one that was infinite or never given, not a missing forecast.
            es = None if np.isnan(es).all() else np.where(np.isnan(es), np.inf, es)
    losses = loss_sign(side) * _period_gains(series, var_column, run.options.horizon)
    complete = np.flatnonzero(~np.isnan(losses + var + (0 if es is None else es)))
    if len(complete):
        rows = slice(complete[-1] + first_return_row(series.kind) + 1)
        check_age(f"{name} in {series.name}", take(series, rows), run.options)
    return OwnForecasts(name, level, losses, var, es)


def _period_gains(series: Series, var_column: str, horizon: int) -> FloatArray:
    """The gain of the period that ends on each row. Only prices leave it to be worked out."""
    if not series.kind.is_level:
        return as_gains(series.values, series.kind)
    # A row with neither a price nor a VaR is a holiday, and breaks no period.
    days = np.flatnonzero(~(np.isnan(series.values) & np.isnan(series.extras[var_column])))
    gains = np.full(len(series.values), np.nan)
    for rows in (days[first::horizon] for first in range(min(horizon, len(days)))):
        gains[rows[1:]] = as_gains(series.values[rows], series.kind)
    return gains[1:]


def _as_losses(run: Run[RiskOptions], series: Series, column: str) -> FloatArray:
    """A column of forecasts, positive for a loss and in the units of the outcomes' losses."""
    values = series.extras[column][first_return_row(series.kind) :]
    given = values[~np.isnan(values)]
    if series.method is None:
        negative, positive = np.count_nonzero(given < 0), np.count_nonzero(given > 0)
        if positive and negative > positive:
            run.warn(
                Diagnostic(
                    "forecasts.mostly-negative",
                    series=series.name,
                    column=column,
                    negative=negative,
                    count=len(given),
                )
            )
        elif negative and not positive:
            run.warn(Diagnostic("forecasts.sign-flipped", series=series.name, column=column))
            values = -values
    if series.kind not in (Kind.SIMPLE_RETURNS, Kind.PERCENT_RETURNS):
        return values
    # The outcomes become log returns, so the forecasts must too, or breaches would shift.
    sign = loss_sign(run.options.side)
    losses = sign * as_gains(sign * values, series.kind)
    if (lost := np.flatnonzero(np.isnan(losses) & ~np.isnan(values))).size:
        raise InputError.of(
            "forecasts.total-loss",
            place=locate(series, int(lost[0])),
            column=column,
            value=values[lost[0]],
            kind=series.kind,
        )
    return losses


def _check_side(series: Series, side: Side) -> None:
    """A --forecasts file does not name its side, but its breaches give it away."""
    if not {"breach", "var"} <= set(series.extras):
        return
    breaches, var = series.extras["breach"] == 1, series.extras["var"]
    losses = loss_sign(side) * as_gains(series.values, series.kind)
    if len(losses) != len(var) or np.array_equal(losses > var, breaches):
        return
    if np.array_equal(-losses > var, breaches):
        other = Side.SHORT if side is Side.LONG else Side.LONG
        way_out = "--kind pnl" if series.kind is Kind.LOSSES else f"--side {other}"
        raise InputError.of("forecasts.other-side", file=series.file, way_out=way_out)
