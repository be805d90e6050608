"""The market risk class of a category 2 PRIIP: Annex II, part 1 of Regulation (EU) 2017/653."""

from bisect import bisect_right
from collections import Counter
from contextlib import suppress
from functools import partial
from math import sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import Diagnostic, declare
from varbt.core.errors import InputError
from varbt.core.results import Unit
from varbt.marketdata.calendar import Period, middle
from varbt.marketdata.spacing import regular_period
from varbt.regimes.common.dates import rows_a_year
from varbt.regimes.common.fund import Fund, Needs
from varbt.regimes.common.fund_tests import require_net_value
from varbt.regimes.common.loading import load_funds
from varbt.regimes.common.regime import (
    YEAR,
    Figure,
    Figures,
    register,
    with_defaults,
    without_method,
)

CLASS_STARTS, CLASSES = (0.005, 0.05, 0.12, 0.20, 0.30, 0.80), "points 2 and 15"
YEARS_USED = 5  # point 9
VAR, VEV = "point 12", "point 13"
MONTHS_MONITORED, ATTRIBUTION = 4, "point 53"


class Frequency(NamedTuple):
    """How often there is a price (point 9), and the least history at that (point 10)."""

    name: str
    a_year: int
    least_years: int
    weekdays: int


DAILY, WEEKLY = Frequency("daily", 256, 2, 1), Frequency("weekly", 52, 4, 5)
MONTHLY = Frequency("monthly", 12, 5, 21)
# No shorter history is allowed for these, so they need the five years of point 9.
FORTNIGHTLY, TWICE_MONTHLY = (
    Frequency("fortnightly", 26, 5, 10),
    Frequency("twice-monthly", 24, 5, 11),
)
_HALF_MONTH, _LONGEST_HALF_MONTH = range(12, 19), 23

declare(
    {
        "priips.needs-years": "--regime priips needs the recommended holding period, as in "
        "--years 5.",
        "priips.level-or-horizon": "--regime priips takes no --level or --horizon: it is 97.5%, "
        "over --years.",
        "priips.constant-returns": "the returns of {series} do not vary, so they have no skew or "
        "kurtosis.",
        "priips.no-loss": "with a skew of {skew:.3g} over so few periods, the formula gives no "
        "loss at all.",
        "priips.few-reference-points": "the attributed class of {series} rests on {count} of the "
        "{total} dates of the last four months: the others have too little history before them.",
        "priips.too-short": "{series} has {count} {frequency} returns, and needs {years} years of"
        " them. Give it more rows.{why_short:sentences}",
        "priips.total-loss": "{series} loses all its value in one period, which has no log return.",
    }
)


def value_at_risk(sigma: float, skew: float, kurtosis: float, n: float) -> float:
    """The Cornish–Fisher 2.5% quantile of the return over n periods, with the law's constants."""
    z = -1.96 + 0.474 * skew / sqrt(n) - 0.0687 * kurtosis / n + 0.146 * skew**2 / n
    return sigma * sqrt(n) * z - sigma**2 * n / 2


def equivalent_volatility(var: float, years: float) -> float:
    return (sqrt(3.842 - 2 * var) - 1.96) / sqrt(years)


def risk_class(vev: float, frequency: Frequency) -> int:
    """Monthly prices put it one higher."""
    return 1 + min(bisect_right(CLASS_STARTS, vev) + (frequency is MONTHLY), len(CLASS_STARTS))


def with_rules(given: CheckOptions) -> CheckOptions:
    if given.years is None:
        raise InputError.of("priips.needs-years")
    if given.limits:
        return with_defaults(given)
    if given.levels or given.horizon:
        raise InputError.of("priips.level-or-horizon")
    return without_method(given)


def figures(fund: Fund) -> Figures:
    require_net_value(fund, "--regime priips")
    fund.require_recent()
    count, frequency = _observed(fund, len(fund.profits))
    found = _measures(fund, _returns(fund, count), frequency)
    return found | {"attributed_class": attributed_class(fund, count)}


def attributed_class(fund: Fund, count: int) -> int:
    """The class on most dates of the last four months. Of two as common, it is the higher."""
    dates, today = fund.profits.dates, len(fund.profits)
    if dates is None:
        total = DAILY.a_year * MONTHS_MONITORED // 12
    else:
        total = int((dates > _before(dates[-1], months=MONTHS_MONITORED)).sum())
    spans = {}
    for end in range(today + 1 - total, today + 1):
        with suppress(InputError):
            spans[end] = _observed(fund, end)
    try:
        returns = _returns(fund, today - min(end - used for end, (used, _) in spans.items()))
    except InputError:
        returns = _returns(fund, count)
    first, classes = today - len(returns), Counter[int]()
    for end, (used, frequency) in spans.items():
        if end - used >= first:
            with suppress(InputError):
                own = _measures(fund, returns[end - used - first : end - first], frequency)
                classes[int(own["class"] or 0)] += 1
    if classes.total() < total:
        about = {"series": fund.name, "count": classes.total(), "total": total}
        fund.run.warn(Diagnostic("priips.few-reference-points", **about))
    return max(classes, key=lambda each: (classes[each], each))


def _measures(fund: Fund, returns: FloatArray, frequency: Frequency) -> Figures:
    years, deviations = fund.options.years or 0, returns - returns.mean()
    sigma = sqrt(np.mean(deviations**2))
    if not sigma > 1e-12:
        raise InputError.of("priips.constant-returns", series=fund.name)
    skew, kurtosis = np.mean(deviations**3) / sigma**3, np.mean(deviations**4) / sigma**4 - 3
    var = value_at_risk(sigma, skew, kurtosis, years * frequency.a_year)
    if var >= 0:
        raise InputError.of("priips.no-loss", skew=skew)
    vev = equivalent_volatility(var, years)
    found: Figures = {"var": var, "vev": vev, "class": risk_class(vev, frequency)}
    found |= {"sigma": sigma, "skew": skew, "excess_kurtosis": kurtosis}
    return found | {"observations": len(returns), "spacing": frequency.name}


def _observed(fund: Fund, end: int) -> tuple[int, Frequency]:
    """How many returns the five years to `end` hold. The calendar or the count meets the least."""
    dates, count, frequency, spans_enough = fund.profits.dates, end, DAILY, False
    if dates is not None and count:
        dates = dates[:end].astype("datetime64[D]")
        dates = dates[dates > _before(dates[-1], years=YEARS_USED)]
        frequency, count = _frequency(fund.name, dates), len(dates)
        eve = np.busday_offset(dates[0], -frequency.weekdays, "forward")
        if frequency.a_year > DAILY.a_year:
            eve = dates[0] - np.timedelta64(1, "D")
        spans_enough = bool(eve <= _before(dates[-1], years=frequency.least_years))
    if dates is None or frequency is MONTHLY:
        count, spans_enough = min(count, YEARS_USED * frequency.a_year), False
    if not spans_enough and count < frequency.least_years * frequency.a_year:
        raise InputError.of(
            "priips.too-short",
            series=fund.name,
            count=count,
            frequency=frequency.name,
            years=frequency.least_years,
            why_short=fund.profits.why_short,
        )
    return count, frequency


def _frequency(name: str, days: DateArray) -> Frequency:
    steps = np.diff(days).astype(int)
    if int(middle(steps)) in _HALF_MONTH and steps.min() > 0:
        if steps.max() > _LONGEST_HALF_MONTH:
            first, last = days[steps.argmax() :][:2]
            raise InputError.of("data.missing-stretch", series=name, first=first, last=last)
        return min(FORTNIGHTLY, TWICE_MONTHLY, key=lambda e: abs(e.a_year - 365 / steps.mean()))
    if (period := regular_period(name, days)) is Period.DAY:
        return DAILY._replace(a_year=rows_a_year(days, DAILY.a_year))
    return WEEKLY if period is Period.WEEK else MONTHLY


def _returns(fund: Fund, count: int) -> FloatArray:
    """The latest log returns."""
    lost = fund.expressed(fund.replay(count)[0], fund.latest(1), Unit.SHARE)
    if lost.max() >= 1:
        raise InputError.of("priips.total-loss", series=fund.name)
    return np.log1p(-lost)


def _before(day: np.datetime64, years: int = 0, months: int = 0) -> np.datetime64:
    """From a month's end to a month's end, so that four months never hold five of them."""
    stamp = pd.Timestamp(day)
    earlier = stamp - pd.DateOffset(years=years, months=months)
    if months and (stamp + pd.offsets.BDay()).month != stamp.month:
        earlier += pd.offsets.MonthEnd(0)
    return earlier.to_datetime64()


register(
    "priips",
    title="PRIIPs market risk (Regulation 2017/653, Annex II)",
    flags=("years",),
    with_rules=with_rules,
    load=partial(load_funds, Needs(YEAR, daily=False, all_history=True)),
    figures=figures,
    legend={
        "class": Figure("market risk class, from 1 to 7", Unit.COUNT, CLASSES),
        "attributed_class": Figure("class on most dates of four months", Unit.COUNT, ATTRIBUTION),
        "vev": Figure("VaR-equivalent volatility", Unit.SHARE, VEV),
        "var": Figure("VaR at 97.5%, as a log return", Unit.NUMBER, VAR),
        "sigma": Figure("volatility of one period", Unit.NUMBER, VAR),
        "skew": Figure("skew", Unit.NUMBER, VAR),
        "excess_kurtosis": Figure("excess kurtosis", Unit.NUMBER, VAR),
        "observations": Figure("returns used", Unit.COUNT, "points 9 and 10"),
        "spacing": Figure("prices", None, "points 9 and 10"),
    },
)
