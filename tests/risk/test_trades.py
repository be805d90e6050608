"""--trade, against a positions file that is edited by hand."""

import numpy as np
import pandas as pd
import pytest
from products.generated_fund import DAYS, FLAGS, FUND, MARKET, bond, codes, row, run, var
from pytest import approx

import varbt

SHARES = [row("asset", "AAA", 1000, desk="One"), row("asset", "IDX", 10, desk="Two")]
EVERY = [
    *FUND,
    row("future", "IDX", -2, multiplier=10),
    row("asset", "AAA", 500, currency="EUR"),
    bond("Callable", price=80, duration=2),
]
EVERY = [{**each, "id": f"P{number}"} for number, each in enumerate(EVERY)]


def cash(amount, currency="USD"):
    return row("cash", currency, amount, currency=currency)


def written(folder, rows):
    pd.DataFrame(rows).to_csv(path := folder / "trades.csv", index=False)
    return path


@pytest.fixture(scope="module")
def untraded():
    return run(EVERY, **FLAGS)


@pytest.mark.parametrize("held", EVERY, ids=lambda each: f"{each['type']} {each['name']}")
def test_closing_a_position_leaves_its_value_in_cash(held, untraded):
    size = held.get("quantity") or held["value"]
    found = run(EVERY, **FLAGS, trades={held["id"]: -size})
    (old,) = (each for each in untraded.book.positions if each.id == held["id"])
    proceeds = cash(old.value / (1.2 if old.currency == "EUR" else 1), old.currency)
    (result,), (earlier,) = found.results, untraded.results
    assert result.var == approx(var([*(e for e in EVERY if e is not held), proceeds], **FLAGS))
    assert (result.before.var, result.before.es) == (earlier.var, earlier.es)
    assert found.book.value == approx(untraded.book.value)
    assert (found.trades[0].quantity, found.trades[0].value) == approx((-size, -old.value))
    assert not any(held["id"] in each.positions for each in found.book.omitted_risks)


def test_a_file_trades_every_product_and_changes_no_file(tmp_path, untraded):
    path, start = written(tmp_path, EVERY), [cash(1e7)]
    text = path.read_bytes()
    found = run(start, **FLAGS, trades=path)
    euros = sum(each.value for each in untraded.book.positions if each.currency == "EUR") / 1.2
    assert found.results[0].var == approx(var([*EVERY, cash(-euros, "EUR")], **FLAGS))
    assert found.book.value == approx(1e7)
    assert path.read_bytes() == text and list(tmp_path.iterdir()) == [path]


def test_a_series_is_an_asset_and_a_currency_is_bought_with_the_books():
    assert var(SHARES[:1], trades="IDX=+10") == approx(var(SHARES))
    assert var([cash(100, "EUR")], trades="EUR=+50") == approx(var([cash(150, "EUR")]))


def test_a_series_keeps_the_currency_that_the_book_gives_it(tmp_path):
    held = [row("asset", "AAA", 1000, currency="EUR", id="Mine")]
    expected = var(held, trades="Mine=500")
    assert var(held, trades="AAA=500") == approx(expected)
    assert var(held, trades=written(tmp_path, [row("asset", "AAA", 500)])) == approx(expected)
    assert "trade.currency-assumed" in codes(run(held, trades="IDX=1"))


@pytest.mark.parametrize(("unit", "options"), [("GBX", {}), ("GBP", {"pence": True})])
def test_pence_are_paid_for_in_pounds(unit, options):
    held = [row("asset", "AAA", 1000, currency=unit)]
    found = run(held, currency="GBP", trades="AAA=500", **options)
    assert (found.trades[0].value, found.book.value) == approx((500, 1000))
    assert found.results[0].var == approx(1.5 * found.results[0].before.var)


def test_a_trade_stays_on_its_desk():
    _, one, two = run(SHARES, by="desk", trades="AAA=1000").results
    assert (one.var, two.var) == approx((2 * one.before.var, two.before.var))


def test_a_stress_test_has_its_loss_before():
    found = varbt.stress(MARKET, positions=SHARES, shocks="price=-10%", trades="AAA=-400")
    assert (found.results[0].before, found.results[0].loss) == approx((14000, 10000))


def test_a_series_with_later_rows_does_not_move_the_day():
    data = MARKET.assign(AAA=MARKET.AAA[:-2])
    found, earlier = run(SHARES[:1], data=data, trades="IDX=10"), run(SHARES[:1], data=data)
    assert (found.book.as_of, found.book.value) == (earlier.book.as_of, approx(earlier.book.value))


def test_a_trade_that_cuts_the_history_is_warned_of():
    data = MARKET.assign(IDX=MARKET.IDX[-300:])
    assert "trade.shorter-history" in codes(run(SHARES[:1], data=data, trades="IDX=1", window=None))
    assert "trade.shorter-history" not in codes(run(SHARES[:1], data=data, trades="IDX=1"))


@pytest.mark.parametrize("regime", ["ucits", "basel", "18f-4", "priips"])
def test_a_regime_has_its_values_before(regime):
    rng = np.random.default_rng(1)
    days = pd.bdate_range(end=DAYS[-1], periods=1100)
    data = pd.DataFrame(np.exp(rng.normal(0, 0.01, (1100, 2)).cumsum(0)), days, ["AAA", "IDX"])
    options = {"positions": SHARES, "regime": regime, "limits": "50%"}
    options |= {"years": 5} if regime == "priips" else {"methods": "historical"}
    found, earlier = varbt.check(data, **options, trades="IDX=500"), varbt.check(data, **options)
    assert [each.before for each in found.results] == [each.value for each in earlier.results]
    assert found.results[-1].value != earlier.results[-1].value


def test_a_trade_does_not_rewrite_the_past_of_dated_holdings():
    data = MARKET.copy()
    for number, day in enumerate(DAYS[-100:-20:10]):
        data.loc[day:, "AAA"] *= 0.9 - 0.01 * number
    held = [row("asset", "AAA", size, date=str(DAYS[e].date())) for size, e in ((9, 0), (10, 300))]
    options = {"positions": held, "regime": "ucits", "methods": "historical", "window": 250}
    earlier, found = varbt.check(data, **options), varbt.check(data, **options, trades="AAA=-10")
    assert found.results[0].value == approx(0, abs=1e-12)
    assert found.results[-1].value == earlier.results[-1].value > 4
    assert not found.passed


def test_a_trade_may_open_a_desk_in_dated_holdings(tmp_path):
    held = [{**SHARES[0], "date": str(DAYS[each].date())} for each in (0, 300)]
    options = {"by": "desk", "limits": "Two=1e4", "trades": written(tmp_path, SHARES[1:])}
    found = run(held, varbt.check, **options)
    assert (found.results[0].before, found.results[0].value) == (0, approx(var(SHARES[1:])))
    assert found.headroom == approx(1e4 / var(SHARES[1:]), rel=0.01)


def test_trades_that_cancel_do_not_dilute_what_is_unpriced():
    held = [*SHARES, {"name": "Unknown", "value": 3000}]
    with pytest.raises(varbt.InputError, match="Unknown"):
        run(held, varbt.check, limits=1e9, skip_unpriced=True, trades=["AAA=9000", "AAA=-9000"])


def test_a_traded_future_with_a_blank_multiplier_passes_no_limit(tmp_path):
    path = written(tmp_path, [row("future", "IDX", 1, multiplier=None)])
    found = run(SHARES, varbt.check, limits=1e9, trades=path)
    assert not found.passed and found.headroom == 0


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"trades": "AAB=1"}, "AAA"),
        ({"hedges": "IDXX"}, "mean IDX"),
        ({"trades": "AAA=many"}, "NAME=QUANTITY"),
        ({"trades": "AAA=nan"}, "NAME=QUANTITY"),
        ({"trades": "absent.csv"}, "NAME=QUANTITY"),
    ],
)
def test_a_bad_trade_is_refused(options, said):
    with pytest.raises(varbt.InputError, match=said):
        run(SHARES, **options)
