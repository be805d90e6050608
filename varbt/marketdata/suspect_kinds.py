"""Signs that a column is of another kind than --kind says."""

import re
from pathlib import PurePath

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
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


def suspect_kind(series: Series, overlapping: bool) -> Diagnostic | None:
    """What speaks against the series' kind, with the kind that fits better."""
    if series.kind is Kind.PRICES:
        return _yields(series) or _not_prices(series.values)
    if series.kind is Kind.LEVELS:
        return _not_levels(series.values)
    if series.kind.is_flow:
        return _wrong_sign(series) or (None if overlapping else _running_total(series))
    return _wrong_units(series)


def _yields(series: Series) -> Diagnostic | None:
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
    return Diagnostic("data.yields-as-prices")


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


def _not_prices(values: FloatArray) -> Diagnostic | None:
    if looks_like_returns(values):
        return Diagnostic("data.returns-as-prices")
    if values.min() > 0 and _are_unrelated(logs := np.log(values)) and logs.std() > 0.002:
        return Diagnostic("data.unlike-prices")
    return None


def _not_levels(values: FloatArray) -> Diagnostic | None:
    if _are_unrelated(values):
        return Diagnostic("data.unlike-levels")
    return None


def _wrong_sign(series: Series) -> Diagnostic | None:
    column = series.column or series.name
    field = meaning(column).field
    if series.kind is Kind.LOSSES and field is Field.PNL:
        return Diagnostic("data.pnl-as-losses", column=column)
    names_both = words_in(column) & {"profit", "gain", "gains", "gewinn"}
    # Losses that are all written as negative numbers are P&L.
    if (
        series.kind is Kind.PNL
        and field is Field.LOSS
        and series.values.max() > 0
        and not names_both
    ):
        return Diagnostic("data.losses-as-pnl", column=column)
    return None


def _running_total(series: Series) -> Diagnostic | None:
    values = series.values
    if len(values) < 5 * _ENOUGH:
        return None
    # A list of claims may be sorted by size.
    rises, falls = values[1:] > values[:-1], values[1:] < values[:-1]
    if rises.any() and falls.any() and _step_size(values) < 0.4:
        return Diagnostic("data.running-total", kind=series.kind)
    return None


def _wrong_units(series: Series) -> Diagnostic | None:
    values = series.values
    if len(values) < _ENOUGH:
        return None
    typical = float(np.median(np.abs(values)))
    largest = int(np.abs(values).argmax())
    example = Diagnostic("phrase.largest", value=values[largest], place=place(series, largest))
    if values.min() > 0 and typical > 0.5:
        return Diagnostic("data.prices-as-returns", example=example)
    if series.kind is not Kind.PERCENT_RETURNS and typical > 0.1:
        return Diagnostic("data.percentages-as-fractions", example=example)
    if series.kind is Kind.PERCENT_RETURNS and values.min() < 0 and 0 < typical < 0.03:
        return Diagnostic("data.fractions-as-percentages", example=example)
    return None
