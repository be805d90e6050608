"""Bonds on a curve: repricing beside QuantLib, and whole commands on a bond fund's export."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.speed.measure import WINDOW, Row, cpu_time, faster, in_turn, python, varbt, within
from varbt.core.arrays import DateArray, FloatArray
from varbt.pricing.cash_flows import Payments
from varbt.pricing.discount_curves import Quoting, build_curve

_DAY = np.datetime64("2022-12-30")
_MONTHS = np.array([1.0, 2, 3, 4, 6, 12, 24, 36, 60, 84, 120, 240, 360])
_YIELDS = 4.5 - 0.6 * (1 - np.exp(-_MONTHS / 48))
_FUND, _PEER_SCENARIOS = 3002, 50


def _terms(count: int) -> tuple[FloatArray, DateArray, FloatArray]:
    """The coupons, maturities and spreads of bonds with 1 to 30 years to run."""
    rng = np.random.default_rng(0)
    coupons, days = rng.integers(8, 56, count) / 8, rng.integers(365, 30 * 365, count)
    return coupons, _DAY + days, rng.uniform(0.004, 0.02, count)


def _moves(count: int) -> FloatArray:
    rng = np.random.default_rng(1)
    return rng.normal(0, 0.05, (count, 1)) + rng.normal(0, 0.01, (count, len(_MONTHS)))


def _repricing(count: int = 500) -> Row:
    import QuantLib as ql

    coupons, maturities, _ = _terms(count)
    scenarios = _YIELDS + _moves(WINDOW)

    def ours() -> FloatArray:
        now, moved = (build_curve(_DAY, _MONTHS, e, Quoting.PAR) for e in (_YIELDS, scenarios))
        payments = Payments.of(coupons, maturities, np.full(count, 2), _DAY)
        return payments.present_values(now, 0.0) + payments.gains(now, moved, 0.0, 0.0)

    ql.Settings.instance().evaluationDate = today = ql.DateParser.parseISO(str(_DAY))
    icma, actual = ql.ActualActual(ql.ActualActual.ISMA), ql.Actual365Fixed()
    calendar, same = ql.NullCalendar(), ql.Unadjusted

    def schedule(start: ql.Date, end: ql.Date, rule: int, month_ends: bool) -> ql.Schedule:
        return ql.Schedule(start, end, ql.Period("6M"), calendar, same, same, rule, month_ends)

    # A par bond is a swap's fixed leg, whose helper takes a quote that can move.
    quotes, helpers = [ql.SimpleQuote(each / 100) for each in _YIELDS], []
    index = ql.IborIndex("par", ql.Period("6M"), 0, ql.USDCurrency(), calendar, same, False, actual)
    for months, quote in zip(_MONTHS.astype(int).tolist(), quotes, strict=True):
        terms = ql.QuoteHandle(quote), ql.Period(months, ql.Months)
        helpers.append(
            ql.DepositRateHelper(*terms, 0, calendar, same, False, actual)
            if months <= 6
            else ql.SwapRateHelper(*terms, calendar, ql.Semiannual, same, icma, index)
        )
    curve = ql.PiecewiseLogLinearDiscount(today, helpers, actual)
    engine, bonds = ql.DiscountingBondEngine(ql.YieldTermStructureHandle(curve)), []
    for coupon, maturity in zip(coupons.tolist(), maturities, strict=True):
        end = ql.DateParser.parseISO(str(maturity))
        dates = schedule(today - 400, end, ql.DateGeneration.Backward, ql.Date.isEndOfMonth(end))
        bonds.append(ql.FixedRateBond(0, 1.0, dates, [coupon / 100], icma, same))
        bonds[-1].setPricingEngine(engine)

    def loop() -> list[list[float]]:
        prices = []
        for yields in (scenarios[:_PEER_SCENARIOS] / 100).tolist():
            for quote, level in zip(quotes, yields, strict=True):
                quote.setValue(level)
            prices.append([each.NPV() for each in bonds])
        return prices

    np.testing.assert_allclose(ours()[:_PEER_SCENARIOS], loop(), atol=1e-8, rtol=0)
    peer = cpu_time(loop, repeats=2) * WINDOW / _PEER_SCENARIOS
    return faster("1,000 scenarios of 500 bonds / QuantLib", cpu_time(ours), peer, 10)


def write_market(folder: str) -> tuple[object, ...]:
    dates = pd.bdate_range(end=str(_DAY), periods=5000, name="Date")
    moves = _moves(len(dates))
    names = [f"{e:g} Mo" if e < 12 else f"{e / 12:g} Yr" for e in _MONTHS]
    level = moves.mean(axis=1, keepdims=True).cumsum(axis=0) / 2
    yields = pd.DataFrame(_YIELDS + level - level[-1] + (moves - moves[-1]) / 2, dates, names)
    spread = np.exp(np.random.default_rng(2).normal(0, 0.01, len(dates)).cumsum())
    files = Path(folder, "treasury.csv"), Path(folder, "spreads.csv")
    yields.to_csv(files[0], float_format="%.2f")
    pd.DataFrame({"IG": spread, "HY": 3 * spread}, dates).to_csv(files[1], float_format="%.2f")
    return *files, "--curve", "USD=treasury", "--spread", "IG"


def _write_fund(folder: str, count: int) -> Path:
    """In the layout of an exchange-traded fund's holdings, where issuers' names repeat."""
    coupons, maturities, z = _terms(count)
    curve = build_curve(_DAY, _MONTHS, _YIELDS, Quoting.PAR)
    payments = Payments.of(coupons, maturities, np.full(count, 2), _DAY)
    dirty = payments.present_values(curve, z)
    face = 1000.0 * np.random.default_rng(3).integers(500, 50_000, count)
    table = {
        "Name": [f"ISSUER {each // 6} CORP" for each in range(count)],
        "Sector": np.resize(["Banking", "Energy", "Technology", "Insurance"], count),
        "Asset Class": "Fixed Income",
        "Market Value": map("{:,.2f}".format, face * dirty),
        "Weight (%)": 100 * face * dirty / (face @ dirty),
        "Par Value": map("{:,.2f}".format, face),
        "CUSIP": [f"{each:05}XAA0" for each in range(count)],
        "Price": 100 * (dirty - payments.accrued),
        "Location": "United States",
        "Currency": "USD",
        "Duration": payments.durations(curve, z),
        "Maturity": pd.DatetimeIndex(maturities).strftime("%b %d, %Y"),
        "Coupon (%)": coupons,
    }
    path = Path(folder, f"holdings{count}.csv")
    pd.DataFrame(table).to_csv(path, index=False, float_format="%.3f")
    return path


def rows() -> Iterator[Row]:
    yield _repricing()
    with tempfile.TemporaryDirectory() as folder:
        flags = *write_market(folder), "-m", "historical", "--jobs", 1, "--positions"
        fund, tenfold = (_write_fund(folder, each) for each in (_FUND, 10 * _FUND))
        pandas, estimate = in_turn(
            partial(python, "-c", "import pandas"),
            partial(varbt, "estimate", *flags, fund),
            repeats=3,
        )
        yield within("estimate, 3,002 bonds / import pandas", estimate.cpu, pandas.cpu, 5)
        yield Row("the same, peak memory", "", "", estimate.megabytes, ceiling=500, unit=" MB")
        year = varbt("backtest", *flags, fund, "--last", 250, repeats=1)
        yield within("their 250-day backtest / import pandas", year.cpu, pandas.cpu, 60)
        yield Row("the same, peak memory", "", "", year.megabytes, ceiling=1000, unit=" MB")
        large = varbt("estimate", *flags, tenfold, repeats=1)
        yield within("estimate, 10 times the bonds", large.cpu, estimate.cpu, 10)
