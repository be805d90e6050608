"""A trading desk's backtest and P&L attribution test: chapter MAR32 of the Basel Framework."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np
import scipy

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.command_options import BacktestOptions, CheckOptions, RiskOptions
from varbt.core.diagnostics import Diagnostic, declare
from varbt.core.errors import InputError
from varbt.core.results import Check, LimitTest, Outcomes, Unit
from varbt.core.run import Run
from varbt.core.vocabulary import Kind
from varbt.marketdata.returns import as_gains, loss_sign
from varbt.portfolio.own_forecasts import Case, pair_up
from varbt.portfolio.series_loading import load
from varbt.reading import iso_day
from varbt.regimes.common.dates import day_of_check, require_daily, require_recent
from varbt.regimes.common.loading import require_none_skipped
from varbt.regimes.common.regime import (
    YEAR,
    Figure,
    Figures,
    Measured,
    above,
    judged,
    register,
    without_method,
)
from varbt.validation import Record, doubts

MOST_EXCEPTIONS = {
    0.99: (12, LimitTest("exceptions_99", "exceptions at 99%", Unit.COUNT, "MAR32.19")),
    0.975: (30, LimitTest("exceptions_975", "exceptions at 97.5%", Unit.COUNT, "MAR32.19")),
}
GREEN_SPEARMAN, LEAST_SPEARMAN, GREEN_KS, MOST_KS, ZONES = 0.80, 0.70, 0.09, 0.12, "MAR32.42"
SPEARMAN = LimitTest("spearman", "Spearman correlation", Unit.NUMBER, ZONES, is_floor=True)
KS = LimitTest("ks", "KS statistic", Unit.NUMBER, ZONES)

_NOT_FOR_A_DESK = ("limits", "positions", "weights", "columns", "value")

declare(
    {
        "frtb-desk.exceptions": "{actual} on the actual P&L and {hypothetical} on the hypothetical "
        "P&L",
        "frtb-desk.exceptions-with-gaps": "{both}; {missing} of the {count} for want of a P&L or a "
        "VaR",
        "frtb-desk.pnl-missing": "{count} of the last {year} days lack the hypothetical or the "
        "theoretical P&L{first}. Fill them in.",
        "frtb-desk.too-short": "{series} has {days} days, and needs {year}. Give it more rows.",
        "frtb-desk.flag-not-allowed": "--regime frtb-desk tests your own columns, with no {flag}.",
        "frtb-desk.needs-amounts": "--regime frtb-desk needs amounts: --kind pnl or losses, not "
        "{kind}.",
        "frtb-desk.last-row-untested": "{series}: the last row has a VaR and no P&L yet, and is "
        "not tested.",
        "frtb-desk.levels-swapped": "{series}: the VaR at 97.5% is above that at 99% on most "
        "days. Give each --var its --level, in the same order.",
        "frtb-desk.needs-columns": "--regime frtb-desk needs five columns, as in --actual APL "
        "--hypothetical HPL --theoretical RTPL --var var99 -l 99 --var var975 -l 97.5, and allows"
        " no other level.",
        "frtb-desk.column-twice": "--regime frtb-desk needs five different columns, and one is "
        "given twice.",
        "frtb-desk.horizon-not-allowed": "--regime frtb-desk allows a --horizon of 1 day, not "
        "{horizon}.",
        "frtb-desk.constant-pnl": "the hypothetical or the theoretical P&L never changes, and has"
        " no ranks.",
    }
)


@dataclass(frozen=True, eq=False)
class Desk:
    """Its losses by kind of P&L, and its VaR by level. NaN marks a missing figure."""

    name: str
    dates: DateArray | None
    losses: Mapping[str, FloatArray]
    var: Mapping[float, FloatArray]
    day: np.datetime64 | None

    @property
    def as_of(self) -> str | None:
        return iso_day(self.dates[-1]) if self.dates is not None and len(self.dates) else None

    def outcomes(self, pnl: str, level: float) -> Outcomes:
        """One P&L beside one VaR."""
        self._require_year()
        return Outcomes(self.dates, self.losses[pnl], self.var[level], level, Unit.MONEY)

    def attribution(self) -> FloatArray:
        """The hypothetical and the theoretical losses, as two rows."""
        self._require_year()
        both = np.array([self.losses["hypothetical"], self.losses["theoretical"]])
        if (gaps := np.flatnonzero(np.isnan(both).any(axis=0))).size:
            first = (
                ""
                if self.dates is None
                else Diagnostic("phrase.the-first-being", day=iso_day(self.dates[gaps[0]]))
            )
            raise InputError.of("frtb-desk.pnl-missing", count=len(gaps), year=YEAR, first=first)
        return both

    def _require_year(self) -> None:
        require_recent(self.name, self.dates, self.day)
        if (days := len(self.losses["actual"])) < YEAR:
            raise InputError.of("frtb-desk.too-short", series=self.name, days=days, year=YEAR)
        require_daily(self.name, self.dates)


def load_desks(run: Run[CheckOptions], data: Any) -> list[Desk]:
    """Each desk in the files, read as `backtest --var` reads its columns."""
    options, kind = run.options, run.options.kind or Kind.PNL
    for each in options.flags():
        if each.keyword in _NOT_FOR_A_DESK and getattr(options, each.keyword):
            raise InputError.of("frtb-desk.flag-not-allowed", flag=each.names[0])
    if not kind.is_flow:
        raise InputError.of("frtb-desk.needs-amounts", kind=kind)
    others = {"hypothetical": str(options.hypothetical), "theoretical": str(options.theoretical)}
    shared = {each.name: getattr(options, each.name) for each in fields(RiskOptions)}
    shared |= {"columns": (options.actual,), "kind": kind}
    own: Any = replace(run, options=BacktestOptions(**shared, var=options.var))  # type: ignore
    cases = pair_up(own, load(own, data, (*options.var, *others.values())))
    require_none_skipped([each.outcomes.sources[0] for each in cases])
    day = day_of_check(run, [each.outcomes.dates for each in cases])
    return [_desk(run, each, others, day) for each in cases]


def _desk(
    run: Run[CheckOptions], case: Case, others: Mapping[str, str], day: np.datetime64 | None
) -> Desk:
    name, dates, series = case.outcomes.name, case.outcomes.dates, case.outcomes.sources[0]
    columns = {"actual": series.values} | {k: series.extras[each] for k, each in others.items()}
    sign = loss_sign(run.options.side)
    losses = {pnl: sign * as_gains(values, series.kind) for pnl, values in columns.items()}
    stop = len(series.values)
    if stop and all(np.isnan(each[-1]) for each in losses.values()):
        stop -= 1
        run.warn(Diagnostic("frtb-desk.last-row-untested", series=name))
    year = slice(max(stop - YEAR, 0), stop)
    var = {each.level: each.var[year] for each in case.own}
    for each in case.own:
        if not (record := Record(each.level, losses["hypothetical"], each.var)[year]).missing.all():
            run.warn(
                *(
                    Diagnostic("frame.method", series=name, method=each.name, cause=doubt)
                    for doubt in doubts(record.complete)
                )
            )
    low, high = (var[level] for level in sorted(var))
    if np.count_nonzero(low > high) > len(low) / 2:
        raise InputError.of("frtb-desk.levels-swapped", series=name)
    cut = {pnl: each[year] for pnl, each in losses.items()}
    return Desk(name, None if dates is None else dates[year], cut, var, day)


def with_rules(given: CheckOptions) -> CheckOptions:
    columns = [given.actual, given.hypothetical, given.theoretical, *given.var]
    if None in columns or len(given.var) != 2 or sorted(given.levels) != sorted(MOST_EXCEPTIONS):
        raise InputError.of("frtb-desk.needs-columns")
    if len({str(each).casefold() for each in columns}) < len(columns):
        raise InputError.of("frtb-desk.column-twice")
    if given.horizon not in (None, 1):
        raise InputError.of("frtb-desk.horizon-not-allowed", horizon=given.horizon)
    return without_method(given)


def exceptions(desk: Desk, level: float) -> Measured:
    """MAR32.18: the greater of the two counts. A day that lacks its P&L or its VaR counts."""
    both = {name: desk.outcomes(name, level) for name in ("actual", "hypothetical")}
    counts = {name: int(each.exceptions.sum()) for name, each in both.items()}
    worse = max(counts, key=counts.__getitem__)
    note = Diagnostic("frtb-desk.exceptions", **counts)
    if missing := int(np.isnan(both[worse].losses + both[worse].var).sum()):
        note = Diagnostic(
            "frtb-desk.exceptions-with-gaps", both=note, missing=missing, count=counts[worse]
        )
    return Measured(counts[worse], [note], outcomes=both[worse])


def spearman(desk: Desk) -> Measured:
    """The correlation of the ranks, of which ties share their average."""
    if not np.ptp(both := desk.attribution(), axis=1).all():
        raise InputError.of("frtb-desk.constant-pnl")
    return Measured(float(np.corrcoef(scipy.stats.rankdata(both, axis=1))[0, 1]))


def kolmogorov_smirnov(desk: Desk) -> Measured:
    """The widest gap between the two distributions, found as a count so that 30/250 is 0.12."""
    both = np.sort(desk.attribution())
    first, second = (each.searchsorted(both.ravel(), side="right") for each in both)
    return Measured(int(np.abs(first - second).max()) / both.shape[1])


def tests(desk: Desk) -> list[Check]:
    return [
        *(
            judged(desk, test, partial(exceptions, desk, level), most, level=level, horizon=1)
            for level, (most, test) in MOST_EXCEPTIONS.items()
        ),
        judged(desk, SPEARMAN, partial(spearman, desk), LEAST_SPEARMAN),
        judged(desk, KS, partial(kolmogorov_smirnov, desk), MOST_KS),
    ]


def zone(correlation: float, gap: float) -> str:
    if above(LEAST_SPEARMAN, correlation) or above(gap, MOST_KS):
        return "red"
    return "green" if above(correlation, GREEN_SPEARMAN) and above(GREEN_KS, gap) else "amber"


def figures(desk: Desk) -> Figures:
    return {"zone": zone(spearman(desk).value, kolmogorov_smirnov(desk).value)}


register(
    "frtb-desk",
    title="FRTB desk tests (Basel Framework, MAR32)",
    flags=("actual", "hypothetical", "theoretical", "var"),
    pairs_levels=True,
    with_rules=with_rules,
    load=load_desks,
    tests=tests,
    figures=figures,
    legend={"zone": Figure("zone of the P&L attribution test", None, ZONES)},
)
