"""What a book holds, and what was left out of it."""

from collections.abc import Iterable
from typing import Any

from varbt.core.results import Book, BookPosition, Document
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Column, Paragraph, Table, Tone, words
from varbt.report.contents.shared_cells import MOST_PARTS, bars, figure, largest
from varbt.report.wording import count, listed, sentence

_MOST_NAMED = 20


def holdings(document: Document[Any], most: int = MOST_PARTS) -> list[Block]:
    """The largest positions, with the rest in one row. Nothing, if there is no book."""
    if (book := document.book) is None:
        return []
    shown, rest = largest(book.positions, lambda each: each.value, most)
    values = [each.value for each in shown] + [sum(each.value for each in rest)] * bool(rest)
    write = numbers.amounts([book.gross])

    def padded(texts: list[str]) -> list[str]:
        return texts + [""] * bool(rest)

    names = [each.id for each in shown] + [count(len(rest), "other")] * bool(rest)
    columns = [
        words("type", padded([each.type for each in shown])),
        Column("quantity", words("", padded([_quantity(each) for each in shown])).cells),
        words("priced in", padded([each.currency or numbers.MISSING for each in shown])),
        bars(f"value in {book.currency}" if book.currency else "value", values, write, len(shown)),
    ]
    if net := book.net_value(document.settings.get("value")):
        shares = numbers.shares_of(net, [book.gross])
        columns.append(Column("share", [figure(each, shares) for each in values]))
    caption = (
        f"Held on {book.as_of}: {count(len(book.positions), 'position')}, "
        f"net value {write(book.value)}, gross {write(book.gross)}"
    )
    return [Table([words("position", names)], columns, caption)]


def left_out(book: Book | None) -> list[Block]:
    """The positions, and the risks, that no figure includes."""
    if book is None:
        return []
    risks = [f"Warning: {sentence(each.diagnostic)}" for each in book.omitted_risks]
    return [*_unpriced(book), *(Paragraph(each, Tone.WARNING) for each in risks)]


def not_yet_said(lines: Iterable[str], book: Book | None) -> list[str]:
    """Warnings or notes, less the omitted risks, which `left_out` gives."""
    said = {each.diagnostic for each in book.omitted_risks} if book else set()
    return [each for each in lines if each not in said]


def _unpriced(book: Book) -> list[Block]:
    if not book.unpriced:
        return []
    size = "Their worth is not known."
    if book.unpriced_share == 0:
        size = f"None of them is held on {book.as_of}."
    elif book.unpriced_share is not None:
        size = f"That is {numbers.percentage(book.unpriced_share)} of the gross value."
    text = f"Left out of every figure, for want of prices: {listed(book.unpriced, _MOST_NAMED)}."
    return [Paragraph(f"{text} {size}", Tone.WARNING)]


def _quantity(position: BookPosition) -> str:
    return numbers.MISSING if position.quantity is None else numbers.quantity(position.quantity)
