"""Invented exports whose lines or columns look like what they are not."""
# ruff: noqa: E501

import pytest

from varbt.core.errors import InputError

CASES = {
    "the total of one position repeats its figures": (
        """
        Symbol,Last Price $,Quantity,Price Paid $,Value $
        AAA,20,10,15,200
        TOTAL,20,10,15,200
        """,
        "AAA 10",
        "",
    ),
    "a company called Total": (
        """
        Name,Last Price,Qty,Cost,Market Value
        Acme,20,10,15,200
        Total,50,10,15,500
        """,
        "Acme 10|Total 10",
        "",
    ),
    "tickers above their descriptions, and figures in a footer": (
        """
        Instrument,Qty,Trade Price,Mark,P/L Open
        AAA,-50,58,59,($50.00)
        ACME CORP COM,-50,58,59,($50.00)
        BBB,,,,$7.00
        BETA INDUSTRIES INC,+100,10,11,$100.00
        100 18 JAN 30 12 PUT,+1,2,1.07,($93.00)

        Cash & Sweep Vehicle,"$2,000.00"
        OVERALL P/L YTD,$60.00
        AVAILABLE DOLLARS,"$9,000.00"
        """,
        "AAA -50|BBB 100|!100 18 JAN 30 12 PUT 1|cash: 2000",
        "",
    ),
    "a ledger before the positions, and profits after": (
        """
        DATE,TYPE,DESCRIPTION,AMOUNT,BALANCE
        8/12/24,DEP,Deposit,500.00,900.00

        Symbol,Description,Qty,Trade Price,Mark
        AAA,Acme Corp,+50,10,11
        ,OVERALL TOTALS,,,

        Symbol,Description,P/L Open,P/L %,P/L Day,P/L YTD
        AAA,Acme Corp,$50.00,+10%,$5.00,$50.00
        """,
        "AAA 50",
        "",
    ),
    "groups above their rows, and names in an unnamed column": (
        """
        ,,,% Wgt,Mkt Val,Pos,Px Close,Crncy
        THE FUND,,,100,1000,,,
        ,Energy,,90,900,,,
        ,,ACME OIL,50,500,10,50,USD
        ,,BETA GAS,40,400,20,20,USD
        ,Cash,,10,100,,,
        ,,US DOLLAR,10,100,100,1,USD
        """,
        "ACME OIL 10 USD|BETA GAS 20 USD|cash:USD 100 USD",
        "column 3 was read as the names",
    ),
    "cash that equals the next rows by chance": (
        """
        Symbol,Qty,Last Price,Market Value
        Cash,,,1000
        AAA,10,50,500
        BBB,10,50,500
        """,
        "cash: 1000|AAA 10|BBB 10",
        "",
    ),
    "a mutual fund's ticker in brackets": (
        """
        Your Investments,Total Value,Last Price,Quantity
        Acme Index Fund (ACMEX),$500.00,$50.00,10
        Beta World Fund (USD),$100.00,$50.00,2
        All Investments,$600.00,,
        """,
        "ACMEX 10|Beta World Fund (USD) 2",
        "column 1 was read as the names",
    ),
    "a gain under Currency, and exchanges": (
        """
        Market,Code,Name,Price,Quantity,Value,Capital Gains,Currency
        ASX,AAA,Acme Group,45,100,4500,500.00,0.00
        NASDAQ,BBB,Beta Inc,200,10,3000,300.00,45.20
        """,
        "AAA 100 AUD|BBB 10 USD",
        "took their exchange's",
    ),
    "several countries and no currencies": (
        """
        Ticker,Holding Name,Country,Market Value,Shares
        AAA,Acme Corp,US,500,10
        BBB,Beta AG,DE,300,5
        """,
        "AAA 10|BBB 5",
        "although Country differs",
    ),
    "pounds, pence and dollars by their signs": (
        """
        Symbol,Name,Qty,Price,Market Value £,Market Value,Book Cost
        AAA,Acme plc,100,250p,£250,£250,£200
        BBB,Beta Inc,10,$20,£150,$200,$100
        TR99,4¼% Treasury Gilt 2099,1000,£0.90,£900,£900,£950
        """,
        "AAA 100 GBX|BBB 10 USD|bond:TR99 1000 GBP",
        "",
    ),
    "cash above the table, beside a money fund": (
        """
        Total cash:,250.00

        Code,Stock,Units held,Price (pence),Value (£),Cost (£)
        B000001,Acme Money Market Class Y,1000,120.00,1200.00,1000
        """,
        "cash:GBP 1200 GBP|cash:GBP 250 GBP",
        "outside the table, was counted",
    ),
    "cash above the table that is its money fund": (
        """
        Total cash:,1200.00

        Code,Stock,Units held,Price (pence),Value (£),Cost (£)
        B000001,Acme Money Market Class Y,1000,120.00,1200.00,1000
        """,
        "cash:GBP 1200 GBP",
        "",
    ),
    "foreign cash valued at its rate, and a class under an instrument's title": (
        """
        Open Position Summary,Header,Date,FinancialInstrument,Currency,Symbol,Description,Quantity,ClosePrice,Value
        Open Position Summary,Data,05/24/2024,Futures,USD,AAA,ACME JUN,1,50,5000
        Open Position Summary,Data,05/24/2024,Cash,CHF,CHF,Swiss Franc,100,1.1,110
        """,
        "!AAA future 1 USD|cash:CHF 100 CHF",
        "",
    ),
    "sundry balances in lakhs": (
        """
        Name of the Instrument,ISIN,Quantity,Market value (Rs. in Lakhs)
        Acme Limited,IN0000000001,1000,20
        Reverse Repo,,,2
        Other Payables,,,-1
        """,
        "IN0000000001 1000 INR|cash:INR 200000 INR|cash:INR -100000 INR",
        "read as lakhs",
    ),
    "several funds": (
        """
        Fund Ticker,Security Ticker,Security Description,Shares,Market Value
        ONE,AAA,Acme Corp,10,500
        TWO,AAA,Acme Corp,30,1500
        """,
        "AAA 10|AAA 30",
        "shows several funds",
    ),
    "a filing's shares, puts and principal": (
        """
        nameOfIssuer,cusip,value,sshPrnamt,sshPrnamtType,putCall
        Acme,00000A101,500,10,SH,
        Beta,00000B101,900,20,SH,Put
        Gamma,00000CAA1,990,1000,PRN,
        """,
        "00000A101 10|!00000B101 20|!00000CAA1 1000",
        "",
    ),
}


@pytest.mark.parametrize(("text", "expected", "warning"), CASES.values(), ids=CASES)
def test_only_what_is_held_is_read(book, told, text, expected, warning):
    found = book(text)
    assert told(found) == expected.split("|")
    assert [warning in each for each in found.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    "text",
    [
        "Operazione,Data valuta,Isin,Segno,Quantita,Prezzo,Controvalore\n15/01/2024,17/01/2024,IT0000000001,V,5,10,50",
        "Ausführungsdatum;ISIN;Stück\n03.01.2024;DE0000000001;10",
        "Date de transaction,Symbole,Quantité,Prix\n2024-01-03,AAA,10,5",
        "Date,Ticker,Type,Quantity\n2024-01-03,AAA,SELL - MARKET,1.5",
    ],
)
def test_trades_in_other_words_are_refused(book, text):
    with pytest.raises(InputError, match="table of trades"):
        book(text)


@pytest.mark.parametrize("title", ["Last Transaction", "Transaction Fee", "Area of operations"])
def test_a_word_of_trades_makes_no_trade(book, told, title):
    assert told(book(f"Symbol,Shares,Purchase Date,{title}\nAAA,10,2024-01-03,5")) == ["AAA 10"]


@pytest.mark.parametrize("title", ["Gewichtung", "Poids", "% to Net Assets"])
def test_weights_alone_are_sent_to_their_flag(book, title):
    with pytest.raises(InputError, match="--weights"):
        book(f"ISIN,Name,{title}\nUS0000000001,Acme,4.5")


@pytest.mark.parametrize(
    ("above", "below", "is_doubted"),
    [
        ("", "Crypto,,,50000.00,\n", True),
        ("", "Stocks,,,7010,\n", False),
        ("Stocks,,,7010,\n", "", False),
        ("", "Stocks,,,5000,\nFunds,,,2010,\n", False),
        ("Stocks,,,5000,\nFunds,,,2010,\n", "", False),
        ("Crypto,,,50000.00,\nStocks,,,7010,\n", "", True),
    ],
)
def test_a_class_that_sums_no_rows_may_be_a_holding(book, above, below, is_doubted):
    found = book(f"Symbol,Quantity,Price,Value,Cost\n{above}AAA,100,70.10,7010.00,5000\n{below}")
    assert [row.name for row in found.rows] == ["AAA"]
    assert ["Crypto was left out" in each for each in found.warnings] == [True] * is_doubted
