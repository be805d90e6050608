"""Signs that a series is not what it is taken for. They are warnings: each may be real."""

from collections.abc import Sequence

import numpy as np

from varbt.core.diagnostics import Diagnostic, about
from varbt.core.text import some
from varbt.core.vocabulary import HUNDREDTHS, Kind
from varbt.marketdata.calendar import calendar_of
from varbt.marketdata.places import SHOWN, place
from varbt.marketdata.spacing import HOLE_DAYS, suspect_spacing
from varbt.marketdata.suspect_kinds import suspect_kind
from varbt.marketdata.suspect_moves import suspect_gains, suspect_moves
from varbt.reading import Series, currencies_shown, take


def warnings_about(
    series: Sequence[Series],
    first_rows: Sequence[int] = (),
    overlapping: bool = False,
    hole_days: int = HOLE_DAYS,
) -> list[Diagnostic]:
    """What was dropped or guessed in these series, and what looks suspect.

    `first_rows` holds the first row of each that a result uses. Without it, all rows count.
    `overlapping` says that the rows' periods are meant to overlap.
    """
    return [
        warning
        for each, first in zip(series, first_rows or [0] * len(series), strict=True)
        for warning in (*each.warnings, *find_suspects(each, first, overlapping, hole_days))
    ]


def find_suspects(
    series: Series, first_row: int = 0, overlapping: bool = False, hole_days: int = HOLE_DAYS
) -> list[Diagnostic]:
    """One warning for each kind of thing that looks wrong. Dates count from `first_row` on."""
    used = take(series, slice(first_row, None)) if first_row else series
    findings = _in_values(series, overlapping)
    if series.dates is not None and series.kind is Kind.PNL:
        findings.append(_repeated_dates(used))
    # Claims come when they come.
    if series.dates is not None and series.kind is not Kind.LOSSES:
        findings.append(suspect_spacing(calendar_of(used), hole_days))
    return [about(series.name, finding) for finding in findings if finding]


def _in_values(series: Series, overlapping: bool) -> list[Diagnostic | None]:
    if (gaps := np.isnan(series.values)).any():
        series = take(series, np.flatnonzero(~gaps))
    if not len(series.values):
        return []
    if wrong_kind := suspect_kind(series, overlapping):
        return [wrong_kind]
    return suspect_moves(series) if series.kind.is_level else [suspect_gains(series)]


def _repeated_dates(series: Series) -> Diagnostic | None:
    rows = calendar_of(series).repeats
    if not len(repeated := np.setdiff1d(rows - 1, rows)):
        return None
    shown = [place(series, row) for row in repeated[:SHOWN]]
    return Diagnostic("data.repeated-pnl-dates", shown=some(shown, total=len(repeated)))


def mixed_currencies(series: Sequence[Series]) -> Diagnostic | None:
    """A warning if no one currency can be what the cells of all these series show."""
    shown = {each.unit: each.name for each in reversed(series) if currencies_shown(each.unit)}
    meant = [{HUNDREDTHS.get(code, code) for code in currencies_shown(unit)} for unit in shown]
    if not meant or set.intersection(*meant):
        return None
    return Diagnostic("data.mixed-currencies", names=[f"{u} in {n}" for u, n in shown.items()])
