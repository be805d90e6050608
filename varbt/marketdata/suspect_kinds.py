"""Signs that a column is of another kind than --kind says."""

import re
from pathlib import PurePath

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.vocabulary import Kind
from varbt.marketdata.places import place
from varbt.reading import CURRENCIES, Field, Series, looks_like_returns, meaning, words_in

_ENOUGH = 20
HIGHEST_YIELD = 30
"""In percent."""
_YIELD = re.compile(
    r"yields?|yld|ytm|zins(en|satz)?|rendite|taux|rentowno.*|libor|euribor|sofr|sonia|estr|eonia"
    r"|[hstw]ibor|fedfunds|effr|dff|dgs|dtb|dfii|tnx|tyx|fvx|irx|usgg|gdbr"
)
_SPREAD = {"spread", "spreads", "oas", "cds"}
_TENOR = re.compile(r"(?i)([a-z]{2}[ _-]?)?\d{1,2}[ _-]?(y|yr|years?|mo|months?)")
_PRICED = {"fund", "etf", "nav", "price", "prices", "stock", "stocks", "high", "future", "futures"}
_EXCHANGE = {"fx", "forex", "exchange", "spot", *(code.lower() for code in CURRENCIES)}


def suspect_kind(series: Series, overlapping: bool) -> str | None:
    """What speaks against the series' kind, with the kind that fits better."""
    if series.kind is Kind.PRICES:
        return _yields(series) or _not_prices(series.values)
    if series.kind is Kind.LEVELS:
        return _not_levels(series.values)
    if series.kind.is_flow:
        return _wrong_sign(series) or (None if overlapping else _running_total(series))
    return _wrong_units(series)


def _yields(series: Series) -> str | None:
    column = series.column or series.name
    labels = [words_in(label) for label in (series.name, column)]
    is_spread = any(words & _SPREAD and not words & _PRICED for words in labels)
    if not (is_spread or series.unit == "%"):
        if np.abs(series.values).max() > HIGHEST_YIELD:
            return None
        labels.append(words_in(PurePath(series.file or "").stem))
        is_exchange = any({word, word[:3]} & _EXCHANGE for words in labels for word in words)
        if not (_TENOR.fullmatch(column) or any(_names_a_yield(w, is_exchange) for w in labels)):
            return None
    return (
        "the values look like yields, rates or spreads, but are read as prices, so a move from 1 "
        "to 1.1 is a gain of 10%. For the VaR of their changes, pass --kind levels."
    )


def _names_a_yield(words: set[str], is_exchange: bool) -> bool:
    if words & _PRICED:
        return False
    is_rate = words & {"rate", "rates"} and (words & {"interest", "swap"} or not is_exchange)
    return bool(is_rate) or any(map(_YIELD.fullmatch, words))


def _step_size(values: FloatArray) -> float:
    """The steps' deviation over the values': near 0 for a walk, √2 for unrelated values."""
    scaled = values / (np.abs(values).max() or 1)
    steps, deviations = np.diff(scaled), scaled - scaled.mean()
    spread = deviations @ deviations
    return float(np.sqrt(steps @ steps / spread)) if spread else 0.0


def _are_unrelated(values: FloatArray) -> bool:
    """Whether each value is as far from the last as from any other, as returns and claims are."""
    if len(values) < 5 * _ENOUGH or _step_size(values) <= 1.2 or len(set(values[:100])) <= 50:
        return False
    # One wild row hides how the others follow on, but not in their ranks.
    return _step_size(np.searchsorted(np.sort(values), values).astype(float)) > 1.2


def _not_prices(values: FloatArray) -> str | None:
    if looks_like_returns(values):
        return "the prices change sign as returns do. If they are returns, say so with --kind."
    if values.min() > 0 and _are_unrelated(logs := np.log(values)) and logs.std() > 0.002:
        return (
            "each value is unrelated to the one before, which is unlike a price. "
            "If these are returns, losses or P&L, say so with --kind."
        )
    return None


def _not_levels(values: FloatArray) -> str | None:
    if _are_unrelated(values):
        return (
            "each value is unrelated to the one before, which is unlike a level. "
            "If these are changes already, pass --kind pnl."
        )
    return None


def _wrong_sign(series: Series) -> str | None:
    column = series.column or series.name
    field = meaning(column).field
    if series.kind is Kind.LOSSES and field is Field.PNL:
        return (
            f"the column {column} is read as losses, so its profits count as losses. If a "
            "positive number is a gain, pass --kind pnl."
        )
    names_both = words_in(column) & {"profit", "gain", "gains", "gewinn"}
    # Losses that are all written as negative numbers are P&L.
    if (
        series.kind is Kind.PNL
        and field is Field.LOSS
        and series.values.max() > 0
        and not names_both
    ):
        return (
            f"the column {column} is read as pnl, so its positive numbers count as gains. If they "
            "are losses, pass --kind losses."
        )
    return None


def _running_total(series: Series) -> str | None:
    values = series.values
    if len(values) < 5 * _ENOUGH:
        return None
    # A list of claims may be sorted by size.
    rises, falls = values[1:] > values[:-1], values[1:] < values[:-1]
    if rises.any() and falls.any() and _step_size(values) < 0.4:
        return (
            "each value is close to the one before, as in prices or a running total. "
            f"--kind {series.kind} needs each period's own amount; --kind levels takes the changes."
        )
    return None


def _wrong_units(series: Series) -> str | None:
    values = series.values
    if len(values) < _ENOUGH:
        return None
    typical = float(np.median(np.abs(values)))
    largest = int(np.abs(values).argmax())
    example = f"the largest is {values[largest]:.6g} on {place(series, largest)}"
    if values.min() > 0 and typical > 0.5:
        return f"no return is negative, and {example}. If these are prices, pass --kind prices."
    if series.kind is not Kind.PERCENT_RETURNS and typical > 0.1:
        return (
            f"the returns look like percentages: {example}. If they are, pass "
            "--kind percent-returns."
        )
    if series.kind is Kind.PERCENT_RETURNS and values.min() < 0 and 0 < typical < 0.03:
        return (
            f"the percentages look like fractions: {example}. If 0.01 means 1%, pass "
            "--kind simple-returns."
        )
    return None
