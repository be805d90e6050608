"""Take one written date apart, without deciding which number is the day."""

import re
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from varbt.reading.spelling.one_number import plain
from varbt.reading.spelling.words import DATE_FILLERS, MONTHS, ZONES, fold

_CLOCK = re.compile(
    r"(?:(?:(?P<morning>上午|午前|오전)|(?P<afternoon>下午|午後|오후)) ?)?"
    r"(?<![0-9])(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})"
    r"(?::(?P<second>[0-9]{2})(?:[.,:](?P<fraction>[0-9]{1,9}))?)?"
    r"(?: ?(?P<half>[AaPp])\.? ?[Mm]\b\.?)?"
    r"(?: ?(?P<utc>Z|UTC|GMT))?(?: ?(?P<sign>[-+])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?"
    r"(?: ?(?P<zone>UTC|Uhr|[A-Z]{1,4}T|MSK|[A-Z]\w+/\w+)\b| ?\([\w ]+\)|\[[\w/]+\])?"
)
_COMPACT = re.compile(r"([0-9]{8})[ T;_-]?([0-9]{2})([0-9]{2})([0-9]{2})?(Z?)")
_DOTTED = re.compile(r"(\S{8,10}) ([0-9]{1,2}\.[0-9]{2}\.[0-9]{2})")
_ZONED_DAY = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})(?:Z|[-+][0-9]{2}:[0-9]{2})")
_WEEKDAY = re.compile(r" ?\([^\W\d]{1,9}\.?\)$")
_THREE_DIGIT_YEAR = re.compile(r"(1[0-9]{2})[/年]([0-9]{1,2})[/月]([0-9]{1,2})日?")
_PART = re.compile(r"[0-9]+|[^\W\d_]+")
_PUNCTUATION = re.compile(r"[\w\s,./'-]+")
_PERIOD = re.compile(r"([0-9]{4})[ -]?([MQ])([0-9]{1,2})")
_QUARTER_FIRST = re.compile(r"(?:Q([0-9])[ /-]|([0-9])Q ?)([0-9]{4})")
_YEAR_AND_MONTH = re.compile(r"[0-9]{4}(?:[-/][0-9]{2}|年[0-9]{1,2}月)|[0-9]{1,2}[-/][0-9]{4}")

ORDERS = {
    "Ynn": ("ymd",),
    "Ybn": ("ymd",),
    "Rnn": ("ymd",),
    "nnY": ("dmy", "mdy"),
    "nnn": ("dmy", "mdy", "ymd"),
    "nbY": ("dmy",),
    "nbn": ("dmy", "ymd"),
    "bnY": ("mdy",),
    "bnn": ("mdy",),
    "Yn": ("ymd",),
    "Yb": ("ymd",),
    "nY": ("myd",),
    "bY": ("myd",),
    "bn": ("myd",),
}
"""The orders that each layout allows. Y: four digits; R: three; n: fewer; b: a month's name."""
LAST_SHORT_YEAR = 68
"""The last two-digit year that may be of this century, as in POSIX."""


class Day(NamedTuple):
    """The numbers of a date as they stand. A date without a day has 1 for its third."""

    layout: str
    parts: tuple[int, int, int]

    def in_order(self, order: str) -> date | None:
        """The date that it is in this order, if the calendar has it."""
        year, month, day = (self.parts[order.index(letter)] for letter in "ymd")
        year += 0 if year > 99 else 2000 if year <= LAST_SHORT_YEAR else 1900
        try:
            return date(year, month, day)
        except ValueError:
            return None


class Clock(NamedTuple):
    """Microseconds since local midnight, and of the local time ahead of UTC if it says."""

    time: int
    offset: int | None


def split_clock(cell: str) -> tuple[str, str]:
    """Cut a cell into its date and its time of day. Either may be empty."""
    cell = plain(cell)
    if match := _ZONED_DAY.fullmatch(cell):
        return match[1], ""
    if ":" in cell and (match := _CLOCK.search(cell)):
        return cell[: match.start()].rstrip("T :_") + cell[match.end() :], match[0]
    if match := _COMPACT.fullmatch(cell):
        return match[1], f"{match[2]}:{match[3]}:{match[4] or '00'}{match[5]}"
    if match := _DOTTED.fullmatch(cell):
        return match[1], match[2].replace(".", ":")
    return cell, ""


@lru_cache(maxsize=2**17)
def read_clock(text: str) -> Clock | None:
    """Read a time of day. No text is midnight; None is a time that does not exist."""
    if not text:
        return Clock(0, None)
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if (match["half"] or match["morning"] or match["afternoon"]) and hour <= 12:
        hour = hour % 12 + 12 * bool(match["afternoon"] or match["half"] in ("P", "p"))
    if hour > 23 or minute > 59 or second > 59:
        return None
    micro = int((match["fraction"] or "").ljust(6, "0")[:6])
    time = (hour * 3600 + minute * 60 + second) * 10**6 + micro
    if match["sign"] or match["utc"]:
        offset = int(match["hours"] or 0) * 60 + int(match["minutes"] or 0)
        return Clock(time, (-offset if match["sign"] == "-" else offset) * 60 * 10**6)
    return Clock(time, ZONES[match["zone"]] * 3600 * 10**6 if match["zone"] in ZONES else None)


@lru_cache(maxsize=2**15)
def read_day(text: str) -> Day | None:
    """Read a date that has no time of day. None if it has no date's form."""
    text = _WEEKDAY.sub("", text)
    if len(text) > 50 or not _PUNCTUATION.fullmatch(text):
        return None
    if match := _THREE_DIGIT_YEAR.fullmatch(text):
        return Day("Rnn", (int(match[1]), int(match[2]), int(match[3])))
    if re.fullmatch("[0-9]{8}", text):
        return Day("Ynn", (int(text[:4]), int(text[4:6]), int(text[6:])))
    if match := _PERIOD.fullmatch(text):
        month = int(match[3]) if match[2] == "M" else 3 * int(match[3]) - 2
        return Day("Yn", (int(match[1]), month, 1))
    if match := _QUARTER_FIRST.fullmatch(text):
        return Day("Yn", (int(match[3]), 3 * int(match[1] or match[2]) - 2, 1))
    layout, parts = "", []
    for part in _PART.findall(text):
        if part.isascii() and part.isdigit():
            layout += {1: "n", 2: "n", 4: "Y"}.get(len(part), "?")
            parts.append(int(part))
        elif fold(part) in MONTHS:
            layout += "b"
            parts.append(MONTHS[fold(part)])
        elif fold(part) not in DATE_FILLERS:
            return None
    if layout not in ORDERS or (layout in ("Yn", "nY") and not _YEAR_AND_MONTH.fullmatch(text)):
        return None
    # Without a month's name, 1,12,20 and `1 12.20` are numbers side by side.
    if "b" not in layout and len(parts) == 3 and not re.search(r"\d([-/.]) ?\d+\1|[年년]", text):
        return None
    first, second, third, *_ = (*parts, 1)
    return Day(layout, (first, second, third))


def starts_with_year(spans: Mapping[str, int]) -> bool:
    """Whether 24-01-15 is of 2024, by the time that the dates span in each order.

    Days that are read as years scatter the rows over decades.
    """
    return all(3 * spans["ymd"] < span for order, span in spans.items() if order != "ymd")
