"""The rows that a series keeps: no gaps, oldest first, and one for each time."""

from collections.abc import Mapping
from datetime import datetime

import numpy as np

from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.vocabulary import Kind
from varbt.reading.cells import Dates
from varbt.reading.messages import iso
from varbt.reading.tables import Table

NO_VALUE = "no value"
NO_DATE = "no date"
REPEATED = "repeated row"


def keep_rows(
    table: Table,
    positions: IntArray,
    values: FloatArray,
    dates: Dates | None,
    kind: Kind,
    extras: Mapping[str, FloatArray],
    is_stored: bool,
) -> tuple[IntArray, dict[str, IntArray]]:
    """The positions to keep, in order of time, and those dropped by reason.

    `extras` are forecasts. `is_stored` says that they are in a file that --forecasts wrote.
    """
    gaps = np.isnan(values if len(positions) == len(values) else values[positions])
    for extra in extras.values():
        gaps &= np.isnan(extra[positions])
    if not gaps.any() and (dates is None or dates.is_ascending):
        return positions, {}
    dropped = {NO_VALUE: positions[gaps]}
    kept = positions[~gaps]
    if dates is not None:
        instants = dates.instants
        # A row with neither is only the padding beside a longer series.
        dropped[NO_VALUE] = positions[gaps][~np.isnat(instants[positions[gaps]])]
        undated = np.isnat(instants[kept])
        if extras:
            _refuse_undated(table, kept, undated, values)
        dropped[NO_DATE], kept = kept[undated], kept[~undated]
        stamps = instants.view(np.int64)[kept]
        if not (stamps[1:] > stamps[:-1]).all():
            # A stored backtest of claims has a forecast for each claim of a day, in order.
            is_whole_run = is_stored and (stamps[1:] >= stamps[:-1]).all()
            order = np.argsort(stamps, kind="stable")
            kept, stamps = kept[order], stamps[order]
            if not (kind.is_flow and (is_whole_run or not extras)):
                again = np.flatnonzero(stamps[1:] == stamps[:-1]) + 1
                for column in (values, *extras.values()):
                    pairs = kept[again - 1], kept[again]
                    _refuse_conflicts(table, *pairs, column, dates, kind, bool(extras))
                dropped[REPEATED], kept = np.sort(kept[again]), np.delete(kept, again)
    return kept, {reason: found for reason, found in dropped.items() if len(found)}


def _refuse_undated(table: Table, rows: IntArray, undated: BoolArray, values: FloatArray) -> None:
    """Among forecasts, dropping an outcome could drop a breach. One at an end may be a total."""
    dated = np.flatnonzero(~undated)
    inner = slice(dated[0], dated[-1]) if len(dated) else slice(0)
    lost = rows[inner][undated[inner] & ~np.isnan(values[rows[inner]])]
    if len(lost):
        raise table.refuse(lost[0], Diagnostic("dates.undated-outcome"))


def _refuse_conflicts(
    table: Table,
    firsts: IntArray,
    seconds: IntArray,
    values: FloatArray,
    dates: Dates,
    kind: Kind,
    has_forecasts: bool,
) -> None:
    one, other = values[firsts], values[seconds]
    differ = (one != other) & ~(np.isnan(one) & np.isnan(other))
    if not differ.any():
        return
    first, second = firsts[differ.argmax()], seconds[differ.argmax()]
    moment = dates.local[second].astype("datetime64[s]").item()
    if dates.offsets is None and _may_be_clock_change(moment):
        way_out = Diagnostic("phrase.clock-change")
    elif has_forecasts:
        way_out = Diagnostic("phrase.once-with-var")
    elif differ.sum() == 1 and dates.instants[second] == np.nanmax(dates.instants):
        way_out = Diagnostic("phrase.live-quote")
    else:
        way_out = Diagnostic("phrase.name-the-series", kind=kind.value)
    here, there = ("a gap" if np.isnan(v) else f"{v:.15g}" for v in values[[second, first]])
    raise table.refuse(
        second,
        Diagnostic(
            "dates.two-values",
            day=iso(dates.local[second]),
            here=here,
            there=there,
            row_word=table.row_word,
            line=table.lines[first],
            way_out=way_out,
        ),
    )


def _may_be_clock_change(moment: datetime) -> bool:
    """Summer time ends early on a Sunday: in October or November, and in the south in April."""
    return moment.weekday() == 6 and moment.month in (4, 10, 11) and 1 <= moment.hour <= 3
