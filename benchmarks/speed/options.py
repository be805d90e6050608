"""American prices, beside QuantLib's fast scheme on the same scenarios."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.speed.measure import WINDOW, Row, cpu_time, faster
from varbt.pricing.american import american

_RATE, _DIVIDEND = 0.04, 0.015
_OPTIONS = 20
_PEER_SCENARIOS = 100


def _american(what: str, days: tuple[int, int], volatility_moves: bool) -> Row:
    import QuantLib as ql

    rng = np.random.default_rng(0)
    strikes, lives = rng.uniform(80, 120, _OPTIONS), rng.integers(*days, _OPTIONS)
    spots = 100 * rng.lognormal(0, 0.01, (WINDOW, 1))
    volatilities = 0.25 * rng.lognormal(0, 0.05 * volatility_moves, (WINDOW, 1))

    today, count = ql.Date(30, 12, 2022), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    spot, volatility = ql.SimpleQuote(100), ql.SimpleQuote(0.25)
    surface = ql.BlackConstantVol(today, ql.NullCalendar(), ql.QuoteHandle(volatility), count)
    curves = (ql.FlatForward(today, each, count) for each in (_DIVIDEND, _RATE))
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(spot),
        *map(ql.YieldTermStructureHandle, curves),
        ql.BlackVolTermStructureHandle(surface),
    )
    engine, puts = ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme()), []
    for strike, life in zip(strikes.tolist(), lives.tolist(), strict=True):
        payoff = ql.PlainVanillaPayoff(ql.Option.Put, strike)
        puts.append(ql.VanillaOption(payoff, ql.AmericanExercise(today, today + life)))
        puts[-1].setPricingEngine(engine)

    def loop() -> None:
        for level, moved in np.hstack([spots, volatilities])[:_PEER_SCENARIOS].tolist():
            spot.setValue(level)
            volatility.setValue(moved)
            for put in puts:
                put.NPV()

    terms = strikes, lives / 365, _RATE, _DIVIDEND, volatilities if volatility_moves else 0.25
    both = partial(american, -1.0, spots, *terms), loop
    ours, peer = np.min([[cpu_time(each, repeats=1) for each in both] for _ in range(3)], axis=0)
    return faster(
        f"{what} / QuantLib", ours / WINDOW / _OPTIONS, peer / _PEER_SCENARIOS / _OPTIONS, 1
    )


def rows() -> Iterator[Row]:
    yield _american("An American price, up to a year", (7, 365), True)
    yield _american("An American price, 3 to 5 years", (1095, 1825), True)
    yield _american("An American price, fixed volatility", (7, 365), False)
