"""The order of an estimate's or an interval's report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from varbt.core.results import Document, Estimate, Interval, LatestWindow, Result
from varbt.report.blocks import Block, Heading, Paragraph, Table, Tone
from varbt.report.contents.answer import answer, log_loss
from varbt.report.contents.contributions import contributions
from varbt.report.contents.estimates import (
    effect_on_var,
    estimate_classes,
    estimate_tables,
    estimate_title,
    estimate_what_if,
)
from varbt.report.contents.footnotes import remarks
from varbt.report.contents.intervals import interval_blocks, interval_title
from varbt.report.contents.latest_window import basis
from varbt.report.contents.scenario_parts import worst_days
from varbt.report.contents.sensitivities import sensitivity_bars, sensitivity_totals
from varbt.report.html.captioned_charts import window_pictures
from varbt.report.html.estimate_lead import estimate_card, interval_card
from varbt.report.html.parts import Part, SideBySide, Story
from varbt.report.html.range_bars import estimate_ranges, interval_ranges
from varbt.report.html.sections import held, paired, series_by_series
from varbt.report.wording import Terms, grouped


class _Look(NamedTuple):
    """How one series' results are shown."""

    card: Callable[..., Part]
    ranges: Callable[..., Sequence[Part]]
    heading: str
    caption: str


_ESTIMATES = _Look(
    estimate_card,
    estimate_ranges,
    "The methods side by side",
    "The dot is the VaR, and the bar reaches to the ES: the mean loss beyond the VaR.",
)
_INTERVALS = _Look(
    interval_card,
    interval_ranges,
    "The intervals side by side",
    "The dot is the estimate. An arrow marks an end without a bound, and a grey dashed "
    "bar an interval that is not to be trusted.",
)


def estimate_page(
    document: Document[Estimate], latest_windows: Mapping[str, LatestWindow], terms: Terms
) -> Story:
    """The figure, where it comes from, and how far the methods differ."""
    rows = document.results
    sources: list[Part] = [*estimate_classes(rows, terms)]
    sources += paired(contributions(_highest_level_first(document), terms))
    if latest := latest_windows.get(rows[0].series):
        sources += worst_days(latest, terms)
    sources[:0] = [Heading("Where the risk comes from", minor=True)] * bool(sources)
    if trades := paired(estimate_what_if(document, terms)):
        sources[:0] = [*effect_on_var(rows, terms), *trades]
    if drawn := sensitivity_bars(terms):
        sources += [Heading(f"Sensitivities{terms.in_currency}", minor=True), *paired(drawn)]
        sources += sensitivity_totals(terms)
    figures = [*estimate_tables(rows, terms), *log_loss(rows, terms)]
    # The cards give one series' answer, and a table that of several.
    figures[:0] = [block for block in answer(rows, terms) if isinstance(block, Table)]
    parts = _parts(document, latest_windows, terms, _ESTIMATES, figures, sources)
    return estimate_title(rows, terms), basis(rows, terms).text, parts


def interval_page(
    document: Document[Interval], latest_windows: Mapping[str, LatestWindow], terms: Terms
) -> Story:
    """The intervals to trust, and then all of them."""
    rows = document.results
    parts = _parts(document, latest_windows, terms, _INTERVALS, interval_blocks(rows, terms))
    return interval_title(rows, terms), basis(rows, terms).text, parts


def _parts(
    document: Document[Any],
    latest_windows: Mapping[str, LatestWindow],
    terms: Terms,
    look: _Look,
    figures: Sequence[Block],
    sources: Sequence[Part] = (),
) -> list[Part]:
    by_series = grouped(_highest_level_first(document).results, lambda row: row.series)
    notes = remarks(document.results)

    def detail(series: str, with_pictures: bool) -> list[Part]:
        parts: list[Part] = []
        if drawn := look.ranges(by_series[series], terms):
            parts += [Heading(look.heading, minor=True), Paragraph(look.caption, Tone.MUTED)]
            parts.append(SideBySide(drawn))
        if with_pictures and series in latest_windows:
            parts += window_pictures(latest_windows[series], terms)
        return parts

    if (lead := terms.lead(list(by_series))) is None:
        return [*figures, *notes, *series_by_series(list(by_series), detail, terms)]
    levels = grouped(by_series[lead], lambda row: row.level).values()
    return [
        SideBySide([look.card(found, terms) for found in levels]),
        *sources,
        *detail(lead, True),
        Heading("The figures"),
        *paired(figures),
        *notes,
        *held(document),
    ]


def _highest_level_first(document: Document[Result]) -> Document[Any]:
    """Each series' results in the order of its cards, so that a level keeps to one side."""
    by_series = grouped(document.results, lambda row: row.series).values()
    rows = (row for own in by_series for row in sorted(own, key=lambda row: -row.level))
    return replace(document, results=tuple(rows))
