"""The tables of `estimate`."""

import math
from collections.abc import Mapping, Sequence

from varbt.core.results import Document, Estimate
from varbt.core.vocabulary import percent
from varbt.report import number_formats as numbers
from varbt.report.blocks import (
    Block,
    Cell,
    Column,
    Contents,
    Heading,
    Paragraph,
    Table,
    Tone,
    words,
)
from varbt.report.contents import latest_window as latest
from varbt.report.contents.answer import answer, is_recommended, log_loss
from varbt.report.contents.contributions import contributions, few_methods
from varbt.report.contents.footnotes import remarks
from varbt.report.contents.holdings import holdings
from varbt.report.contents.risk_classes import classes_of_var
from varbt.report.contents.sensitivities import sensitivities
from varbt.report.contents.shared_cells import BLANK, ERROR, INFINITE, figure
from varbt.report.contents.trades import Change, effect, what_if
from varbt.report.wording import Terms, grouped

_MEASURES = {"var": "VaR", "es": "ES"}


def estimate_contents(document: Document[Estimate]) -> Contents:
    """One row for each series and method, with the levels side by side."""
    rows, terms = document.results, Terms.of(document)
    lead, tables = answer(rows, terms), estimate_tables(rows, terms)
    # The classes come right under the VaR, which without a leading sentence is in the first table.
    if not lead:
        lead, tables = tables[:1], tables[1:]
    return Contents(
        [
            Heading(estimate_title(rows, terms)),
            latest.basis(rows, terms),
            *lead,
            *estimate_classes(rows, terms),
            *estimate_what_if(document, terms),
            *tables,
            *log_loss(rows, terms),
            *contributions(document, terms),
            *sensitivities(terms),
            *holdings(document),
            *remarks(rows),
        ],
        effect_on_var(rows, terms),
    )


def estimate_classes(rows: Sequence[Estimate], terms: Terms) -> list[Block]:
    """The leading VaR by risk class."""
    return classes_of_var(row, terms) if (row := _leading(rows)) else []


def estimate_what_if(document: Document[Estimate], terms: Terms) -> list[Block]:
    """The trades, and what they do to the book's figures, and to the desks that they move."""
    rows = document.results
    methods = few_methods([row for row in rows if row.series == rows[0].series])
    shown = [row for row in rows if row.method in methods and row.before]
    moved = {rows[0].series} | {row.series for row in shown if _has_changed(row)}
    shown = [row for row in shown if row.series in moved]
    keys = {"series": terms.part} if len({row.series for row in shown}) > 1 else {}
    keys |= {"method": "method"} if len(methods) > 1 else {}
    write = terms.format(row.var for row in shown if row.series == rows[0].series)
    changes = [
        Change(
            [*(getattr(row, key) for key in keys), f"{percent(row.level)} {heading}"],
            getattr(row.before, field),
            getattr(row, field),
            write,
        )
        for row in shown
        for field, heading in _MEASURES.items()
    ]
    of = "VaR and ES" + (f" by {methods[0]}" if len(methods) == 1 else "") + terms.in_currency
    return what_if(document, terms, [*keys.values(), "figure"], changes, of)


def effect_on_var(rows: Sequence[Estimate], terms: Terms) -> list[Block]:
    """What the trades do to the leading VaR."""
    if (row := _leading(rows)) is None or row.before is None:
        return []
    change = Change((), row.before.var, row.var, terms.format([row.var]))
    text = effect(change, f"the {percent(row.level)} VaR by {row.method}", terms)
    return [Paragraph(text, Tone.STRONG)] if text else []


def _has_changed(row: Estimate) -> bool:
    before = row.before
    pairs = [(before.var, row.var), (before.es, row.es)] if before else []
    return not all(math.isclose(one or 0, other or 0) for one, other in pairs)


def _leading(rows: Sequence[Estimate]) -> Estimate | None:
    """The first series' at the highest level, by the recommended method or else the first."""
    whole = [row for row in rows if row.series == rows[0].series and row.error is None]
    return max(whole, key=lambda row: (row.level, is_recommended(row.method)), default=None)


def estimate_title(rows: Sequence[Estimate], terms: Terms) -> str:
    """The heading of the whole."""
    subject = terms.subject(list(grouped(rows, lambda row: row.series)))
    return f"{subject}: VaR and ES for the next {terms.period}"


def estimate_tables(rows: Sequence[Estimate], terms: Terms) -> list[Block]:
    """VaR and ES, and the same in money if the position has a value."""
    if terms.book is not None:
        return _book_tables(rows, terms)
    first = _first_level(rows)
    figures = _columns(rows, "", latest.formats(rows, list(_MEASURES), terms.format))
    keys, figures = latest.keys(first), [*figures, *latest.differences(first)]
    if terms.value is None:
        return [Table(keys, figures)]
    in_money = latest.formats(rows, ["var_value", "es_value"], numbers.amounts)
    money = Table(keys, _columns(rows, "_value", in_money), f"In {latest.in_money(terms.value)}")
    return [money, Table(keys, figures, "As log losses")]


def _book_tables(rows: Sequence[Estimate], terms: Terms) -> list[Block]:
    """The book by every method, then its desks by those whose contributions are shown."""
    whole = [row for row in rows if row.series == rows[0].series]
    methods = few_methods(whole)
    desks = [row for row in rows[len(whole) :] if row.method in methods]
    write = terms.format(row.var for row in whole)
    formats = dict.fromkeys((row.series for row in rows), write)
    shares = None
    units = f"In {terms.currency or 'money'}"
    if terms.net_value:
        shares = numbers.percentages(row.var_share for row in whole)
        units += ", and as a share of the book's net value"
    keys = latest.keys(_first_level(whole))
    tables: list[Block] = [Table(keys, _columns(whole, "", formats, shares), units)]
    if desks:
        first, caption = _first_level(desks), f"Each {terms.part} alone"
        keys = [words(terms.part, [row.series for row in first])]
        if len(methods) > 1:
            keys.append(words("method", [row.method for row in first]))
        else:
            caption += f", by {methods[0]}"
        tables.append(Table(keys, _columns(desks, "", formats, shares), caption))
    return tables


def _first_level(rows: Sequence[Estimate]) -> list[Estimate]:
    return [row for row in rows if row.level == rows[0].level]


def _columns(
    rows: Sequence[Estimate],
    suffix: str,
    formats: Mapping[str, numbers.Format],
    shares: numbers.Format | None = None,
) -> list[Column]:
    columns = []
    for level, at_level in grouped(rows, lambda row: row.level).items():
        for field, heading in _MEASURES.items():
            cells = [_cell(row, field + suffix, formats[row.series]) for row in at_level]
            columns.append(Column(heading, cells, percent(level)))
            if shares:
                cells = [figure(getattr(row, f"{field}_share"), shares, BLANK) for row in at_level]
                columns.append(Column("share", cells, percent(level)))
    return columns


def _cell(row: Estimate, field: str, write: numbers.Format) -> Cell:
    return ERROR if row.error else figure(getattr(row, field), write, INFINITE)
