"""Rows that look like something else: shares like futures, positions like notes, and so on."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import varbt
from varbt.core.diagnostics import LeftOut

EXPORT = "Symbol,Quantity,Last Price,Market Value\n"
DESCRIBED = "Description,Quantity,Market Value\n"
BONDS = [
    "4.25% Treasury Stock 2032",
    "2,5% Bundesanleihe 2046",
    "BTP 3.25% Sept 2046",
    "US TREASURY 4.25% NOTES MATURING 2034",
    "UKT 4.25 2032",
    "UKT 4 2060",
    "4¼% Treasury Gilt 2032",
    "ACME 4-3/8 05/15/30",
    "ACME .125 05/15/30",
    "ACME 4.25% 15 JUNE 30",
]


def codes(holdings):
    return [each.code.removeprefix("positions.") for each in holdings.warnings]


@pytest.fixture
def estimate(tmp_path):
    """The document for a file of positions, on one series that ends at `last`."""

    def estimate(text, name, last):
        walk = np.exp(np.random.default_rng(0).normal(0, 0.01, 600).cumsum())
        days = pd.bdate_range(end="2022-12-28", periods=600, name="Date")
        prices = pd.DataFrame({name: last * walk / walk[-1], "OTHER": walk[::-1]}, days)
        (path := tmp_path / "held.csv").write_text(text, encoding="utf-8")
        return varbt.estimate(prices, positions=path, methods=["historical"]).to_dict()

    return estimate


def test_german_shares_are_no_futures(book, told):
    assert told(book("name,quantity\nHEN3,1\nPAH3,1\nSIX2,1\n")) == ["HEN3 1", "PAH3 1", "SIX2 1"]
    assert told(book(f"{EXPORT}HEN3,10,65,650\nESH3,10,5,50\n")) == ["HEN3 10", "ESH3 10"]
    rows = book(
        "name,quantity,multiplier\nHEN23,1,\n/HEN3,1,\nESH3,1,\nSIZ4,1,\nHGZ4,1,\nSIH3,1,5000\n"
    ).rows
    assert {row.type for row in rows} == {"future"}


def test_an_index_of_a_country_is_no_listing(book):
    names = ["MSCI US", "MSCI JP", "FTSE IT", "REIT AU", "6954 JP", "BHP AU", "MSCI US Equity"]
    rows = book("name,quantity\n" + "".join(f"{name},1\n" for name in names)).rows
    assert [row.listed_in for row in rows] == ["", "", "", "", "JPY", "AUD", "USD"]
    assert book("ticker,quantity\nMSCI US,1\n").rows[0].listed_in == "USD"


def test_a_value_with_no_units_is_named(estimate):
    found = estimate(f"{EXPORT}OTHER,10,1,10\nMSFT,0,240,1200000\n", "MSFT", 240)
    assert any("1,200,000.00, and was left out" in each for each in found["warnings"])


@pytest.mark.parametrize(
    "text",
    [
        "name,value\nA,5\nVanguard total world stock index fund,\nB,5\n",
        "name,value\nA,5\nmy old pension with the bank,\nB,5\n",
        "name,value\nA,5\nVanguard total world stock index fund,\n",
        f"{DESCRIBED}APPLE INC,1,130\nMICROSOFT CORP COM USD,,\nEXXON,1,100\n",
        f"{DESCRIBED}APPLE INC,1,130\nMicrosoft,,\nnestle,,\nEXXON,1,100\n",
        f"{DESCRIBED}MICROSOFT CORP COM USD,,\nEXXON,1,100\n",
        f"{EXPORT}TCS,1,5,5\nRELIANCE,,,\nINFY,1,5,5\n",
    ],
)
def test_a_name_without_a_size_is_no_note(book, text):
    assert [each.left_out for each in book(text).warnings] == [LeftOut()]


@pytest.mark.parametrize(
    "lines",
    [
        "APPLE,1,130\nExchange Traded Funds,,\nSPY,1,100",
        "APPLE,1,130\n\nSatellite ideas,,\nSPY,1,100",
        "Core,,\nAPPLE,1,130\nSatellite ideas,,\nSPY,1,100",
        "APPLE,1,130\nSPY,1,100\nPrices are delayed by Acme Inc,,",
    ],
)
def test_headings_and_footers_are_quiet(book, lines):
    assert not book(f"{DESCRIBED}{lines}\n").warnings


@pytest.mark.parametrize("header", ["name,quantity,price", "Description,Quantity,Last Price"])
@pytest.mark.parametrize("name", BONDS)
def test_a_coupon_and_a_year_make_a_bond(book, header, name):
    (row,) = book(f'{header}\n"{name}",20000,82.4\n').rows
    assert row.type == "bond" or row.unpriceable


@pytest.mark.parametrize("header", ["name,quantity,price", "Description,Quantity,Last Price"])
def test_such_a_bond_is_priced_by_its_own_series(estimate, header):
    found = estimate(f"{header}\n{BONDS[0]},20000,82.4\n", BONDS[0], 82.4)
    assert found["book"]["positions"][0]["value"] == approx(20000 * 0.824)


@pytest.mark.parametrize(
    "name",
    [
        "Aviva 8.75% Cum Irrd Prf 2032",
        "Acme 5% Series A Preferred Stock 2030",
        "LifeStrategy 60% Equity 2030",
        "Innovator 9% Buffer Jan 2024",
        "Target Retirement 2045",
        "Web 3.0 Index 2024",
    ],
)
def test_other_percentages_stay_shares(book, name):
    assert book(f"name,quantity\n{name},100\n").rows[0].type == "asset"


def test_repeated_purchases_are_no_snapshots(book):
    def dated(header, cells):
        rows = (f"2022-0{month}-03,AAPL,{each}\n" for month, each in enumerate(cells, 1))
        return book(f"{header}\n{''.join(rows)}")

    bought, header = ["10,130", "50,131", "4,129", "25,135"], "date,name,quantity,price"
    assert [each.left_out for each in dated(header, bought).warnings] == [LeftOut()]
    assert not dated("as of,name,quantity,price", bought).warnings
    assert not dated(header, ["10,130", "10,131", "10,129", "25,135"]).warnings
    with pytest.raises(varbt.InputError, match="trades"):
        dated(f"{header},commission", ["10,130,1"] * 4)


@pytest.mark.parametrize(
    "text",
    [
        "name,quantity,coupon,maturity\nIBDV,100,4,2030-12-15",
        "name,value,coupon,maturity\nTBB,2500,5.35,2066-11-01",
        "name,description,quantity,price\nTBB,AT&T 5.35% Global Notes due 2066,100,23",
        "Symbol,Description,Quantity,Last Price\nTBB,AT&T 5.35% Global Notes due 2066,100,23",
        "name,quantity,value\nAcme 5% 2030,100,2500",
        "date,name,value\n2021-01-04,T 4.25 05/31/25,10\n2022-01-04,T 4.25 05/31/25,12",
    ],
)
def test_an_untyped_row_that_shows_no_face_stays_an_asset(book, text):
    assert {row.type for row in book(text).rows} == {"asset"}


def test_a_yield_under_price_leaves_a_bond_on_its_duration(book):
    text = "name,type,quantity,price,value,duration\nDGS10,bond,10000,3.9,9800,8\n"
    assert book(text).rows[0].price is None


@pytest.mark.parametrize(
    "cell, price", [("98.5%", 98.5), ("98-16", 98.5), ("98-16+", 98.515625), ("98-162", 98.5078125)]
)
def test_a_bonds_price_as_dealers_write_it(book, cell, price):
    assert book(f"name,type,face,price\nX,bond,1000,{cell}\n").rows[0].price == price


def test_a_quantity_and_another_face_are_refused(book):
    found = book("name,type,quantity,face,coupon,maturity\nX,bond,10,1000,4,2030-01-15\n")
    assert [each.code for each in found.faults] == ["positions.two-faces"]


def test_a_swaps_side_and_frequency(book):
    header = "name,type,notional,coupon,maturity,direction,coupon frequency"
    found = book(f"{header}\nX,swap,1000,4,2030-01-15,Payer,4\n")
    (row,) = found.rows
    assert (row.quantity, row.terms["frequency"], codes(found)) == (-1000, 4, ["pays-fixed"])


@pytest.mark.parametrize(
    "text",
    [
        f"{EXPORT}DAX 20JAN23 14.000 C,2,1.25,250",
        f"{EXPORT}AAPL230120C140000,2,1.25,250",
        "name,type,quantity,price\nAAPL230120C00140000,put,2,1",
        "Symbol,Strike,Quantity,Last Price\nAAPL230120C00140000,150,2,1",
    ],
)
def test_an_option_in_doubt_is_unpriced(book, text):
    assert book(text).rows[0].unpriceable


def test_a_rounded_cent_implies_no_multiplier(book):
    assert book(f"{EXPORT}AAPL230120C00140000,2,0.01,1\n").rows[0].multiplier == 100
