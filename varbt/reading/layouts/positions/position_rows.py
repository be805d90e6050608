"""Which lines under a header are positions."""

import re

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.reading.layouts.positions.contracts import is_described_as_bond
from varbt.reading.layouts.positions.currencies import currency_of
from varbt.reading.layouts.positions.header import NAMING
from varbt.reading.layouts.positions.lines import Line
from varbt.reading.layouts.positions.lots import lots_of_earlier_tables, repeated_lots
from varbt.reading.layouts.positions.outlines import join_tickers, totals_above
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_kinds import is_cash_name
from varbt.reading.layouts.positions.row_words import (
    BESIDE_FOOTERS,
    FOOTERS,
    STATED_CASH,
    STATED_TOTALS,
)
from varbt.reading.layouts.positions.shorts import mark_shorts
from varbt.reading.layouts.positions.sizeless_names import sizeless_names
from varbt.reading.layouts.positions.table import Table
from varbt.reading.layouts.positions.totals import Totals, is_total_label
from varbt.reading.spelling import fold, is_gap, is_number, words_in

_UNIT = re.compile(r"-?|[(\[][^\d]*[)\]]")
_SYMBOL = re.compile(r"[A-Z0-9][A-Z0-9./-]{0,11}")


def position_rows(table: Table, totals: Totals, beside: list[Line]) -> list[Row]:
    """The rows to read. Each other line is skipped or refused, and a note joins `beside`."""
    sheet = table.sheet
    _check_header(table)
    rows = []
    heading, above, is_footer = table.part.heading, table.part.line, False
    under_total, sizeless = False, sizeless_names(table)
    for line, cells in table.part.lines:
        row = Row(table, line, cells, heading)
        is_footer, above = is_footer or line > above + 1, line
        # A total may be broken down by currency under its label, and that is no cash.
        is_subtotal = under_total and _is_bare_currency(row)
        is_lone = cells.count("") == len(cells) - 1
        under_total = is_subtotal or (is_lone and is_total_label("".join(cells)))
        if is_subtotal:
            sheet.skip(line, "totals")
        elif line in sizeless and not table.is_own:
            rows.append(row)  # A total may yet show that it is worth nothing.
        elif _is_note(row, is_footer) or _is_footer_figure(row):
            if line in sizeless or (not is_footer and _is_long_name(row)):
                sheet.remark(row.name, "positions.row-without-size-skipped", left_out=LeftOut())
            sheet.skip(line, "notes")
            beside.append((line, cells))
            if not any(cells[1:]) and not cells[0].startswith("#"):
                heading = cells[0]
        elif any(cells[len(table.names) :]):
            sheet.refuse(
                line,
                Diagnostic(
                    "positions.too-many-cells",
                    count=len(cells),
                    width=len(table.names),
                    text=(sheet.separator or " ").join(cells),
                ),
            )
        else:
            rows.append(row)
            is_footer = is_footer and _is_labelled_amount(row)
    mark_shorts(table, rows)
    repeats = {} if table.is_own else _repeats(rows, totals.rows)
    totals.begin()
    kept: list[Row] = []
    for row in rows:
        if kept and row.heading != kept[-1].heading:
            totals.begin()
        if row.line in repeats:
            sheet.skip(row.line, repeats[row.line])
        elif not table.is_own and not _has_amount(row):
            is_total = is_total_label(row.name or row.cells[0])
            sheet.skip(row.line, "totals" if is_total else "no quantity or value")
            if row.name and not is_total:
                totals.lacks(row)
        elif _is_closed(row):
            sheet.skip(row.line, "closed positions")
        elif totals.takes(row):
            sheet.skip(row.line, "totals")
        else:
            kept.append(row)
    return kept


def _repeats(rows: list[Row], earlier: list[Row]) -> dict[int, str]:
    """The lines of an export that say again what others say, and what each is."""
    lots = lots_of_earlier_tables(rows, earlier) | repeated_lots(rows)
    rest = [row for row in rows if row.line not in lots]
    return (
        dict.fromkeys(lots, "lots of a position")
        | dict.fromkeys(totals_above(rest), "totals")
        | dict.fromkeys(join_tickers(rest), "tickers of the next line")
    )


def _check_header(table: Table) -> None:
    sheet, line = table.sheet, table.part.line
    if "amount" in table.columns:
        raise sheet.refusal(
            line,
            Diagnostic("positions.ambiguous-amount", name=table.names[table.columns["amount"]]),
        )
    if not any(role in table.columns for role in NAMING):
        raise sheet.refusal(line, Diagnostic("positions.no-name-column"))
    for index in table.columns.values():
        name = table.names[index]
        if table.is_own and [fold(each) for each in table.names].count(fold(name)) > 1 and name:
            raise sheet.refusal(line, Diagnostic("positions.column-repeats", name=name))


def _has_amount(row: Row) -> bool:
    cells = row.cell("quantity"), row.cell("short quantity"), row.cell("value")
    if row.number_if_any("face") and (row.text("maturity") or is_described_as_bond(row)):
        return True
    return any(cell.startswith("#") or not is_gap(cell) for cell in cells)


def _is_bare_currency(row: Row) -> bool:
    return not (row.table.is_own or row.text("quantity")) and bool(currency_of(row.name))


def _is_closed(row: Row) -> bool:
    """An export's row of none, which needs no prices. In a snapshot it may be all there is."""
    if row.table.is_own or row.table.header.has("as of", "encumbered"):
        return False
    return row.number_if_any("quantity") == 0 and not row.number_if_any("value")


def _is_labelled_amount(row: Row) -> bool:
    """Some words and a sum of money, which only by chance stands under the quantities."""
    is_pair = len(row.cells) - row.cells.count("") == 2 and " " in row.name
    if not is_pair or row.table.is_own or row.number_if_any("quantity") is None:
        return False
    return bool(row.units.get("quantity"))


def _is_footer_figure(row: Row) -> bool:
    """A figure about the account, such as `Buying power`, under the column of some amount."""
    if len(row.identifiers) != 1 or " " not in row.name or row.text("type") or row.text("price"):
        return False
    words = words_in(row.name)
    is_figure = not words.isdisjoint(FOOTERS) and words <= FOOTERS | BESIDE_FOOTERS
    is_held = row.text("quantity") and row.text("value")
    return is_figure and not (is_held or is_cash_name(row.name) or is_total_label(row.name))


def _is_long_name(row: Row) -> bool:
    """Whether a line that reads as a note is rather a fund's name, whose size is missing."""
    if not row.table.is_own or len(row.cells) < 2 or row.name.startswith(("#", "```")):
        return False
    is_titled = all(not word.islower() for word in row.name.split() if len(word) > 3)
    return bool(row.name) and is_titled and not (row.name.endswith(":") or _is_footer_figure(row))


def _is_note(row: Row, is_footer: bool) -> bool:
    """A comment, a heading, or a sentence that its commas may have cut into cells."""
    first = row.cells[0]
    if first.startswith(("#", "```")) and not re.match(r"#[A-Z/0]+[!?]?$", first):
        return True
    if row.table.sheet.file is None:
        return False
    if row.line == row.table.part.line + 1 and all(map(_UNIT.fullmatch, row.cells)):
        return True
    filled, words = len(row.cells) - row.cells.count(""), len(first.split())
    if filled == 1 and first:
        # A lone name or ticker is a position whose amount is missing.
        is_prose = words > 3 or first.endswith(":") or (is_footer and words > 1)
        is_ticker = (
            first == row.cell("ticker")
            and first.isupper()
            and len(first) < 6
            and len(row.cells) > 1
        )
        return is_prose or not (row.table.is_own or is_ticker)
    if not is_footer and words < 7:
        return False
    has_number = any(row.number_if_any(role) is not None for role in ("quantity", "value", "face"))
    if filled <= 3 and (first.endswith(":") or fold(first) in STATED_CASH | STATED_TOTALS):
        return first.endswith(":") or not has_number
    if has_number:
        return is_footer and _is_labelled_amount(row) and not is_cash_name(row.name)
    if len(row.identifiers) > 1 and _SYMBOL.fullmatch(row.name):
        return False
    return words > 3 or not (row.table.is_own or any(map(is_number, row.cells)))
