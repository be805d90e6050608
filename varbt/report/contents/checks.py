"""The tables and sentences of `check`."""

from collections.abc import Mapping, Sequence
from typing import Any

from varbt.core.results import Check, Document, Exceeded, Unit
from varbt.core.vocabulary import Side, percent
from varbt.portfolio.book import NAME as BOOK
from varbt.regimes.common.checking import regime_named
from varbt.regimes.common.regime import Regime
from varbt.report import number_formats as numbers
from varbt.report.blocks import (
    Block,
    Cell,
    Column,
    Contents,
    Fact,
    Facts,
    Heading,
    Paragraph,
    Table,
    Tone,
    bullets,
    words,
)
from varbt.report.contents.check_cells import (
    FAIL,
    against,
    format_of,
    name_of,
    outcome,
    short_name,
    used,
    value_and_limit,
)
from varbt.report.contents.holdings import not_yet_said
from varbt.report.contents.shared_cells import BLANK, ZONES, figure
from varbt.report.contents.trades import Change, headroom, what_if
from varbt.report.wording import Terms, capital, capped, count, grouped, listed, sentence

NO_CERTIFICATE = "varbt computes these figures. It certifies nothing, and gives no legal opinion."

_PASSED, _NOT_TESTED = Cell("PASS", Tone.GOOD), Cell("NOT TESTED", Tone.BAD)
_FILING = "Figures for the filing"
_MOST_NAMED = 5


def check_contents(document: Document[Check]) -> Contents:
    """The tests, the figures for a filing, the exceptions, and the verdict."""
    terms = Terms.of(document)
    body = [
        *heading(document, terms),
        *_tests_table(document, terms),
        *check_what_if(document, terms),
        *figure_tables(document, terms),
        *(table for row in document.results for table in exceptions_table(row, document, terms)),
        *remarks(document.results, document),
    ]
    word, reasons = verdict(document, terms)
    lines = [f"{word.text}: {reasons[0]}", *reasons[1:], *headroom(document, terms)]
    return Contents(body, [Paragraph(line, Tone.STRONG) for line in lines])


def _regime_of(document: Document[Check]) -> Regime[Any]:
    """The regime that it follows."""
    return regime_named(document.settings["regime"])


def _series_of(document: Document[Check]) -> list[str]:
    """Those that have a result or a figure."""
    tested = (row.series for row in document.results)
    return list(dict.fromkeys([*(document.figures or ()), *tested]))


def needs_names(document: Document[Check]) -> bool:
    """Whether the title leaves open whose a result is. A book's does not name its desks."""
    return _series_of(document) != [BOOK] if document.book else len(_series_of(document)) > 1


def heading(document: Document[Check], terms: Terms) -> tuple[Heading, Paragraph]:
    """The rule, and what was held against it, when and how."""
    settings, names = document.settings, _series_of(document)
    ends = sorted({row.as_of for row in document.results if row.as_of})
    ends = ends or sorted({each.last_date for each in document.inputs if each.last_date})
    facts = [f"As of {' to '.join(dict.fromkeys(ends[:1] + ends[-1:]))}" if ends else "Undated"]
    if terms.book or terms.value or terms.side != Side.LONG:
        worth = f" of {numbers.given(terms.value)}" if terms.value else ""
        facts.append(terms.holder[0].lower() + terms.holder[1:] + worth)
    if settings["methods"]:
        window = f", on a {terms.window(settings['window'])}" if settings["window"] else ""
        facts.append(f"VaR by {listed(settings['methods'])}{window}")
    subject = terms.subject([BOOK] if document.book else names)
    return Heading(f"{subject}: {_regime_of(document).title}"), Paragraph("; ".join(facts) + ".")


def verdict(document: Document[Check], terms: Terms) -> tuple[Cell, list[str]]:
    """A word for the whole, and the sentences behind it."""
    rows, several = document.results, needs_names(document)

    def named(row: Check) -> str:
        return name_of(row, terms) + f" of {row.series}" * several

    broken = [
        f"{capital(named(row))}: {against(row, terms)}." for row in rows if row.passed is False
    ]
    reasons = capped(broken, _MOST_NAMED)
    if untested := dict.fromkeys(f"the {named(row)}" for row in rows if row.error):
        reasons.append(f"There is no result for {listed(untested, _MOST_NAMED)}.")
    if broken:
        which = f"{len(broken)} of {len(rows)} limits" if len(rows) > 1 else "the limit"
        return FAIL, [f"{which} {'is' if len(broken) == 1 else 'are'} broken.", *reasons]
    if untested:
        return _NOT_TESTED, ["the check is incomplete, and has not passed.", *reasons]
    if not rows:
        return _headline(document)
    fullest = max(rows, key=lambda row: row.used or 0)
    if len(rows) == 1:
        return _PASSED, [f"the {named(fullest)} uses {used(fullest)} of its limit."]
    most = f"The most used is that on the {named(fullest)}, at {used(fullest)}."
    return _PASSED, [f"{'both' if len(rows) == 2 else f'all {len(rows)}'} limits are kept.", most]


def _headline(document: Document[Check]) -> tuple[Cell, list[str]]:
    """A rule without tests leads with the first of its figures."""
    name, about = next(iter(_regime_of(document).legend.items()))
    found = [each[name] for each in (document.figures or {}).values()]
    span = " to ".join(map(str, sorted({min(found), max(found)})))
    return Cell(f"{name.capitalize()} {span}"), [f"the {about.label}. This rule sets no limit."]


def _tests_table(document: Document[Check], terms: Terms) -> list[Block]:
    """Each figure beside its limit."""
    if not (rows := document.results):
        return []
    values, limits = zip(*map(value_and_limit, rows), strict=True)
    keys = [words("series", [row.series for row in rows])] * (needs_names(document))
    columns = [
        Column("value", [Cell(each) for each in values]),
        Column("limit", [Cell(each) for each in limits]),
        Column("used", [Cell(used(row)) for row in rows]),
        Column("result", [outcome(row) for row in rows], numeric=False),
    ]
    if any(row.paragraph for row in rows):
        columns.append(words("follows", [row.paragraph or "--limit" for row in rows]))
    return [Table([*keys, words("test", [name_of(row, terms) for row in rows])], columns)]


def check_what_if(document: Document[Check], terms: Terms) -> list[Block]:
    """The trades, and what they do to each test's value."""
    several = needs_names(document)
    changes = [
        Change(
            [row.series] * several + [name_of(row, terms)],
            row.before,
            row.value,
            format_of(row.unit, [row.value, row.before]),
        )
        for row in document.results
    ]
    return what_if(document, terms, ["series"] * several + ["test"], changes, "values")


def figure_tables(document: Document[Check], terms: Terms) -> list[Block]:
    """What a filing asks for: a column for each series."""
    every: Mapping[str, Mapping[str, Any]] = document.figures or {}
    legend = {
        name: about
        for name, about in _regime_of(document).legend.items()
        if any(found.get(name) is not None for found in every.values())
    }
    if not legend:
        return []

    def cell(value: Any, unit: Unit | None) -> Cell:
        if isinstance(value, str):
            return Cell(value, ZONES.get(value, Tone.PLAIN))
        return figure(value, format_of(_money_unit(terms) if unit is Unit.MONEY else unit, [value]))

    cells = {
        name: [cell(found.get(name), about.unit) for found in every.values()]
        for name, about in legend.items()
    }
    title = _FILING + terms.in_currency * any(each.unit is Unit.MONEY for each in legend.values())
    if len(every) > 1 and len(legend) == 1:
        ((name, about),) = legend.items()
        column = Column(f"{about.label} ({about.paragraph})", cells[name])
        return [Table([words("series", list(every))], [column], title)]
    if len(every) > 1:
        columns = [Column(name.replace("_", " "), each) for name, each in cells.items()]
        meanings = [
            Fact(n.replace("_", " "), f"{e.label} ({e.paragraph})") for n, e in legend.items()
        ]
        return [Table([words("series", list(every))], columns, title), Facts(meanings)]
    columns = [
        Column("value", [each for (each,) in cells.values()]),
        words("follows", [about.paragraph for about in legend.values()]),
    ]
    return [Table([words("figure", [each.label for each in legend.values()])], columns, title)]


def _money_unit(terms: Terms) -> Unit:
    """Money is a share where nothing says what a series is worth."""
    return Unit.MONEY if terms.kind.is_amount or terms.value else Unit.SHARE


def exceptions_table(
    row: Check, document: Document[Check], terms: Terms, days: Sequence[Exceeded] | None = None
) -> list[Block]:
    """Each day that lost more than its VaR."""
    if not (days := days or row.breach_days) or row.outcomes is None:
        return []
    write = format_of(row.outcomes.unit, [each.var for each in days])
    missing = Cell("missing", Tone.WARNING)
    excess = [None if e.loss is None or e.var is None else e.loss - e.var for e in days]
    columns = [
        Column("loss", [figure(each.loss, write, missing) for each in days]),
        Column("VaR", [figure(each.var, write, missing) for each in days]),
        Column("excess", [figure(each, write, BLANK) for each in excess]),
    ]
    dates = words("date", [each.date or numbers.MISSING for each in days])
    whose = f"{row.series}: " * (needs_names(document))
    title = whose + exceptions_title(row, len(days), terms) + terms.in_currency
    return [Table([dates], columns, title)]


def exceptions_title(row: Check, found: int, terms: Terms) -> str:
    """4 exceptions to the 1-day 99% VaR in 250 days."""
    assert row.outcomes is not None and row.definition is not None
    noun, of = row.definition.exception
    var, days = f"1-{terms.row} {percent(row.outcomes.level)} VaR", len(row.outcomes.var)
    return f"{count(found, noun)} {of} the {var} in {count(days, terms.row)}"


def remarks(rows: Sequence[Check], document: Document[Check]) -> list[Block]:
    """The errors and the notes, each once with all the tests that it is about."""
    name_series = needs_names(document)

    def said(pairs: list[tuple[str, Check]]) -> list[str]:
        lines = []
        for text, about in grouped(pairs, lambda pair: pair[0]).items():
            names = (f"{row.series} " * name_series + short_name(row) for _, row in about)
            lines.append(f"{listed(dict.fromkeys(names), _MOST_NAMED)}: {sentence(text)}")
        return lines

    errors = said([(row.error, row) for row in rows if row.error])
    notes = said([(note, row) for row in rows for note in not_yet_said(row.notes, document.book)])
    return [*bullets(errors, "Not tested", Tone.BAD), *bullets(notes, "Notes")]
