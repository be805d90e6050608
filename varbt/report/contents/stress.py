"""The tables of `stress`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from varbt.core.results import Document, Stress, StressedVar
from varbt.core.vocabulary import percent
from varbt.report import number_formats as numbers
from varbt.report.blocks import (
    Block,
    Column,
    Contents,
    Heading,
    Paragraph,
    Table,
    Tone,
    bullets,
    words,
)
from varbt.report.contents.holdings import holdings
from varbt.report.contents.risk_classes import classes_by_scenario, classes_of_loss
from varbt.report.contents.scenario_parts import behind
from varbt.report.contents.shared_cells import bars, figure, largest
from varbt.report.contents.trades import Change, what_if
from varbt.report.wording import Terms, count, data_end, grouped, listed, sentence

_CAPTIONS = {
    "episode": "Past crises",
    "worst": "The worst in all the history",
    "period": "Periods",
    "shock": "Shocks",
}


@dataclass(frozen=True)
class Stressed:
    """One series' scenarios and its stressed VaR."""

    rows: Sequence[Stress]
    years: Sequence[StressedVar]
    terms: Terms
    is_desk: bool

    @property
    def in_money(self) -> bool:
        """Whether losses are amounts, and not shares of a value of 1."""
        return self.terms.kind.is_amount or self.terms.value is not None

    @property
    def write(self) -> numbers.Format:
        choose = numbers.amounts if self.in_money else numbers.percentages
        return choose(row.loss for row in self.rows)

    @property
    def done(self) -> list[Stress]:
        """The scenarios that the data cover."""
        return [row for row in self.rows if row.loss is not None]

    @property
    def worst(self) -> Stress | None:
        return max(self.done, key=lambda row: row.loss or 0, default=None)


def by_series(document: Document[Stress], terms: Terms) -> dict[str, Stressed]:
    """Each series' results. A book comes before its desks."""
    years = grouped(document.stressed or (), lambda each: each.series)
    groups = grouped(document.results, lambda row: row.series).items()
    return {
        name: Stressed(rows, years.get(name, ()), terms, terms.book is not None and place > 0)
        for place, (name, rows) in enumerate(groups)
    }


def stress_contents(document: Document[Stress]) -> Contents:
    """Each series' losses by kind of scenario, and its stressed VaR."""
    terms = Terms.of(document)
    every = by_series(document, terms)
    body: list[Block] = [Heading(title(list(every), terms)), basis(document, terms)]
    body += stress_what_if(document, every, terms)
    for name, each in every.items():
        headed = each.is_desk or (len(every) > 1 and terms.book is None)
        body += [*[Heading(name)] * headed, *series_blocks(each)]
        body += [] if each.is_desk else holdings(document)
    conclusion = [_worst(each) for each in every.values() if not each.is_desk]
    return Contents(body, [Paragraph(text, Tone.STRONG) for text in conclusion if text])


def stress_what_if(
    document: Document[Stress], every: Mapping[str, Stressed], terms: Terms
) -> list[Block]:
    """The trades, and what they do to the book's loss in each scenario."""
    book = next(iter(every.values()), None)
    if book is None or not document.trades:
        return []
    changes = [Change([row.scenario], row.before, row.loss, book.write) for row in book.done]
    return what_if(document, terms, ["scenario"], changes, f"losses{terms.in_currency}")


def title(series: Sequence[str], terms: Terms) -> str:
    """The heading of the whole."""
    return f"{terms.subject(series)}: stress tests"


def basis(document: Document[Stress], terms: Terms) -> Paragraph:
    """What the losses are losses of."""
    units = terms.units if terms.kind.is_amount else "losses in % of the value"
    if terms.value is not None:
        units = f"losses in money, on a position of {numbers.given(terms.value)}"
    how = "each scenario's moves are applied at once"
    return Paragraph(f"{terms.holder}; {units}; {how}.{data_end(document)}")


def series_blocks(series: Stressed, wide: bool = False) -> list[Block]:
    """One series' tables and notes. Where they may be `wide`, they name more parts."""
    kinds = grouped(series.done, lambda row: row.kind)
    blocks: list[Block] = []
    for rows in kinds.values():
        blocks.append(_table(rows, series, wide))
        blocks += _classes(series, wide) if len(series.done) == 1 else []
        blocks += _parts(rows[0], series) if len(rows) == 1 else []
    blocks += _classes(series, wide) if len(series.done) > 1 else []
    blocks += [_stressed(series)] if series.years else []
    # A desk has the days of its book, and so the same gaps.
    return blocks if series.is_desk else [*blocks, *_remarks(series.rows)]


def _scenario_in_words(row: Stress) -> str:
    """Its name, or its dates if it has only a number."""
    return f"{row.start} to {row.end}" if row.kind in ("worst", "period") else row.scenario


def _table(rows: Sequence[Stress], series: Stressed, wide: bool) -> Table:
    columns = [bars("loss", [row.loss or 0 for row in rows], series.write)]
    if series.in_money and rows[0].loss_share is not None:
        shares = numbers.percentages(row.loss_share for row in rows)
        columns.append(Column("share", [figure(row.loss_share, shares) for row in rows]))
    if rows[0].start:
        columns.append(words("from", [row.start or "" for row in rows]))
        columns.append(words("to", [row.end or "" for row in rows]))
    if len(rows) > 1:
        columns += behind([row.contributions or {} for row in rows], series.write if wide else None)
    names = words("scenario", [row.scenario for row in rows])
    return Table([names], columns, _CAPTIONS[rows[0].kind])


def _classes(series: Stressed, wide: bool) -> list[Block]:
    """The worst scenario's as bars, if it is the only one or there is room, and then them all."""
    if series.is_desk or (row := series.worst) is None:
        return []
    worst = classes_of_loss(row, _scenario_in_words(row), series.write)
    if len(series.done) == 1:
        return worst
    return [*worst * wide, *classes_by_scenario(series.done, series.write)]


def _parts(row: Stress, series: Stressed) -> list[Block]:
    if len(parts := row.contributions or {}) < 2:
        return []
    shown, rest = largest(list(parts), parts.__getitem__)
    names = shown + [count(len(rest), "other")] * bool(rest)
    losses = [parts[name] for name in shown] + [sum(parts[name] for name in rest)] * bool(rest)
    part = "position" if series.is_desk else series.terms.part
    column = bars("loss", losses, series.write, len(shown))
    return [Table([words(part, names)], [column], "Where it comes from")]


def _stressed(series: Stressed) -> Table:
    years, write = series.years, series.write
    columns = [
        Column("VaR", [figure(each.var, write) for each in years]),
        Column("ES", [figure(each.es, write) for each in years]),
        words("from", [each.start for each in years]),
        words("to", [each.end for each in years]),
    ]
    levels = words("level", [percent(each.level) for each in years])
    return Table([levels], columns, "Stressed one-day VaR: the worst 250 days")


def _remarks(rows: Sequence[Stress]) -> list[Block]:
    pairs = ((text, row.scenario) for row in rows for text in (row.error, *row.notes) if text)
    about = grouped(pairs, lambda pair: pair[0])
    lines = [
        f"{listed(name for _, name in names)}: {sentence(text)}" for text, names in about.items()
    ]
    return bullets(lines, "Notes")


def _worst(series: Stressed) -> str | None:
    if (row := series.worst) is None:
        return None
    loss, terms = row.loss or 0, series.terms
    amount = f"{series.write(abs(loss))} {terms.currency}".strip()
    if series.in_money and row.loss_share is not None:
        amount += f", or {numbers.percentage(abs(row.loss_share))} of its value"
    who, outcome = "the book" if terms.book else row.series, "loss" if loss >= 0 else "gain"
    return f"The worst scenario for {who} is {_scenario_in_words(row)}: a {outcome} of {amount}."
