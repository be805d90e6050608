"""One line of a table of positions: its cells as text, numbers and currencies."""

import math
import re
from dataclasses import dataclass, field

from varbt.core.currency_codes import THOUSANDTHS
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import VarbtError
from varbt.reading.layouts.positions.currencies import currency_of, declared_currency
from varbt.reading.layouts.positions.header import NAMING, PLAIN_NUMBER
from varbt.reading.layouts.positions.row_words import SHORT
from varbt.reading.layouts.positions.table import Table
from varbt.reading.spelling import is_gap, is_number, split_number, words_in

_NO_TEXT = {"", "-", "--", "---", "–", "—", "n/a", "N/A", "n.a.", "nan", "NaN", "None", "null"}
_UNITS = re.compile(r"(?i)\s*(?:\*+|\b(?:shares?|shs|units?|stk|stück|st|pcs)\.?)$")


class RowError(VarbtError):
    """Why a row cannot be read, and the way out, as words that follow its name."""


@dataclass(slots=True)
class Row:
    """One line of a table, by the roles of its cells."""

    table: Table
    line: int
    cells: list[str]
    heading: str = ""
    heading_currency: str = ""
    """Where the headings name several currencies, and no column does."""
    is_short: bool = False
    """Whether a heading or a label says so, where no sign and no column of sides does."""
    units: dict[str, str] = field(default_factory=dict)
    """The sign or code that was written with each number read so far."""
    identifiers: tuple[str, ...] = field(init=False)
    """All that it is called, best first."""
    _numbers: dict[str, float | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.identifiers = tuple(dict.fromkeys(filter(None, map(self.text, self.table.namings))))

    def cell(self, role: str) -> str:
        """A cell as it stands. Empty if the table has no such column."""
        index = self.table.columns.get(role)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def text(self, role: str) -> str:
        """A cell, or nothing for a dash or the like. NA is a name."""
        index = self.table.columns.get(role)
        if index is None or index >= len(self.cells):
            return ""
        cell = self.cells[index]
        return "" if cell in _NO_TEXT or (cell == "NA" and role not in NAMING) else cell

    def number(self, role: str, *, in_percent: bool = False) -> float | None:
        """A number, or None for a gap. A spreadsheet's error is no gap."""
        if role not in self.table.columns:
            return None
        if role not in self._numbers:
            number = self._read_number(role, in_percent)
            number = number and number * self.table.header.titles[self.table.columns[role]].scale
            if role == "quantity" and (short := self.number("short quantity")):
                number = (number or 0) - abs(short)
            self._numbers[role] = number
        return self._numbers[role]

    def _read_number(self, role: str, in_percent: bool) -> float | None:
        cell = self.cell(role)
        if not cell:
            return None
        mark = self.table.mark(self.table.columns[role])
        if (mark == "." or cell.isdecimal()) and (plain := PLAIN_NUMBER.fullmatch(cell)):
            self.units[role] = plain[1]
            return float(cell.replace("$", "").replace(",", ""))
        written = split_number(cell) or split_number(_UNITS.sub("", cell[:200]))
        if written is None and is_gap(cell) and not cell.startswith(("#", "?")):
            return None
        if written is None or not is_number(written.digits):
            raise RowError.of("positions.not-a-number", cell=cell, role=role)
        if written.unit == "%" and not in_percent:
            raise RowError.of("positions.percentage", cell=cell, role=role)
        readings = {n for each in mark or ".," if not math.isnan(n := written.value(each))}
        if len(readings) > 1:
            either = " or ".join(f"{each:.15g}" for each in sorted(readings))
            raise RowError.of("positions.ambiguous-number", cell=cell, role=role, either=either)
        if not readings or abs(min(readings)) > 1e30:
            why = "too large" if written.exponent else Diagnostic("phrase.not-with-mark", mark=mark)
            raise RowError.of("positions.unreadable-number", cell=cell, role=role, why=why)
        self.units[role] = written.unit
        return readings.pop()

    @property
    def quantity(self) -> float | None:
        """The units held. Those pledged are held too, though not `available`."""
        quantity = self.number("quantity")
        header = self.table.header
        if quantity is None or not header.has("encumbered"):
            return quantity
        if header.titles[self.table.columns["quantity"]].word != "quantityavailable":
            return quantity
        cells = (self.cells[i] for i in header.candidates["encumbered"] if i < len(self.cells))
        mark = self.table.mark(self.table.columns["quantity"]) or "."
        more = [written.value(mark) for written in map(split_number, cells) if written]
        if math.isnan(sum(more)):
            raise RowError.of("positions.bad-pledged-quantity")
        return quantity + sum(more)

    def refuse(self, cause: Diagnostic) -> None:
        """Note that the row cannot be read."""
        named = self.name and Diagnostic("frame.row", position=self.name, cause=cause)
        self.table.sheet.refuse(self.line, named or Diagnostic("frame.unnamed-row", cause=cause))

    def number_if_any(self, role: str) -> float | None:
        """A number that the row can do without."""
        try:
            return self.number(role)
        except RowError:
            return None

    def signed(self, amount: float | None) -> float | None:
        """An amount, made negative if a column says that the position is short."""
        if amount is not None and self.is_short:
            return -abs(amount)
        if amount is None or not self.text("side"):
            return amount
        return amount if SHORT.isdisjoint(words_in(self.text("side"))) else -abs(amount)

    def currency(self, role: str) -> str:
        """The code in a column of currencies."""
        if not (cell := self.text(role)):
            return self.heading_currency if role == "currency" else ""
        if cell in THOUSANDTHS:
            raise RowError.of("positions.thousandths", unit=cell, whole=THOUSANDTHS[cell])
        if not declared_currency(cell) and cell != "$":
            raise RowError.of("positions.unknown-currency", cell=cell)
        return declared_currency(cell) or (self.heading_currency if role == "currency" else "")

    def currency_beside(self, role: str) -> str:
        """The currency of a price or value, by its own cell, its neighbour or its column's name."""
        if role not in self.table.columns:
            return ""
        titled = self.table.header.titles[self.table.columns[role]].currency
        written = currency_of(self.units.get(role, ""))
        return written or self.currency(f"{role} currency") or titled

    def open_sign(self, *roles: str) -> str:
        """The first sign on these numbers, or over them, that does not settle their currency."""
        read = [role for role in roles if role in self.units]
        units = filter(None, (self.units[role] or self.table.sign_over(role) for role in read))
        return next((unit for unit in units if not currency_of(unit)), "")

    @property
    def name(self) -> str:
        """What messages call it."""
        return self.identifiers[0] if self.identifiers else ""

    def all_of(self, role: str) -> list[str]:
        """The filled cells of every column that could play a role."""
        columns, cells = self.table.header.candidates.get(role, ()), self.cells
        return [cells[i] for i in columns if i < len(cells) and cells[i] not in _NO_TEXT]

    @property
    def texts(self) -> tuple[str, ...]:
        """Its identifiers, and any further description."""
        if len(self.table.header.candidates.get("name", ())) < 2:
            return self.identifiers
        further = [each for each in self.all_of("name") if each != self.cell("quantity")]
        return tuple(dict.fromkeys((*self.identifiers, *further)))

    @property
    def account(self) -> str:
        """Empty if no column names it."""
        index = self.table.account_column
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    @property
    def labels(self) -> dict[str, str]:
        """Its text under each column's name."""
        cells, count = self.cells, len(self.cells)
        labels = {name: cells[i] if i < count else "" for name, i in self.table.labelled}
        return {"section": self.heading, **labels} if self.heading else labels
