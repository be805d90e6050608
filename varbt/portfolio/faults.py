"""What keeps a book from being priced, gathered so that all of it can be said at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from varbt.core.errors import InputError
from varbt.core.text import some
from varbt.reading import Holding

_MOST_NAMED = 1000


@dataclass
class Faults:
    """Whole sentences from the reader, and holdings by what is wrong with them."""

    sentences: list[str] = field(default_factory=list)
    by_reason: dict[str, list[Holding]] = field(default_factory=dict)

    def add(self, holding: Holding, reason: str) -> None:
        self.by_reason.setdefault(reason, []).append(holding)

    def refuse(self) -> None:
        """Raise them, if there are any."""
        lines = [*self.sentences]
        lines += [
            f"{_named(rows)}: {reason.rstrip('.')}." for reason, rows in self.by_reason.items()
        ]
        if len(lines) > 1:
            lines.insert(0, f"the book cannot be priced, for {len(lines)} reasons:")
        if lines:
            raise InputError("\n".join(dict.fromkeys(lines)))


def _named(rows: Sequence[Holding]) -> str:
    """Holdings by name and line. A file is named once."""
    firsts = {each.id or each.name or "cash": each.place for each in reversed(rows)}
    words, last = [], None
    for name in dict.fromkeys(each.id or each.name or "cash" for each in rows):
        file, _, line = firsts[name].rpartition(", ")
        words.append(f"{name} ({line if file == last else firsts[name]})")
        last = file
    return some(words, _MOST_NAMED)
