"""The global exposure of a UCITS by VaR: the CESR's guidelines 10-788."""

from contextlib import suppress
from functools import partial
from math import sqrt
from statistics import NormalDist

from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import Diagnostic, declare
from varbt.core.errors import InputError
from varbt.core.results import Check, LimitTest, Unit
from varbt.regimes.common.fund import Fund, Needs
from varbt.regimes.common.fund_tests import (
    absolute_var,
    ratios,
    relative_var,
    shares,
    yearly_exceptions,
)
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

MOST_RELATIVE, RELATIVE = 2.0, "Box 12"
MOST_ABSOLUTE, ABSOLUTE = 0.20, "Box 15"
LEVEL, LOWEST_LEVEL, HORIZON, LEAST_WINDOW = 0.99, 0.95, 20, 250  # Box 15
MOST_OVERSHOOTINGS = 4
OVERSHOOTINGS = LimitTest(
    "overshootings", "overshootings", Unit.COUNT, "Box 18", exception=("overshooting", "of")
)
ANNUAL_REPORT = "Box 25"

declare(
    {
        "ucits.over-limit-in-money": "{series} keeps its absolute limit only because its log "
        "losses are scaled to the horizon. Scaled in money, as with --positions, its VaR is "
        "{share:.2%}, against a limit of {limit:.2%}.",
    }
)


def with_rules(given: CheckOptions) -> CheckOptions:
    options = with_defaults(given, horizon=HORIZON)
    horizons = range(1, HORIZON + 1)
    insist(options, levels=(LOWEST_LEVEL, LEVEL), horizons=horizons, window=LEAST_WINDOW)
    return options


def absolute_limit(level: float, horizon: int) -> float:
    """Rescaled as for independent normal returns."""
    z = NormalDist().inv_cdf
    return MOST_ABSOLUTE * (z(level) / z(LEVEL)) * sqrt(horizon / HORIZON)


def absolute(fund: Fund) -> Check:
    """A series' share is that of `estimate`, with a warning where a book of it would fail."""
    limit = absolute_limit(fund.options.levels[0], fund.options.horizon)
    test = absolute_var(fund, limit, ABSOLUTE)
    if test.passed and fund.as_book is not fund:
        with suppress(InputError):
            if above(share := fund.as_book.quiet().today(Unit.SHARE).value, limit):
                about = {"series": fund.name, "share": share, "limit": limit}
                fund.run.warn(Diagnostic("ucits.over-limit-in-money", **about))
    return test


def tests(fund: Fund) -> list[Check]:
    return [
        relative_var(fund, MOST_RELATIVE, RELATIVE) if fund.benchmark else absolute(fund),
        yearly_exceptions(fund, OVERSHOOTINGS, MOST_OVERSHOOTINGS),
    ]


def figures(fund: Fund) -> Figures:
    year = {"var": shares(fund, fund.latest(YEAR))}
    if fund.benchmark:
        year["ratio"] = ratios(fund, fund.latest(YEAR))
    found: Figures = {}
    for name, each in year.items():
        found[f"lowest_{name}"], found[f"highest_{name}"] = each.min(), each.max()
        found[f"average_{name}"] = each.mean()
    return found


register(
    "ucits",
    title="UCITS global exposure (CESR/10-788)",
    flags=("benchmark",),
    with_rules=with_rules,
    load=partial(load_funds, Needs(LEAST_WINDOW, past=YEAR)),
    tests=tests,
    figures=figures,
    legend={
        f"{which}_{name}": Figure(f"{which} {label} of the last {YEAR} days", unit, ANNUAL_REPORT)
        for name, label, unit in (("var", "VaR", Unit.SHARE), ("ratio", "relative VaR", Unit.RATIO))
        for which in ("lowest", "highest", "average")
    },
)
