from datetime import date

import pytest

OPTION = "Symbol,Quantity,Last Price,Market Value\n"
BOND = "Description,Quantity,Last Price,Market Value,Currency\n"


def codes(holdings):
    return [each.code.removeprefix("positions.") for each in holdings.warnings]


@pytest.mark.parametrize("header", [OPTION, "name,quantity,price,value\n"])
@pytest.mark.parametrize(
    "symbol",
    [
        "AAPL  230203C00140000",
        "O:AAPL230203C00140000",
        "-AAPL230203C140",
        ".AAPL230203C140",
        "AAPL_020323C140",
        "AAPL 230203 C 140.00",
        "AAPL 02/03/2023 140.00 C",
        "AAPL 03FEB23 140 C",
        "AAPL FEB 03 2023 $140 CALL",
        "AAPL Feb 3 '23 $140 Call",
        "AAPL Feb03'23 140 CALL",
        "AAPL 100 (Weeklys) 3 FEB 23 140 CALL",
        "AAPL 2/3/2023 Call $140",
        "AAPL $140 Call 2/3/2023",
        "AAPL C140.00 03FEB23",
        "AAPL US 02/03/23 C140 Equity",
        "CALL AAPL 140.00 EXP 02-03-23",
    ],
)
def test_an_option_by_its_symbol(book, header, symbol):
    holdings = book(f"{header}{symbol},-2,1.25,-250\n")
    (row,) = holdings.rows
    assert (row.type, row.name, row.id, row.identifiers) == ("call", "AAPL", symbol, ())
    assert row.terms == {"strike": 140, "expiry": date(2023, 2, 3), "american": True}
    assert (row.quantity, row.price, row.multiplier, holdings.warnings) == (-2, 1.25, 100, ())


def test_an_option_by_its_columns_is_european_on_an_index(book):
    text = "Symbol,Put/Call,Strike,Expiry,Quantity,Mult,Mark Price\nSPXW,P,4000,20230721,1,100,4\n"
    (row,) = book(text).rows
    assert (row.type, row.name) == ("put", "SPX")
    assert row.terms == {"strike": 4000, "expiry": date(2023, 7, 21)}


@pytest.mark.parametrize(
    "line",
    [
        "VIX 18JAN23 20 C,1,2,200",
        "AAPL1 230120C00140000,1,2,200",
        "ES 17MAR23 4000 C,1,2,100",
        "./ESH3 EW3F3 230120C4000,1,2,100",
        "AAPL 230231C00140000,1,2,200",
        "CALL APPLE INC $140 EXP 01/20/23,1,2,200",
    ],
)
def test_other_options_stay_unpriced(book, line):
    (row,) = book(OPTION + line).rows
    assert row.unpriceable and row.is_derivative


@pytest.mark.parametrize(
    "figures, price, multiplier, said",
    [
        ("2,1.25,", 1.25, 100, ["multiplier-assumed"]),
        ("2,1.25,25", 1.25, 10, ["multiplier-implied"]),
        ("2,125,250", 1.25, 100, ["price-per-contract"]),
        ("200,1.25,250", 1.25, 1, ["multiplier-implied"]),
    ],
)
def test_an_options_multiplier(book, figures, price, multiplier, said):
    holdings = book(f"{OPTION}AAPL230120C00140000,{figures}\n")
    (row,) = holdings.rows
    assert (row.price, row.multiplier, codes(holdings)) == (price, multiplier, said)


@pytest.mark.parametrize("header", [BOND, "name,quantity,price,value,currency\n"])
@pytest.mark.parametrize(
    "text, currency, coupon, maturity",
    [
        ("T 4.25 05/31/25", "USD", 4.25, "2025-05-31"),
        ("T 4 1/4 05/06/25", "", 4.25, "2025-05-06"),
        ("T 4 ¼ 05/15/70", "USD", 4.25, "2070-05-15"),
        ("US TREASURY BILL DUE 02/05/19", "", 0, "2019-02-05"),
        ("BTP 3.25% 01/09/2046", "EUR", 3.25, "2046-09-01"),
        ("DBR 0 1/4 02/15/29", "EUR", 0.25, "2029-02-15"),
        ("UKT 4.25% 07-Dec-46", "GBP", 4.25, "2046-12-07"),
        ("ACME CPN 4.250% DUE 05/31/25 DTD 05/31/23 FC 11/30/23", "USD", 4.25, "2025-05-31"),
    ],
)
def test_a_bond_by_its_description(book, header, text, currency, coupon, maturity):
    (row,) = book(f"{header}{text},10000,98,9850,{currency}\n").rows
    assert (row.type, row.quantity, row.price, row.multiplier) == ("bond", 10000, 98, 1)
    assert row.terms == {"coupon": coupon, "maturity": date.fromisoformat(maturity)}


@pytest.mark.parametrize(
    "line",
    [
        "ACME 4% 01/09/2046,1000,98,980,",
        "DBR 1 02/03/29,1000,98,980,EUR",
        "ACME FRN 4% 01/19/2046,1000,98,980,USD",
    ],
)
def test_a_bonds_terms_are_never_guessed(book, line):
    assert book(BOND + line).rows[0].unpriceable


def test_another_row_settles_day_and_month(book):
    rows = book(f"{BOND}DBR 1 02/03/29,100,98,98,EUR\nDBR 0 02/15/30,100,98,98,EUR\n").rows
    assert rows[0].terms["maturity"] == date(2029, 2, 3)


@pytest.mark.parametrize("figures", ["10,98,9850", "100,98,9850", "10,980,9850", "10000,0.98,9850"])
def test_a_count_of_bonds_becomes_the_face(book, figures):
    header = "Ticker,ISIN,Quantity,Last Price,Market Value,Coupon (%),Maturity\n"
    (row,) = book(f"{header}AAPL,US037833AL42,{figures},3.85,2043-05-04\n").rows
    assert (row.quantity, row.price) == pytest.approx((10000, 98))
    # The issuer's ticker would lead to its shares.
    assert (row.name, row.id, row.identifiers) == ("US037833AL42", "US037833AL42", ())


def test_a_floater_has_only_its_effective_duration(book):
    header = "Description,Par,Market Value,Coupon,Maturity,Mod. Duration,Effective Duration\n"
    (row,) = book(f"{header}ACME FRN,1000,990,5.1,2030-01-15,4.2,0.2\n").rows
    assert (row.type, row.quantity, row.terms) == ("bond", 1000, {"duration": 0.2})


def test_the_own_layout_of_bonds_swaps_and_forwards(book):
    bond, swap, forward = book("""
        name,type,face,coupon,expiry,frequency,strike,price,curve
        my note,bond,1000,4.25%,05/15/70,Semi-Annual,,98,
        payer,swap,-1000,3,2030-01-15,quarterly,,,SOFR
        EURUSD,forward,1000,,2024-03-15,,1.05,,
        """).rows
    assert bond.terms == {"coupon": 4.25, "maturity": date(2070, 5, 15), "frequency": 2}
    assert (swap.quantity, swap.terms["frequency"], swap.terms["curve"]) == (-1000, 4, "SOFR")
    assert (forward.type, forward.terms["maturity"]) == ("forward", date(2024, 3, 15))


def test_a_column_that_was_a_label_refuses_nothing(book):
    holdings = book("""
        date,name,value,maturity,notional
        13/01/2023,A,1,long,5
        13/01/2023,B,1,01/31/2030,5
        01/02/2023,A,1,,5
        """)
    assert (holdings.faults, codes(holdings)) == ((), ["term-ignored"])
    assert [(row.quantity, row.date.month) for row in holdings.rows] == [
        (None, 1),
        (None, 1),
        (None, 2),
    ]
