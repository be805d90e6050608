"""The report of `check`: the verdict and the use of each limit, then the year behind them."""

from collections.abc import Mapping, Sequence
from functools import partial

from varbt.core.results import Check, Document, LatestWindow, Unit
from varbt.core.vocabulary import percent
from varbt.regimes.common.regime import above
from varbt.report.blocks import Heading, Paragraph, Tone
from varbt.report.contents import checks
from varbt.report.contents.check_cells import name_of, outcome, used, value_and_limit
from varbt.report.contents.holdings import holdings
from varbt.report.contents.trades import headroom
from varbt.report.html import check_charts as charts
from varbt.report.html.charts import LOSS
from varbt.report.html.parts import Gauge, Key, Legend, Part, Picture, SideBySide, Story, Verdict
from varbt.report.html.sections import paired
from varbt.report.wording import Terms, capital, count, grouped, listed

_MOST_DRAWN = 12
_FULLEST_BAR = 2.0
_RECOMPUTED = (
    "Past days are recomputed from the positions given: each dated snapshot as it was held, and a "
    "book without dates as if it had always been held."
)


def check_page(document: Document[Check], _: Mapping[str, LatestWindow], terms: Terms) -> Story:
    """The title, the line below it, and the parts."""
    rows, several = document.results, checks.needs_names(document)
    title, basis = checks.heading(document, terms)
    word, (first, *reasons) = checks.verdict(document, terms)
    worst_first = sorted(rows, key=lambda row: (row.passed is not False, -(row.used or 0)))
    basis_of = [*checks.remarks([e for e in rows if not e.error], document), *holdings(document)]
    if document.book and any(row.trail or row.outcomes for row in rows):
        basis_of.insert(0, Paragraph(_RECOMPUTED))
    lines = [capital(first), *reasons, *headroom(document, terms)]
    parts: list[Part] = [
        Verdict(word, lines, _gauges(rows, terms, several)),
        *checks.remarks([row for row in rows if row.error], document),
        *paired(checks.check_what_if(document, terms)),
        *checks.figure_tables(document, terms),
        *_against_limits([row for row in worst_first if row.trail], terms, several),
        *_exceptions([row for row in worst_first if row.outcomes], document, terms),
        *([Heading("What the figures rest on"), *basis_of] if basis_of else []),
        Paragraph(checks.NO_CERTIFICATE, Tone.MUTED),
    ]
    return capital(title.text) if document.book else title.text, basis.text, parts


def _gauges(rows: Sequence[Check], terms: Terms, several: bool) -> list[Gauge]:
    """On one scale, so that the limits line up."""
    full = min(max([1, *(row.used or 0 for row in rows)]), _FULLEST_BAR)

    def gauge(row: Check) -> Gauge:
        name, (value, limit) = name_of(row, terms), value_and_limit(row)
        source = row.paragraph or ("own limit" if row.limit else "")
        label, detail = capital(name), source
        if several:
            label, detail = row.series, ", ".join(filter(None, [name, source]))
        if row.used is None:
            floor = "" if row.value is None else f"must be {limit}"
            return Gauge(label, detail, floor, value, outcome(row), None, 0)
        currency = f" {terms.currency}" if row.unit is Unit.MONEY and terms.currency else ""
        filled, end = (round(100 * min(max(each, 0), full) / full, 1) for each in (row.used, 1))
        link = ", limit" if row.unit is Unit.COUNT else " of"
        figures = f"{value}{link} {limit}{currency}"
        return Gauge(label, detail, figures, f"{used(row)} used", outcome(row), filled, end)

    return list(map(gauge, rows))


def _against_limits(rows: Sequence[Check], terms: Terms, several: bool) -> list[Part]:
    pictures = []
    for row in rows[:_MOST_DRAWN]:
        assert row.trail is not None and row.limit is not None
        draw = partial(charts.against_limit, row.trail, row.limit, row.unit)
        days, over = len(row.trail.values), int(above(row.trail.values, row.limit).sum())
        units = {Unit.SHARE: "% of net value", Unit.RATIO: "multiples of the benchmark's"}
        unit = units.get(row.unit or Unit.MONEY, terms.currency)
        limit = Key(f"limit: {value_and_limit(row)[1]}", charts.LIMIT, "dashed")
        pictures.append(
            Picture(
                f"{row.series}: " * several + name_of(row, terms),
                f"over the limit on {over or 'none'} of {count(days, terms.row)}",
                "Each day's VaR, and the limit.",
                draw(wide=False),
                Legend([Key(f"VaR, in {unit}" if unit else "VaR", charts.VAR), limit]),
                draw(wide=True) if len(rows) == 1 else None,
            )
        )
    if not pictures:
        return []
    lead = Heading("VaR against its limit"), _what_var_is(rows[0], terms)
    return [*lead, SideBySide(pictures), *_more(rows)]


def _what_var_is(row: Check, terms: Terms) -> Paragraph:
    assert row.level is not None and row.horizon is not None
    return Paragraph(
        f"Value at Risk (VaR) is the loss over {count(row.horizon, terms.row)} that the model "
        f"expects not to be exceeded {percent(row.level)} of the time. It says nothing of how "
        "large a greater loss may be."
    )


def _exceptions(rows: Sequence[Check], document: Document[Check], terms: Terms) -> list[Part]:
    """Two limits on one series share a backtest."""
    alike = grouped(rows, lambda row: (row.series, row.outcomes and row.outcomes.level))
    distinct, several = [each[0] for each in alike.values()], checks.needs_names(document)
    keys = [
        Key("loss", LOSS, "area"),
        Key("VaR", charts.VAR),
        Key("exception", charts.LIMIT, "dot"),
    ]
    parts: list[Part] = []
    for place, row in enumerate(distinct):
        assert row.outcomes is not None
        days, beside = row.outcomes.listed(), []
        tables = checks.exceptions_table(row, document, terms, days)
        if place < _MOST_DRAWN:
            draw = partial(charts.against_var, row.outcomes)
            title = (
                f"{row.series}: " * several
                + f"Losses against the {percent(row.outcomes.level)} VaR"
            )
            detail = terms.currency if days else checks.exceptions_title(row, 0, terms)
            description = "Each day's loss, the VaR forecast for it, and the exceptions."
            wide = None if days else draw(wide=True)
            beside = [Picture(title, detail, description, draw(wide=False), Legend(keys), wide)]
        parts += [SideBySide([*beside, *tables])] if beside or tables else []
    return [Heading("Exceptions"), _what_is_due(distinct), *parts, *_more(distinct)] if rows else []


def _what_is_due(rows: Sequence[Check]) -> Paragraph:
    years = {(each.level, len(each.var)) for row in rows if (each := row.outcomes)}
    due = (
        f"{(1 - level) * days:.3g} in {days} at {percent(level)}"
        for level, days in sorted(years, reverse=True)
    )
    nouns = {row.definition.exception[0] for row in rows if row.definition} - {"exception"}
    called = "".join(f", or {noun}," for noun in sorted(nouns))
    return Paragraph(
        f"An exception{called} is a loss greater than the VaR that was forecast for it. On "
        f"average, a correct model has {listed(due)}."
    )


def _more(rows: Sequence[Check]) -> list[Part]:
    text = f"Of {len(rows):,}, the {_MOST_DRAWN} nearest to their limits or past them are drawn."
    return [Paragraph(text, Tone.MUTED)] if len(rows) > _MOST_DRAWN else []
