"""Bonds: on a curve, by their own prices, or by their duration, as the row and the data allow."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic, declare
from varbt.core.errors import InputError
from varbt.marketdata.factor_kinds import CURVE, RATE, SPREAD
from varbt.marketdata.market import Market
from varbt.marketdata.market_data import MarketData
from varbt.marketdata.suspect_kinds import HIGHEST_YIELD
from varbt.products.fixed_payments import FixedPayments, legs
from varbt.products.product import (
    UNDERLYING,
    Batch,
    Linear,
    Product,
    Quote,
    Requirement,
    Sizing,
    Unpriced,
    register,
)
from varbt.reading import Form, Holding, column

_CREDIT, _LOWEST_Z, _HIGHEST_Z, _PRICE_NOISE = 0.003, -0.03, 0.3, 0.02
_LOWEST_PRICE, _HIGHEST_PRICE = 0.02, 4
_DURATIONS_APART, _DURATIONS_ROUNDING = 0.15, 0.05
_VALUES_APART, _OTHER_UNIT = 1.15, 20
_FEATURES = {
    "inflation": r"\bTIPS?\b|\bTII\b|\bI/L\b|\bCPI\b"
    r"|(?i:\binfl|index.linked|\blinker|BTP.?[€E]I|OAT.?[€E]?I\b)",
    "prepayment": r"\b(?:U?MBS|[CR]MBS|ABS|CMO|TBA|GNMA2?|POOL)\b"
    r"|(?i:(?:mortgage|asset).backed|pass.?through)",
    "calls": r"(?i)(?<!non.)\bcallable\b",
}
"""The words by which a name or a sector gives away a risk that fixed payments do not have."""

declare(
    {
        "bond.duration-without-type": "has a duration but no type. Write bond, or asset if its "
        "series is a price.",
        "bond.terms-missing": "a bond needs a coupon, a maturity and a --curve; or a duration and "
        "a value; or a quantity and a series of its prices, in percent of par",
        "bond.no-yield": "no series has this name. To price it by its duration on a curve, pass "
        "--curve {currency}=NAME",
        "bond.yield-for-price": "its series is at {level:g}, which is more like a yield than a "
        "price in percent of par. Give its duration and its value, or state its price",
        "bond.price-not-in-percent": "its price comes to {price:.6g}% of its face. Write the face "
        "as its quantity, and a price such as 98.5; for a bond in default, state its value too",
        "bond.value-in-other-unit": "its value is {value:,.6g} in the file, but {found:,.6g} by "
        "its face and its price. Write the face as its quantity, and the price in percent of that",
        "bond.spread-is-label": "no series has the name in the column spread of {names:some}, so "
        "it is taken for a label. Add that series, or rename the column.",
        "bond.value-differs": "the value in the file is over 15% from the face times the price "
        "for {names:some}. The face counts.",
        "bond.absurd-spread": "the price of {names:some} implies a spread below -3% or above 30%. "
        "Check the price, the coupon, the maturity and --curve.",
        "bond.one-payment": "each of {count:counted bond} is one payment at its stated duration, "
        "since its terms are missing or give a duration over 15% from that: {names:some}.",
    }
)


@register("bond")
@dataclass(frozen=True)
class Bond(FixedPayments):
    """Σ payment · DF(t) · exp(−z·t). A row that cannot be priced so becomes another model."""

    noun, sizing, is_calibrated = "a bond", Sizing.FACE, True

    coupon: float = column(Form.PERCENT, optional=True, was_label=True)
    maturity: dt.date = column(Form.DAY, optional=True, also=("expiry",), was_label=True)
    spread: str | None = column(Form.SERIES, optional=True)
    beta: float = column(Form.NUMBER, 1.0, was_label=True)
    duration: float | None = column(
        Form.NUMBER, optional=True, if_untyped="bond.duration-without-type"
    )
    convexity: float = column(Form.NUMBER, 0.0)
    z: float = 0.0
    features: tuple[str, ...] = ()

    def completed(self, row: Holding, data: MarketData, currency: str) -> Product:
        has_terms = self.coupon is not None and self.maturity is not None
        curve, spread = self.curve_in(data, currency), self._spread(row, data)
        is_valued = row.value is not None or None not in (row.quantity, row.price)
        by_duration = self.duration is not None and is_valued
        if by_duration and self.curve and not data.curves.has(self.curve):
            curve = None  # A label, in a file that has always been priced by duration.
        if has_terms and curve is not None:
            frequency, features = self.frequency_on(curve, data, currency), _features(row)
            return replace(self, curve=curve, spread=spread, frequency=frequency, features=features)
        series = next(filter(None, map(data.catalogue.find, (row.name, *row.identifiers))), None)
        level = float(series.values[-1]) if series and len(series.values) else None
        is_price = level is not None and (
            level > HIGHEST_YIELD or bool(row.price and abs(level / row.price - 1) < 0.5)
        )
        if level is not None and by_duration and not (is_price and row.quantity):
            # Such a row has always been priced, whatever label it had under that name.
            is_label = bool(spread and data.catalogue.find(spread) is None)
            spread = data.spreads.of((row.name, *row.labels.values())) if is_label else spread
            return self._by_duration(ByDuration, spread=spread, has_spread_label=is_label)
        if is_price:
            return OwnPrices(self.maturity)
        if by_duration and curve is not None:
            return self._by_duration(
                OnePayment, spread=spread, curve=curve, features=_features(row)
            )
        if has_terms:
            raise Unpriced.of("bond.no-curve", currency=currency or "USD")
        if by_duration:
            raise Unpriced.of("bond.no-yield", currency=currency or "USD")
        if level is not None:
            raise InputError.of("bond.yield-for-price", level=level)
        raise Unpriced.of("bond.terms-missing")

    def _spread(self, row: Holding, data: MarketData) -> str | None:
        """A number in that column is the file's own figure, and names no series."""
        if self.spread and not re.fullmatch(r"(?i)[-+\d.,\s%]+(bps?)?", self.spread):
            return None if self.spread.casefold() == "none" else self.spread
        return data.spreads.of((row.name, *row.labels.values()))

    def _by_duration(self, model: type["ByDuration"], **more: Any) -> "ByDuration":
        return model(self.duration or 0.0, self.convexity, self.maturity, self.beta, **more)

    @classmethod
    def calibrated(cls, quotes: Sequence[Quote], batch: Batch, market: Market) -> list[Quote]:
        clean = np.array([np.nan if e.price is None else e.price / 100 for e in quotes])
        worth = np.array([e.value / e.units if e.value and e.units else np.nan for e in quotes])
        z, dirty, durations = np.zeros((3, len(quotes)))
        for leg in legs(batch, market):
            payments, curve, kept = leg.payments, market.curve(leg.curve), leg.kept
            stated = np.where(np.isnan(clean[kept]), worth[kept], clean[kept] + payments.accrued)
            z[kept] = np.nan_to_num(payments.z_spreads(curve, stated))
            dirty[kept] = np.where(np.isnan(stated), payments.present_values(curve, 0.0), stated)
            durations[kept] = payments.durations(curve, z[kept])
        return list(map(_fitted, quotes, z.tolist(), dirty.tolist(), durations.tolist()))

    def omitted_risks(self) -> Sequence[str]:
        return (*self.features, *["credit"] * (self.z > _CREDIT and not self.spread))

    def requires(self) -> Mapping[str, Requirement | None]:
        return {**super().requires(), "spread": _required_spread(self.spread)}

    def numbers(self) -> Mapping[str, Any]:
        return {**super().numbers(), "z": self.z, "beta": self.beta}


def _fitted(quote: Quote, z: float, dirty: float, duration: float) -> Quote:
    """One bond, given the spread, the dirty price and the duration that its row implies."""
    bond, units, price, value = quote[:4]
    found = (units or 0) * dirty
    apart = max(value / found, found / value) if value and found and value / found > 0 else 1.0
    is_confirmed = bool(units and value and price) and apart < _OTHER_UNIT
    quoted = dirty if price is None else price / 100  # Accrued interest would hide a fraction.
    is_plausible = _LOWEST_PRICE < quoted < _HIGHEST_PRICE or (is_confirmed and dirty > 0)
    if not is_plausible and (price is not None or (value and units)):
        return quote._replace(fault=Diagnostic("bond.price-not-in-percent", price=100 * quoted))
    # The face of a linker or a pool is its first one, and only the value tells today's.
    is_indexed = bool({"inflation", "prepayment"} & set(bond.features))
    if (value or 0) * found < 0 or (apart > _OTHER_UNIT and not is_indexed):
        fault = Diagnostic("bond.value-in-other-unit", value=value, found=found)
        return quote._replace(fault=fault)
    if value is not None and (units is None or is_indexed):
        units, apart = value / dirty, 1.0

    stated = bond.duration
    if stated is not None and abs(duration - stated) > max(
        _DURATIONS_APART * abs(stated), _DURATIONS_ROUNDING
    ):
        features = bond.features or ("calls",)
        terms = {"spread": bond.spread, "curve": bond.curve, "features": features, "z": z}
        value = (units or 0) * dirty if value is None else value
        return Quote(bond._by_duration(OnePayment, **terms), None, price, value)
    is_absurd = not _LOWEST_Z < z < _HIGHEST_Z and abs(z * duration) > _PRICE_NOISE
    is_borne_out = z != 0 and _LOWEST_Z / 6 < z < -_LOWEST_Z
    doubts = {
        "bond.odd-coupon": bond.has_odd_coupon and not is_borne_out,
        "bond.absurd-spread": is_absurd and not is_indexed,
        "bond.value-differs": apart > _VALUES_APART,
    }
    return Quote(replace(bond, z=z), units, price, None, tuple(filter(doubts.get, doubts)))


@lru_cache(maxsize=256)
def _describes(column: str) -> bool:
    return bool(re.search(r"(?i)name|desc|sector|class|type|categ", column))


def _features(row: Holding) -> tuple[str, ...]:
    labels = (text for name, text in row.labels.items() if _describes(name))
    texts = row.name, *row.identifiers, *labels
    return tuple(sorted({risk for each in texts for risk in _features_in(each)}))


@lru_cache(maxsize=4096)
def _features_in(text: str) -> tuple[str, ...]:
    """Issuers and sectors recur, and a security's number says nothing."""
    if text.isalnum() and len(text) > 6 and text[-1].isdigit():
        return ()
    return tuple(risk for risk, pattern in _FEATURES.items() if re.search(pattern, text))


def _required_spread(name: str | None) -> Requirement | None:
    return Requirement(SPREAD, name) if name else None


class OwnPrices(Linear):
    """face · P/100."""

    type, sizing, is_quoted = Bond.type, Sizing.FACE, True

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        prices = market.level(batch.factors[UNDERLYING])
        return batch.units * prices / 100 + batch.fixed_value(market)


@dataclass(frozen=True)
class ByDuration(Product):
    """It gains V·(−D·Δy + C·Δy²/2) on a yield in percent, with no carry."""

    type, sizing = Bond.type, Sizing.VALUE

    duration: float
    convexity: float
    maturity: dt.date | None
    beta: float
    spread: str | None
    has_spread_label: bool = field(default=False, kw_only=True)

    @property
    def end(self) -> dt.date | None:
        return self.maturity

    def unknown_risks(self) -> Sequence[str]:
        return ["bond.spread-is-label"] * self.has_spread_label

    def requires(self) -> Mapping[str, Requirement | None]:
        return {UNDERLYING: Requirement(RATE), "spread": _required_spread(self.spread)}

    def numbers(self) -> Mapping[str, Any]:
        return {"duration": self.duration, "convexity": self.convexity, "beta": self.beta}

    @classmethod
    def value(cls, batch: Batch, market: Market) -> FloatArray:
        return batch.fixed_value(market)

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        rise = moves[:, batch.factors[UNDERLYING]] / 100
        if batch.factors["spread"].any():
            rise += _widening(batch, moves)
        duration, convexity = batch.terms["duration"], batch.terms["convexity"]
        return cls.value(batch, market) * rise * (convexity * rise / 2 - duration)


@dataclass(frozen=True)
class OnePayment(ByDuration):
    """Its stated value is paid on a curve, always its stated duration away."""

    curve: str
    features: tuple[str, ...]
    z: float = 0.0

    def requires(self) -> Mapping[str, Requirement | None]:
        return {"curve": Requirement(CURVE, self.curve), "spread": _required_spread(self.spread)}

    def doubts(self) -> Sequence[str]:
        return ["bond.one-payment"]

    omitted_risks = Bond.omitted_risks

    @classmethod
    def profits(cls, batch: Batch, market: Market, moves: FloatArray) -> FloatArray:
        curves, duration = batch.factors["curve"], batch.terms["duration"]
        now, moved = (market.log_discounts(curves, np.abs(duration), e) for e in (None, moves))
        logs = np.sign(duration) * (moved - now) - duration * _widening(batch, moves)
        return cls.value(batch, market) * np.expm1(logs)


def _widening(batch: Batch, moves: FloatArray) -> FloatArray:
    return batch.terms["beta"] * moves[:, batch.factors["spread"]] / 100
