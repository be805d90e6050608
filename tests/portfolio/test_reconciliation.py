"""What a file states must agree with what is priced."""

import pandas as pd
import pytest
from pytest import approx

import varbt
from varbt import InputError

TWO_MERCKS = [
    {"Ticker": "AAA", "Name": "ALPHA INC", "ISIN": "US58933Y1055", "Shares": 500},
    {"Ticker": "AAA", "Name": "ALPHA AG", "ISIN": "DE0006599905", "Shares": 300},
]


def codes(document):
    return {each.code for each in document.diagnostics}


def test_an_alias_parts_two_securities_under_one_ticker(on_book, market):
    with pytest.raises(InputError, match="--alias DE0006599905="):
        on_book(TWO_MERCKS)
    found = on_book(TWO_MERCKS, aliases={"DE0006599905": "BBB"}).book
    assert found.value == approx(market.ffill().iloc[-1][["AAA", "BBB"]] @ [500, 300])
    lots = [TWO_MERCKS[0], TWO_MERCKS[0] | {"Shares": 1}]
    assert [each.quantity for each in on_book(lots).book.positions] == [501]


def test_a_contract_without_a_multiplier_is_questioned(on_book):
    future = {"name": "BBB", "type": "future", "quantity": 2}
    assert "book.no-multiplier" in codes(on_book([future]))
    assert "book.no-multiplier" not in codes(on_book([future | {"multiplier": 1}]))


def test_a_position_of_size_zero_changes_nothing(on_book, market):
    data = market.assign(NEW=market.BBB[-30:], OLD=market.BBB[:30])
    held = [{"name": "LON", "quantity": 5}]
    closed = [{"name": name, "quantity": 0, "currency": "EUR"} for name in ("NEW", "OLD", "AAA")]
    assert on_book(held + closed, data=data).results[0].var == on_book(held).results[0].var


def test_holdings_from_after_the_day_are_named(on_book):
    rows = [{"name": "BBB", "quantity": 1, "date": "2020-06-30"}]
    assert any("of 2020-06-30" in each for each in on_book(rows, as_of="2020-03-31").warnings)
    assert "book.holdings-after-prices" not in codes(on_book(rows))


@pytest.mark.parametrize("name", ["book_2020-08-0{}.csv", "2020080{}/a.csv", "Aug-0{}-2020.csv"])
def test_a_file_for_each_day_is_a_snapshot(on_book, market, tmp_path, name):
    paths = [tmp_path / name.format(day) for day in (5, 3, 4)]
    for path, quantity in zip(paths, (50, 30, 40), strict=True):
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"name,quantity\nBBB,{quantity}\n")
    assert on_book(paths).book.value == approx(50 * market.BBB.iloc[-1])
    assert on_book(paths, as_of="2020-08-04").book.value == approx(40 * market.BBB["2020-08-04"])


def test_one_book_on_two_days_is_not_added_up_but_two_accounts_are(on_book, tmp_path):
    def files(*accounts):
        for day, account in enumerate(accounts, start=3):
            text = f"date,name,value,account\n2020-08-0{day},BBB,10,{account}\n"
            (path := tmp_path / f"export ({day}).csv").write_text(text)
            yield path

    assert on_book(list(files("Pension", "Savings"))).book.value == approx(20)
    with pytest.raises(InputError, match="one book on several days"):
        on_book(list(files("Pension", "Pension")))


@pytest.mark.parametrize(
    ("name", "level"),
    [("DEXJPUS", 125), ("USDJPY", 125), ("JPYUSD", 0.8), ("100JPYUSD", 0.8), ("JPY100/USD", 0.8)],
)
def test_the_yen_however_it_is_quoted(on_book, market, name, level):
    data = pd.DataFrame({name: market.GBPUSD / market.GBPUSD.iloc[-1] * level, "BBB": market.BBB})
    found = on_book([{"name": "JPY", "type": "cash", "quantity": 1e6}], data=data)
    assert found.book.value == approx(8000)
    assert ("book.rate-for-many-units" in codes(found)) == (level < 1)


def test_an_inverted_pair_is_refused_until_an_alias_turns_it(on_book, market):
    data = market.assign(JPYUSD=market.GBPUSD / market.GBPUSD.iloc[-1] * 125)
    yen = [{"name": "JPY", "type": "cash", "quantity": 1e6}]
    with pytest.raises(InputError, match="--alias USDJPY=JPYUSD"):
        on_book(yen, data=data)
    assert on_book(yen, data=data, aliases={"USDJPY": "JPYUSD"}).book.value == approx(8000)


@pytest.mark.parametrize("fx_per", [None, "EUR"])
def test_a_table_of_rates_never_prices_a_share(on_book, market, tmp_path, fx_per):
    rates, shares = tmp_path / "rates.csv", tmp_path / "shares.csv"
    table = {"USD": market.EURUSD, "NOK": market.GBPUSD * 8, "ROL": market.LON[:50] * 90}
    pd.DataFrame(table).to_csv(rates)
    pd.DataFrame({"NOK": market.BBB, "AAA": market.AAA}).to_csv(shares)
    nokia = [{"name": "NOK", "type": "asset", "quantity": 1}]
    with pytest.raises(InputError, match="is an exchange rate"):
        on_book(nokia, data=rates, fx_per=fx_per)
    assert on_book(nokia, data=[rates, shares], fx_per=fx_per).book.value == approx(
        market.BBB.iloc[-1]
    )


@pytest.mark.parametrize(
    "name", ["h_08-0{}-20.csv", "h_Aug{}.csv", "h_2020-0{}.csv", "h_20080{}.csv"]
)
def test_files_named_by_an_unclear_date_are_not_added_up_in_silence(on_book, tmp_path, name):
    paths = [tmp_path / name.format(day) for day in (3, 4)]
    for path in paths:
        path.write_text("name,quantity\nBBB,1\n")
    if name == "h_20080{}.csv":  # These may be the numbers of two accounts.
        assert "book.files-alike" in codes(on_book(paths))
    else:
        with pytest.raises(InputError, match="one book on several days"):
            on_book(paths)


def test_danish_kroner_for_a_hundred_euros(on_book, market):
    data = market.assign(EURDKK=market.GBPUSD / market.GBPUSD.iloc[-1] * 744)
    found = on_book([{"name": "EUR", "type": "cash", "quantity": 1}], data=data, currency="DKK")
    assert found.book.value == approx(7.44)


def test_names_of_several_markets_need_no_currency_if_given_by_value(on_book, market):
    data = market.rename(columns={"AAA": "SAP.DE", "BBB": "NESN.SW"})
    rows = [{"name": "SAP.DE", "value": 5}, {"name": "NESN.SW", "value": 7}]
    assert on_book(rows, data=data, currency=None).book.value == approx(12)


def test_a_label_under_spread_leaves_a_bond_by_duration_its_figure(on_book):
    bond = {"name": "YLD", "type": "bond", "value": 1e6, "duration": 5}
    found = on_book([bond | {"spread": "tight"}])
    assert found.results[0].var == on_book([bond]).results[0].var
    assert "bond.spread-is-label" in codes(found)
    assert not on_book([bond | {"spread": "HY"}], varbt.check, limits=1e9).passed
    assert on_book([bond], varbt.check, limits=1e9).passed


def test_a_trade_of_no_units_and_some_value_is_refused(on_book, tmp_path):
    (path := tmp_path / "trade.csv").write_text("name,quantity,value\nBBB,0,5000000\n")
    with pytest.raises(InputError, match="BBB"):
        on_book([{"name": "AAA", "quantity": 1}], trades=path)
