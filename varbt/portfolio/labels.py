"""The desk, sector or other label that each row has under --by."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from varbt.core.errors import InputError, suggest
from varbt.core.text import label_key
from varbt.portfolio.currencies import stated_currency
from varbt.reading import Holding

NO_LABEL = "(none)"
DERIVED = ("currency", "type", "name")
"""Labels that nobody types as such."""

_NO_TEXT = re.compile(
    r"(?i)-+|\?+|n/a|n\.a\.?|nan|null|none|unassigned|unknown|#n/a.*|#[a-z/0]+[!?]"
)
"""What a spreadsheet or a database leaves in an empty cell. NA is North America."""
_SHORTEST_STEM, _ALIKE = 3, 0.75


def nearly_match(one: str, other: str) -> bool:
    """Whether one may be the other mistyped or renamed. `Desk 1` is not near `Desk 2`."""
    first, second = (re.findall(r"[^\W\d_]+|\d+", each.casefold()) for each in (one, other))
    if "".join(first) == "".join(second):
        return True
    shorter, longer = sorted((first, second), key=len)
    starts = range(len(longer) - len(shorter) + 1) if shorter else ()
    return any(all(map(_alike, shorter, longer[start:])) for start in starts)


def _alike(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    if len(shorter) < _SHORTEST_STEM or not shorter.isalpha():
        return one == other
    return longer.startswith(shorter) or SequenceMatcher(None, one, other).ratio() >= _ALIKE


class Labels:
    """Each label is spelt as its first row spells it."""

    def __init__(self, by: str | None, rows: Sequence[Holding], currency: str) -> None:
        self._by, self._currency = (by or "").casefold(), currency
        self._spellings: dict[str, str] = {}
        self.by_factor = False
        """Whether --by names no column, but asks for the split among risk factors."""
        if not by:
            return
        columns = dict.fromkeys([*(name for row in rows for name in row.labels), *DERIVED[:2]])
        if self._by not in {*DERIVED, *(name.casefold() for name in columns)}:
            if self._by != "factor":
                raise InputError.of(
                    "book.unknown-label", by=by, hint=suggest(by, [*columns, "factor"])
                )
            self._by, self.by_factor = "", True
        for row in rows:
            self.of(row)

    def __bool__(self) -> bool:
        return bool(self._by)

    def of(self, row: Holding) -> str:
        """Empty without --by."""
        if not self._by:
            return ""
        if self._by == "currency":
            return stated_currency(row) or self._currency or NO_LABEL
        if self._by == "type":
            return row.type
        texts = (text for column, text in row.labels.items() if column.casefold() == self._by)
        label = next(texts, row.name if self._by == "name" else "").strip()
        if not label or _NO_TEXT.fullmatch(label):
            return NO_LABEL
        return self._spellings.setdefault(label_key(label), label)
