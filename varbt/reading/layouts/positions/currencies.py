"""The currency that a cell, a heading or an exchange names."""

import re
from functools import lru_cache

from varbt.core.currency_codes import RARE_CODES, currency_code
from varbt.core.vocabulary import HUNDREDTHS
from varbt.reading.spelling import CURRENCY_CODES, MAJOR_CODES, SIGNS, fold, plain

_USUAL_CODES = CURRENCY_CODES - RARE_CODES
_NAMES = {
    "USD": "usdollar usdollars unitedstatesdollar",
    "EUR": "euro euros eurocurrency",
    "GBP": "poundsterling britishpound britishpounds sterling",
    "JPY": "japaneseyen yen",
    "CHF": "swissfranc",
    "CAD": "canadiandollar",
    "AUD": "australiandollar",
    "NZD": "newzealanddollar",
    "HKD": "hongkongdollar",
    "SGD": "singaporedollar",
    "SEK": "swedishkrona",
    "NOK": "norwegiankrone",
    "DKK": "danishkrone",
    "KRW": "southkoreanwon koreanwon",
    "TWD": "newtaiwandollar taiwandollar",
    "CNY": "yuanrenminbi chineseyuan",
    "INR": "indianrupee",
    "BRL": "brazilianreal",
    "MXN": "mexicanpeso",
    "ZAR": "southafricanrand",
}
_BY_NAME = {name: code for code, names in _NAMES.items() for name in names.split()}
_WORD = re.compile(r"[A-Z]{0,2}\$|[£€₹₩₽₺₪₫฿₴₦₱₿]|[^\W\d_]+")


@lru_cache(maxsize=1024)
def currency_of(cell: str) -> str:
    """The code of the currency that is all of a cell. Empty if it is none."""
    cell = plain(cell).rstrip(".")
    if cell in SIGNS:
        return SIGNS[cell]
    code = currency_code(cell)
    return code if code in _USUAL_CODES else _BY_NAME.get(fold(cell), "")


def declared_currency(cell: str) -> str:
    """The same for a cell that can only be a currency, which may then be a withdrawn one."""
    return cell.upper() if cell.upper() in RARE_CODES else currency_of(cell)


def split_currency(text: str) -> tuple[str, str]:
    """The currency that a text mentions, and the text without it: `Value in EUR`, `USD CASH`."""
    for match in _WORD.finditer(text):
        word = match[0]
        if (
            (word in _USUAL_CODES or (word[:2].isupper() and currency_code(word) in HUNDREDTHS))
            or word in SIGNS
            or word.upper() in MAJOR_CODES
            or word.lower() == "pence"
        ):
            before = re.sub(r"(?i)\b(in|en|em|i|w)\W*$", "", text[: match.start()])
            return currency_of(word) or "GBX", before + text[match.end() :]
    return "", text


def currency_in(heading: str) -> str:
    """The currency that a heading names, by its code or as in `U.S. Dollar Account`."""
    named = (code for name, code in _BY_NAME.items() if len(name) > 6 and name in fold(heading))
    code = currency_of(heading) or split_currency(heading)[0] or next(named, "")
    return code if code in MAJOR_CODES or code in _NAMES else ""
