"""What a series' name says of an exchange rate, and whether its level bears that out."""

import math
import re

from varbt.core.errors import InputError
from varbt.reading import CURRENCY_CODES

Pair = tuple[str, str]
"""Its series is the price of the first currency in the second."""

COMMODITIES = frozenset({"BTC", "ETH", "XAU", "XAG", "XPT", "XPD"})
"""They have a currency's code, but a move in their price is no move of the other currency."""

_PEGS = {
    "USD": "AED ANG AWG BBD BHD BMD BSD BZD DJF ERN JOD KYD OMR PAB QAR SAR XCD",
    "EUR": "BAM BGN CVE EEK KMF LTL XAF XOF XPF",
}
PEGS = {code: anchor for anchor, codes in _PEGS.items() for code in codes.split()}
"""The currency against which each may stand still for years."""

_PAIR = re.compile(r"([A-Z]{3})[\s./_-]?([A-Z]{3})(?:=X|\sCURNCY)?")
_UNITS = re.compile(r"^(10{2,4})\s?(?=[A-Z]{3})|(?<=^[A-Z]{3})[\s_]?\(?(10{2,4})(?!\d)\)?")
_FRED_PLACES = (
    "AL:AUD BZ:BRL CA:CAD CH:CNY DN:DKK EU:EUR HK:HKD IN:INR JP:JPY KO:KRW MA:MYR MX:MXN NO:NOK "
    "NZ:NZD SD:SEK SF:ZAR SI:SGD SL:LKR SZ:CHF TA:TWD TH:THB UK:GBP US:USD"
)
_FRED = {each[:2]: each[3:] for each in _FRED_PLACES.split()}
"""FRED's DEXJPUS is Japan's currency for one of the United States'."""

_PER_DOLLAR = {
    code: units
    for units, codes in {
        0.7: "GBP",
        1: "USD EUR CHF",
        1.4: "AUD CAD NZD SGD",
        3.7: "BRL ILS MYR PLN RON AED SAR",
        7.5: "CNY CNH DKK HKD NOK SEK",
        14: "MXN ZAR",
        30: "CZK THB TWD",
        58: "INR PHP",
        115: "JPY ISK",
        280: "HUF",
        700: "CLP",
        1200: "KRW",
        12_500: "IDR",
        21_000: "VND",
    }.items()
    for code in codes.split()
}
"""Orders of magnitude, which have held within a factor of `_DRIFT` since 2000."""
_DRIFT, _FAR = 2.6, 8


def pair_in(name: str, per: str | None = None) -> Pair | None:
    """The pair that a series' name spells. A bare code is in units for one of `per`."""
    name = name.strip().upper()
    if name in COMMODITIES:  # A series called BTC is its price, and not the coins for a euro.
        return None
    if name.startswith("DEX") and {name[3:5], name[5:]} <= _FRED.keys():
        return _FRED[name[5:]], _FRED[name[3:5]]
    if found := _PAIR.fullmatch(_UNITS.sub("", name)):
        first, second = found.groups()
    else:
        first, second = ("USD", name[:-2]) if name.endswith("=X") else (per or "", name)
    # NASDAQ, and SPX under --fx-per, only look like rates.
    return (first, second) if first != second and {first, second} <= CURRENCY_CODES else None


def units_quoted(pair: Pair, name: str, level: float) -> int:
    """How many of the first currency a series prices: 100 for `100JPY`, or if its level says so.

    A level that fits only the pair the other way round is an InputError.
    """
    named = _UNITS.search(name.strip().upper())
    if named and pair[0] in name.upper():
        return int(named[1] or named[2])
    if not set(pair) <= _PER_DOLLAR.keys() or not level > 0:
        return 1
    usual = _PER_DOLLAR[pair[1]] / _PER_DOLLAR[pair[0]]
    if _within(_FAR, level, usual):
        return 1
    if _within(_DRIFT, level, 1 / usual):
        first, second = pair
        raise InputError.of(
            "book.inverted-rate", series=name, first=first, second=second, level=level
        )
    return next((e for e in (100, 1000, 10_000) if _within(_DRIFT, level, e * usual)), 1)


def _within(factor: float, level: float, usual: float) -> bool:
    return abs(math.log(level / usual)) <= math.log(factor)
