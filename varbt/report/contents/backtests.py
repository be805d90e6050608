"""The order in which a backtest is told."""

from collections.abc import Mapping, Sequence
from typing import Any

from varbt.report import numbers
from varbt.report.blocks import Block, Contents, Heading, Paragraph, Tone, bullets
from varbt.report.contents import scorecard
from varbt.report.contents.conclusions import conclusion, findings, summary
from varbt.report.contents.remarks import remarks
from varbt.report.wording import Terms, count, grouped
from varbt.results import Backtest, Document
from varbt.vocabulary import Battery, Rule, percent


def backtest_contents(document: Document[Backtest]) -> Contents:
    """Each series level by level, how to read the tables, and what follows from them."""
    rows, terms = document.results, Terms.of(document)
    by_series = grouped(rows, lambda row: row.series)
    body: list[Block] = []
    for series, own in by_series.items():
        body += [Heading(f"{series}: backtest of {terms.span} VaR"), basis(own, terms)]
        for at_level in grouped(own, lambda row: row.level).values():
            body += level_blocks(at_level, terms, document.settings)
        body += remarks(own)
    body += legend(rows, document.settings)
    if len(by_series) > 1:
        return Contents(body, summary(rows))
    levels = grouped(rows, lambda row: row.level).values()
    return Contents(body, [Paragraph(conclusion(found), Tone.STRONG) for found in levels])


def basis(rows: Sequence[Backtest], terms: Terms) -> Paragraph:
    """The side, the units and the window of one series."""
    windows = dict.fromkeys(terms.window(row.window) for row in rows if row.error is None)
    parts = [f"{terms.side.capitalize()} position", terms.units, " and ".join(windows)]
    return Paragraph(f"{'; '.join(filter(None, parts))}.")


def level_blocks(
    rows: Sequence[Backtest], terms: Terms, settings: Mapping[str, Any]
) -> list[Block]:
    """All that was found at one level, or nothing if no method could be tested there."""
    tested = [row for row in rows if row.error is None]
    if not tested:
        return []
    return [
        Heading(f"{percent(rows[0].level)} VaR: {extent(tested[0], terms)}", minor=True),
        scorecard.verdicts(rows),
        *bullets(findings(tested)),
        scorecard.losses(tested, with_fz0=settings["tests"] == Battery.ALL),
        *scorecard.further_tests(tested, settings["significance"]),
    ]


def extent(row: Backtest, terms: Terms) -> str:
    """How many breaches a correct model would have, and over what time."""
    dates = f", {row.first_date} to {row.last_date}" if row.last_date else " (undated)"
    periods = count(row.observations or 0, terms.period)
    return f"{numbers.expected(row.expected or 0)} breaches expected in {periods}{dates}"


def legend(rows: Sequence[Backtest], settings: Mapping[str, Any]) -> list[Block]:
    """What the headings and marks of the tables stand for."""
    lights = [row.traffic_light for row in rows if row.traffic_light]
    if not lights:
        return []
    exact = settings["rule"] == Rule.EXACT
    lengths = {light.observations for light in lights}
    recent = f"{max(lengths)} forecasts{' at most' * (len(lengths) > 1)}"
    basel = any(light.plus_factor is not None for light in lights)
    text = (
        f"Tests give p-values; * rejects at {percent(settings['significance'])}. The verdict "
        f"rests on {'the exact p-values of ' * exact}Kupiec and independence (indep.)"
        f"{', with Holm correction' * exact}; c.cov. is conditional coverage. Traffic light: n "
        f"breaches in the last {recent}{', Basel plus factor, FRTB multiplier' * basel}. "
        "Lower losses are better; only accepted methods are ranked."
    )
    return [Paragraph(text, Tone.MUTED)]
