"""The tables in a file: each header, with the lines under it."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from varbt.reading.layouts.positions.column_words import EXECUTIONS, TRADE_PRICES
from varbt.reading.layouts.positions.header import AMOUNTS, PLAIN_NUMBER, Header
from varbt.reading.layouts.positions.lines import Line, Sheet
from varbt.reading.layouts.positions.row_words import DEALS, POSITION_TITLES
from varbt.reading.spelling import CellType, cell_types, date_rank, fold, is_number

_FRAMES = {"BOF", "BOA", "BOS", "EOS", "EOA", "EOF"}


@dataclass
class Part:
    """One table. The lines above the first header, and under an unknown one, have none."""

    header: Header | None
    line: int = 0
    lines: list[Line] = field(default_factory=list)
    heading: str = ""
    """The lone cell above it, such as an account's name."""
    is_excluded: bool = False
    """Whether the file itself calls it something other than positions."""

    def column(self, index: int) -> list[str]:
        """The cells of a column that are not empty."""
        return [cells[index] for _, cells in self.lines if index < len(cells) and cells[index]]

    @cached_property
    def lists_trades(self) -> bool:
        """Whether its rows are things that happened, and not things held."""
        header = self.header
        if header is None:
            return False
        is_dealt = header.has("acquired") or not header.words.isdisjoint(("buysell", "datetime"))
        marks = EXECUTIONS | TRADE_PRICES if is_dealt else EXECUTIONS
        if not (header.has_own_names or header.words.isdisjoint(marks)):
            return True
        if header.is_current or not self._has_dates(header):
            return False
        marked = [i for i, title in enumerate(header.titles) if title.is_of_trades]
        is_ledger = {"amount", "balance"} <= header.words
        if not header.has_own_names and (marked or is_ledger):
            return True
        marked += [i for role in ("side", "type") for i in header.candidates.get(role, ())]
        cells = {cell for i in marked for cell in self.column(i)}
        return any(fold(cell.partition(" - ")[0]) in DEALS for cell in cells)

    def _has_dates(self, header: Header) -> bool:
        """By a column's name, or by the first row."""
        named = (date_rank(title.text) is not None for title in header.titles)
        cells = [cell for _, cells in self.lines[:1] for cell in cells if not is_number(cell)]
        return header.has("acquired") or any(named) or CellType.DATE in cell_types(cells)

    @property
    def lists_holdings(self) -> bool:
        """Whether it is a table of positions."""
        is_like = self.header is not None and self.header.lists_holdings
        return is_like and not self.is_excluded and not self.lists_trades


def find_parts(sheet: Sheet) -> list[Part]:
    """Cut a file at its headers."""
    tagged = (fold("".join(cells[1:2])) == "header" for _, cells in sheet.lines[:5])
    return _tagged_parts(sheet.lines) if any(tagged) else _stacked_parts(sheet)


def _tagged_parts(lines: list[Line]) -> list[Part]:
    """Each line starts with the title of its table, then with Header, Data or Total."""
    parts = [Part(None)]
    for line, cells in lines:
        title, tag, *rest = *cells, ""
        if fold(tag) == "header":
            is_excluded = fold(title) not in POSITION_TITLES
            parts.append(Part(Header.of(rest), line, is_excluded=is_excluded))
        elif fold(tag) in ("total", "subtotal"):
            parts[-1].lines.append((line, [rest[0] or tag, *rest[1:]]))
        elif fold(tag) == "data":
            parts[-1].lines.append((line, rest))
        else:
            parts[0].lines.append((line, cells))
    return parts


def _stacked_parts(sheet: Sheet) -> list[Part]:
    parts = [Part(None)]
    amounts: list[int] = []
    above: Line = (0, [])
    for line, cells in sheet.lines:
        part = parts[-1]
        if cells[0] in _FRAMES and sheet.lines[0][1][0] == "BOF":
            sheet.skip(line, "notes")
            continue
        if any(i < len(cells) and _is_amount(cells[i]) for i in amounts):
            part.lines.append(above := (line, cells))
            continue
        header = Header.of(cells)
        is_apart = line > above[0] + 1 or sum(map(bool, above[1])) == 1
        if header and _starts_table(header, part, is_apart):
            heading = above[1][0] if above[1] and not any(above[1][1:]) else ""
            parts.append(Part(header, line, heading=heading))
            amounts = [i for role in AMOUNTS for i in header.candidates.get(role, ())]
        elif is_apart and _is_unknown_header(cells, part, amounts):
            parts.append(Part(None, line))
            amounts = []
        else:
            part.lines.append((line, cells))
        above = line, cells
    return parts


def _is_amount(cell: str) -> bool:
    return bool(PLAIN_NUMBER.fullmatch(cell)) or is_number(cell)


def _starts_table(header: Header, part: Part, is_apart: bool) -> bool:
    """A row such as `Cash, Stock` has two known names too, and must not end the table."""
    if header.lists_holdings or part.header is None or not part.header.lists_holdings:
        return True
    known = {i for found in header.candidates.values() for i in found}
    is_cash = header.has("cash") and header.has("currency")
    is_other = is_apart and (len(known) > 2 or {"ticker", "name"} <= header.candidates.keys())
    return is_cash or is_other or any(title.is_of_trades for title in header.titles)


def _is_unknown_header(cells: list[str], part: Part, amounts: list[int]) -> bool:
    """Words all along a line that stands apart, even where an export has its amounts."""
    if part.header is None or part.header.has_own_names or not part.lines:
        return False
    words = [cell for cell in cells if re.search(r"[^\W\d]{2}", cell)]
    is_worded = len(words) > 2 and len(words) == sum(map(bool, cells))
    covers = any(i < len(cells) and cells[i] for i in amounts)
    return is_worded and covers and not any(map(is_number, cells))
