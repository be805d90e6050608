"""The market risk class of a category 2 PRIIP: Annex II, part 1 of Regulation (EU) 2017/653."""

from bisect import bisect_right
from functools import partial
from math import sqrt

import numpy as np
import pandas as pd

from varbt.core.arrays import FloatArray
from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import declare
from varbt.core.errors import InputError
from varbt.core.results import Unit
from varbt.marketdata.calendar import Period
from varbt.marketdata.spacing import FREQUENCIES, WEEKDAYS_IN, regular_period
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
LEAST_YEARS = {Period.DAY: 2, Period.WEEK: 4, Period.MONTH: 5}  # point 10
PERIODS_A_YEAR = {Period.DAY: 256, Period.WEEK: 52, Period.MONTH: 12}
VAR, VEV = "point 12", "point 13"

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
        "priips.seven-day-weeks": "{series} has rows on every day of the week. Keep only the "
        "weekdays.",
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


def risk_class(vev: float, spacing: Period) -> int:
    """Monthly prices put it one higher."""
    return 1 + min(bisect_right(CLASS_STARTS, vev) + (spacing is Period.MONTH), len(CLASS_STARTS))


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
    years, (returns, spacing) = fund.options.years or 0, _observed(fund)
    deviations = returns - returns.mean()
    sigma = sqrt(np.mean(deviations**2))
    if not sigma > 1e-12:
        raise InputError.of("priips.constant-returns", series=fund.name)
    skew, kurtosis = np.mean(deviations**3) / sigma**3, np.mean(deviations**4) / sigma**4 - 3
    var = value_at_risk(sigma, skew, kurtosis, years * PERIODS_A_YEAR[spacing])
    if var >= 0:
        raise InputError.of("priips.no-loss", skew=skew)
    vev = equivalent_volatility(var, years)
    found: Figures = {"var": var, "vev": vev, "class": risk_class(vev, spacing)}
    found |= {"sigma": sigma, "skew": skew, "excess_kurtosis": kurtosis}
    return found | {"observations": len(returns), "spacing": FREQUENCIES[spacing]}


def _observed(fund: Fund) -> tuple[FloatArray, Period]:
    """The log returns of the last five years. The least is met by the calendar or by the count."""
    fund.require_recent()
    name, dates, count = fund.name, fund.profits.dates, len(fund.profits)
    spacing, spans_enough = Period.DAY, False
    if dates is not None and count:
        dates = dates[dates > _before(dates[-1], YEARS_USED)].astype("datetime64[D]")
        spacing, count = regular_period(name, dates), len(dates)
        eve = np.busday_offset(dates[0], -WEEKDAYS_IN[spacing], "forward")
        spans_enough = bool(eve <= _before(dates[-1], LEAST_YEARS[spacing]))
        if spacing is Period.DAY and np.is_busday(dates).mean() < 0.75:
            raise InputError.of("priips.seven-day-weeks", series=name)
    if dates is None or spacing is Period.MONTH:
        count, spans_enough = min(count, YEARS_USED * PERIODS_A_YEAR[spacing]), False
    if not spans_enough and count < LEAST_YEARS[spacing] * PERIODS_A_YEAR[spacing]:
        raise InputError.of(
            "priips.too-short",
            series=name,
            count=count,
            frequency=FREQUENCIES[spacing],
            years=LEAST_YEARS[spacing],
            why_short=fund.profits.why_short,
        )
    lost = fund.expressed(fund.replay(count)[0], fund.latest(1), Unit.SHARE)
    if lost.max() >= 1:
        raise InputError.of("priips.total-loss", series=name)
    return np.log1p(-lost), spacing


def _before(day: np.datetime64, years: int) -> np.datetime64:
    return (pd.Timestamp(day) - pd.DateOffset(years=years)).to_datetime64()


register(
    "priips",
    title="PRIIPs market risk (Regulation 2017/653, Annex II)",
    flags=("years",),
    with_rules=with_rules,
    load=partial(load_funds, Needs(YEAR, daily=False, all_history=True)),
    figures=figures,
    legend={
        "class": Figure("market risk class, from 1 to 7", Unit.COUNT, CLASSES),
        "vev": Figure("VaR-equivalent volatility", Unit.SHARE, VEV),
        "var": Figure("VaR at 97.5%, as a log return", Unit.NUMBER, VAR),
        "sigma": Figure("volatility of one period", Unit.NUMBER, VAR),
        "skew": Figure("skew", Unit.NUMBER, VAR),
        "excess_kurtosis": Figure("excess kurtosis", Unit.NUMBER, VAR),
        "observations": Figure("returns used", Unit.COUNT, "points 9 and 10"),
        "spacing": Figure("prices", None, "points 9 and 10"),
    },
)
