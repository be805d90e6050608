"""From a series as read to the log returns, or amounts, that methods work on."""

from dataclasses import dataclass

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.plain_values import plain
from varbt.core.vocabulary import Kind, Side
from varbt.marketdata.places import locate
from varbt.reading import Series


@dataclass(frozen=True)
class Flaw:
    """A row that has no log return. It is an error only if a result uses it."""

    last: int
    """The position of the last return that it spoils."""
    found: Diagnostic
    way_out: Diagnostic


def loss_sign(side: Side) -> int:
    """What turns a gain into the position's loss."""
    return -1 if side is Side.LONG else 1


def first_return_row(kind: Kind) -> int:
    """The first row that has a return: the first price only starts one."""
    return int(kind.is_level)


def as_gains(values: FloatArray, kind: Kind) -> FloatArray:
    """Numbers of this kind as log returns or amounts gained; NaN where there is no log return."""
    if kind is Kind.PRICES:
        # The log of the ratio, unlike the difference of logs, gives equal moves equal returns.
        positive = np.where(values > 0, values, np.nan)
        with np.errstate(over="ignore", divide="ignore"):
            gains = np.log(positive[1:] / positive[:-1])
        return np.where(np.isinf(gains), np.diff(np.log(positive)), gains)
    if kind in (Kind.SIMPLE_RETURNS, Kind.PERCENT_RETURNS):
        simple = values / 100 if kind is Kind.PERCENT_RETURNS else values
        return np.log1p(np.where(simple > -1, simple, np.nan))
    if kind is Kind.LEVELS:
        return np.diff(values)
    return -values if kind is Kind.LOSSES else values


def ranges_of(series: Series) -> FloatArray | None:
    """Each period's ln(high / low), where the file has both; NaN where that is no number."""
    if series.kind is not Kind.PRICES or series.highs is None or series.lows is None:
        return None
    with np.errstate(all="ignore"):
        ranges = np.log(series.highs / np.where(series.lows > 0, series.lows, np.nan))
    # A high or a low that three days share was filled forward, and drifts away from the other.
    for ends in (series.highs, series.lows):
        ranges[2:][(ends[2:] == ends[1:-1]) & (ends[2:] == ends[:-2])] = np.nan
    return np.where(np.isfinite(ranges), ranges, np.nan)[1:]


def coarsened(dates: DateArray) -> DateArray:
    """Days alone, unless the time of day tells rows apart."""
    days = dates.astype("datetime64[D]")
    intraday = (days[1:] == days[:-1]) & (dates[1:] != dates[:-1])
    return dates if intraday.any() else days


def flaws_in(series: Series) -> tuple[Flaw, ...]:
    """The rows that have no log return."""
    column, values = series.column or series.name, series.values
    if series.kind is Kind.PRICES:
        floor, code = 0, "data.price-not-positive"
    elif series.kind in (Kind.SIMPLE_RETURNS, Kind.PERCENT_RETURNS):
        floor, code = -100 if series.kind is Kind.PERCENT_RETURNS else -1, "data.total-loss"
    else:
        return ()
    last = len(values) - 1 - first_return_row(series.kind)
    return tuple(
        Flaw(
            min(row, last),
            Diagnostic(code, place=locate(series, row), column=column, value=values[row]),
            _way_out(series.kind),
        )
        for row in np.flatnonzero(values <= floor).tolist()
    )


def _way_out(kind: Kind) -> Diagnostic:
    if kind is Kind.PRICES:
        return Diagnostic("phrase.pass-levels")
    if kind is Kind.PERCENT_RETURNS:
        return Diagnostic("phrase.pass-kind", holds="amounts", kind=Kind.PNL)
    return Diagnostic("phrase.pass-kind", holds="percentages", kind=Kind.PERCENT_RETURNS)


def money_lost(losses: FloatArray, value: float, side: Side) -> FloatArray:
    """What a position worth `value` loses when its log return loses each of `losses`."""
    sign = loss_sign(side)
    with np.errstate(over="ignore"):
        return sign * value * np.expm1(sign * losses)


def in_money(loss: float | None, value: float | None, side: Side) -> float | None:
    """One figure of a result in money, if there is a figure and a value."""
    if loss is None or value is None:
        return None
    return plain(money_lost(np.asarray(loss), value, side))
