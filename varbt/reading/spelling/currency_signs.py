"""The codes and signs of currencies, and which currencies a sign beside a number may mean."""

from varbt.core.currency_codes import WHOLE_CODES
from varbt.core.vocabulary import HUNDREDTHS

_MAJOR = "USD EUR GBP JPY CHF CAD AUD NZD SEK NOK DKK HKD SGD CNY"
MAJOR_CODES = frozenset(_MAJOR.split())
"""Codes that a reader takes for money. Many of the others are tickers too: AMD, COP, ALL."""
CURRENCY_CODES = WHOLE_CODES | {*HUNDREDTHS}
DOLLARS = frozenset("USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP USDT".split())  # noqa: SIM905
"""Those whose sign is $."""

_CURRENCIES = """
    USD EUR GBP GBX GBp JPY CNY RMB CHF CAD AUD NZD HKD SGD SEK NOK DKK PLN CZK HUF RON RUB TRY TL
    INR KRW BRL MXN ZAR ILS THB IDR MYR PHP TWD USDT zł Kč Ft kr. kr lei руб. руб Rs. Rs Rp RM Fr.
    p 元 円 원"""
CURRENCIES = _CURRENCIES.split()
"""The letters that may stand beside a number."""

SIGNS = {
    "GBp": "GBX", "p": "GBX", "pence": "GBX", "£": "GBP", "€": "EUR", "₹": "INR", "Rs": "INR",
    "₩": "KRW", "원": "KRW", "₽": "RUB", "руб": "RUB", "₺": "TRY", "₪": "ILS", "₫": "VND",
    "฿": "THB", "₴": "UAH", "₦": "NGN", "₱": "PHP", "₿": "BTC", "zł": "PLN", "Kč": "CZK",
    "円": "JPY", "RMB": "CNY", "US$": "USD", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD",
    "NZ$": "NZD", "HK$": "HKD", "S$": "SGD", "R$": "BRL", "NT$": "TWD", "MX$": "MXN",
}  # fmt: skip
"""Each names one currency wherever it stands."""
_BESIDE_NUMBERS = {
    "¥": "JPY CNY", "元": "CNY TWD HKD", "kr": "SEK NOK DKK ISK", "Rs": "INR PKR LKR NPR MUR",
    "Fr": "CHF", "TL": "TRY", "Ft": "HUF", "lei": "RON MDL", "Rp": "IDR", "RM": "MYR",
}  # fmt: skip
"""Several currencies share these, or alone they may be tickers."""


def currencies_shown(unit: str) -> frozenset[str]:
    """The currencies that a number's unit may mean. None for a percent sign, or for no unit."""
    unit = unit.rstrip(".")
    if named := _BESIDE_NUMBERS.get(unit) or SIGNS.get(unit):
        return frozenset(named.split())
    return DOLLARS if unit.endswith("$") else (CURRENCY_CODES | DOLLARS) & {unit}
