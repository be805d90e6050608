"""What a row states beside its name and quantity is evidence of what it holds."""

import pytest
from pytest import approx

from varbt import InputError
from varbt.core import size_limits
from varbt.core.diagnostics import LeftOut
from varbt.core.option_checks import currency
from varbt.reading.layouts.positions.exchanges import listing_currency

EXPORT = "Symbol,Description,Quantity,Last Price,Market Value\nAAPL,APPLE INC,10,130,1300\n"


@pytest.mark.parametrize(
    "pair",
    [
        "USd:USX",
        "USc:USX",
        "USX:USX",
        "usd:USD",
        "ZAr:ZAC",
        "ZAc:ZAC",
        "ILs:ILA",
        "EUr:EUr",
        "GBp:GBX",
        "DEM:DEM",
    ],
)
def test_a_unit_has_one_code_in_a_file_and_in_a_flag(book, pair):
    written, code = pair.split(":")
    assert book(f"name,quantity,currency\nA,1,{written}\n").rows[0].currency == code
    assert currency(written, "--currency") == code


@pytest.mark.parametrize("unit", ["KWf", "KWd"])
def test_thousandths_are_refused(book, unit):
    assert "0.001" in book(f"name,quantity,currency\nA,1,{unit}\n").faults[0]
    with pytest.raises(InputError, match="thousandth"):
        currency(unit, "--currency")


def test_a_withdrawn_currencys_code_is_a_ticker(book, told):
    assert told(book("Instrument,Qty,Avg cost\nADP,5,9\nROL,2,9\n")) == ["ADP 5", "ROL 2"]


def test_exchanges_and_classes_of_shares():
    listed = {"SAP.F": "EUR", "thyao.is": "TRY", "NPN.JO": "ZAC", "BBCA IJ Equity": "IDR"}
    listed |= dict.fromkeys(["BRK.B", "BF.A", "MKC.V", "BRK B", "SAP SE", "REI.UN"], "")
    assert {name: listing_currency(name, is_ticker=False) for name in listed} == listed


@pytest.mark.parametrize(
    "header", ["Symbol,Quantity,Last Price,Market Value", "name,quantity,price,value"]
)
@pytest.mark.parametrize("units", [1000, 10_000, 0.001])
def test_a_price_for_many_units(book, header, units):
    found = book(f"{header},Currency\nA,10,5,50,JPY\nF,400000,25000,{1e10 / units:.0f},JPY\n")
    fund = found.rows[1]
    assert fund.quantity * fund.price * fund.multiplier == approx(fund.value)
    assert fund.states_multiplier and len(found.warnings) == 1


@pytest.mark.parametrize("value", [10_000_000, 1_020_000])
def test_a_unit_with_two_readings_is_refused(book, value):
    found = book(f"Symbol,Quantity,Last Price,Market Value\nF,400000,25000,{value}\n")
    assert [each.code for each in found.faults] == ["positions.unit-in-doubt"]


@pytest.mark.parametrize(
    ("text", "is_bond"),
    [
        *[(text, True) for text in ("BTP 3.25% 01/09/2046", "T 2 1/2 05/15/46", "DBR 0 08/15/31")],
        *[(text, True) for text in ("Acme 4% Senior Notes due 2031", "UKT 4.25% 07-Dec-46")],
        *[(text, False) for text in ("Acme 6% PFD", "bought 5% in 2021", "iBonds 3% 2027 ETF")],
    ],
)
def test_a_coupon_and_a_maturity_make_a_bond(book, text, is_bond):
    (row,) = book(f"name,description,quantity\nIT0005083057,{text},20000\n").rows
    assert (row.type == "bond") == is_bond and not row.is_derivative


def test_a_contracts_symbol_makes_a_future(book):
    futures = ["ES=F", "ESZ4 Index", "/ESZ24", "CLZ4 Comdty", "ESZ24", "ES1 Index"]
    assets = ["ABEV3", "SPX Index", "WIG20 Index", "SX5E Index", "ES"]
    found = book("name,quantity\n" + "".join(f"{name},1\n" for name in futures + assets))
    assert [row.name for row in found.rows if row.type == "future"] == futures
    assert book("name,value\nES=F,1000\n").rows[0].type == "asset"


@pytest.mark.parametrize(
    "symbol",
    ["Z1 01/20/2023 140.00 P", "Z1  230120P00140000", "-Z1230120P140", "Z1 1/20/2023 Put $140"],
)
def test_an_options_notional_is_at_its_strike(book, symbol):
    row = book(f"{EXPORT}{symbol},,-300,0.30,-9000\n").rows[1]
    assert row.is_derivative and row.notional == 300 * 100 * 140


@pytest.mark.parametrize("accounts", [("U1", "U2"), ("", "")])
def test_an_account_of_lots_alone_is_kept(book, told, accounts):
    rows = "{0},Summary,A,100\n{0},Lot,A,60\n{0},Lot,A,40\n{1},Lot,A,7\n".format(*accounts)
    assert told(book(f"Account,LevelOfDetail,Symbol,Quantity\n{rows}")) == ["A 100", "A 7"]


def test_a_table_of_lots_repeats_only_its_own_account(book, told):
    text = "Account,Symbol,Quantity,Last Price\n1,A,9,5\n\n"
    text += "Account,Symbol,Quantity,Last Price,Date Acquired\n"
    assert told(book(text + "1,A,9,5,2020-01-02\n2,A,4,5,2020-01-02\n")) == ["A 9", "A 4"]


@pytest.mark.parametrize("header", ["date,name,quantity,price", "Date,Symbol,Shares,Price"])
def test_trades_are_refused(book, header):
    rows = "2022-03-01,A,100,13\n2022-04-05,B,5,24\n2022-06-07,A,-40,13\n2022-09-13,B,2,24\n"
    with pytest.raises(InputError, match="trades"):
        book(f"{header}\n{rows}")


def test_snapshots_that_rotate_are_no_trades(book):
    rows = "2022-03-01,A,1000\n2022-04-05,B,1010\n2022-06-07,A,-990\n2022-09-13,B,1050\n"
    assert not book(f"date,name,value\n{rows}").warnings


@pytest.mark.parametrize("top", [EXPORT, "Symbol,Note,Quantity,Bid,Value\nAAPL,,10,130,1300\n"])
def test_footers_are_no_assets_and_a_sweep_is_cash(book, told, top):
    rest = "FDIC Sweep,,500,1,500\nBuying Power,,,,2600\nNet Liquidation Value,,,,1800\n"
    assert told(book(top + rest)) == ["AAPL 10", "cash: 500"]


def test_a_german_portfolio(book, told):
    text = "Finanzinstrument,Menge,Währung,Letzter Kurs,Marktwert\nMSFT,120,USD,200,24000\n"
    assert told(book(text)) == ["MSFT 120 USD"]


def test_one_ticker_keeps_each_isin(book):
    found = book("Ticker,ISIN,Shares\nMRK,US58933Y1055,5\nMRK,DE0006599905,3\n")
    assert [row.identifiers for row in found.rows] == [("US58933Y1055",), ("DE0006599905",)]


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        (EXPORT + "MSFT,MICROSOFT,,240,\n", [LeftOut()]),
        (EXPORT + "\nMSFT,MICROSOFT,,,\n", [LeftOut()]),
        (EXPORT + "MSFT,MICROSOFT,,240,\nTotal,,,,1300\n", [None]),
        (EXPORT + "Total,,,,5200\n", [LeftOut(share=0.75)]),
        (EXPORT + "MSFT,MICROSOFT,0,240,0\n", []),
        ("Symbol,Current Price,Purchase Price,Quantity\nA,5,4,10\nB,6,,\n", [None]),
        ("Symbol,Current Price,Purchase Price,Quantity\nA,5,4,10\nB,6,4,\n", [LeftOut()]),
        ("name,value\nA,5\nAcme Total World Stock ETF,\n", [LeftOut()]),
    ],
)
def test_a_warning_says_what_it_leaves_out(book, text, left_out):
    assert [each.left_out for each in book(text).warnings] == left_out


def test_the_limit_is_on_each_snapshot(book, monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_POSITIONS", 2)
    rows = "".join(f"2022-03-1{day},{name},1\n" for day in range(9) for name in "AB")
    assert len(book(f"date,name,quantity\n{rows}").rows) == 18
    with pytest.raises(InputError, match="limit of 2"):
        book(f"date,name,quantity\n{rows}2022-03-18,C,1\n")
