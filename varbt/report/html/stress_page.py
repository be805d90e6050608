"""The order of a stress test's report."""

from collections.abc import Mapping

from varbt.core.results import Document, LatestWindow, Stress
from varbt.core.vocabulary import percent
from varbt.report import number_formats as numbers
from varbt.report.blocks import Cell
from varbt.report.contents import stress
from varbt.report.html.parts import Card, Part, Reading, SideBySide, Story
from varbt.report.html.sections import held, paired, series_by_series
from varbt.report.wording import Terms


def stress_page(document: Document[Stress], _: Mapping[str, LatestWindow], terms: Terms) -> Story:
    """The worst scenario and the stressed VaR, then every scenario with the parts behind it."""
    every = stress.by_series(document, terms)

    def detail(series: str, _: bool) -> list[Part]:
        each, cards = every[series], _cards(every[series])
        trades = [] if each.is_desk else paired(stress.stress_what_if(document, every, terms))
        return [*[SideBySide(cards)] * bool(cards), *trades, *stress.series_blocks(each, wide=True)]

    lead = terms.lead(list(every))
    parts = [] if lead is None else [*detail(lead, True), *held(document)]
    parts += series_by_series([name for name in every if name != lead], detail, terms)
    return stress.title(list(every), terms), stress.basis(document, terms).text, parts


def _cards(series: stress.Stressed) -> list[Card]:
    terms, cards = series.terms, []

    def reading(label: str, loss: float, when: str | None) -> Reading:
        details = [when] if when else []
        if net := terms.net_value or terms.value:
            details.insert(
                0, f"{numbers.percentage(loss / net)} of {'net ' * bool(terms.book)}value"
            )
        return Reading(label, Cell(series.write(loss), mark=terms.currency), details)

    if row := series.worst:
        loss, when = row.loss or 0, row.start and f"{row.start} to {row.end}"
        figure = reading("Loss" if loss >= 0 else "Gain", abs(loss), when)
        title = "The worst scenario" if len(series.done) > 1 else "Scenario"
        cards.append(Card(title, row.scenario, [figure]))
    if series.years:
        figures = [
            reading(f"{percent(each.level)} VaR", each.var, f"{each.start} to {each.end}")
            for each in series.years
        ]
        cards.append(Card("Stressed VaR", "one day, in the worst 250", figures))
    return cards
