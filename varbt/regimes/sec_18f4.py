"""The limit on a US fund's leverage risk: the SEC's rule 18f-4, 17 CFR 270.18f-4."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import Diagnostic, declare
from varbt.core.errors import InputError
from varbt.core.results import Check, Unit
from varbt.regimes.common.fund import Fund, Needs
from varbt.regimes.common.fund_tests import absolute_var, ratios, relative_var, shares
from varbt.regimes.common.loading import load_funds
from varbt.regimes.common.regime import (
    YEAR,
    Figure,
    Figures,
    above,
    insist,
    register,
    with_defaults,
)

MOST_ABSOLUTE, ABSOLUTE = 0.20, "(a), absolute VaR test"
MOST_RELATIVE, RELATIVE = 2.0, "(a), relative VaR test"
CLOSED_END_ABSOLUTE, CLOSED_END_RELATIVE = 0.25, 2.5  # (a), with preferred shares outstanding
LEVEL, HORIZON, LEAST_WINDOW = 0.99, 20, 3 * YEAR  # (a), value-at-risk
DAYS_TO_COMPLY, REMEDIATION = 5, "(c)(2)(iii)"
MONTH, FORM = 21, "Form N-PORT, B.10"

declare(
    {
        "18f-4.report-to-board": "{series} has been over its limit for {at_least}{days} business "
        "days in a row. After {days_to_comply}, 18f-4{remediation} calls for a report to the "
        "board.",
    }
)


def with_rules(given: CheckOptions) -> CheckOptions:
    options = with_defaults(given, horizon=HORIZON)
    insist(options, levels=(LEVEL, LEVEL), horizons=[HORIZON], window=LEAST_WINDOW)
    return options


def limit(fund: Fund) -> float:
    """That of the VaR test which applies."""
    if fund.options.closed_end:
        return CLOSED_END_RELATIVE if fund.benchmark else CLOSED_END_ABSOLUTE
    return MOST_RELATIVE if fund.benchmark else MOST_ABSOLUTE


def tests(fund: Fund) -> list[Check]:
    """The backtest of (c)(1)(iv) has no pass mark, and only goes with the test as a list."""
    if fund.benchmark:
        test = relative_var(fund, limit(fund), RELATIVE)
    else:
        test = absolute_var(fund.as_book, limit(fund), ABSOLUTE)
    with suppress(InputError):
        if month := fund.backtest(MONTH, LEVEL).outcomes:
            return [replace(test, outcomes=month, breach_days=month.listed())]
    return [test]


def figures(fund: Fund) -> Figures:
    # The backtest reaches furthest back, so its refusal names all the history that is needed.
    exceptions, month = fund.backtest(MONTH, LEVEL).value, fund.latest(MONTH)
    return {
        "median_var": float(np.median(shares(fund.as_book, month))),
        "median_ratio": float(np.median(ratios(fund, month))) if fund.benchmark else None,
        "exceptions": exceptions,
        "days_in_breach": days_in_breach(fund.as_book),
    }


def days_in_breach(fund: Fund) -> int:
    """The latest days in a row on which the VaR test failed, counted back a year at most."""
    values = ratios if fund.benchmark else shares
    broken = above(values(fund, fund.latest(MONTH)), limit(fund))
    if broken.all():
        with suppress(InputError):
            broken = above(values(fund, fund.latest(min(YEAR, fund.days_known))), limit(fund))
    days = len(broken) if broken.all() else int(np.argmin(broken[::-1]))
    if days > DAYS_TO_COMPLY:
        fund.run.warn(
            Diagnostic(
                "18f-4.report-to-board",
                series=fund.name,
                at_least="at least " if broken.all() else "",
                days=days,
                days_to_comply=DAYS_TO_COMPLY,
                remediation=REMEDIATION,
            )
        )
    return days


register(
    "18f-4",
    title="SEC rule 18f-4 (17 CFR 270.18f-4)",
    flags=("benchmark", "closed_end"),
    with_rules=with_rules,
    load=partial(load_funds, Needs(LEAST_WINDOW, past=MONTH)),
    tests=tests,
    figures=figures,
    legend={
        "median_var": Figure(f"median VaR of the last {MONTH} days", Unit.SHARE, FORM),
        "median_ratio": Figure(f"median relative VaR of the last {MONTH} days", Unit.RATIO, FORM),
        "exceptions": Figure(f"exceptions in the last {MONTH} days", Unit.COUNT, "(c)(1)(iv)"),
        "days_in_breach": Figure("days in a row over the limit", Unit.COUNT, REMEDIATION),
    },
)
