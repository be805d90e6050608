"""Whether the dates in a file of positions are those of whole snapshots."""

from collections import Counter
from collections.abc import Mapping

from varbt.core.diagnostics import Diagnostic
from varbt.reading.holdings import CASH, Holding
from varbt.reading.layouts.positions.lines import Sheet
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.table import Table


def snapshot_roles(found: Mapping[Table, list[Row]]) -> dict[Table, str]:
    """For each table, the role of the column that dates the snapshots. Empty if there is none.

    Daily exports that were joined keep their headers, so like tables are judged together.
    """
    alike: dict[tuple[bool, ...], list[Table]] = {}
    for table in found:
        form = table.is_own, "as of" in table.columns, "date" in table.columns
        alike.setdefault(form, []).append(table)
    roles: dict[Table, str] = {}
    for tables in alike.values():
        first = tables[0]
        role = _role(first, [row for table in tables for row in found[table]])
        roles |= dict.fromkeys(tables, role)
        if role and len(tables) > 1 and not first.is_own:
            first.sheet.remark(
                first.names[first.columns[role]],
                "positions.snapshots-across-tables",
            )
    return roles


def _role(table: Table, rows: list[Row]) -> str:
    """In an export, a bare `Date` may be that of a purchase, and even `As of` that of a quote."""
    if table.is_own:
        return next((role for role in ("date", "as of") if role in table.columns), "")
    dated = {(row.name, row.text("as of")) for row in rows if row.text("as of")}
    if len({day for _, day in dated}) > 1:
        counts = Counter(name for name, _ in dated).values()
        if 4 * sum(count for count in counts if count > 1) > len(dated):
            return "as of"
        table.sheet.remark(
            table.names[table.columns["as of"]],
            "positions.dates-of-quotes",
        )
        return ""
    sizes = Counter(row.text("date") for row in rows if row.text("date"))
    if len(sizes) < 2 or table.header.has("acquired") or "time" in table.header.words:
        return ""
    dates = Counter(name for name, _ in {(row.name, row.text("date")) for row in rows})
    recurs = 2 * sum(count > 1 for count in dates.values()) > len(dates)
    if recurs and min(sizes.values()) > 1 and not table.header.has_costs:
        return "date"
    if max(dates.values()) > 1:
        table.sheet.remark(
            table.names[table.columns["date"]],
            "positions.dates-not-snapshots",
        )
    return ""


def check_snapshots(sheet: Sheet, read: list[tuple[Row, Holding]]) -> None:
    """Dates of purchase under `date` would leave only the last purchase in the book."""
    if len({each.date for _, each in read} - {None}) < 2:
        return
    for row, each in read:
        if each.date is None:
            row.refuse(Diagnostic("positions.undated-row"))
    if len({each.name for _, each in read}) == len(read):
        sheet.warnings.append(Diagnostic("positions.snapshots-never-recur", file=sheet.title))


def doubt_repeated_tables(sheet: Sheet, read: list[tuple[Row, Holding]]) -> None:
    """Two tables with much the same positions may be two accounts, or one account on two days."""
    held: dict[Table, set[tuple[str, object]]] = {}
    for row, each in read:
        if each.type != CASH:
            held.setdefault(row.table, set()).add((each.id or each.name, each.date))
    first_in: dict[tuple[str, object], Table] = {}
    for table, names in held.items():
        shared = Counter(first_in.setdefault(name, table) for name in names)
        if any(t is not table and 2 * n > len(names | held[t]) for t, n in shared.items()):
            sheet.remark(
                f"{sheet.row_word} {table.part.line}",
                "positions.repeated-table",
            )
