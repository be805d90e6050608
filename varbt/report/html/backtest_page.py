"""The order of a backtest's report."""

from collections.abc import Mapping, Sequence

from varbt.core.results import Backtest, Document, LatestWindow
from varbt.report.blocks import Heading, Paragraph, Tone
from varbt.report.contents import backtests
from varbt.report.contents.backtest_notes import all_notes
from varbt.report.contents.breach_list import breach_list
from varbt.report.contents.conclusions import conclusions
from varbt.report.contents.scenario_parts import worst_days
from varbt.report.contents.worst_first import levels_worst_first, worst_first
from varbt.report.html import captioned_charts as gallery
from varbt.report.html.backtest_lead import Standing, card, every_method, every_series
from varbt.report.html.parts import Part, SideBySide, Story
from varbt.report.html.sections import held, series_by_series
from varbt.report.wording import Terms, data_end, grouped


def backtest_page(
    document: Document[Backtest], latest_windows: Mapping[str, LatestWindow], terms: Terms
) -> Story:
    """One series or a book in full, and then any others, from the worst."""
    rows = document.results
    by_series = grouped(rows, lambda row: row.series)
    lead = terms.lead(list(by_series))

    def detail(series: str, with_pictures: bool) -> list[Part]:
        own, latest = by_series[series], latest_windows.get(series)
        now = [Standing(each, latest, terms) for each in grouped(own, lambda r: r.level).values()]
        parts: list[Part] = [SideBySide([card(standing) for standing in now])]
        if tables := [every_method(each) for each in now if len(each.rows) > 1]:
            parts.append(SideBySide(tables))
        if with_pictures:
            parts += gallery.backtest_pictures(own, latest, terms)
        parts += worst_days(latest, terms) if latest else []
        if series == lead:
            parts.append(Heading("Tests and losses"))
        parts += backtests.series_blocks(own, terms, document.settings)
        return [*parts, *breach_list(own, terms)]

    legend = [
        *all_notes(rows, document.settings),
        *backtests.legend(rows, document.settings),
    ]
    parts = [] if lead is None else [*detail(lead, True), *legend, *held(document)]
    if others := [row for row in rows if row.series != lead]:
        parts += [] if lead is None else [Heading(f"By {terms.part}")]
        parts += _overview(others, latest_windows, terms)
        parts += series_by_series(list(worst_first(others)), detail, terms)
        parts += legend if lead is None else []
    basis = backtests.basis(rows, terms).text + data_end(document)
    return backtests.title(terms.subject(list(by_series)), terms), basis, parts


def _overview(
    rows: Sequence[Backtest], latest_windows: Mapping[str, LatestWindow], terms: Terms
) -> list[Part]:
    parts: list[Part] = [*conclusions(rows)]
    for at_level in levels_worst_first(rows).values():
        ordered = worst_first(at_level).items()
        parts.append(
            every_series([Standing(own, latest_windows.get(n), terms) for n, own in ordered])
        )
    leading = "The leading method is the best that passed, or else has the lowest quantile loss."
    return [*parts, Paragraph(leading, Tone.MUTED)]
