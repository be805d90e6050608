"""What a book gains from small moves: its largest positions, and the totals."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from varbt.core.results import Book, BookPosition
from varbt.core.results.inputs import Sensitivities
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Cell, Column, Paragraph, Table, Tone, words
from varbt.report.contents.shared_cells import figure, largest
from varbt.report.wording import Terms, capital, count


class _Measure(NamedTuple):
    heading: str
    meaning: str


MEASURES = {
    "exposure": _Measure("exposure", "100 times the gain if the price rises 1%"),
    "dv01": _Measure("DV01", "the gain if yields fall 1 bp"),
    "cs01": _Measure("CS01", "the gain if spreads fall 1 bp"),
    "vega": _Measure("vega", "the gain if volatility rises 1 point"),
    "theta": _Measure("theta", "an option's gain from one weekday"),
}

_Line = tuple[str, BookPosition | Sensitivities]


def applicable(book: Book | None) -> list[str]:
    """The measures that some position has. None, if they would only repeat the values."""
    held = book.positions if book else ()
    found = [name for name in MEASURES if any(getattr(each, name) is not None for each in held)]
    repeats = all(
        each.exposure is None or math.isclose(each.exposure, each.value, rel_tol=1e-6)
        for each in held
    )
    return [] if found == ["exposure"] and repeats else found


def sensitivities(terms: Terms) -> list[Block]:
    """The positions in one table, the totals, and what the columns mean."""
    if terms.book is None or not (names := applicable(terms.book)):
        return []
    caption = f"Sensitivities{terms.in_currency}"
    meanings = "; ".join(f"{MEASURES[name].heading} is {MEASURES[name].meaning}" for name in names)
    return [
        _table("position", _positions(terms.book), names, caption),
        *sensitivity_totals(terms),
        Paragraph(f"{capital(meanings)}.", Tone.MUTED),
    ]


def sensitivity_bars(terms: Terms) -> list[Table]:
    """A table for each measure, for a format that draws bars."""
    if terms.book is None:
        return []
    held = _positions(terms.book)
    return [
        _table("position", held, [name], f"{capital(each.heading)}: {each.meaning}")
        for name in applicable(terms.book)
        for each in [MEASURES[name]]
    ]


def sensitivity_totals(terms: Terms) -> list[Table]:
    """By label and by currency, where the positions fall under more than one."""
    names, tables = applicable(terms.book), []
    every = terms.book.sensitivities if terms.book else ()
    for by, part in (("label", terms.part), ("currency", "currency")):
        lines = _having([(each.name or "", each) for each in every if each.by == by], names)
        if len(lines) > 1 and not (by == "label" and part.casefold() == "currency"):
            tables.append(_table(part, lines, names, f"Sensitivities by {part}{terms.in_currency}"))
    return tables


def _positions(book: Book) -> list[_Line]:
    return [(each.id, each) for each in book.positions]


def _having(lines: Sequence[_Line], names: Sequence[str]) -> list[_Line]:
    return [line for line in lines if any(getattr(line[1], name) is not None for name in names)]


def _table(part: str, lines: Sequence[_Line], names: Sequence[str], caption: str) -> Table:
    """The measures have no common unit, so a line ranks by its greatest share of any of them."""
    lines = _having(lines, names)
    gross = {name: sum(abs(getattr(each, name) or 0) for _, each in lines) for name in names}
    shown, rest = largest(
        lines, lambda line: max(abs(getattr(line[1], n) or 0) / (gross[n] or 1) for n in names)
    )
    rows = [(line[0], [line]) for line in shown] + [(count(len(rest), "other"), rest)] * bool(rest)
    has_total = len(lines) > 1
    rows += [("total", lines)] * has_total

    def column(name: str) -> Column:
        known = [[v for _, e in some if (v := getattr(e, name)) is not None] for _, some in rows]
        sums = numbers.denoised([math.fsum(each) for each in known])
        write = numbers.amounts([max(map(abs, sums))])
        cells = [figure(total if e else None, write) for total, e in zip(sums, known, strict=True)]
        drawn = sums[: len(shown)] if len(names) == 1 else ()
        return Column(MEASURES[name].heading, _with_total(cells, has_total), sizes=drawn)

    keys = words(part, [name for name, _ in rows])
    keys = replace(keys, cells=_with_total(keys.cells, has_total))
    return Table([keys], [column(name) for name in names], caption)


def _with_total(cells: Sequence[Cell], has_total: bool) -> Sequence[Cell]:
    return [*cells[:-1], replace(cells[-1], tone=Tone.STRONG)] if has_total else cells
