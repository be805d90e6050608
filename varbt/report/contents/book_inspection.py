"""What `inspect --positions` says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Cell, Column, Heading, Paragraph, Table, Tone, bullets, words
from varbt.report.contents.inspections import facts, lines_dropped
from varbt.report.contents.shared_cells import BLANK, figure
from varbt.report.wording import count, grouped, listed, sentence

if TYPE_CHECKING:
    from varbt.marketdata.inspection import Inspection
    from varbt.portfolio.inspection import BookInspection, Lot, PositionsFile


def book_inspection_blocks(found: BookInspection, market: Sequence[Inspection]) -> list[Block]:
    """Each file's rows, the series that they take, and whether they make a book."""
    rows = [row for file in found.positions for row in file.rows]
    unpriced = [
        f"{listed(dict.fromkeys(row.id for row in alike))}: {sentence(reason or '')}"
        for reason, alike in grouped(filter(_lacks_prices, rows), lambda r: r.unpriced).items()
    ]
    return [
        *(block for file in found.positions for block in _file(file, bool(market))),
        *_series_used(rows, market),
        *bullets(found.warnings, "Warnings", Tone.WARNING),
        *bullets(unpriced, "Unpriced", Tone.WARNING),
        *bullets(found.faults, "Faults", Tone.BAD),
        _outcome(found, rows),
    ]


def _file(file: PositionsFile, priced: bool) -> list[Block]:
    dates = sorted({row.date for row in file.rows if row.date})
    columns = (
        field if name.casefold() == field else f'{field} from "{name}"'
        for field, name in file.columns.items()
    )
    about = {
        "columns": ", ".join(columns),
        "positions": count(len(file.rows), "row"),
        "date": dates[0] if len(dates) == 1 else None,
        "snapshots": f"{len(dates):,}, from {dates[0]} to {dates[-1]}" if dates[1:] else None,
        "lines skipped": lines_dropped(file.skipped) or "none",
        "SHA-256": file.sha256,
    }
    blocks: list[Block] = [Heading(file.file or "positions"), facts(about)]
    blocks += [_table(file.rows, priced, len(dates) > 1)] if file.rows else []
    terms = dict.fromkeys(f"{row.id}: {text}" for row in file.rows if (text := _terms(row)))
    return [*blocks, *bullets(list(terms), "Terms")]


def _table(rows: Sequence[Lot], priced: bool, dated: bool) -> Table:
    def text(heading: str, texts: Sequence[str | None]) -> Column:
        return Column(heading, [Cell(each) if each else BLANK for each in texts], numeric=False)

    def stated(field: str) -> Column:
        return Column(field, [figure(getattr(row, field), numbers.given) for row in rows])

    columns = [
        text("date", [row.date if dated else None for row in rows]),
        text("type", [row.type for row in rows]),
        stated("quantity"),
        stated("price"),
        text("currency", [row.currency for row in rows]),
        stated("value"),
        text("value in", [row.value_currency for row in rows]),
        Column("series", [_series(row, priced) for row in rows], numeric=False),
        text("rate from", [", ".join(row.rates) for row in rows]),
    ]
    keys = [
        Column("line", [Cell(row.place.rpartition(" ")[2]) for row in rows]),
        words("position", [row.id for row in rows]),
    ]
    return Table(keys, [each for each in columns if set(each.cells) != {BLANK}])


def _series(row: Lot, priced: bool) -> Cell:
    if row.unpriced:
        return Cell("unpriced", Tone.WARNING)
    name = row.series or next(iter(row.other_series), None)
    name = name if priced else row.name if row.name not in row.id else None
    return Cell(name) if name else BLANK


def _terms(row: Lot) -> str:
    def term(name: str, value: Any) -> str:
        if value is True:
            return name
        text = value if isinstance(value, str) else numbers.given(value) + "%" * (name == "coupon")
        return f"{name} {text}"

    others = listed(dict.fromkeys(row.other_series))
    stated = ", ".join(term(name, value) for name, value in row.terms.items())
    return "; ".join(filter(None, [stated, others and f"priced with {others}"]))


def _series_used(rows: Sequence[Lot], market: Sequence[Inspection]) -> list[Block]:
    names = {name for row in rows for name in (row.series, *row.rates, *row.other_series)}
    every = [(file.file, series) for file in market for series in file.series]
    tenors = {each for row in rows for each in row.tenors}
    used = [(file, e) for file, e in every if e.series in names or (file, e.series) in tenors]
    if not used:
        return []
    columns = [
        words("first", [series.first_date or numbers.MISSING for _, series in used]),
        words("last", [series.last_date or numbers.MISSING for _, series in used]),
        words("file", [file for file, _ in used]),
    ]
    caption = f"Market data: {len(used):,} of {count(len(every), 'series')} used"
    return [Table([words("series", [series.series for _, series in used])], columns, caption)]


def _lacks_prices(row: Lot) -> bool:
    """A position of no size needs none."""
    return bool(row.unpriced and (row.quantity or row.value))


def _outcome(found: BookInspection, rows: Sequence[Lot]) -> Paragraph:
    if found.faults:
        faults = count(len(found.faults), "fault")
        return Paragraph(f"The other commands would refuse this book, for {faults}.", Tone.BAD)
    text = "Every row was read. Name the market files too, to see what prices each."
    if book := found.book:
        worth = f"{numbers.amounts([book.gross])(book.value)} {book.currency or ''}".strip()
        text = f"Priced on {book.as_of}: {count(len(book.positions), 'position')} worth {worth}."
    if missing := {row.id for row in rows if _lacks_prices(row)}:
        text += f" With {len(missing):,} unpriced, the other commands need --skip-unpriced."
    return Paragraph(text, Tone.WARNING if missing else Tone.GOOD)
