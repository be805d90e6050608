"""A file of pairs: what positions are called, and the series that price them."""

from pathlib import Path

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.hints import NO_HINTS, Hints
from varbt.reading.layouts.positions.column_words import ROLES
from varbt.reading.layouts.positions.lines import open_sheet
from varbt.reading.messages import Warn, ignore
from varbt.reading.spelling import fold, same_name

_TITLES = {
    "alias",
    "from",
    "to",
    "id",
    *ROLES["ticker"],
    *ROLES["isin"],
    *ROLES["code"],
    *ROLES["name"],
}


def read_aliases(path: str | Path, hints: Hints = NO_HINTS, warn: Warn = ignore) -> dict[str, str]:
    """Read lines like `US0378331005,AAPL` or `US0378331005=AAPL`, under a header or none."""
    sheet = open_sheet(path, hints)
    aliases: dict[str, str] = {}
    seen: dict[str, tuple[int, str]] = {}
    lines = [(line, cells) for line, cells in sheet.lines if not cells[0].startswith("#")]
    for line, cells in lines:
        pair = _pair([cell for cell in cells if cell], sheet.separator)
        if len(pair) != 2 or not all(pair):
            reason = Diagnostic("positions.alias-not-a-pair", text=" ".join(cells))
            raise sheet.refusal(line, reason)
        name, series = pair
        if line == lines[0][0] and {fold(name), fold(series)} <= _TITLES:
            continue
        earlier, other = seen.setdefault(same_name(name), (line, series))
        if same_name(other) != same_name(series):
            reason = Diagnostic("positions.alias-repeats", name=name, other=other, earlier=earlier)
            raise sheet.refusal(line, reason)
        aliases[name] = series
    if not aliases:
        raise InputError.of("positions.no-aliases", file=sheet.title)
    warn(*sheet.warnings)
    return aliases


def _pair(cells: list[str], separator: str | None) -> list[str]:
    """Names have few digits to show the separator by, so the line may have been cut wrongly."""
    if len(cells) == 2 and separator != " ":
        return cells
    text = (separator or " ").join(cells)
    for mark in "\t;|,=":
        if mark in text:
            return [part.strip(' "') for part in text.split(mark, 1 if mark == "=" else -1)]
    return cells
