"""The terms that an option's symbol or description spells out."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from varbt.reading.layouts.positions.contracts import MONTH

_PARTS = {
    "root": r"(?P<root>[$^]?[A-Z][A-Z0-9]{0,8}?(?:[./][A-Z]| [AB])?)",
    "right": r"(?P<right>CALL|PUT|C|P)",
    "strike": r"\$?(?P<strike>[1-9]\d?(?:,\d{3})+(?:\.\d+)?|(?!0\d)\d{1,5}(?:\.\d+|,\d\d?)?|\.\d+)",
    "day": r"(?P<day>\d\d?[/.-]\d\d?[/.-]\d\d(?:\d\d)?|\d{4}-\d\d-\d\d|20\d{6}"
    rf"|\d\d?[ -]?{MONTH}[ -]?\d\d(?:\d\d)?|{MONTH} ?\d\d?(?:,? '?|')\d\d(?:\d\d)?)",
}
_FORMS = (
    r"(?:O:|[-+.])?{root} ?(?P<ymd>\d{{6}}){right}(?P<thousandths>\d{{8}})",  # OCC
    r"[-+.]?{root} ?(?P<ymd>\d{{6}}) ?{right} ?{strike}",  # -AAPL230120C140
    r"{root}_(?P<mdy>\d{{6}}){right}{strike}",  # AAPL_012023C140
    r"{root}(?: (?P<venue>[A-Z]{{2}}))? {day} {right}{strike} (?P<key>EQUITY|INDEX)",  # Bloomberg
    r"{root}(?: US)? {day} {strike} ?{right}",  # AAPL 20JAN23 140 C
    r"{root} (?P<size>\d+) (?:\(\w+\) )?{day} (?:\[[AP]M\] )?{strike} {right}",  # thinkorswim
    r"{root}(?: US)? {day} {right} ?{strike}",  # AAPL 1/20/2023 Call $140
    r"{root} {right} ?{strike} {day}",  # AEX C700.00 20JAN23
    r"{root} {strike} ?{right} (?:EXP )?{day}",  # AAPL $140 Call 1/20/2023
    r"{right} {root} {strike} (?:EXP )?{day}",  # CALL AAPL 140.00 EXP 01-20-23
    r"{right} {root} {day} {strike}",  # CALL AAPL 01/20/23 140
    r"{right} [A-Z][A-Z&.,' -]+ {strike} EXP {day}",  # CALL APPLE INC $140 EXP 01/20/23
)


class OptionSymbol(NamedTuple):
    """What a symbol says. Its root is empty if it names only a company."""

    root: str
    type: str
    strike: float
    day: str
    """As written, since the order of day and month may be open."""
    venue: str = ""
    is_on_index: bool = False
    is_month_first: bool = False
    size: float | None = None
    may_be_thousands: bool = False
    """Whether its strike is written as 14.000 is."""


@cache
def _forms() -> list[re.Pattern[str]]:
    return [re.compile(form.format(**_PARTS)) for form in _FORMS]


@lru_cache(maxsize=8192)
def read_option_symbol(text: str) -> OptionSymbol | None:
    """None unless the whole text is of a known form."""
    text = " ".join(text[:200].upper().split())
    if not (match := next(filter(None, (form.fullmatch(text) for form in _forms())), None)):
        return None
    part = match.groupdict("")
    if mdy := part.get("mdy"):
        part["ymd"] = mdy[4:] + mdy[:4]
    if "thousandths" in part:
        strike = int(part["thousandths"]) / 1000
    else:
        strike = float(re.sub(r",(?=\d{3})", "", part["strike"]).replace(",", "."))
    return OptionSymbol(
        root=part.get("root", ""),
        type="call" if part["right"][0] == "C" else "put",
        strike=strike,
        day=f"20{part['ymd']}" if "ymd" in part else part["day"],
        venue=part.get("venue", ""),
        is_on_index=part.get("key") == "INDEX",
        is_month_first="key" in part,
        size=float(part["size"]) if "size" in part else None,
        may_be_thousands=bool(re.fullmatch(r"[1-9]\d?\.\d{3}", part.get("strike", ""))),
    )
