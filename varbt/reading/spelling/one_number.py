"""Numbers as people write them: decimal commas, thousands marks, currency and percent signs."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from varbt.reading.spelling.currency_signs import CURRENCIES
from varbt.reading.spelling.words import GAPS

_CURRENCY = rf"(?:[A-Z]{{0,2}}\$|[£¥€₹₩₽₺₪₫฿₴₦₱¢₿]|{'|'.join(map(re.escape, CURRENCIES))})"
_WRITTEN = re.compile(
    rf"(?P<opening>\()?(?P<sign>[-+])? ?(?:(?P<before>{_CURRENCY}|%) ?)?(?P<inner>[-+(])? ?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<closing>[-)])? ?(?P<after>{_CURRENCY}|%)?(?P<last>\))?"
)
_ACCOUNTING_ZERO = re.compile(rf"{_CURRENCY} *-|- *{_CURRENCY}")
_PLAIN_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "’": "'"} | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c")
)


def _digits_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups are of three, or in India of two before the last.
    grouped = rf"[1-9]\d{{0,2}}([{thousands}' ])(?:(?:\d{{3}}\1)*|(?:\d\d\1)+)\d{{3}}"
    return re.compile(rf"(?:\d*|{grouped})(?:[{decimal}]\d*)?")


_DIGITS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


class Written(NamedTuple):
    """A number's parts, before it is known which mark is the decimal one."""

    negative: bool
    digits: str
    exponent: str
    unit: str

    def fits(self, decimal: str) -> bool:
        """Whether the digits are well formed under this decimal mark."""
        return _DIGITS[decimal].fullmatch(self.digits) is not None

    def value(self, decimal: str) -> float:
        """The nearest float. NaN if the digits do not fit the mark, or overflow."""
        if not self.fits(decimal):
            return math.nan
        size = float(self.digits.translate(_TO_PYTHON[decimal]) + self.exponent)
        return math.nan if math.isinf(size) else -size if self.negative else size


def plain(cell: str) -> str:
    """A cell without padding, typographic forms, or a spreadsheet's marks for text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_PLAIN_SIGNS)
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'")


def is_gap(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    cell = plain(cell).lower()
    return cell in GAPS or cell.startswith(("#n/a", "$$er"))


def split_number(cell: str) -> Written | None:
    """Take a number apart. None if the cell is no number."""
    match = _WRITTEN.fullmatch(plain(cell))
    if match is None:
        return Written(False, "0", "", "") if _ACCOUNTING_ZERO.fullmatch(plain(cell)) else None
    opening, sign, before, inner, digits, exponent, closing, after, last = match.groups("")
    signs = opening + sign + inner + closing + last
    if signs not in ("", "+", "-", "()") or (before and after):
        return None
    if before.isalpha() and match.end("before") == match.start("digits") and len(digits) < 3:
        return None  # EUR1 is a code.
    return Written(signs in ("-", "()"), digits, exponent, before or after)


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    written = split_number(cell)
    return written is not None and (written.fits(".") or written.fits(","))


def decimal_votes(cells: Iterable[str]) -> Counter[str]:
    """Count the cells that only one decimal mark can explain. 1.234 and 12 do not vote."""
    votes: Counter[str] = Counter()
    for written in filter(None, map(split_number, cells)):
        marks = [mark for mark in ".," if written.fits(mark)]
        if len(marks) == 2 and written.exponent:
            marks = [mark for mark in marks if mark in written.digits]
        if len(marks) == 1:
            votes[marks[0]] += 1
    return votes


def voted_mark(
    own: Counter[str], of_table: Callable[[], Counter[str]], preferred: str | None = None
) -> str | None:
    """A column's decimal mark: that of most of its own votes, or else of all the table's."""
    if own:
        return max(".,", key=lambda mark: (own[mark], mark == preferred))
    return next(iter(votes)) if len(votes := of_table()) == 1 else None
