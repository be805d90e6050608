"""One file of positions, from its lines to its holdings."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.core.errors import InputError
from varbt.core.text import quoted
from varbt.reading.hints import NO_HINTS, Hints
from varbt.reading.holdings import CASH, Holding, Holdings
from varbt.reading.layouts.positions import beside_table
from varbt.reading.layouts.positions.column_words import WEIGHTS
from varbt.reading.layouts.positions.days import Days
from varbt.reading.layouts.positions.end_days import EndDays
from varbt.reading.layouts.positions.exported_rows import Export
from varbt.reading.layouts.positions.headed_blocks import Part
from varbt.reading.layouts.positions.lines import Line, Sheet, check_count
from varbt.reading.layouts.positions.money import take_headings_currencies
from varbt.reading.layouts.positions.multipliers import PriceUnits
from varbt.reading.layouts.positions.own_rows import own_holding
from varbt.reading.layouts.positions.position_rows import position_rows
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.layouts.positions.row_kinds import is_cash_name
from varbt.reading.layouts.positions.row_words import STATED_CASH, STATED_TOTALS
from varbt.reading.layouts.positions.snapshot_dates import (
    check_snapshots,
    doubt_repeated_tables,
    snapshot_roles,
)
from varbt.reading.layouts.positions.table import Table
from varbt.reading.layouts.positions.totals import Totals, agrees, mismatch, share_of
from varbt.reading.layouts.positions.trade_lists import (
    refuse_trades_as_lots,
    refuse_trades_as_snapshots,
)
from varbt.reading.layouts.positions.workbook_sheets import choose_sheet
from varbt.reading.terms import Layout

_FIELDS = ("quantity", "value", "price", "currency", "type", "multiplier")
_OWN_FIELDS = ("id", "date", "proxy", "beta")
_EXPORTED_TERMS = ("coupon", "maturity", "strike", "expiry")


def read_holdings(
    source: object, layouts: Mapping[str, Layout], hints: Hints = NO_HINTS
) -> Holdings:
    """Read a path, `-`, a DataFrame, a Series, a dict or a list of dicts.

    A row that cannot be read becomes a fault. A source without a table of positions is refused.
    """
    sheet, parts = choose_sheet(source, hints)
    sheet.layouts = layouts
    tables = [Table(sheet, p, p.header, hints) for p in parts if p.header and p.lists_holdings]
    if not tables:
        raise _no_table(sheet, parts)
    others = [part for part in parts if not any(part is table.part for table in tables)]
    beside = [line for part in others if not part.lists_trades for line in part.lines]
    base = beside_table.base_currency(beside)
    totals = Totals()
    found = {}
    for table in tables:
        found[table] = position_rows(table, totals, beside)
        check_count(len(totals.rows), sheet.title, is_dated=table.header.has("date", "as of"))
    totals.report()
    take_headings_currencies([row for rows in found.values() for row in rows])
    dated = snapshot_roles(found)
    days = Days(dated)
    read = [pair for t, rows in found.items() for pair in _read_rows(t, rows, base, days, dated[t])]
    check_count(max(Counter(each.date for _, each in read).values(), default=0), sheet.title)
    refuse_trades_as_snapshots(sheet, read)
    check_snapshots(sheet, read)
    doubt_repeated_tables(sheet, read)
    holdings = [holding for _, holding in read]
    cash = [each for part in others for each in beside_table.balances(sheet, part, base, hints)]
    held = [each for each in holdings if each.type == CASH]
    if not cash and {each.place for each in held} <= _priced_funds(sheet, totals.rows):
        in_funds = math.fsum(each.quantity or 0 for each in held)
        cash = [
            replace(each, currency=each.currency or _only_currency(holdings))
            for each in beside_table.stated(sheet, beside, STATED_CASH, hints)[: len(tables)]
            if not agrees(each.amount, in_funds, len(held))
        ]
        for each in cash:
            if each.amount:
                sheet.remark(f"line {each.line}", "positions.cash-beside-table")
    holdings += [beside_table.cash_holding(sheet, each) for each in cash if each.amount]
    _check_stated_totals(sheet, beside, totals.rows, cash, hints)
    _account_for(sheet, others, {each.line for each in cash if each.amount})
    if not holdings and not sheet.faults:
        raise InputError.of("positions.no-rows", file=sheet.title)
    return Holdings(
        file=sheet.file,
        sha256=sheet.sha256,
        rows=holdings,
        columns=_columns(tables[0]),
        skipped={reason: sorted(lines) for reason, lines in sheet.skipped.items()},
        warnings=tuple(sheet.all_warnings()),
        faults=tuple(fault for _, fault in sorted(sheet.faults)),
        in_dollars=any(table.is_in_dollars for table in tables),
    )


def _read_rows(
    table: Table, rows: list[Row], base: str, days: Days, dated: str
) -> list[tuple[Row, Holding]]:
    if not (dated or table.has_own_labels):
        refuse_trades_as_lots(table, rows)
    ends = EndDays(days, rows)
    export, units = Export(table, rows, base, ends), PriceUnits(rows)
    funds = {(row.text("fund"), row.text(dated)) for row in rows if row.text("fund")}
    if len(funds) > len({day for _, day in funds}):
        table.sheet.remark(table.names[table.columns["fund"]], "positions.several-funds")
    read = []
    for row in rows:
        try:
            if table.is_own:
                holding = own_holding(row, days, ends, dated, units)
            else:
                holding = export.holding(row)
                holding = replace(holding, date=days.of(row, dated)) if dated else holding
            read.append((row, holding))
        except RowError as error:
            row.refuse(error.diagnostic)
    return read


def _priced_funds(sheet: Sheet, rows: list[Row]) -> set[str]:
    """The places of the rows not priced at par. Such a money fund is not the account's cash."""
    prices = ((row.line, row.number_if_any("price")) for row in rows if not is_cash_name(row.name))
    return {sheet.place(line) for line, price in prices if price not in (None, 1, 100)}


def _only_currency(holdings: list[Holding]) -> str:
    """The currency of all the values, if they have one."""
    codes = {each.value_currency or each.currency for each in holdings if each.value is not None}
    codes = codes or {each.currency for each in holdings if each.type == CASH}
    return codes.pop() if len(codes) == 1 else ""


def _check_stated_totals(
    sheet: Sheet, beside: list[Line], rows: list[Row], cash: list[beside_table.Stated], hints: Hints
) -> None:
    totals = beside_table.stated(sheet, beside, STATED_TOTALS, hints)
    if not totals or len({row.text("currency") for row in rows}) > 1:
        return
    values = [row.signed(row.number_if_any("value")) or 0.0 for row in rows]
    with_cash = values + [each.amount for each in cash]
    if any(values) and not any(
        agrees(t.amount, sum(v), len(v)) for t in totals for v in (values, with_cash)
    ):
        last, found = totals[-1], math.fsum(with_cash)
        share = share_of(last.amount - found, rows)
        sheet.warnings.append(mismatch(sheet.place(last.line), last.amount, found, share))


def _account_for(sheet: Sheet, others: list[Part], used: set[int]) -> None:
    """Give each line outside the tables of positions its reason."""
    for part in others:
        reason = "trades" if part.lists_trades else "other tables" if part.line else "notes"
        lines = [part.line] * bool(part.line) + [line for line, _ in part.lines]
        for line in lines:
            if line not in used:
                sheet.skip(line, reason)
        if part.line and part.lines and part.header is None and not part.is_excluded:
            sheet.remark(
                f"line {part.line}",
                "positions.unknown-table",
                left_out=LeftOut(),
            )


def _columns(table: Table) -> dict[str, str]:
    columns = dict(table.columns)
    columns["name"] = columns[table.namings[0]]
    for role in ("price currency", "local currency", "value currency"):
        if role in columns and ("currency" not in columns or role == "local currency"):
            columns["currency"] = columns[role]
    more = (*_OWN_FIELDS, *table.sheet.terms) if table.is_own else _EXPORTED_TERMS
    fields = ("name", *_FIELDS, "face", *more)
    return {
        each: table.names[columns[each]] or f"column {columns[each] + 1}"
        for each in fields
        if each in columns
    }


def _no_table(sheet: Sheet, parts: list[Part]) -> InputError:
    for part in parts:
        if part.lists_trades:
            return sheet.refusal(
                part.line,
                Diagnostic("positions.trades"),
            )
    if not sheet.lines:
        return InputError.of("positions.empty", file=sheet.title)
    line, cells = max(sheet.lines[:30], key=lambda each: sum(map(bool, each[1])))
    headed = ((part.line, part.header) for part in parts if part.header)
    line, cells = next(
        ((at, [t.text for t in header.titles]) for at, header in headed), (line, cells)
    )
    hint = Diagnostic("phrase.use-weights") if any(map(WEIGHTS.search, cells)) else ""
    found = [quoted(cell, 30) for cell in cells if cell]
    return sheet.refusal(line, Diagnostic("positions.no-header", found=found, hint=hint))
