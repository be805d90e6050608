"""The tests that several rules share. Each rule gives its own limit and paragraph."""

from functools import partial

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.results import Check, LimitTest, Unit
from varbt.regimes.common.dates import require_recent
from varbt.regimes.common.fund import Fund
from varbt.regimes.common.regime import LEVEL, YEAR, Measured, judged


def absolute_var(fund: Fund, limit: float, paragraph: str) -> Check:
    """Today's VaR as a share of the net value."""
    require_net_value(fund, f"--regime {fund.options.regime}")

    def measure() -> Measured:
        return fund.drawn(fund.today(Unit.SHARE), shares)

    test = LimitTest("absolute_var", "absolute VaR", Unit.SHARE, paragraph)
    return judged(fund, test, measure, limit, **fund.basis())


def relative_var(fund: Fund, limit: float, paragraph: str) -> Check:
    """Today's VaR over that of the same net value held in the benchmark alone."""
    require_net_value(fund, f"--regime {fund.options.regime}")

    def measure() -> Measured:
        assert fund.benchmark is not None
        share, notes, *_ = fund.as_book.today(Unit.SHARE)
        (reference,) = _benchmark_shares(fund, fund.latest(1)).tolist()
        currency = fund.run.in_force.get("benchmark_currency")
        priced = Diagnostic("phrase.priced-in", currency=currency) if currency else ""
        both = Diagnostic(
            "check.against-benchmark",
            share=share,
            reference=reference,
            benchmark=fund.benchmark.name,
            priced=priced,
        )
        return fund.drawn(Measured(share / reference, [both, *notes]), ratios)

    test = LimitTest("relative_var", "relative VaR", Unit.RATIO, paragraph)
    return judged(fund, test, measure, limit, **fund.basis())


def yearly_exceptions(fund: Fund, test: LimitTest, most: int) -> Check:
    """The days of the last 250 whose loss was greater than the one-day VaR at 99%."""
    about = fund.basis(level=LEVEL, horizon=1)
    return judged(fund, test, partial(fund.backtest, YEAR, LEVEL), most, **about)


def shares(fund: Fund, ends: range) -> FloatArray:
    """Each evening's VaR, as a share of that evening's net value."""
    return fund.var(ends, Unit.SHARE)


def ratios(fund: Fund, ends: range) -> FloatArray:
    """Each evening's VaR, over the benchmark's."""
    return shares(fund.as_book, ends) / _benchmark_shares(fund, ends)


def require_net_value(fund: Fund, asker: str) -> None:
    """Refuse amounts that are amounts of nothing in particular."""
    if fund.profits.kind.is_amount and not fund.profits.is_money:
        raise InputError.of("check.no-net-value", asker=asker, kind=fund.profits.kind)


def _benchmark_shares(fund: Fund, ends: range) -> FloatArray:
    """The latest that the benchmark had on each of the fund's evenings."""
    benchmark, evenings = fund.benchmark, fund.dates(ends)
    assert benchmark is not None
    name, dates = benchmark.name, benchmark.profits.dates
    if evenings is not None and dates is not None:
        days, last = dates.astype("datetime64[D]"), evenings[-1].astype("datetime64[D]")
        own = days.searchsorted(evenings.astype("datetime64[D]"), side="right")
        require_recent(name, days[: own[-1]], last)
        if own[-1] and days[own[-1] - 1] < last:
            fund.run.warn(
                Diagnostic("check.benchmark-behind", series=name, last=last, day=days[own[-1] - 1])
            )
    elif evenings is None and dates is None and len(benchmark.profits) == len(fund.profits):
        own = np.array(ends)
    else:
        raise InputError.of("check.benchmark-unmatched", series=fund.name, benchmark=name)
    found = shares(benchmark.as_book, range(own[0], own[-1] + 1))[own - own[0]]
    if not (found > 0).all():
        raise InputError.of("check.benchmark-var-not-positive", name=name)
    return found
