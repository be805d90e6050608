"""QuantLib's curves and bonds under varbt's conventions."""

import numpy as np
import QuantLib as ql

ACTUAL_365, ICMA = ql.Actual365Fixed(), ql.ActualActual(ql.ActualActual.ISMA)
EVERY_DAY = ql.NullCalendar()
MONTHS = np.array([1.0, 2, 3, 4, 6, 12, 24, 36, 60, 84, 120, 240, 360])
AWKWARD_DAYS = np.array(
    [
        *("2024-02-29", "2023-02-28", "2024-02-28", "2023-08-29", "2023-08-30", "2023-08-31"),
        *("2022-08-29", "2023-01-31", "2023-04-30", "2023-12-31", "2021-03-01", "2020-06-15"),
    ],
    "datetime64[D]",
)


def to_date(day):
    return ql.DateParser.parseISO(str(day))


def random_yields(rng, months=MONTHS):
    """From −1% to 8%, rising or inverted, and a little rough."""
    short, slope = rng.choice([-0.9, 0.0, 2.0, 6.0]), rng.uniform(-0.5, 2)
    return short + slope * (1 - np.exp(-months / 60)) + rng.normal(0, 0.05, len(months))


def schedule(start, end, months, rule, month_ends=False):
    period = ql.Period(months, ql.Months)
    return ql.Schedule(
        start, end, period, EVERY_DAY, ql.Unadjusted, ql.Unadjusted, rule, month_ends
    )


def curve(day, months, yields, quoting):
    ql.Settings.instance().evaluationDate = start = to_date(day)
    tenors, rates = [ql.Period(int(each), ql.Months) for each in months], list(yields / 100)
    if quoting == "zero":
        dates = [start, *(start + each for each in tenors), ql.Date.maxDate()]
        return ql.ZeroCurve(dates, [rates[0], *rates, rates[-1]], ACTUAL_365)

    def helper(tenor, rate):
        if tenor <= ql.Period(6, ql.Months):
            return ql.DepositRateHelper(rate, tenor, 0, EVERY_DAY, ql.Unadjusted, False, ACTUAL_365)
        period = 12 if quoting == "annual" else 6
        dates = schedule(start, start + tenor, period, ql.DateGeneration.Forward)
        par = ql.QuoteHandle(ql.SimpleQuote(100.0))
        return ql.FixedRateBondHelper(par, 0, 100.0, dates, [rate], ICMA, ql.Unadjusted)

    built = ql.PiecewiseLogLinearDiscount(start, list(map(helper, tenors, rates)), ACTUAL_365)
    built.enableExtrapolation()
    return built


def bond(day, coupon, maturity, frequency):
    start, end = to_date(day) - 800, to_date(maturity)
    backward, month_ends = ql.DateGeneration.Backward, ql.Date.isEndOfMonth(end)
    dates = schedule(start, end, 12 // int(frequency), backward, month_ends)
    return ql.FixedRateBond(0, 100.0, dates, [coupon / 100], ICMA, ql.Unadjusted)


def dirty_price(made, discounts, z, day):
    """Per 1 of face."""
    spread = ql.QuoteHandle(ql.SimpleQuote(float(z)))
    risky = ql.ZeroSpreadedTermStructure(ql.YieldTermStructureHandle(discounts), spread)
    risky.enableExtrapolation()
    handle, start = ql.YieldTermStructureHandle(risky), to_date(day)
    return ql.CashFlows.npv(made.cashflows(), handle, False, start, start) / 100
