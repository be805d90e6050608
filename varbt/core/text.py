"""Keeping users' text mere text, and lists in messages short."""

import re
from collections.abc import Sequence

# Control characters, line separators, and the marks that reverse the direction of writing.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def decoded(text: str) -> str:
    """Arguments and file names as UTF-8, where an ASCII locale has left their bytes undecoded."""
    if text.isascii():
        return text
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    except UnicodeEncodeError:
        return text.encode("utf-8", "replace").decode("utf-8")


def printable(text: str) -> str:
    """One line that no terminal acts on: control characters are spelt out, as in \\x1b."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], decoded(text))


def some(items: Sequence[object], most: int = 5, total: int | None = None) -> str:
    """The first few items, and a count of the rest. `total` counts those not passed in, too."""
    shown = items[:most]
    rest = (total or len(items)) - len(shown)
    return ", ".join(map(str, shown)) + (f" and {rest} more" if rest else "")


def quoted(cell: str, most: int = 60) -> str:
    """A cell as a message shows it: in quotes, cut short, with control characters escaped."""
    cell = cell.strip()
    return repr(cell if len(cell) <= most else cell[:most] + "...")


def counted(count: int, noun: str) -> str:
    """'1 row' or '2 rows'."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def label_key(label: str) -> str:
    """Labels match in any letter case and spacing."""
    return "".join(label.casefold().split())
