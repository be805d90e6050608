"""The coupon and the maturity in a bond's description."""

import re
from functools import lru_cache
from typing import NamedTuple
from unicodedata import numeric

from varbt.reading.layouts.positions.contracts import MONTH

_DAY = re.compile(
    rf"""(?<![\d/])(?<!\d[.,])
    (?: \d\d?([/.-])\d\d?\1\d\d(?:\d\d)? | \d{{4}}-\d\d-\d\d
      | \d\d?[ -]?{MONTH}[A-Z]*[ -]?\d\d(?:\d\d)?(?!,?[ ']+\d\d(?:\d\d)?(?:$|\ ))
      | \b{MONTH}[A-Z]*\ ?\d\d?(?:,?\ '?|')\d\d(?:\d\d)?
    )(?![\d/%]|[.,]\d)""",
    re.VERBOSE,
)
_DUE = re.compile(r"\b(?:DUE|MAT|MATURITY|MATURES|MTD)\W*$")
_OTHER_DAY = re.compile(r"\b(?:DTD|DATED|FC|ISSUED?|CALL|CALLABLE|PUT)\W*$")
_RATE = (
    r"(?<![\d.,/])(?=[\d¼-¾⅛-⅞])(\d\d?(?:[.,]\d{1,6})?)?"
    r"(?:[ -](\d\d?)/(2|4|8|16|32)| ?([¼-¾⅛-⅞]))?"
)
_IN_PERCENT = re.compile(rf"{_RATE} ?%")
_BEFORE_DAY = re.compile(rf"(?<!\bSER)(?<!\bSERIES)(?<!\bCLASS) {_RATE} (?:DUE )?$")
_BILL = re.compile(r"\b(?:T|TREAS\w*|UST?|GOVT)[ -]?BILLS?\b|^B (?:0 )?\d\d/")
_ZERO = re.compile(r"\bZERO (?:CPN|COUPON)\b|\bSTRIPS?\b(?! (?:CORP|INC|CO|LTD|PLC)\b)|\bZCP\b")


class Description(NamedTuple):
    """Either term may be missing. The day is as written."""

    coupon: float | None
    day: str
    has_percent: bool
    """Without that sign it may be Bloomberg's, which has the month first in every country."""


@lru_cache(maxsize=8192)
def read_description(text: str) -> Description:
    """A term that the text gives twice, and differently, counts as missing."""
    text = " ".join(text[:200].upper().split())
    days = [e for e in _DAY.finditer(text) if not _OTHER_DAY.search(text[: e.start()])]
    days = [each for each in days if _DUE.search(text[: each.start()])] or days
    day = days[0] if len({each[0] for each in days}) == 1 else None
    rates = _IN_PERCENT.findall(_DAY.sub(" ", text)) if "%" in text else []
    if day and "%" not in text:
        rates = _BEFORE_DAY.findall(text[: day.start()])
    coupons = {_coupon(*each) for each in rates}
    if _BILL.search(text) or _ZERO.search(text):
        coupons = {0.0}  # A rate beside a bill is its yield.
    coupon = coupons.pop() if len(coupons) == 1 else None
    return Description(coupon, day[0] if day else "", "%" in text)


def _coupon(whole: str, above: str, below: str, fraction: str) -> float:
    part = int(above) / int(below) if above else numeric(fraction or "0")
    return float(whole.replace(",", ".") or 0) + part
