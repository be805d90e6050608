"""The one figure that an estimate leads with."""

from collections.abc import Sequence
from dataclasses import dataclass

from varbt.core.results import Estimate
from varbt.core.vocabulary import Defaults, Side, percent
from varbt.marketdata.returns import in_money
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Cell, Column, Paragraph, Table, Tone, words
from varbt.report.contents.latest_window import differences
from varbt.report.contents.shared_cells import BLANK, ERROR
from varbt.report.wording import Terms, count, grouped

_VISIBLE = 0.0005
"""A log loss this far from the share lost would mislead a reader of two decimals."""


def is_recommended(spec: str) -> bool:
    """With other options it is not the method that was measured."""
    return spec.strip().lower() == Defaults.RECOMMENDED


@dataclass(frozen=True)
class Answer:
    """One series' estimates at one level, in money if there is any."""

    rows: Sequence[Estimate]
    terms: Terms

    @property
    def recommended(self) -> Estimate | None:
        return next((row for row in self.rows if is_recommended(row.method)), None)

    @property
    def computed(self) -> list[Estimate]:
        """From the lowest VaR."""
        return sorted((row for row in self.rows if row.var is not None), key=lambda r: r.var or 0)

    @property
    def others(self) -> list[Estimate]:
        return [row for row in self.computed if not is_recommended(row.method)]

    def figure(self, row: Estimate, field: str = "var") -> str:
        """A VaR or an ES, without its currency."""
        suffix = "" if self.terms.value is None else "_value"
        choose = numbers.amounts if suffix else self.terms.format
        write = choose(getattr(each, f"var{suffix}") for each in self.rows)
        return "infinite" if (value := getattr(row, field + suffix)) is None else write(value)

    def share(self, row: Estimate, field: str = "var") -> str | None:
        """What an amount comes to, of the book's or the position's value."""
        share, whole = getattr(row, f"{field}_share"), "net value"
        if self.terms.value and (money := getattr(row, f"{field}_value")) is not None:
            share, whole = money / self.terms.value, "the position"
        return None if share is None else f"{numbers.percentage(share)} of {whole}"

    @property
    def spread(self) -> str | None:
        """The range of the other methods' VaRs."""
        ends = [*self.others[:1], *self.others[-1:]]
        return " to ".join(dict.fromkeys(map(self.figure, ends))) or None


def answer(rows: Sequence[Estimate], terms: Terms) -> list[Block]:
    """The recommended method's VaR at the highest level. Nothing, if -m left it out."""
    level = max(row.level for row in rows)
    by_series = grouped((row for row in rows if row.level == level), lambda row: row.series)
    answers = [Answer(each, terms) for each in by_series.values()]
    if (row := answers[0].recommended) is None:
        return []
    what, by = f"{percent(level)} VaR", f"{row.method}, the recommended method"
    if terms.lead(list(by_series)) is None:
        return [_table(answers, f"{what}{' in money' * bool(terms.value)} by {by}")]
    if row.error:
        return [Paragraph(f"There is no {what} by {by}: see the errors.", Tone.BAD)]
    first = answers[0]
    amount = f"{first.figure(row)} {terms.currency}".strip()
    text = f"{what}: {', or '.join(filter(None, [amount, first.share(row)]))}, by {by}."
    if (number := len(first.others)) > 1:
        text += f" The other {count(number, 'method')} give {first.spread}."
    elif number:
        text += f" By {first.others[0].method} it is {first.spread}."
    return [Paragraph(text, Tone.STRONG)]


def log_loss(rows: Sequence[Estimate], terms: Terms) -> list[Block]:
    """What a log loss is, where it differs visibly from the share of money lost."""
    computed = [row for row in rows if row.var is not None]
    if terms.kind.is_amount or not computed:
        return []
    leading = [row for row in computed if is_recommended(row.method)]
    side = Side(terms.side)
    for some in filter(None, (leading, computed)):
        loss = max(row.var or 0 for row in some)
        share = in_money(loss, 1, side)
        write = numbers.percentages([loss])
        # Beside money, any difference in the digits would look like a mistake.
        least = 0 if terms.value else _VISIBLE
        if share is not None and abs(share - loss) >= least and write(share) != write(loss):
            formula = "1 - exp(-x)" if side is Side.LONG else "exp(x) - 1"
            text = f"A log loss x takes {formula} of the position: {write(loss)} is {write(share)}"
            return [Paragraph(f"{text} in money.", Tone.MUTED)]
    return []


def _table(answers: Sequence[Answer], caption: str) -> Table:
    def cell(each: Answer) -> Cell:
        row = each.recommended
        return ERROR if row is None or row.error else Cell(each.figure(row), Tone.STRONG)

    columns = [Column("VaR", list(map(cell, answers)))]
    if any(each.spread for each in answers):
        spreads = [Cell(each.spread) if each.spread else BLANK for each in answers]
        columns.append(Column("other methods", spreads))
    columns += differences([each.rows[0] for each in answers])
    return Table([words("series", [each.rows[0].series for each in answers])], columns, caption)
