"""A backtest's notes: each once, whatever the number of series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from varbt.core.diagnostics import Diagnostic
from varbt.core.results import Backtest
from varbt.core.vocabulary import DECIDING_TESTS, Battery, Rule, percent
from varbt.report.blocks import Block, bullets
from varbt.report.contents.footnotes import notes
from varbt.report.contents.scorecard import CLASSIC
from varbt.report.wording import grouped, listed, name_of_test

_MOST_IN_BRIEF, _MOST_BELOW_LONG = 8, 3
_LONG_TABLES = 60
"""Results that leave room for few notes, if all is to fit on two screens."""
_ON_FZ0 = ("backtest.fz0-needs-es", "backtest.fz0-needs-positive-es")


def all_notes(rows: Sequence[Backtest], settings: Mapping[str, Any]) -> list[Block]:
    """Those that bear on the full tables."""
    return bullets(notes([replace(row, notes=_seen(row, settings)) for row in rows]), "Notes")


def brief_notes(rows: Sequence[Backtest], settings: Mapping[str, Any]) -> list[Block]:
    """Those that bear on the shared tables, without figures that differ by series."""

    def brief(row: Backtest) -> Backtest:
        kept = (
            Diagnostic("frame.in-some-windows", cause=note.fields["cause"])
            if note.key == "frame.in-windows"
            else note
            for note in _seen(row, settings)
            if note.fields.get("test") != "conditional_coverage" and not _is_on_size(note)
        )
        return replace(row, notes=tuple(kept))

    lines = [*_fallbacks(rows), *_sizes(rows, settings), *notes(list(map(brief, rows)))]
    most = _MOST_BELOW_LONG if len(rows) > _LONG_TABLES else _MOST_IN_BRIEF
    rest = len(lines) - most
    return bullets(lines[:most], f"Notes (--details has {rest:,} more)" if rest > 0 else "Notes")


def _fallbacks(rows: Sequence[Backtest]) -> list[str]:
    by_method = grouped((row for row in rows if row.fallbacks), lambda row: row.method).items()
    most = [f"{name} {max(row.fallbacks or 0 for row in own):,}" for name, own in by_method]
    return [f"Forecasts made by fallbacks, at most in one series: {', '.join(most)}."] * bool(most)


def _sizes(rows: Sequence[Backtest], settings: Mapping[str, Any]) -> list[str]:
    """One line for the tests whose size is far from the significance, at any series' length."""
    if settings["rule"] == Rule.EXACT:
        return []  # The shared tables then have only exact p-values.
    sizes: dict[str, set[float]] = {}
    for row in rows:
        for note in filter(_is_on_size, _seen(row, settings)):
            test = f"{name_of_test(note.fields['test'])} at {percent(row.level)}"
            sizes.setdefault(test, set()).add(float(f"{note.root.fields['size']:.3g}"))
    spans = listed(
        f"{' to '.join(f'{each:g}%' for each in sorted({min(own), max(own)}))} for {test}"
        for test, own in sizes.items()
    )
    nominal = percent(settings["significance"])
    line = f"A test may reject a correct model more or less often than {nominal}: {spans}."
    return [line] * bool(sizes)


def _is_on_size(note: Diagnostic) -> bool:
    return note.code == "test.wrong-size" and note.fields.get("test") in DECIDING_TESTS


def _seen(row: Backtest, settings: Mapping[str, Any]) -> tuple[Diagnostic, ...]:
    """Without the notes on figures that no table has."""
    # With several offsets that goes for the classic tests' χ² p-values.
    tests = CLASSIC if row.combined_p_values else ()
    codes = () if settings["tests"] == Battery.ALL else _ON_FZ0
    notes = row.coded_notes
    return tuple(n for n in notes if n.fields.get("test") not in tests and n.code not in codes)
