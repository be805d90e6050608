"""What a statement says outside its tables of positions: cash, a total, its base currency."""

from collections.abc import Iterator
from dataclasses import dataclass

from varbt.core.diagnostics import Diagnostic
from varbt.reading.hints import Hints
from varbt.reading.holdings import CASH, Holding
from varbt.reading.layouts.positions.currencies import currency_of, split_currency
from varbt.reading.layouts.positions.headed_blocks import Part
from varbt.reading.layouts.positions.header import NAMING, Header, read_title
from varbt.reading.layouts.positions.lines import Line, Sheet
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.row_words import BASE_CURRENCY, CLOSING_CASH
from varbt.reading.layouts.positions.table import Table
from varbt.reading.spelling import fold, is_number


def _pairs(lines: list[Line]) -> Iterator[tuple[int, str, str]]:
    """Lines that are a label and what it labels."""
    for line, cells in lines:
        if len(filled := [cell for cell in cells if cell]) in (2, 3):
            yield line, filled[0], " ".join(filled[1:])


def base_currency(lines: list[Line]) -> str:
    """The currency that a line names as the account's or the fund's."""
    named = (currency_of(text) for _, label, text in _pairs(lines) if fold(label) in BASE_CURRENCY)
    return next(named, "")


@dataclass(frozen=True)
class Stated:
    """An amount under a label."""

    line: int
    amount: float
    currency: str


def stated(sheet: Sheet, lines: list[Line], labels: frozenset[str], hints: Hints) -> list[Stated]:
    """The amounts that have one of these labels."""
    found = []
    for line, label, text in _pairs(lines):
        currency, bare = split_currency(label)
        if fold(bare) in labels and is_number(text):
            header = Header([read_title("value")], {"value": [0]})
            row = Row(
                Table(sheet, Part(header, lines=[(line, [text])]), header, hints), line, [text]
            )
            try:
                amount = row.number("value") or 0.0
            except RowError as error:
                if "%" not in text:
                    sheet.refuse(
                        line, Diagnostic("frame.row", position=label, cause=error.diagnostic)
                    )
                continue
            found.append(Stated(line, amount, row.currency_beside("value") or currency))
    return found


def cash_holding(sheet: Sheet, cash: Stated) -> Holding:
    """An amount of cash as a position."""
    return Holding(
        place=sheet.place(cash.line),
        name=cash.currency,
        type=CASH,
        quantity=cash.amount,
        currency=cash.currency,
    )


def balances(sheet: Sheet, part: Part, base: str, hints: Hints) -> list[Stated]:
    """The closing cash in a table of balances by currency, less the line that adds them up."""
    header = part.header
    closing = [(line, cells) for line, cells in part.lines if fold(cells[0]) in CLOSING_CASH]
    if closing:
        # The label, the currency, the amount.
        header = Header([read_title("")] * 3, {"currency": [1], "cash": [2]})
    elif (
        header is None
        or not header.has("currency")
        or header.has(*NAMING, "quantity")
        or not header.has("cash")
    ):
        return []
    table = Table(sheet, Part(header, lines=closing or part.lines), header, hints)
    found, summaries = [], []
    for line, cells in table.part.lines:
        row = Row(table, line, cells)
        try:
            amount = row.number("cash")
        except RowError as error:
            sheet.refuse(line, Diagnostic("frame.balance", cause=error.diagnostic))
            continue
        if amount is not None and (currency := currency_of(row.text("currency"))):
            found.append(Stated(line, amount, currency))
        elif amount is not None and "bas" in fold(row.text("currency")):
            summaries.append(Stated(line, amount, base))
    return found or summaries
