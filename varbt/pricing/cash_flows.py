"""The payments of fixed-coupon bonds: their values, spreads, durations and gains in scenarios.

A payment at time t is worth amount · DF(t) · exp(−z·t), where z is its bond's spread.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from varbt.core.arrays import BoolArray, DateArray, FloatArray, IntArray
from varbt.pricing.discount_curves import DiscountCurve, sum_rows
from varbt.pricing.schedules import DAYS_A_YEAR, coupon_schedule

_MOST_STEPS, _LAST_ERROR = 100, 1e-9
_NODES, _LONGEST_PIECE = 11, 5.1
"""Chebyshev nodes in each piece of the curve, and the most years that a piece spans."""
_FEW_PAYMENTS = 150
"""No more than the nodes that would stand in for them."""


@dataclass(frozen=True, eq=False)
class Payments:
    """What is still to come on 1 of face: bond after bond, and each bond's in order of time."""

    bonds: IntArray
    days: IntArray
    amounts: FloatArray
    """For each payment: its bond, the days to it, and its size."""
    accrued: FloatArray
    """Each bond's accrued interest."""

    @classmethod
    def of(
        cls, coupon: FloatArray, maturity: DateArray, frequency: IntArray, day: np.datetime64
    ) -> Self:
        """Those after `day`, of coupons in percent a year. A bond that has matured has none."""
        coupon, maturity, frequency = np.broadcast_arrays(
            np.atleast_1d(coupon), np.asarray(maturity, "datetime64[D]"), frequency
        )
        counts, bonds, days, elapsed = coupon_schedule(
            maturity, frequency, day.astype("datetime64[D]")
        )
        each = coupon / 100 / frequency
        amounts = each[bonds]
        amounts[counts.cumsum()[counts > 0] - 1] += 1
        paid = slice(None) if each.all() else amounts != 0
        return cls(bonds[paid], days[paid], amounts[paid], each * elapsed)

    def present_values(self, curve: DiscountCurve, z: FloatArray | float) -> FloatArray:
        """Each bond's dirty price."""
        return self._by_bond(self._values(curve, z))

    def durations(self, curve: DiscountCurve, z: FloatArray | float) -> FloatArray:
        """The share of its value that each bond loses per unit of z; 0 if it has no value."""
        values = self._values(curve, z)
        total = self._by_bond(values)
        return self._by_bond(values * self.days) / DAYS_A_YEAR / np.where(total, total, np.inf)

    def z_spreads(self, curve: DiscountCurve, dirty: FloatArray) -> FloatArray:
        """The z that gives each dirty price; NaN if that is not positive, or nothing is to come.

        Newton's method on log(received / (price + paid)), where only a negative coupon is paid.
        That falls in z and is convex or concave throughout, so it converges from anywhere.
        """
        found, years = np.full(len(self.accrued), np.nan), self.days / DAYS_A_YEAR
        starts, runs = _runs(self.bonds)
        prices = np.broadcast_to(dirty, found.shape)[self.bonds[starts]]
        logs = np.log(np.abs(self.amounts)) + curve.log_discounts(years)
        sides, count = 2 * runs + (self.amounts < 0), 2 * len(starts)
        z, solved = np.zeros(len(starts)), np.zeros(len(starts), bool)
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STEPS):
                terms = logs - z[runs] * years
                scale = np.maximum.reduceat(terms, starts)  # So that no price overflows.
                terms = np.exp(terms - scale[runs])
                received, paid = np.bincount(sides, terms, count).reshape(-1, 2).T
                timed, timed_paid = np.bincount(sides, terms * years, count).reshape(-1, 2).T
                cost = np.logaddexp(np.log(prices) - scale, np.log(paid))
                error = np.log(received) - cost
                slope = timed / received - np.exp(np.log(timed_paid) - cost)
                z = np.where(solved, z, z + error / slope)
                solved |= ~(np.abs(error) > _LAST_ERROR)
                if solved.all():
                    break
        found[self.bonds[starts]] = np.where(solved & (prices > 0), z, np.nan)
        return found

    def gains(
        self,
        curve: DiscountCurve,
        moved: DiscountCurve,
        z: FloatArray | float,
        widening: FloatArray | float,
        weights: FloatArray | None = None,
    ) -> FloatArray:
        """The change in each present value when the curve becomes `moved` and every z widens.

        It is (scenarios, bonds), or with `weights` the weighted sum, (scenarios,). That sum takes
        no BLAS, and so is the same to the last bit in any batch.
        """
        move, values = _Move(curve, moved, np.atleast_1d(widening)), self._values(curve, z)
        if weights is None:
            return move.gains(self.bonds, self.days / DAYS_A_YEAR, values, len(self.accrued))
        daily = np.bincount(self.days, values * weights[self.bonds]).astype(float, copy=False)
        days = np.flatnonzero(daily)
        return move.gains(np.zeros_like(days), days / DAYS_A_YEAR, daily[days], 1)[:, 0]

    def _values(self, curve: DiscountCurve, z: FloatArray | float) -> FloatArray:
        last = self.days.max(initial=0)
        if last < len(self.days):  # Many payments share a day.
            logs = curve.log_discounts(np.arange(last + 1) / DAYS_A_YEAR)[self.days]
        else:
            logs = curve.log_discounts(self.days / DAYS_A_YEAR)
        logs -= (z / np.full(len(self.accrued), DAYS_A_YEAR))[self.bonds] * self.days
        return self.amounts * np.exp(logs)

    def _by_bond(self, values: FloatArray) -> FloatArray:
        return np.bincount(self.bonds, values, len(self.accrued)).astype(float, copy=False)


@dataclass(frozen=True, eq=False)
class _Move:
    """Scenarios for a curve and for the spreads over it.

    Between two tenors, a payment's log return is linear or quadratic in its time. So its return
    is that at a few Chebyshev nodes, interpolated, and the payments are mapped onto those once.
    """

    curve: DiscountCurve
    moved: DiscountCurve
    widening: FloatArray

    def gains(
        self, owners: IntArray, years: FloatArray, values: FloatArray, count: int
    ) -> FloatArray:
        """The gain of each of `count` owners of present values, as (scenarios, count)."""
        if len(years) <= _FEW_PAYMENTS:
            loadings = np.zeros((len(years), count))
            loadings[np.arange(len(years)), owners] = values
            return _gains_at(self._log_returns(years), loadings)
        nodes, loadings = _mapped(self._edges(years.max()), owners, years, values, count)
        logs = self._log_returns(nodes)
        violent = np.flatnonzero(_too_violent(logs))
        found = _gains_at(logs, loadings)
        for scenario in violent.tolist():
            logs = self._only(scenario)._log_returns(years)[:, 0]
            found[scenario] = np.bincount(owners, values * np.expm1(logs), count)
        return found

    def _log_returns(self, years: FloatArray) -> FloatArray:
        """Those of a payment at each time, as (years, scenarios)."""
        logs = np.atleast_2d(self.moved.log_discounts(years)).T
        logs -= self.curve.log_discounts(years)[:, None]
        return logs - years[:, None] * self.widening

    def _only(self, scenario: int) -> "_Move":
        moved = self.moved
        if moved.values.ndim > 1:
            values = moved.values[:, scenario % moved.values.shape[1]]
            moved = DiscountCurve(moved.years, values, moved.of_zero_rates)
        return _Move(self.curve, moved, self.widening[[scenario % len(self.widening)]])

    def _edges(self, last: float) -> FloatArray:
        """The times that cut the curve into pieces: the tenors, and more where those are few."""
        tenors = np.unique(np.concatenate([self.curve.years, self.moved.years, [last]]))
        ends = np.append(0, np.ceil(np.diff(tenors) / _LONGEST_PIECE).cumsum())
        return np.interp(np.arange(ends[tenors.searchsorted(last)] + 1), ends, tenors)


def _mapped(
    edges: FloatArray, owners: IntArray, years: FloatArray, values: FloatArray, count: int
) -> tuple[FloatArray, FloatArray]:
    """The nodes' times, and what each owner has at each node, as (nodes, count)."""
    points, weights = _chebyshev()
    middles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    pieces = np.searchsorted(edges[1:-1], years)
    x = (years - middles[pieces]) / halves[pieces]
    starts, _ = _runs(owners * len(middles) + pieces)
    moments, term, following = np.empty((_NODES, len(starts))), values, values * x
    x *= 2
    for degree in range(_NODES):
        moments[degree] = np.add.reduceat(term, starts)
        term, following = following, x * following - term
    loadings = np.zeros((len(middles), _NODES, count))
    loadings[pieces[starts], :, owners[starts]] = moments.T @ weights
    return (middles[:, None] + halves[:, None] * points).ravel(), loadings.reshape(-1, count)


@cache
def _chebyshev() -> tuple[FloatArray, FloatArray]:
    """The nodes in (−1, 1), and the matrix from values at them to Chebyshev coefficients."""
    angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
    weights = np.cos(np.arange(_NODES)[:, None] * angles) * 2 / _NODES
    weights[0] /= 2
    return np.cos(angles), weights


def _too_violent(logs: FloatArray) -> BoolArray:
    """The scenarios so steep or so bent within a piece that its nodes may be off by 1e-12."""
    first, middle, last = (logs[each::_NODES] for each in (0, _NODES // 2, _NODES - 1))
    return (np.abs(last - first) + 20 * np.abs(first - 2 * middle + last) > 1).any(axis=0)


def _gains_at(logs: FloatArray, loadings: FloatArray) -> FloatArray:
    """Σ loading · (exp(log) − 1) over the times. It overwrites `logs`."""
    returns = np.expm1(logs, out=logs)
    if loadings.shape[1] != 1:
        return returns.T @ loadings
    returns *= loadings
    return sum_rows(returns)[:, None]


def _runs(keys: IntArray) -> tuple[IntArray, IntArray]:
    """Where each run of equal keys starts, and the run that each key is in."""
    is_new = np.diff(keys, prepend=-1) != 0
    return np.flatnonzero(is_new), is_new.cumsum() - 1
