"""Discount curves from one day's quoted yields, in many scenarios at once.

A scenario's curve is the same to the last bit, whatever else is in its batch.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from varbt.core.arrays import FloatArray, IntArray
from varbt.core.errors import InputError
from varbt.pricing.schedules import DAYS_A_YEAR, add_months, tenor_days

_LONGEST_DEPOSIT = 6
_MOST_STEPS, _LAST_STEP = 50, 2e-8
"""The error after a step of Newton's is less than the step's square."""


class Quoting(StrEnum):
    """What a curve's yields are: the coupons of semiannual or annual par bonds, or zero rates."""

    PAR = "par"
    ANNUAL = "annual"
    ZERO = "zero"


@dataclass(frozen=True, eq=False)
class DiscountCurve:
    """Values at the tenors, and a straight line between each two."""

    years: FloatArray
    """0, and then each tenor's days over 365."""
    values: FloatArray
    """Log discount factors or zero rates, as (years,) or (years, scenarios)."""
    of_zero_rates: bool = False
    """Beyond the last tenor a zero rate stays as it is. Otherwise the last forward rate does."""

    def log_discounts(self, years: FloatArray) -> FloatArray:
        """The log of the discount factor at each time, as (n,) or (scenarios, n)."""
        left = np.searchsorted(self.years[1:-1], years)
        share = (years - self.years[left]) / np.diff(self.years)[left]
        column = (slice(None), *[None] * (self.values.ndim - 1))
        found = np.diff(self.values, axis=0)[left]
        found *= (np.minimum(share, 1) if self.of_zero_rates else share)[column]
        found += self.values[left]
        if self.of_zero_rates:
            found *= -years[column]
        return found.T


def flat_curve() -> DiscountCurve:
    """The curve on which every discount factor is 1."""
    return DiscountCurve(np.array([0.0, 1.0]), np.zeros(2))


def build_curve(
    day: np.datetime64, months: FloatArray, yields: FloatArray, quoting: Quoting
) -> DiscountCurve:
    """From yields in percent, as (tenors,) or (scenarios, tenors). A tenor of NaNs is left out."""
    day, months = day.astype("datetime64[D]"), np.asarray(months, float)
    rates, days = np.atleast_2d(yields).T / 100, tenor_days(day, months)
    quoted = np.flatnonzero(~np.isnan(rates).all(axis=1) | (rates.size == 0))
    if not len(quoted):
        raise InputError.of("curve.not-quoted", day=day)
    # In February four weeks end with the month, whose quote then stands.
    quoted = quoted[np.argsort(months[quoted] % 1 > 0, kind="stable")]
    days, first = np.unique(days[quoted], return_index=True)
    months, rates = months[quoted[first]], rates[quoted[first]]
    if quoting == Quoting.ZERO:
        values = np.concatenate([rates[:1], np.where(rates > -1, rates, np.nan)])
    else:
        with np.errstate(all="ignore"):
            values = _bootstrap(day, months, days, rates, 12 if quoting == Quoting.ANNUAL else 6)
    if not np.isfinite(values).all():
        tenor, scenario = np.argwhere(~np.isfinite(values[1:]))[0]
        raise InputError.of(
            "curve.cannot-be-built",
            day=day,
            tenor=f"{months[tenor]:.3g}M" if months[tenor] % 12 else f"{months[tenor] / 12:g}Y",
            level=100 * float(rates[tenor, scenario]),
        )
    years = np.append(0, days) / DAYS_A_YEAR
    values = values if np.ndim(yields) > 1 else values[:, 0]
    return DiscountCurve(years, values, quoting == Quoting.ZERO)


def sum_rows(terms: FloatArray) -> FloatArray:
    """Add the rows in their order. numpy would add a lone column in pairs, with other rounding."""
    if terms.shape[1] == 1 and len(terms):
        return terms.cumsum(axis=0)[-1]
    return np.ascontiguousarray(terms).sum(axis=0)


def _bootstrap(
    day: np.datetime64, months: FloatArray, days: IntArray, rates: FloatArray, period: int
) -> FloatArray:
    """The log discount factors that price each deposit and each par bond at 1; NaN if none does.

    Coupons are dated forward from the day, every `period` months. A tenor between two such dates
    ends in a short coupon, for its share of the days of a whole period.
    """
    dates = add_months(day, period * np.arange(int(months.max()) // period + 2))
    coupons = (dates - day).astype(np.int64)
    before = np.searchsorted(coupons, days) - 1
    # A short last period is measured forward from its start, and a short first one back.
    anchors = np.where(before, dates[before], day + days)
    whole = np.abs(add_months(anchors, np.where(before, period, -period)) - anchors)
    stubs = (days - coupons[before]) / whole.astype(np.int64)
    on_date = coupons[before + 1] == days
    last_accruals = np.where(on_date, 1, stubs) * period / 12

    logs = np.zeros((len(days) + 1, rates.shape[1]))
    annuity = np.zeros(rates.shape[1])  # The discount factors of the coupon dates so far.
    start, paid = 0, 0
    for tenor, (end, rate) in enumerate(zip(days, rates, strict=True)):
        shares = (coupons[paid + 1 : before[tenor] + 1, None] - start) / (end - start)
        known, coupon = np.exp(logs[tenor]), rate * period / 12
        if months[tenor] <= _LONGEST_DEPOSIT:
            change = -np.log1p(rate * end / DAYS_A_YEAR) - logs[tenor]
        else:
            owed, final = (1 - coupon * annuity) / known, 1 + rate * last_accruals[tenor]
            change = _log_discount_over(shares, coupon, final, owed)
        logs[tenor + 1] = logs[tenor] + change
        if len(shares):
            annuity += known * sum_rows(np.exp(shares * change))
        if on_date[tenor]:
            annuity += np.exp(logs[tenor + 1])
        start, paid = end, before[tenor] + on_date[tenor]
    return logs


def _log_discount_over(
    shares: FloatArray, coupon: FloatArray, final: FloatArray, owed: FloatArray
) -> FloatArray:
    """The u for which coupon · Σ exp(share · u) + final · exp(u) = owed.

    With negative coupons taken to the right, the log of the two sides' ratio rises in u and is
    convex or concave throughout, so that Newton's method converges from anywhere.
    """
    if not len(shares):
        return np.log(owed) - np.log(final)
    received, paid = np.maximum(coupon, 0), np.maximum(-coupon, 0)
    u = np.log(owed / (final + received * len(shares)))
    solved = np.zeros(len(u), bool)
    for _ in range(_MOST_STEPS):
        discounts, last = np.exp(shares * u), final * np.exp(u)
        total = sum_rows(discounts)
        discounts *= shares
        slope = sum_rows(discounts)
        left, right = last + received * total, owed + paid * total
        step = np.log(left / right) / ((last + received * slope) / left - paid * slope / right)
        u = np.where(solved, u, u - step)
        solved |= ~(np.abs(step) > _LAST_STEP)
        if solved.all():
            break
    return np.where(solved, u, np.nan)
