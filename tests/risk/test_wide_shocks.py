"""Shocks to a kind, a curve or a pattern, against closed forms and those to each series."""

import pytest
from products.generated_fund import BUND, FLAGS, FUND, MARKET, UST, black_put, put, row
from pytest import approx

import varbt

DATA = MARKET.assign(EURGBP=0.8 * (MARKET.NOTE / 98) ** 2)
SHARES = [row("asset", "AAA", 100), row("asset", "IDX", 5)]
MONEY = [row("cash", "USD", 1200, currency="USD"), row("cash", "GBP", 8000, currency="GBP")]


def shocked(rows, *shocks, **options):
    options = {"currency": "USD", "window": 100, **options}
    return varbt.stress(DATA, positions=rows, shocks=shocks, **options).results[0]


@pytest.mark.parametrize(
    ("wide", "names", "size"),
    [
        ("rate", UST + BUND, "+100bp"),
        ("UST", UST, "-50bp"),
        ("EUR", BUND, "+25bp"),
        ("bund*", BUND, "+25bp"),
        ("spread", ["IG"], "+50bp"),
        ("volatility", ["VIX"], "+50%"),
        ("price", ["AAA", "IDX", "NOTE", "Private"], "-20%"),
    ],
)
def test_a_wide_shock_is_that_of_each_series(wide, names, size):
    found = shocked(FUND, f"{wide}={size}", **FLAGS)
    assert found.loss == approx(shocked(FUND, *(f"{e}={size}" for e in names), **FLAGS).loss)
    assert [each for each in found.risk_classes.values() if each] == [approx(found.loss)]


def test_classes_and_their_cross_effect():
    found = shocked([row("asset", "AAA", 100, currency="EUR")], "price=-20%", "fx=-10%")
    assert found.risk_classes == approx({"price": 2400, "fx": 1200, "cross": -240})


@pytest.mark.parametrize("order", [1, -1])
def test_a_narrower_shock_overrides_a_wider(order):
    assert shocked(SHARES, *["price=-20%", "AAA=+10%"][::order]).loss == approx(3000)
    assert shocked(SHARES, *["price=-20%", "I*=-1%"][::order]).loss == approx(2200)
    assert shocked(SHARES, *["*=-20%", "IDX=0%"][::order]).loss == approx(2000)


def test_a_series_of_that_very_name_comes_first():
    data, rows = MARKET.assign(price=MARKET.AAA), [*SHARES, row("asset", "price", 1)]
    assert varbt.stress(data, positions=rows, shocks="price=-20%").results[0].loss == approx(20)


def test_a_kind_leaves_alone_the_other_uses_of_a_series():
    rows = [put(1000, volatility="VIX"), row("future", "VIX", 1, multiplier=100)]

    def gain(spot, volatility):
        return 1000 * (black_put(spot, volatility, 113) - black_put(100, 0.2, 113))

    assert shocked(rows, "price=-10%").loss == approx(200 - gain(90, 0.2))
    assert shocked(rows, "price=-10%", "volatility=+50%").loss == approx(200 - gain(90, 0.3))
    assert shocked(rows, "price=-10%", "VIX=+50%").loss == approx(-1000 - gain(90, 0.3))


def test_fx_raises_every_other_currency():
    assert shocked(MONEY, "fx=+5%", currency="EUR").loss == approx(-550)
    assert shocked(MONEY, "fx=+5%", "EURUSD=+25%", currency="EUR").loss == approx(200 - 500)


def test_a_pattern_takes_exchange_rates_as_they_are_quoted():
    assert shocked(MONEY, "EUR*=+25%", currency="EUR").loss == approx(0.2 * 11000)


def test_others_follow_a_kind_as_they_do_its_series():
    rows = [*SHARES, put(volatility="VIX")]
    wide, named = (shocked(rows, e, follow=True).loss for e in ("volatility=+50%", "VIX=+50%"))
    assert wide == approx(named) and wide > shocked(rows, "volatility=+50%").loss


def test_a_holding_that_stays_behind_its_proxy_is_named():
    found = shocked([*SHARES, FUND[-1]], "IDX=-20%", proxies=FLAGS["proxies"])
    assert "stress.proxy-not-followed" in {each.code for each in found.coded_notes}


@pytest.mark.parametrize(
    ("shocks", "said"),
    [
        (["rate=+1%"], "basis points"),
        (["UST*=+1%"], "basis points"),
        (["price=-20bp"], "percentage"),
        (["volatility=5"], "percentage"),
        (["fx=+5bp"], "percentage"),
        (["Z*=+1%"], "no risk factor"),
        (["sprad=+1bp"], "spread"),
        (["A*=+1%", "*A=+2%"], "twice"),
    ],
)
def test_a_bad_shock_is_refused(shocks, said):
    with pytest.raises(varbt.InputError, match=said):
        shocked(FUND, *shocks, **FLAGS)


def test_a_kind_that_the_book_lacks_is_refused():
    with pytest.raises(varbt.InputError, match="no risk factor"):
        shocked(SHARES, "rate=+100bp")
