"""A listed option, from its row's symbol, description or columns."""

import math
import re
from dataclasses import replace
from typing import Any

from varbt.reading.layouts.positions.contracts import FUTURES_ROOTS, is_option_symbol
from varbt.reading.layouts.positions.end_days import EndDays
from varbt.reading.layouts.positions.exchanges import listing_currency
from varbt.reading.layouts.positions.money import Money
from varbt.reading.layouts.positions.multipliers import CONTRACT_SIZES
from varbt.reading.layouts.positions.option_symbols import OptionSymbol, read_option_symbol
from varbt.reading.layouts.positions.row import Row
from varbt.reading.spelling import fold

_USUAL_SIZE, _HALF_A_CENT = 100.0, 0.00501
_INDEX_OF = {
    "SPXW": "SPX", "SPXPM": "SPX", "SPXQ": "SPX", "NDXP": "NDX", "RUTW": "RUT", "DJXW": "DJX",
    "XEO": "OEX", "ODAX": "DAX", "OESX": "SX5E", "OSMI": "SMI",
}  # fmt: skip
_INDICES = """
    SPX XSP NDX XND NQX RUT MRUT RUI DJX OEX MXEA MXEF SOX XAU HGX OSX AEX DAX SX5E ESTX50 SMI CAC
    CAC40 UKX FTSE IBEX MIB OMXS30 N225 NKY HSI XJO NIFTY BANKNIFTY""".split()  # noqa: SIM905
_ON_VOLATILITY = ("VIX", "VIXW", "VX", "V2X", "V2TX", "VSTOXX", "OVS", "RVX", "VXN")
_TICKER = re.compile(r"[A-Z]{1,6}(?:[-./ ][A-Z]{1,2})?")
"""A digit marks an adjusted contract, as in AAPL1, or a future."""
_OTHER_CLASS = re.compile(r"(?i)fut|\bfop\b|warrant|\bwar\b|schein|swaption|\bfx|currenc")
_OTHER_CONTRACT = re.compile(r"^\.?/|(?i:\b(?:FUT|FUTR|FUTURES?|E-?MINI|COMDTY|WARRANTS?|ADJ)\b)")
_RIGHTS = {"c": "call", "call": "call", "calls": "call", "p": "put", "put": "put", "puts": "put"}
_STYLES = {"a": True, "american": True, "e": False, "european": False}


def listed_option(row: Row, money: Money, ends: EndDays) -> dict[str, Any] | None:
    """The fields of its holding. None if its terms cannot be read, or it is of another kind."""
    classes = [*row.all_of("type"), row.heading[:40] * (len(row.heading.split()) < 4)]
    if any(map(_OTHER_CLASS.search, classes)) or any(map(_OTHER_CONTRACT.search, row.texts)):
        return None
    written = next(filter(read_option_symbol, row.texts), "")
    rights = (_RIGHTS.get(fold(e).removesuffix("option")) for e in (row.text("right"), *classes))
    right, strike = next(filter(None, rights), ""), row.number_if_any("strike")
    if symbol := read_option_symbol(written):
        if right not in ("", symbol.type) or abs((strike or symbol.strike) - symbol.strike) > 0.01:
            return None
        expiry = ends.of_option(row, written, symbol.day, is_month_first=symbol.is_month_first)
    else:
        symbol, expiry = OptionSymbol("", right, strike or 0.0, ""), None
    expiry = expiry or ends.in_column(row, "expiry" if row.text("expiry") else "maturity")
    root = symbol.root or (row.text("underlying") or row.name).upper()
    name = _INDEX_OF.get(root.lstrip("$^"), root.lstrip("$^"))
    is_index = symbol.is_on_index or name in _INDICES or root.startswith(("$", "^"))
    if not (expiry and symbol.type and symbol.strike > 0 and money.quantity is not None):
        return None
    is_continental = row.table.sheet.separator == ";" or "," in row.cell("price")[-3:]
    if symbol.may_be_thousands and not strike and (is_index or is_continental):
        return None
    if name in _ON_VOLATILITY or not (name in _INDICES or _TICKER.fullmatch(name)):
        return None
    money, doubt = _per_share(money, abs(row.number("multiplier") or symbol.size or 0), symbol)
    if name in FUTURES_ROOTS and money.multiplier != _USUAL_SIZE:
        return None  # ES and CL are shares too, whose options are on 100.
    if doubt:
        row.table.sheet.remark(written or row.name, doubt, units=round(money.multiplier or 0))
    name += f" {symbol.venue}" * (symbol.venue not in ("", "US") and not is_index)
    is_american = _STYLES.get(fold(row.text("exercise style")), not is_index)
    return {
        "type": symbol.type,
        "name": name,
        "id": written or row.name * is_option_symbol(row.name),
        "identifiers": (),
        "terms": {"strike": symbol.strike, "expiry": expiry}
        | ({"american": True} if is_american else {}),
        "price": money.price,
        "multiplier": money.multiplier,
        "states_multiplier": True,
        "listed_in": "" if money.currency else listing_currency(name),
    }


def _per_share(money: Money, stated: float, symbol: OptionSymbol) -> tuple[Money, str]:
    """With its multiplier and the price of one unit, and the code of a warning if that is due."""
    quantity, price = abs(money.quantity or 0), money.price and abs(money.price)
    ratio = abs(money.value / quantity / price) if quantity and price and money.value else 0.0
    size, doubt = stated or _USUAL_SIZE, "" if stated else "positions.multiplier-assumed"
    if money.is_converted:
        if math.isclose(ratio, size, rel_tol=0.002):
            price = None  # A fund converts its prices too.
    elif price and math.isclose(ratio, 1, rel_tol=0.02):
        # Either the price is a contract's, or the quantity counts shares. These come in hundreds
        # in America, and the premium on one is seldom a quarter of its strike.
        is_odd_lot = money.currency in ("", "USD") and quantity % _USUAL_SIZE
        if stated or is_odd_lot or price > symbol.strike / 4:
            price, doubt = price / size, doubt and "positions.price-per-contract"
        else:
            size, doubt = 1.0, "positions.multiplier-implied"
    elif price and ratio and abs(ratio / _USUAL_SIZE - 1) * price < _HALF_A_CENT:
        doubt = ""  # A price of a cent or two is rounded by as much as half.
    elif not stated and (implied := _implied_size(ratio)):
        size, doubt = implied, "positions.multiplier-implied" * (implied != _USUAL_SIZE)
    return replace(money, price=price, multiplier=size), doubt


def _implied_size(ratio: float) -> float | None:
    """The value and the price may be of two moments, so an unusual size must be exact."""
    usual = (size for size in CONTRACT_SIZES if math.isclose(ratio, size, rel_tol=0.02))
    is_whole = math.isclose(ratio, round(ratio), rel_tol=1e-6) and not 50 < ratio < 200
    return float(next(usual, round(ratio) * is_whole)) or None
