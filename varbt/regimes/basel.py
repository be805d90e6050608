"""Capital for market risk under an internal VaR model: Articles 364 to 366 of the EU's CRR."""

from functools import partial
from math import sqrt

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.command_options import CheckOptions
from varbt.core.errors import InputError
from varbt.core.results import Check, LimitTest, Unit
from varbt.core.windows import Windows
from varbt.distributions import Empirical
from varbt.regimes.common.dates import require_daily
from varbt.regimes.common.fund import Fund, Needs
from varbt.regimes.common.fund_tests import yearly_exceptions
from varbt.regimes.common.loading import load_funds
from varbt.regimes.common.regime import (
    YEAR,
    Figure,
    Figures,
    insist,
    register,
    with_defaults,
)
from varbt.risk.stressed_var import cut_search, worst_years
from varbt.validation.record import Record
from varbt.validation.traffic_light import traffic_light

DAYS_AVERAGED, CAPITAL = 60, "Article 364(1)"
LEVEL, HORIZON, LEAST_WINDOW, VAR = 0.99, 10, 250, "Article 365(1)"
STRESSED_VAR = "Article 365(2)"
LEAST_MULTIPLIER, MOST_EXCEPTIONS, BACK_TESTING = 3, 4, "Article 366(2)"
EXCEPTIONS = LimitTest("exceptions", "exceptions", Unit.COUNT, BACK_TESTING)


def with_rules(given: CheckOptions) -> CheckOptions:
    """The figures are one day's, scaled up. --horizon is that of a --limit beside them."""
    options = with_defaults(given, method="historical")
    insist(options, levels=(LEVEL, LEVEL), horizons=(1, HORIZON), window=LEAST_WINDOW)
    return options


def tests(fund: Fund) -> list[Check]:
    return [yearly_exceptions(fund, EXCEPTIONS, MOST_EXCEPTIONS)]


def plus_factor(fund: Fund) -> float:
    """The addend of Article 366's Table 1 is that of the Basel traffic light."""
    year = fund.backtest(YEAR, LEVEL).outcomes
    assert year is not None
    addend = traffic_light(Record(LEVEL, year.losses, year.var)).plus_factor
    assert addend is not None
    return addend


def stressed_var(fund: Fund, ends: range) -> tuple[list[str], FloatArray]:
    """The ends of the year that is worst for today's holdings, and each evening's VaR over it."""
    losses, dates = fund.replay()
    ((year, worst, _),) = worst_years(losses, [LEVEL], fund.year)
    if cut := cut_search(fund.profits, LEVEL, worst, fund.year):
        fund.run.warn(cut.warning)
        if cut.worse:
            raise InputError(cut.worse)
    if dates is not None:
        require_daily(fund.name, dates[max(year.start - 1, 0) : year.stop])
    # Undated rows go by their numbers.
    period = [str(row + 1 if dates is None else dates[row]) for row in (year[0], year[-1])]
    evenings = fund.profits.stressed(fund.options, ends, year)
    var = [Empirical(Windows(each, loss_sign=None)).var(LEVEL) for each in evenings]
    return period, fund.expressed(np.concatenate(var), ends, fund.unit)


def figures(fund: Fund) -> Figures:
    multiplier = LEAST_MULTIPLIER + plus_factor(fund)
    ends = fund.latest(DAYS_AVERAGED)
    period, one_day = stressed_var(fund, ends)
    var, stressed = sqrt(HORIZON) * fund.var(ends, fund.unit, horizon=1), sqrt(HORIZON) * one_day

    def charge(daily: FloatArray) -> float:
        return float(max(daily[-1], multiplier * daily.mean()))

    return {
        "var": var[-1],
        "stressed_var": stressed[-1],
        "multiplier": multiplier,
        "capital": charge(var) + charge(stressed),
        "stress_start": period[0],
        "stress_end": period[1],
    }


register(
    "basel",
    title="Market risk capital (CRR, Articles 364 to 366)",
    with_rules=with_rules,
    load=partial(load_funds, Needs(LEAST_WINDOW, past=YEAR, all_history=True)),
    tests=tests,
    figures=figures,
    legend={
        "var": Figure(f"{HORIZON}-day VaR", Unit.MONEY, VAR),
        "stressed_var": Figure(f"{HORIZON}-day stressed VaR", Unit.MONEY, STRESSED_VAR),
        "multiplier": Figure("multiplier", Unit.RATIO, BACK_TESTING),
        "capital": Figure("capital", Unit.MONEY, CAPITAL),
        "stress_start": Figure("stress period from", None, STRESSED_VAR),
        "stress_end": Figure("stress period to", None, STRESSED_VAR),
    },
)
