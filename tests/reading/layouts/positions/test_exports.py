"""Invented files in the layouts of brokers and funds. A position is `name quantity currency`."""
# ruff: noqa: E501

import datetime as dt
import math
import re
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from varbt.core.errors import InputError
from varbt.products import layouts
from varbt.reading import read_holdings

LAYOUTS = {
    "accounts with their own headers and totals": (
        """
        "Positions for All-Accounts as of 04:00 PM ET, 2024/03/01"

        "Joint ...11"
        "Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)","Security Type"
        "BRK/B","BERKSHIRE CL B","1,200","$400.00","$480,000.00","Equity"
        "KO 06/21/2024 60.00 P","PUT COCA COLA EXP 06/21/24","-3","$2.00","-$600.00","Option"
        "Cash & Cash Investments","--","--","--","$900.00","Cash and Money Market"
        "Account Total","--","--","--","$480,300.00","--"

        "Roth ...22"
        "Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)","Security Type"
        "BND","VANGUARD TOTAL BOND MARKET","10","$70.00","$700.00","Fixed Income"
        "91282CAA9","US TREASURY","5,000","$98.00","$4,900.00","Fixed Income"
        "Account Total","--","--","--","$5,600.00","--"
        """,
        "BRK/B 1200|put:KO -3|cash: 900|BND 10|!91282CAA9 5000",
    ),
    "the account's type is cash": (
        """
        Account Number,Symbol,Description,Quantity,Last Price,Current Value,Cost Basis Total,Type
        X1,CORE**,UNINVESTED,,,$70.00,,Cash,
        X1,CASH,PATHWARD FINANCIAL INC,10,$50.00,$500.00,$400.00,Cash,
        X1,COWZ,PACER US CASH COWS 100 ETF,10,$55.00,$550.00,$400.00,Margin,
        X1,USD,PROSHARES ULTRA SEMICONDUCTORS,2,$60.00,$120.00,$90.00,Cash,
        X1, -KO240621C65,KO JUN 21 2024 $65 CALL,1,$0.50,$50.00,$40.00,Margin,
        X1,912797AA1,UNITED STATES TREAS BILLS ZERO CPN,1000,$99.10,$991.00,$980.00,Cash,
        X1,Pending Activity,,,,-$20.00,,

        Prices are delayed, and are given for information only, without any warranty.
        """,
        "cash: 70|CASH 10|COWZ 10|USD 2|call:KO 1|!912797AA1 1000|cash: -20",
    ),
    "a summary, filters, and lots under their position": (
        """
        Account Summary
        Account,Net Account Value,Total Gain $,Cash Purchasing Power
        Brokerage -1,9000,12,300

        Symbol,Security type(s),Sort by,Sort order,
        ,All,Symbol,Asc,

        Symbol,Last Price $,Change $,Quantity,Price Paid $,Total Gain $,Value $
        KO,60,0.1,30,50,300,1800
             01/05/2021,60,0.1,10,50,100,600
             02/07/2022,60,0.1,20,50,200,1200
        SOME BANK CD 4.10% 08/24/2026,99.5,--,1000,100,-5,995
        KO Dec 20 '24 $55 Put,1.5,0,1,2,-50,150
        VMFXX,1.00,0,500,1,0,500
        CASH,,,,,,300,
        TOTAL,,,3200,245,3745,
        """,
        "KO 30|bond:SOME BANK CD 4.10% 08/24/2026 1000|put:KO 1|cash: 500|cash: 300",
    ),
    "shorts in parentheses": (
        """
        "COB Date","Symbol","CUSIP #","Security Description","Quantity","Price ($)","Value ($)"
        "3/1/2024","KO","191216100","COCA COLA","(1,000)","60.00","(60,000.00)"
        "3/1/2024","--","990000001","DIRECT DEPOSIT PROGRAM","250","1.00","250.00"
        """,
        "KO -1000|cash: 250",
    ),
    "tables of a query, with trades that state a closing price": (
        """
        CurrencyPrimary,AssetClass,Symbol,Multiplier,Strike,Put/Call,Quantity,MarkPrice,PositionValue,Side,LevelOfDetail
        USD,STK,KO,1,,,30,60,1800,Long,SUMMARY
        USD,STK,KO,1,,,30,60,1800,Long,LOT
        USD,OPT,KO,100,55,P,-1,1.5,-150,Short,SUMMARY
        USD,FUT,ESM4,50,,,-2,5100,-510000,Short,SUMMARY
        EUR,FUT,DAX,25,,,1,17000,425000,Long,SUMMARY
        CurrencyPrimary,Symbol,Account,TradeDate,Quantity,TradePrice,ClosePrice,Buy/Sell
        USD,KO,77,20240301,30,59,60,BUY
        CurrencyPrimary,LevelOfDetail,StartingCash,EndingCash
        BASE_SUMMARY,BaseCurrency,0,1090
        USD,Currency,0,-200
        CHF,Currency,0,1150
        """,
        "KO 30 USD|!KO P 55 -1 USD|future:ESM4 -2 USD|!DAX future 1 EUR|cash:USD -200 USD"
        "|cash:CHF 1150 CHF",
    ),
    "a statement whose lines name their part": (
        """
        Statement,Header,Field Name,Field Value
        Account Information,Header,Field Name,Field Value
        Account Information,Data,Base Currency,CHF
        Cash Report,Header,Currency Summary,Currency,Total,Securities
        Cash Report,Data,Starting Cash,Base Currency Summary,10,10
        Cash Report,Data,Ending Cash,Base Currency Summary,80,80
        Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Close Price,Value
        Open Positions,Data,Summary,Stocks,CHF,NESN,10,95,950
        Open Positions,Total,,Stocks,CHF,,,,950
        Transfers,Header,Asset Category,Currency,Symbol,Date,Qty,Market Value
        Transfers,Data,Stocks,CHF,NESN,2024-02-01,10,940
        """,
        "NESN 10 CHF|cash:CHF 80 CHF",
    ),
    "pence in the cells": (
        """
        Symbol,Name,Qty,Price,Market Value £,Book Cost
        VOD,Vodafone,"2,000",70.5p,"£1,410.00","£1,500.00"
        AAPL,Apple,10,US$180.00,"£1,420.00",£900.00
        ,Totals,,,"£2,830.00",
        """,
        "VOD 2000 GBX|AAPL 10 USD",
    ),
    "a ticker inside the name, and a market currency": (
        """
        Investment,Quantity,Price,Value (£),Cost (£),Valuation currency,Market currency,Date,Time
        Apple Inc (NASDAQ:AAPL),10,180,1420,900,GBP,USD,01-Mar-24,17:00
        Shell (LSE:SHEL),10,2500,250,200,GBP,GBP,29-Feb-24,17:00
        Cash GBP,1,1,72.5,72.5,GBP,GBP,01-Mar-24,17:00
        """,
        "AAPL 10 USD|SHEL 10 GBX|cash:GBP 72.5 GBP",
    ),
    "a total that has a description": (
        """
        Slice,Name,Invested value,Value,Result,Owned quantity
        KO,Coca-Cola,10,12,2,0.2
        PG,Procter & Gamble,0,0,0,0
        TTE,Total,10,15,5,0.25
        Total,My pie,20,27,7,-
        """,
        "KO 0.2|TTE 0.25",
    ),
    "groups, venues and a side": (
        """
        Instrument,L/S,Currency,Amount,Open price,Current price,Market value (EUR),Symbol,Asset type
        Stocks (2),,,,,,-455,,
        Coca-Cola,Short,USD,10,61,60,-555,KO:xnys,Stock
        Nokia,Long,EUR,25,3,4,100,NOKIA:xhel,Stock
        Apple,Long,USD,5,170,180,46,AAPL:xnas,CFD
        """,
        "KO -10 USD|NOKIA 25 EUR|!AAPL CFD 5 USD",
    ),
    "a currency after each amount": (
        """
        Depotübersicht vom 01.03.2024

        ISIN;Wertpapiername;Stück/Nominale;Einstandskurs;Währung;Bewertungskurs;Währung;Kurswert;Währung
        DE0007164600;SAP SE;1.100;90,00;EUR;170,50;EUR;187.550,00;EUR
        US1912161007;COCA-COLA;10;50,00;EUR;60,00;USD;555,00;EUR
        DE0001102580;0,50% BUND 2022/2032;2.000;90,00;EUR;85,00;EUR;1.700,00;EUR
        ;;;;;Depot-Gesamtwert;;189.805,00;EUR
        """,
        "DE0007164600 1100 EUR|US1912161007 10 USD|bond:DE0001102580 2000 EUR",
    ),
    "a currency inside the value": (
        """
        Produkt,Symbol/ISIN,Anzahl,Schlusskurs,Wert in EUR,Lokale waarde
        CASH & CASH FUND (USD),,,,"92,50",USD 100.00
        BP PLC,GB0007980591,100,"470,00","549,00",GBX 47000.00
        """,
        "cash:USD 100 USD|GB0007980591 100 GBX",
    ),
    "tabs and spaces in thousands": (
        "Navn\tValuta\tAntall\tGAV\tSiste kurs\tBelåningsverdi\tVerdi NOK\n"
        "Equinor\tNOK\t1\xa0200\t250,5\t270,00\t100\t324\xa0000,00\n"
        "Coca-Cola\tUSD\t10\t50\t60,00\t100\t6\xa0300,00\n".encode("utf-16"),
        "Equinor 1200 NOK|Coca-Cola 10 USD",
    ),
    "values in the currency that only the costs name": (
        """
        Namn;Kortnamn;Volym;Marknadsvärde;GAV (SEK);GAV;Valuta;ISIN;Typ
        Volvo B;VOLV B;10;2900,00;250,00;250,00;SEK;SE0000115446;STOCK
        Apple;AAPL;1;1900,50;1500,00;150,00;USD;US0378331005;STOCK
        """,
        "VOLV B 10 SEK|AAPL 1 USD",
    ),
    "the price of the opening trade": (
        """
        Symbol,Type,Quantity,Exp Date,Strike Price,Call/Put,Mark,Trade Price,Multiplier
        KO,STOCK,10,,,,60,55,1
        KO    240621C00065000,OPTION,-1,"Jun 21, 2024",65,Call,1,2,100
        """,
        "KO 10|call:KO -1",
    ),
    "pledged shares": (
        """
        ,Client ID,AB1
        ,Symbol,ISIN,Quantity Available,Quantity Long Term,Quantity Pledged (Margin),Average Price
        ,INFY,INE009A01021,6,6,4,1400
        """,
        "INFY 10",
    ),
    "a fund that converts its prices": (
        """
        Fondsposition per,"01.März2024"
        \xa0
        Emittententicker,Name,Anlageklasse,Marktwert,Nominalwert,Nominale,Kurs,Marktwährung
        "7203","TOYOTA","Aktien","24.000,00","24.000,00","1.000,00","24,00","JPY"
        "USD","USD CASH","Geldmarkt","500,00","500,00","500,00","100,00","USD"
        "JPY","JPY CASH","Geldmarkt","100,00","100,00","15.000,00","0,67","JPY"
        "EUR","EUR/USD","FX","3,00","3,00","9.000,00","1,00","USD"
        """,
        "7203 1000 JPY|cash:USD 500 USD|cash:JPY 15000 JPY|!EUR forward 9000 USD",
    ),
    "a fund of bonds under their issuers' tickers": (
        """
        Fund Ticker,Holding Ticker,Shares/Par Value,MarketValue,Name,CouponRate,MaturityDate
        FND,NTRS,"10,000","9,800.50",Northern Trust,3.15,05/03/2029
        FND,-CASH-,120,120,Cash,,
        """,
        "!NTRS bond 05/03/2029 10000|cash: 120",
    ),
    "swaps and bills among the shares": (
        """
        Date,Account,StockTicker,SecurityName,Shares,Price,MarketValue
        03/01/2024,FND,MU,Micron,100,90,9000
        03/01/2024,FND,595112103 TRS 050427,MICRON SWAP,100,90,9000
        03/01/2024,FND,912797UP0,United States Treasury Bill 07/14/2024,1000,98,980
        03/01/2024,FND,FGXXX,First Government Obligations,40,100,40
        03/01/2024,FND,Cash&Other,Cash & Other,-15,1,-15
        """,
        "MU 100|!595112103 TRS 050427 100|bond:912797UP0 1000|cash: 40|cash: -15",
    ),
    "headings, and a second table of lots": (
        """
        Symbol,Description,Quantity,Last Price
        Equities
        KO,Coca-Cola,30,60
        Options
        KO,Coca-Cola,1,2

        Symbol,Date Acquired,Quantity,Cost Basis
        KO,01/05/2021,11,500
        KO,01/05/2022,20,1000
        """,
        "KO 30|!KO option 1",
    ),
    "classes that name several kinds, and local values": (
        """
        Asset Class,Description,Ticker,Quantity,Base CCY,Local CCY,Price,Local Price,Value,Local Value
        Stocks / Options,NESTLE SA,NESN,10,USD,CHF,110,100,1100,1000
        Fixed Income & Cash,US DOLLAR,,250,USD,USD,1,1,250,250
        Fixed Income & Cash,CORE BOND ETF,AGG,10,USD,USD,97,97,970,970
        Fixed Income & Cash,TREASURY NOTE 2032,,1000,USD,USD,91,91,910,910
        ,Margin Balance,,,USD,USD,,,-300,-300
        """,
        "NESN 10 CHF|cash:USD 250 USD|AGG 10 USD|!TREASURY NOTE 2032 1000 USD|cash:USD -300 USD",
    ),
    "totals by currency": (
        """
        Symbol,Name,Qty,Price,Market Value
        VOD,Vodafone,2000,70.5p,£1410.00

        ,Totals,,,
        ,GBP,,,£1410.00
        """,
        "VOD 2000 GBX",
    ),
    "a total under the column of quantities": (
        """
        Stück/Nom.;Bezeichnung;WKN;Akt. Kurs;Wert in EUR
        1.200;SAP SE;716460;96,50;115.800,00

        Depotwert;EUR;115.800,00
        """,
        "716460 1200 EUR",
    ),
    "long and short quantities apart": (
        """
        Symbol,Long Quantity,Short Quantity,Term
        KO,30,0,Short
        PG,,5,Long
        """,
        "KO 30|PG -5",
    ),
    "purchases of one share on several days": (
        """
        Symbol,Current Price,Date,Time,Trade Date,Purchase Price,Quantity,Transaction Type
        KO,60,2024/03/01,16:00 EST,20220103,50,30,BUY
        KO,60,2024/03/01,16:00 EST,20230103,55,10,SELL
        VFIAX,470,2024/02/29,16:00 EST,20230103,400,1.5,BUY
        """,
        "KO 30|KO -10|VFIAX 1.5",
    ),
}


@pytest.mark.parametrize(("text", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_is_read_without_a_warning(book, told, text, expected):
    holdings = book(text)
    assert (told(holdings), holdings.warnings) == (expected.split("|"), ())


@pytest.mark.parametrize("text", [text for text, _ in LAYOUTS.values()], ids=LAYOUTS)
def test_every_line_is_a_position_a_header_or_skipped(book, tmp_path, text):
    holdings = book(text)
    data = (tmp_path / "book.csv").read_bytes()
    lines = data.decode("utf-16" if isinstance(text, bytes) else "utf-8").splitlines()
    told = [int(row.place.rpartition(" ")[2]) for row in holdings.rows]
    told += [line for skipped in holdings.skipped.values() for line in skipped]
    assert len(told) == len(set(told))
    rest = [line for i, line in enumerate(lines, 1) if line.strip() and i not in told]
    assert all(holdings.columns["quantity"] in line for line in rest)


def test_cash_and_a_total_above_the_table(book, told):
    text = """
        Stock value:,"1,410.00"
        Total cash:,250.00
        Total value:,"1,660.00"

        Code,Stock,Units held,Price (pence),Value (£),Cost (£)
        VOD,Vodafone Ordinary 2p,"2,000",70.5,"1,410.00","1,500.00"
        """
    holdings = book(text)
    assert told(holdings) == ["VOD 2000 GBX", "cash:GBP 250 GBP"]
    assert (holdings.rows[0].value, holdings.rows[0].value_currency) == (1410, "GBP")
    assert holdings.warnings == ("book.csv: the cash on line 2, outside the table, was counted.",)
    wrong = book(text.replace('value:,"1', 'value:,"9'))
    assert "a total of 9,660.00, but the positions read add up to 1,660.00" in wrong.warnings[0]


def test_a_total_that_the_rows_do_not_reach_is_a_warning(book, told):
    holdings = book("Symbol,Quantity,Price,Value\nKO,10,60,600\nPG,1,150,150\nTotal,,,950\n")
    assert told(holdings) == ["KO 10", "PG 1"]
    assert "line 4: the file states a total of 950.00" in holdings.warnings[0]


def test_a_fund_called_total_is_a_position(book, told):
    holdings = book("Description,Market Value\nGrowth Fund,100\nTotal Return Fund,70\nTotal,170\n")
    assert told(holdings) == ["Growth Fund =100", "Total Return Fund =70"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Symbol,Qty,Price,Value (EUR),Currency\nKO,10,60,555,USD", (60, 555, "EUR")),
        ("Symbol,Qty,Price,Value,Currency,Gain (EUR)\nKO,10,60,555,USD,1", (60, 555, "EUR")),
        ("Symbol,Qty,Price,Value,Currency\nKO,10,60,555,USD", (60, None, "")),
        ("Symbol,Qty,Price,Value,Currency,Gain (EUR)\nKO,10,60,600,USD,1", (60, 600, "")),
        (
            "Kortnamn;Volym;Marknadsvärde;GAV (SEK);Valuta\nKO;10;6300,5;5;USD",
            (None, 6300.5, "SEK"),
        ),
        (
            "Ticker,Shares,Price,Value,Currency,Market Currency\nKO,9,50,450,EUR,USD",
            (None, 450, "EUR"),
        ),
        ("Symbol,Qty,Value (cost),Value (%),Avg Price,Currency\nKO,10,5,5,5,USD", (None, None, "")),
    ],
)
def test_a_value_keeps_its_own_currency_and_is_never_a_cost(book, text, expected):
    (row,) = book(text).rows
    assert (row.currency, (row.price, row.value, row.value_currency)) == ("USD", expected)


def test_tickers_take_their_exchanges_currency_where_no_column_gives_one(book, told):
    holdings = book("""
        Ticker,Name,Market Price ($),Shares Held,Market Value ($)
        6954 JP,FANUC,30.00,100,3000.00
        NVDA,NVIDIA,800.00,1,800.00
        ,EURO,1.08,50,54.00
        """)
    assert told(holdings) == ["6954 JP 100 JPY", "NVDA 1 USD", "cash:EUR 50 EUR"]
    assert (holdings.rows[0].price, holdings.rows[0].value_currency) == (None, "USD")
    assert "6954 JP in JPY" in holdings.warnings[0] and holdings.in_dollars


def test_a_brokers_beta_rate_and_dividend_are_labels(book):
    text = (
        "Name,Symbol,Quantity,Price,Beta,Rate,Dividend,Type\nCoca-Cola Co,KO,5,60,.6,x,Yes,Margin"
    )
    (row,) = book(text).rows
    assert (row.name, row.identifiers, row.beta, row.terms) == ("KO", ("Coca-Cola Co",), 1, {})
    assert row.labels["Dividend"] == "Yes"


def test_only_dates_under_which_the_book_recurs_are_snapshots(book):
    rows = "\n2024-01-31,KO,Coke,1,9\n2024-01-31,PG,P&G,2,9\n2024-02-29,KO,Coke,3,9\n2024-02-29,PG,P&G,4,9"
    assert book(f"date,ticker,company,shares,weight{rows}").rows[2].date == dt.date(2024, 2, 29)
    purchases = book(f"date,ticker,company,shares,cost{rows}")
    assert {row.date for row in purchases.rows} == {None}
    assert "not read as the dates of snapshots" in purchases.warnings[0]


def test_the_dates_of_quotes_are_no_snapshots(book):
    header = "Symbol,Quantity,Last Price,As of\n"
    quotes = book(f"{header}KO,1,60,2024-03-01\nVFIAX,1,470,2024-02-29")
    assert {row.date for row in quotes.rows} == {None} and "of quotes" in quotes.warnings[0]
    assert book(f"{header}KO,1,60,2024-03-01\nKO,2,61,2024-02-29").rows[1].date.day == 29


@pytest.mark.parametrize(
    ("text", "size", "words"),
    [
        ("Symbol,Qty,Price\nLong Positions\nKO,1,60\nShort Positions\nPG,2,9", -2, "as short"),
        ("Symbol,Qty,Price,Type\nKO,1,60,Margin\nPG,2,9,Short", -2, "as short"),
        ("Ticker,Shares,Position\nKO,1,Long\nPG,2,Short", -2, "as short"),
        ("name,quantity,desk\nKO,1,Long\nPG,2,Short", 2, "read as long"),
        ("Symbol,Qty,Price,Book\nKO,-1,60,Short\nPG,2,9,Short", 2, None),
        ("Symbol,Qty,Price\nShort Term Funds\nKO,1,60\nPG,2,9", 2, None),
    ],
)
def test_a_short_that_only_a_label_shows(book, text, size, words):
    holdings = book(text)
    assert holdings.rows[1].quantity == size
    assert words in holdings.warnings[0] if words else not holdings.warnings


@pytest.mark.parametrize(
    ("title", "scale"),
    [
        *[(each, 1e3) for each in ("VALUE (x$1000)", "Value ('000s)", "Wert in TEUR", "Value $k")],
        *[(each, 1e6) for each in ("Value (EURm)", "Market Value ($mm)", "Value in millions")],
        *[(each, 1) for each in ("Value (MXN)", "Mkt Val", "Value (KRW)", "Value (TRY)")],
        ("Value (USD bn)", 1e9),
    ],
)
def test_a_column_in_thousands_or_millions(book, title, scale):
    holdings = book(f"Symbol,{title},1M Return\nKO,12,3")
    assert holdings.rows[0].value == 12 * scale and bool(holdings.warnings) == (scale > 1)


def test_a_column_of_currencies_under_an_unknown_name(book, told):
    rows = "\nKO,1,USD\nSAP,2,EUR"
    assert told(book(f"Ticker,Shares,Quoted in{rows}")) == ["KO 1 USD", "SAP 2 EUR"]
    own = book(f"name,quantity,exposure{rows}")
    assert told(own) == ["KO 1", "SAP 2"] and "call it currency" in own.warnings[0]


def test_sections_by_currency(book, told):
    text = "{}\nSymbol,Qty,Price\nRY,1,120\n\n{}\nSymbol,Qty,Price\nKO,2,60"
    holdings = book(text.format("Holdings in CAD", "U.S. Dollar Account"))
    assert told(holdings) == ["RY 1 CAD", "KO 2 USD"] and "headings" in holdings.warnings[0]
    assert told(book(text.format("ALL ACCOUNTS", "Europe USD Hedged"))) == ["RY 1", "KO 2"]


def test_a_misspelt_term_is_pointed_out(book):
    (warning,) = book("name,type,quantity,multipler\nES,future,1,50").warnings
    assert "Did you mean multiplier?" in warning


def test_a_workbook_counts_its_days_from_its_own_year(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    workbook = openpyxl.Workbook()
    workbook.epoch = dt.datetime(1904, 1, 1)
    for row in (["name", "quantity", "date"], ["KO", 1, 43830]):
        workbook.active.append(row)
    workbook.save(tmp_path / "book.xlsx")
    assert read_holdings(tmp_path / "book.xlsx", layouts()).rows[0].date == dt.date(2024, 1, 1)


def test_what_an_export_leaves_out_or_garbles_is_named(book):
    holdings = book("""
        Symbol,Quantity,Last Price
        KO,10,60
        PG,,150
        PEP,1O,170

        Bond name,Face,Bid quote
        Bund 2032,1000,85
        """)
    assert "line 4: 'PEP' has '1O' for its quantity" in holdings.faults[0]
    assert "PG was left out" in holdings.warnings[0]
    assert "the table on line 6 was left out" in holdings.warnings[1]


@pytest.mark.parametrize(
    "text",
    [
        "Activity Date,Instrument,Description,Trans Code,Quantity,Price\n3/1/2024,KO,Coke,Buy,1,60",
        "Action,Time,ISIN,Ticker,No. of shares\nMarket buy,2024-03-01 10:00,US1912161007,KO,1",
        "date,name,side,quantity\n2024-03-01,KO,buy,10\n2024-03-04,KO,sell,4",
    ],
)
def test_a_file_of_trades_is_refused(book, text):
    with pytest.raises(InputError, match="line 1: this is a table of trades"):
        book(text)


def test_the_sheet_of_positions_is_found_in_a_workbook(tmp_path, told):
    openpyxl = pytest.importorskip("openpyxl")
    workbook = openpyxl.Workbook()
    for day in range(30):
        workbook.active.append([day, 1.5 * day])
    sheet = workbook.create_sheet("Positions")
    sheet.append(["Equity Symbol", "Currency", "Quantity", "Market Price", "Market Value"])
    sheet.append([7203, "JPY", 1.125, 3000, 3375])
    workbook.save(tmp_path / "book.xlsx")
    holdings = read_holdings(tmp_path / "book.xlsx", layouts())
    assert told(holdings) == ["7203 1.125 JPY"]
    assert "the sheet Positions was read, and not Sheet" in holdings.warnings[0]


def test_the_value_says_whether_a_quantity_has_a_thousands_mark(book):
    text = 'Product,ISIN,Aantal,Slotkoers,Waarde\nApple,US0378331005,"1,100","2,50","{}"\n'
    assert book(text.format("2750,00")).rows[0].quantity == 1100
    assert book(text.format("2,75")).rows[0].quantity == 1.1


@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(st.data())
def test_a_damaged_export_is_read_or_refused_and_its_numbers_are_finite(book, data):
    text = data.draw(st.sampled_from([t for t, _ in LAYOUTS.values() if isinstance(t, str)]))
    pieces = re.split(r"([,;\n])", text)
    junk = st.sampled_from(
        ["", "0", "-", "1e308", "Total", "Cash", "{}", "USD", "\n", "Value", "9"]
    )
    for _ in range(data.draw(st.integers(1, 4))):
        pieces[data.draw(st.integers(0, len(pieces) - 1))] = data.draw(junk)
    with suppress(InputError):
        for row in book("".join(pieces)).rows:
            amounts = [each for each in (row.quantity, row.value) if each is not None]
            assert amounts and all(map(math.isfinite, amounts))
            assert row.name or row.type == "cash"
