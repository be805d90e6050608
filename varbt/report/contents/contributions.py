"""Where an estimate's risk comes from."""

from collections.abc import Mapping, Sequence

from varbt.core.results import Contribution, Document, Estimate
from varbt.core.vocabulary import Side, percent
from varbt.marketdata.returns import in_money
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Column, Paragraph, Table, Tone, words
from varbt.report.contents.answer import is_recommended
from varbt.report.contents.risk_classes import CROSS
from varbt.report.contents.shared_cells import bars, figure, largest
from varbt.report.wording import RISK_FACTOR, Terms, count

_MOST_METHODS = 3


def few_methods(rows: Sequence[Estimate]) -> list[str]:
    """The methods whose parts are shown: of many, only the recommended one, or else the first."""
    methods = list(dict.fromkeys(row.method for row in rows if row.error is None))
    if len(methods) <= _MOST_METHODS:
        return methods
    return [next(filter(is_recommended, methods), methods[0])]


def contributions(document: Document[Estimate], terms: Terms) -> list[Block]:
    """A table for each method and level that is shown, and what its columns mean."""
    whole = [row for row in document.results if row.series == document.results[0].series]
    methods = few_methods(whole)
    split = [row for row in whole if row.contributions]
    if not (shown := [row for row in split if row.method in methods]):
        return []
    tables = [_table(row, terms, document.settings["weights"]) for row in shown]
    legend = (
        f'VaR and ES are split so as to sum to the whole. "Alone" is the {terms.part}\'s own VaR, '
        'and "without" the VaR of the rest.'
    )
    if terms.part == RISK_FACTOR:
        legend = (
            'VaR and ES are split so as to sum to the whole. "Alone" is the VaR if only that '
            'factor moved, and "without" if it stood still.'
        )
        if any(cell.text == CROSS for table in tables for cell in table.keys[0].cells):
            legend += ' "Cross" is what the factors add by moving together.'
    if len(shown) < len(split):
        legend += " -m shows another method's, and --format json has all."
    return [*tables, Paragraph(legend, Tone.MUTED)]


def _parts_in_money(row: Estimate, terms: Terms) -> Mapping[str, Contribution]:
    """A result's contributions: in money if the position has a value, else in its own units."""
    parts, side = row.contributions or {}, Side(terms.side)
    if terms.value is None:
        return parts
    return {
        name: Contribution(
            each.var_value or 0.0,
            each.es_value,
            in_money(each.alone, terms.value, side),
            in_money(each.without, terms.value, side),
        )
        for name, each in parts.items()
    }


def _table(row: Estimate, terms: Terms, weights: Mapping[str, float] | None) -> Table:
    parts = _parts_in_money(row, terms)
    shown, rest = largest(list(parts), lambda name: parts[name].var)
    lines = [(name, parts[name]) for name in shown]
    if rest:
        es = None if row.es is None else sum(parts[name].es or 0 for name in rest)
        lines.append((count(len(rest), "other"), Contribution(sum(parts[n].var for n in rest), es)))
    whole = sum(each.var for each in parts.values())
    write = (terms.format if terms.value is None else numbers.amounts)([whole])

    def column(heading: str, field: str) -> Column:
        return Column(heading, [figure(getattr(each, field), write) for _, each in lines])

    shares = [figure(each.var / whole if whole else None, numbers.share) for _, each in lines]
    var = bars("VaR", [each.var for _, each in lines], write, len(shown))
    columns = [var, Column("of total", shares), column("ES", "es")]
    columns += [column("alone", "alone"), column("without", "without")]
    if weights:
        held = [weights[name] for name in shown]
        held += [sum(weights[name] for name in rest)] * bool(rest)
        as_weight = numbers.given if terms.kind.is_amount else numbers.percentage
        columns.insert(0, Column("weight", [figure(each, as_weight) for each in held]))
    caption = f"Contributions to the {percent(row.level)} VaR, by {row.method}{terms.in_currency}"
    names = words(terms.part, [name for name, _ in lines])
    return Table([names], columns, caption, footer=_diversification(parts, whole, write))


def _diversification(parts: Mapping[str, Contribution], whole: float, write: numbers.Format) -> str:
    alone = [each.alone for each in parts.values() if each.alone is not None]
    if not len(alone) == len(parts) > 1 or (total := sum(alone)) <= 0:
        return ""
    effect = "Diversification takes off" if total >= whole else "Holding them together adds"
    return (
        f"Alone they sum to {write(total)}. {effect} "
        f"{write(abs(total - whole))}, or {numbers.share(abs(1 - whole / total))}."
    )
