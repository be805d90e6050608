"""The sheet of a workbook that holds the positions, among those of balances and trades."""

from collections.abc import Iterator
from dataclasses import replace

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.core.errors import InputError
from varbt.reading.hints import Hints
from varbt.reading.layouts.positions.headed_blocks import Part, find_parts
from varbt.reading.layouts.positions.lines import Sheet, open_sheet

_MOST_SHEETS = 20


def choose_sheet(source: object, hints: Hints) -> tuple[Sheet, list[Part]]:
    """The lines and tables of a source. In a workbook, of the first sheet with positions."""
    sheet = open_sheet(source, hints)
    if sheet.tab is None or hints.sheet is not None or source == "-":
        return sheet, find_parts(sheet)
    sheets = list(_sheets(source, hints, sheet))
    cut = [(each, find_parts(each)) for each in sheets]
    holding = [pair for pair in cut if any(part.lists_holdings for part in pair[1])]
    chosen, parts = (holding or cut)[0]
    if others := [each.tab for each in sheets if each is not chosen and each.lines]:
        left_out = LeftOut() if len(holding) > 1 else None
        chosen.warnings[:] = [
            Diagnostic(
                "file.other-sheets",
                file=chosen.title,
                chosen=chosen.tab,
                others=others,
                left_out=left_out,
            )
        ]
    return chosen, parts


def _sheets(source: object, hints: Hints, usual: Sheet) -> Iterator[Sheet]:
    """The sheet that would be read for prices, then the rest in order."""
    yield usual
    for number in range(1, _MOST_SHEETS + 1):
        try:
            sheet = open_sheet(source, replace(hints, sheet=str(number)))
        except InputError:
            return
        if sheet.tab != usual.tab:
            yield sheet
