"""The columns' names, from a header of any number of rows."""

from dataclasses import dataclass

from varbt.core.diagnostics import Diagnostic
from varbt.core.spreadsheet_formulas import restored
from varbt.reading.messages import refusal
from varbt.reading.spelling import DATES, CellType, cell_types, date_rank, fold
from varbt.reading.tables.first_and_last_row import Profile
from varbt.reading.tables.known_names import KnownNames
from varbt.reading.tables.separators import SPACES

_MOST_ROWS = 14


@dataclass(frozen=True)
class Header:
    """A name for each column, and under a header of several rows an instrument for each too."""

    row: int
    names: list[str]
    instruments: list[str]
    rows: list[int]
    """All rows that may belong to the header."""


def find_header(profile: Profile, start: int) -> Header | None:
    """Choose the row of names among the rows just above the data."""
    block = _block(profile, start)
    rows = {row: _names(profile, row, start) for row in block}
    labels = range(profile.width) if profile.anchor is None else [profile.anchor]
    valued = [i for i, cell_type in enumerate(profile.columns) if cell_type is CellType.NUMBER]

    def merit(row: int) -> tuple[bool, int, bool, int, int, int]:
        names = [rows[row][i] for i in valued if fold(rows[row][i])]
        names = [] if CellType.DATE in cell_types(names) and profile.anchor is not None else names
        known = sum(fold(name) in profile.known.values for name in names)
        has_date = any(date_rank(rows[row][i]) is not None for i in labels)
        # A row of units says nothing over the columns of flags, which the header names too.
        filled = sum(bool(rows[row][i]) for i in range(profile.width) if i not in labels)
        is_full = 2 * len(names) >= len(valued)
        return is_full, min(known, 2), has_date, len(set(names)), filled, row

    block = [row for row in block if any(rows[row][i] for i in valued)]
    if not block:
        return None
    best = max(block, key=merit)
    names = rows[best]
    # The dates' own name may stand a row below the others.
    place = profile.anchor or 0
    dated = [rows[row][place] for row in rows if row > best and date_rank(rows[row][place]) == 0]
    if dated and date_rank(names[place]) is None:
        names[place] = dated[0]
    nearby = sorted(range(max(start - _MOST_ROWS, 0), start), key=lambda row: abs(row - best))
    others = [_names(profile, row, start) for row in nearby if row != best]
    names, instruments = _two_levels(names, others, valued)
    if not any(instruments):
        names, instruments = _by_lines(names, valued, profile.known)
    return Header(best, names, instruments, list(rows))


def _block(profile: Profile, start: int) -> list[int]:
    block: list[int] = []
    for row in reversed(range(start)):
        if not profile.is_blank(row):
            block.append(row)
        elif profile.text(row) == "" and any(map(profile.is_heading, block)):
            break
        if len(block) == _MOST_ROWS:
            break
    return block


def _names(profile: Profile, row: int, start: int) -> list[str]:
    names = [restored(cell.strip(" \t\xa0")) for cell in profile.grid.cells(row)]
    known = profile.known
    if names[0].startswith("#") and fold(names[0]) in (*known.values, *DATES, *known.keys, ""):
        is_comment_mark = names[0] == "#" and len(names) > profile.width
        names[:1] = [] if is_comment_mark else [names[0].lstrip("# ")]
    if profile.grid.separator == SPACES:
        names = _rejoin(names, profile.width, known)
    # R writes no name over its row names.
    is_last = row + 1 == start or profile.grid.separator == SPACES
    if len(names) == profile.width - 1 and is_last and _has_row_names(profile, start, names):
        names.insert(0, "")
    return names + [""] * (profile.width - len(names))


def _has_row_names(profile: Profile, start: int, names: list[str]) -> bool:
    """Whether a header that is one name short leaves out the first column and not the last."""
    if not names or profile.columns[-1] is CellType.GAP or not profile.is_data(start):
        return False
    if profile.anchor == 0:
        return date_rank(names[0]) is None
    return profile.grid.cells(start)[0].strip() in ("0", "1") or (
        profile.anchor is not None and date_rank(names[profile.anchor - 1]) is not None
    )


def _rejoin(words: list[str], width: int, known: KnownNames) -> list[str]:
    """Undo the cut in `Adj Close` and `Date Time`, where spaces separate the cells."""
    names: list[str] = []
    for place, word in enumerate(words):
        is_surplus = len(names) + len(words) - place > width
        if names and is_surplus and _is_one_name(f"{names[-1]} {word}", known):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def _is_one_name(name: str, known: KnownNames) -> bool:
    return fold(name) in DATES or fold(name) in known.values


def check_alignment(profile: Profile, header: Header) -> None:
    """Refuse names that cannot be matched with the columns under them."""
    if profile.grid.separator == SPACES and len(header.names) > profile.width > 1:
        raise refusal(
            profile.grid.file,
            profile.grid.line(header.row),
            Diagnostic("file.header-misaligned", count=len(header.names), width=profile.width),
        )


def _two_levels(
    names: list[str], others: list[list[str]], valued: list[int]
) -> tuple[list[str], list[str]]:
    """Where names repeat or span columns, find the row that tells those columns apart."""
    valued = [i for i in valued if date_rank(names[i]) is None]
    if len({names[i] for i in valued} - {""}) < len(valued):
        filled = _fill_right(names)
        for other in others:
            instruments = _fill_right(other + [""] * len(names))[: len(names)]
            pairs = {(filled[i], instruments[i]) for i in valued}
            is_dates = CellType.DATE in cell_types([instrument for _, instrument in pairs])
            if len(pairs) == len(valued) and all(map(all, pairs)) and not is_dates:
                # A name spans no further than the columns that hold something.
                own = {*valued, *(i for i, name in enumerate(names) if name)}
                return (
                    [name if i in own else "" for i, name in enumerate(filled)],
                    [name if i in own else "" for i, name in enumerate(instruments)],
                )
    return names, [""] * len(names)


def _by_lines(
    names: list[str], valued: list[int], known: KnownNames
) -> tuple[list[str], list[str]]:
    """In cells of several lines, the ticker is the line that differs and names no field."""
    whole, names, instruments = names, list(names), [""] * len(names)
    cells = {i: [line.strip() for line in names[i].split("\n")] for i in valued}
    cells = {i: lines for i, lines in cells.items() if len(lines) > 1}
    if len(cells) < 2 or any(fold(names[i]) in known.values for i in cells):
        return names, instruments
    depth = min(map(len, cells.values()))

    def variety(place: int) -> int:
        lines = {each[place] for each in cells.values()}
        fields = sum(fold(line) in known.values for line in lines)
        return len(lines) if all(lines) and 2 * fields < len(lines) else 0

    # Fields have more lines or fewer, so the ticker may be counted from either end.
    place = max([*range(-1, -depth - 1, -1), *range(depth)], key=variety)
    for i, lines in cells.items() if variety(place) > 1 else []:
        ticker = lines.pop(place)
        field = " ".join(lines).strip()
        names[i], instruments[i] = (field, ticker) if known.recognises(field) else (ticker, "")
    is_distinct = len({(names[i], instruments[i]) for i in cells}) == len(cells)
    return (names, instruments) if is_distinct else (whole, [""] * len(names))


def _fill_right(names: list[str]) -> list[str]:
    """A merged cell leaves its name in the first of its columns."""
    filled: list[str] = []
    for name in names:
        filled.append(name or (filled[-1] if filled else ""))
    return filled
