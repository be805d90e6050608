"""Short positions that no sign and no column of sides shows, but only a heading or a label."""

from collections.abc import Iterator

from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_words import BESIDE_SUMS, TERMS
from varbt.reading.layouts.positions.table import Table
from varbt.reading.spelling import words_in

_MARKS = frozenset({"short", "Short", "SHORT"})


def mark_shorts(table: Table, rows: list[Row]) -> None:
    """An export's are read as short. In varbt's layout a label stays one, and draws a warning."""
    if "side" in table.columns:
        return
    amount = "quantity" if "quantity" in table.columns else "value"
    for marked in _marked(table, rows):
        amounts = [row.number_if_any(amount) or 0 for row in marked]
        if min(amounts, default=0) < 0:
            continue
        for row in (row for row, held in zip(marked, amounts, strict=True) if held):
            if table.has_own_labels:
                code = "positions.short-label-ignored"
            else:
                row.is_short, code = True, "positions.short-by-label"
            table.sheet.remark(row.name, code)


def _marked(table: Table, rows: list[Row]) -> Iterator[list[Row]]:
    """The rows under each heading, and in each column, that says short. `Short term` does not."""
    for heading in dict.fromkeys(row.heading for row in rows):
        if words_in(heading) - BESIDE_SUMS - {"open", "sales"} in ({"short"}, {"shorts"}):
            yield [row for row in rows if row.heading == heading]
    for name, index in table.labelled:
        if index != table.columns[table.namings[0]] and TERMS.isdisjoint(words_in(name)):
            yield [row for row in rows if index < len(row.cells) and row.cells[index] in _MARKS]
