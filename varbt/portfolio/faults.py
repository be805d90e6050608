"""What keeps a book from being priced, gathered so that all of it can be said at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading import Holding


@dataclass
class Faults:
    """The reader's own, and holdings by what is wrong with them."""

    unread: list[Diagnostic] = field(default_factory=list)
    by_reason: dict[Diagnostic, list[Holding]] = field(default_factory=dict)

    def add(self, holding: Holding, reason: Diagnostic) -> None:
        self.by_reason.setdefault(reason, []).append(holding)

    def refuse(self) -> None:
        """Raise them, if there are any."""
        faults = self.unread + [
            Diagnostic(_frame(reason), positions=_named(rows), position=_only(rows), cause=reason)
            for reason, rows in self.by_reason.items()
        ]
        if len(faults := list(dict.fromkeys(faults))) > 1:
            raise InputError.of("book.several-faults", count=len(faults), faults=faults)
        if faults:
            raise InputError(faults[0])


def faults_in(error: InputError) -> list[Diagnostic]:
    """Those that one refusal stands for."""
    return error.diagnostic.fields.get("faults", [error.diagnostic])


def _frame(reason: Diagnostic) -> str:
    """What a product lacks, such as a curve, is mended for all at once, and needs no full list."""
    is_of_row = reason.code.startswith(("book.", "positions."))
    return "frame.positions" if is_of_row else "frame.some-positions"


def _named(rows: Sequence[Holding]) -> list[str]:
    """Holdings by name and line. A file is named once."""
    firsts = {each.id or each.name or "cash": each.place for each in reversed(rows)}
    words, last = [], None
    for name in dict.fromkeys(each.id or each.name or "cash" for each in rows):
        file, _, line = firsts[name].rpartition(", ")
        words.append(f"{name} ({line if file == last else firsts[name]})")
        last = file
    return words


def _only(rows: Sequence[Holding]) -> str | None:
    names = {each.id or each.name for each in rows}
    return names.pop() if len(names) == 1 else None
