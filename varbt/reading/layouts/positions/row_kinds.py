"""What a row of an export holds, by its class, its terms, its symbol and its description."""

import re
from functools import lru_cache

from varbt.reading.layouts.positions.contracts import (
    MONTH,
    is_described_as_bond,
    is_named_as_future,
    is_option_symbol,
)
from varbt.reading.layouts.positions.currencies import currency_of, split_currency
from varbt.reading.layouts.positions.money import Money, near
from varbt.reading.layouts.positions.multipliers import is_listed_note, is_per_unit
from varbt.reading.layouts.positions.row import Row
from varbt.reading.layouts.positions.row_words import (
    BALANCES,
    BESIDE_CASH,
    CASH,
    CLASSES,
    FUNDS,
    MONEY_FUNDS,
    SWEEPS,
)
from varbt.reading.spelling import MAJOR_CODES, fold, words_in

_FUTURE = re.compile(rf"^/[A-Z0-9]{{2,}}|{MONTH} ?\d*FUT$|\b(?:FUT|FUTR|FUTURES?|E-?MINI)\b.*\d\d")
_BOND = re.compile(
    r"[\d¼-¾⅛-⅞] ?%.*(?:\b(?:19|20)\d\d\b|\d\d/\d\d)|\d[.,]\d+ \d\d/\d\d/\d\d"
    r"|\b(?:TREAS\w*|GOVT) (?:BILL|NOTE|BOND)S?\b"
)
_SHARES = ("GBX", "USX")
"""Tickers, sooner than a balance in hundredths."""
_CASH_TICKER = re.compile(r"(?i)\W*(?:[a-z]{3}\W?cash|cash\W?[a-z]{3})\W*")
_MONEY_FUND = re.compile("|".join((*MONEY_FUNDS, *SWEEPS)))
_SWEEP = re.compile("|".join(SWEEPS))
_MONEY_FUND_TICKER = re.compile(r"[A-Z]{3}XX|.*\*\*")
_FUND = re.compile(rf"\b(?:{'|'.join(sorted(FUNDS))})\b", re.IGNORECASE)
_LISTED = re.compile(r"[A-Za-z]{1,6}\d?(?:[-./ ][A-Za-z]{0,3})?")
UNPRICEABLE = {
    "option": "positions.option-without-terms",
    "future": "positions.future-without-terms",
    "bond": "positions.bond-without-terms",
    "forward": "positions.forward-without-terms",
    "swap": "positions.swap-without-terms",
    "CFD": "positions.cfd-without-terms",
}
DERIVATIVES = UNPRICEABLE.keys() - {"bond"}
_PRECEDENCE = ("option", "CFD", "swap", "future", "forward", "cash", "bond", "asset")


@lru_cache(maxsize=8192)
def is_cash_name(name: str) -> bool:
    """Whether a name says cash and nothing else. `Cash Converters` is a company."""
    words = words_in(name)
    if _SWEEP.search(fold(name)):
        return True
    if words.isdisjoint(CASH):
        return False
    return all(word in CASH or word in BESIDE_CASH or currency_of(word) for word in words)


@lru_cache(maxsize=1024)
def class_named(text: str) -> str:
    """The kind of instrument that a class such as `Equity and Index Options` stands for.

    `Stocks / Options` leaves that open, and `Fixed Income & Cash` does not make a row cash.
    """
    kinds = set(map(_one_class, re.split(r"[/&+,]", text[:200]))) - {""}
    if len(kinds) < 2:
        return _one_class(text)
    return "" if "asset" in kinds else min(kinds - {"cash"}, key=_PRECEDENCE.index)


def _one_class(text: str) -> str:
    words = words_in(text) | {fold(text)}
    if _MONEY_FUND.search(fold(text)):
        return "cash"
    if words & FUNDS and words.isdisjoint(CLASSES["option"] | CLASSES["future"] | CLASSES["CFD"]):
        return "asset"
    return next((kind for kind in _PRECEDENCE if not words.isdisjoint(CLASSES[kind])), "")


def kind_of(row: Row, stated: str, money: Money) -> str:
    """One of the kinds in CLASSES. `stated` is the kind of the class that the file gives it."""
    ticker, description = row.text("ticker"), row.text("name")
    has_terms = row.number_if_any("strike") or fold(row.text("right")) in ("c", "p", "call", "put")
    if has_terms or is_option_symbol(ticker) or is_option_symbol(description):
        return "option"
    if stated not in ("", "asset", "bond"):
        return stated
    if _is_cash(row, money, is_asset=bool(stated)):
        return "cash"
    if stated == "asset":
        return stated
    if row.number_if_any("coupon") or row.text("maturity"):
        return "bond"
    names = f"{ticker} {description}".upper()[:300]
    is_fund = _FUND.search(names) is not None
    is_listed = _LISTED.fullmatch(ticker) is not None
    worth = (money.quantity or 0) * (money.price or 0)
    if stated:
        # Brokers class a fund of bonds as fixed income. Its price is per unit, and not per 100.
        is_by_unit = near(worth, money.value) if worth and money.value else is_fund
        return "asset" if is_by_unit and (is_listed or is_fund) else "bond"
    if re.search(r"\bCFD\b", names):
        return "CFD"
    if re.search(r"\d TRS\b", names) or (
        re.search(r"\bSWAP\b", names) and not (is_fund or row.text("isin") or is_listed)
    ):
        return "swap"
    if _FUTURE.search(ticker) or (not is_fund and _FUTURE.search(description.upper()[:200])):
        return "future"
    if money.quantity and is_named_as_future(row):
        return "future"
    is_by_unit = is_listed_note(row) if is_listed else bool(worth) and is_per_unit(row)
    if is_described_as_bond(row) and not is_by_unit:
        return "bond"
    # A preferred share has a coupon in its name too, and a ticker.
    return "bond" if not (is_listed or is_fund) and _BOND.search(names) else "asset"


def _is_cash(row: Row, money: Money, *, is_asset: bool) -> bool:
    quantity, price = money.quantity, money.price
    ticker, description = row.text("ticker"), row.text("name")
    if _MONEY_FUND.search(fold(f"{ticker} {description}")):
        return True
    is_at_par = price in (None, 1) or (price == 100 and quantity == money.value)
    if is_at_par and _MONEY_FUND_TICKER.fullmatch(ticker):
        return True
    if is_at_par and "sweep" in words_in(f"{ticker} {description}"):
        return True
    if ticker and quantity is not None and (is_asset or not (is_at_par or ticker in MAJOR_CODES)):
        return False
    is_money = is_cash_name(description) or currency_of(description) not in ("", *_SHARES)
    if is_money and (not ticker or is_cash_name(ticker) or split_currency(ticker)[0]):
        return is_at_par or len(description) > 3
    if ticker in MAJOR_CODES or is_cash_name(ticker) or _CASH_TICKER.fullmatch(ticker):
        return is_at_par and (not description or not quantity or price == 1)
    is_unlisted = not (ticker or row.text("isin"))
    has_word = bool(words_in(f"{ticker} {description}") & (BALANCES if is_unlisted else CASH))
    return has_word and (price == 1 or (is_unlisted and not quantity))
