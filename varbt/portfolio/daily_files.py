"""Files that hold one book on several days, which are its snapshots and not its parts."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading import Holdings, Warn

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = f"(?:{'|'.join(_MONTHS)})(?:[a-z]*(?:ary|ber)|ch|il|e|y|ust|t)?"
_YEAR, _DAY, _GAP = r"(?:19|20)\d\d", r"(?:0?[1-9]|[12]\d|3[01])", r"[-_./ ]?"
_DAY_IN_NAME = re.compile(
    rf"(?i)(?<!\d)(?:(?P<year>{_YEAR}){_GAP}(?P<month>0[1-9]|1[0-2]){_GAP}(?P<day>[0-3]\d)"
    rf"|{_YEAR}[-_.](?:0[1-9]|1[0-2])|{_DAY}[-_.]{_DAY}[-_.]\d\d"
    rf"|(?<![a-z]){_MONTH}{_GAP}\d\d?(?!\d|{_GAP}{_YEAR})"
    rf"|(?:\d\d?{_GAP}{_MONTH}|{_MONTH}{_GAP}\d\d?|[0-3]\d{_GAP}[0-3]\d){_GAP}{_YEAR})"
    r"(?:[-_T ]?\d{6})?(?!\d)"
)
_OWNERS = re.compile(r"(?i)account|portfolio|fund|desk|book|konto|depot")
_MOSTLY = 0.8


def as_snapshots(files: Sequence[Holdings], warn: Warn) -> list[Holdings]:
    """Join files whose paths differ by a date alone, and refuse others that look like one book."""
    by_pattern: dict[object, list[Holdings]] = {}
    for place, each in enumerate(files):
        pattern, dates = _DAY_IN_NAME.subn("*", each.file or "")
        by_pattern.setdefault(pattern if dates else place, []).append(each)
    books = [e[0] if len(e) == 1 else _joined(e, str(key), warn) for key, e in by_pattern.items()]
    single = [(each, day) for each in books if (day := _only_day(each))]
    for (one, first), (other, second) in combinations(single, 2):
        if first != second and one.file and other.file and _is_one_book(one, other):
            raise InputError.of("book.one-book-twice", files=[one.file, other.file])
    numbered: dict[str, list[Holdings]] = {}
    for each in (book for book in books if book.file and not any(row.date for row in book.rows)):
        numbered.setdefault(re.sub(rf"(?i)\d+|{_MONTH}", "", each.file or ""), []).append(each)
    for alike in numbered.values():
        if any(_is_one_book(*pair) for pair in pairwise(alike)):
            names = [each.file for each in alike]
            warn(Diagnostic("book.files-alike", files=names))
    if len(days := sorted({str(day) for _, day in single})) > 1:
        warn(Diagnostic("book.files-of-different-days", days=days))
    return books


def _joined(files: Sequence[Holdings], pattern: str, warn: Warn) -> Holdings:
    days = [_only_day(each) or _day_in_name(each) for each in files]
    if None in days or len(set(days)) < len(days):
        raise InputError.of("book.one-book-twice", files=[each.file for each in files])
    warn(Diagnostic("book.files-as-snapshots", pattern=pattern, count=len(files)))
    rows = [replace(row, date=day) for e, day in zip(files, days, strict=True) for row in e.rows]
    faults = tuple(fault for each in files for fault in each.faults)
    return Holdings(file=pattern, sha256=None, rows=rows, faults=faults)


def _only_day(file: Holdings) -> dt.date | None:
    days = {row.date for row in file.rows if row.date}
    return days.pop() if len(days) == 1 else None


def _day_in_name(file: Holdings) -> dt.date | None:
    """None unless the year comes first or the month is a word, and the rows have no dates."""
    *_, found = _DAY_IN_NAME.finditer(file.file or "")
    if any(row.date for row in file.rows):
        return None
    with suppress(ValueError):
        if found["year"]:
            return dt.date(*map(int, found.group("year", "month", "day")))
        if month := re.search(_MONTH, found[0].lower()):
            day, year = re.findall(rf"{_YEAR}|\d\d?", found[0])[:2]
            return dt.date(int(year), _MONTHS.index(month[0][:3]) + 1, int(day))
    return None


def _is_one_book(one: Holdings, other: Holdings) -> bool:
    """Whether they have one layout, and nearly the same names under the same accounts."""
    first, second = (
        {(row.name, *(v for k, v in row.labels.items() if _OWNERS.search(k))) for row in each.rows}
        for each in (one, other)
    )
    shared = len(first & second) / max(len(first), len(second), 1)
    return one.columns == other.columns and shared >= _MOSTLY
