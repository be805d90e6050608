import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from varbt.core import size_limits
from varbt.core.errors import InputError
from varbt.products import layouts
from varbt.reading import read_aliases, read_holdings


def pairs(holdings):
    assert not holdings.faults
    return [(row.name, row.quantity) for row in holdings.rows]


def fields(row, names):
    return tuple(getattr(row, name, row.terms.get(name)) for name in names.split())


def test_every_column(book):
    holdings = book("""
        name,type,quantity,value,currency,multiplier,proxy,beta,id,changes,duration,convexity,strike,expiry,volatility,rate,dividend,desk
        BP.L,,900,,GBp,,SHEL.L,1.2,oil,,,,,,,,,Stocks
        CHF,cash,,250,,,,,,,,,,,,,,Cash
        wti,future,-3,,usd,1000,,,,absolute,,,,,,,,Macro
        DGS10,bond,,2e6,USD,,,,,,8.1,75,,,,,,Macro
        spx,put,-20,,USD,100,,,,,,,3600,2023-06-16,VIX,4.5,1.7,Macro
        spx,Call,1,,USD,,,,,,,,4000,2023-06-16,22%,,,Macro
        """)
    share, cash, future, bond, put, call = holdings.rows
    assert not holdings.faults + holdings.warnings
    assert fields(share, "currency proxy beta id place") == (
        "GBX",
        "SHEL.L",
        1.2,
        "oil",
        "book.csv, line 2",
    )
    assert fields(cash, "type name currency quantity") == ("cash", "CHF", "CHF", 250)
    assert fields(future, "quantity multiplier absolute currency") == (-3, 1000, True, "USD")
    assert fields(bond, "value duration convexity") == (2e6, 8.1, 75)
    assert fields(put, "strike expiry volatility rate dividend") == (
        3600,
        dt.date(2023, 6, 16),
        "VIX",
        4.5,
        1.7,
    )
    assert fields(call, "type volatility rate multiplier") == ("call", 22, None, 1)
    assert share.labels["desk"] == "Stocks"


def test_names_stay_text(book):
    names = ["0050", "NA", "TRUE", "7203", "1e5", "NAN", "ALL", "AMD", "Total"]
    text = "name,quantity\n" + "".join(f"{name},2\n" for name in names)
    assert pairs(book(text)) == [(name, 2) for name in names]


BAD_ROWS = {
    "A,,ten,,,,,,,": "'ten' for its quantity, which is not a number",
    "B,cap,1,,,,,,,": "the unknown type 'cap'",
    "C,,1,,Dollars,,,,,": "the unknown currency",
    "D,,,,USD,,,,,": "neither a quantity nor a value",
    "E,put,1,,,,,2030-01-18,,": "an option with no strike",
    "F,call,1,,,,5,,20,": "an option with no expiry",
    "G,swap,100,,,,,,,": "a swap with no coupon and no maturity",
    "EURUSD,forward,100,,,,,2030-01-18,,": "a forward with no strike",
    "I,future,1,,,0,,,,": "the multiplier '0', which must be above zero",
    "J,put,1,,,,-5,2030-01-18,20,": "the strike '-5'",
    "K,put,1,,,,5,2030-02-30,20,": "which is not a date",
    "L,,1,,,,5,2030-01-18,20,": "has a strike, but its type is asset",
    "M,,,100,,,,,,5": "has a duration but no type",
    "N,,5%,,,,,,,": "a percentage",
    "O,,1,,,#REF!,,,,": "'#REF!' for its multiplier",
    "P,,1e999,,,,,,,": "too large",
    "Q,,$500,,,,,,,": "Put it under value",
    "CHF,cash,1,,USD,,,,,": "is cash in CHF, but its currency is USD",
    "Francs,cash,1,,,,,,,": "cash in no known currency",
    ",,17,,,,,,,": "has no name",
    "R,,1,000,,,,,,,7": "there are 11 cells under 10 names",
    "S": "neither a quantity nor a value",
}


def test_all_bad_rows_are_told_at_once(book):
    header = "name,type,quantity,value,currency,multiplier,strike,expiry,volatility,duration"
    holdings = book("\n".join([header, *BAD_ROWS, "fine,,1,,,,,,,"]))
    assert [row.name for row in holdings.rows] == ["fine"]
    for line, (fault, words) in enumerate(zip(holdings.faults, BAD_ROWS.values(), strict=True), 2):
        assert fault.startswith(f"book.csv, line {line}: ") and words in fault


def test_other_columns_are_labels_whatever_a_broker_means_by_them(book):
    (row,) = book(
        "name,value,asset class,base currency,isin\nTLT,5,Fixed Income,EUR,US4642874329"
    ).rows
    assert fields(row, "name type value_currency unpriceable") == ("TLT", "asset", "", None)
    assert row.identifiers == ("US4642874329",)


def test_comments_notes_and_a_true_total_are_skipped(book):
    holdings = book(
        "My book\nname,value\n# core\nA,10\nB,5\nTotal,15\n\nAs of last Friday, unaudited\n"
    )
    assert [row.name for row in holdings.rows] == ["A", "B"]
    assert holdings.skipped == {"notes": [1, 3, 8], "totals": [6]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,quantity\nUSD,5", "USD was read as cash"),
        ("name,quantity,side\nA,5,short", "A was read as short"),
        ('name,quantity\nA,"1,500"', "',' in quantity was read as a thousands mark"),
        ("name,quantity,asset class\nA,5,Options", "A was read as an asset"),
        ("date,name,value\n2020-01-02,A,1\n2021-05-06,B,1", "If these are dates of purchase"),
        ("name,type,quantity,strike,expiry,volatility\nA,put,1,5,2030-01-18,0.25", "write 25"),
    ],
)
def test_a_guess_or_a_likely_slip_is_a_warning(book, text, words):
    (warning,) = book(text).warnings
    assert words in warning


def test_a_mark_that_nothing_decides_needs_the_hint(book):
    text = "name;quantity\nA;1.500\n"
    assert "1.5 or 1500. Pass --decimal" in book(text).faults[0]
    assert pairs(book(text, decimal=",")) == [("A", 1500)]
    assert pairs(book(text + "B;2,5\n")) == [("A", 1500), ("B", 2.5)]
    assert pairs(book("name,quantity\nA,2.5\n", decimal=",")) == [("A", 2.5)]


def test_day_and_month_are_told_apart_by_any_row_or_by_the_hint(book):
    text = "date,name,quantity\n01/02/2024,A,1\n01/03/2024,A,2\n"
    assert "2024-01-02 or 2024-02-01" in book(text).faults[0]
    assert book(text, date_format="%m/%d/%Y").rows[0].date == dt.date(2024, 1, 2)
    assert book(text + "28/03/2024,A,3\n").rows[0].date == dt.date(2024, 2, 1)
    assert "line 4: 'B' has no date" in book(text + ",B,3\n", date_format="%m/%d/%Y").faults[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\n", "no positions in it"),
        ("name,quantity\n", "no positions under the header"),
        ("AAPL,100\nKO,5\n", "line 1: expected a header with name, and quantity or value"),
        ("name,weight\nA,0.5\n", "use --weights"),
        ("name,amount\nA,5\n", "could be a number of units or of money"),
        ("name,quantity,Quantity\nA,5,6\n", "two columns are called"),
    ],
)
def test_a_file_without_a_usable_table_is_refused(book, text, words):
    with pytest.raises(InputError, match=words):
        book(text)


def test_the_limit(book, monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_POSITIONS", 3)
    assert len(book("name,quantity\n" + "A,1\n" * 3).rows) == 3
    with pytest.raises(InputError, match="more positions than the limit of 3"):
        book("name,quantity\n" + "A,1\n" * 4)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"Ticker,Shares\nKO,5\n")))
    assert pairs(read_holdings("-", layouts())) == [("KO", 5)]


COLUMNS = {"name": ["NA", 7203], "quantity": [1.125, -2]}


@pytest.mark.parametrize(
    "source",
    [
        {"NA": 1.125, 7203: np.int64(-2)},
        {"NA": {"quantity": 1.125}, 7203: {"quantity": -2, "currency": "JPY"}},
        COLUMNS,
        [{"name": "NA", "quantity": 1.125}, {"name": 7203, "quantity": -2, "desk": "Asia"}],
        pd.Series({"NA": 1.125, 7203: -2}),
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).to_dict(),
        pd.DataFrame(COLUMNS).set_index("name"),
        pd.DataFrame(COLUMNS).set_index("name").rename_axis(None),
        pd.DataFrame(COLUMNS, index=[5, 9]).assign(date=pd.Timestamp("2024-03-01"), value=pd.NA),
    ],
)
def test_positions_in_memory(source):
    holdings = read_holdings(source, layouts())
    assert pairs(holdings) == [("NA", 1.125), ("7203", -2)]
    assert (holdings.file, holdings.rows[1].place) == (None, "positions, row 2")


def test_what_is_no_number_or_no_table_in_memory():
    assert (
        len(read_holdings({"A": np.inf, "B": None, "C": True, "D": [1, 2]}, layouts()).faults) == 4
    )
    for source in (5, {}, [], {"name": ["A"], "quantity": [1, 2]}, pd.DataFrame()):
        with pytest.raises(InputError):
            read_holdings(source, layouts())


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.lists(
        st.tuples(
            st.from_regex(r"[A-Z0-9]{1,2}[0-9]([. /-][A-Z]{1,2})?", fullmatch=True),
            st.integers(-(10**9), 10**9).map(lambda cents: cents / 100),
        ),
        min_size=1,
        max_size=8,
    ),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("|", ",")]),
)
def test_what_pandas_writes_is_read_back(book, rows, dialect):
    frame = pd.DataFrame(rows, columns=["name", "quantity"])
    assert pairs(book(frame.to_csv(index=False, sep=dialect[0], decimal=dialect[1]))) == rows


@pytest.mark.parametrize(
    "text",
    [
        "US0378331005,AAPL\nBRK B,0050\n",
        "isin;ticker\nUS0378331005;AAPL\nBRK B;0050\n",
        "# mine\nUS0378331005 = AAPL\nBRK B=0050\n",
        "US0378331005\tAAPL\nBRK B\t0050\n",
    ],
)
def test_aliases(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    assert read_aliases(tmp_path / "a.csv") == {"US0378331005": "AAPL", "BRK B": "0050"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A,B\nC\n", "line 2: 'C' is no pair"),
        ("A,B\na,C\n", "already 'B' on line 1"),
        ("", "no pairs"),
    ],
)
def test_bad_aliases(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_aliases(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("header", "rest"), [("date,name,quantity", "5"), ("As of,Symbol,Quantity,Cost Basis", "5,9")]
)
def test_joined_files_of_two_days_are_snapshots(book, header, rest):
    def joined(*days):
        return "".join(f"{header}\n{day},AAA,{rest}\n{day},BBB,{rest}\n" for day in days)

    found = book(joined("01/02/2024", "13/02/2024"))
    assert [str(row.date) for row in found.rows] == ["2024-02-01"] * 2 + ["2024-02-13"] * 2
    assert "--date-format" in book(joined("01/02/2024", "01/03/2024")).faults[0]


def test_undated_tables_of_the_same_positions_are_doubted(book):
    table = "Symbol,Quantity,Cost Basis\nAAA,500,9120.50\n{},250,4010.25\n".format
    (warning,) = book(f"As of 2024-02-01\n{table('BBB')}As of 2024-03-01\n{table('BBB')}").warnings
    assert "line 6 has much the same positions" in warning
    assert not book(f"Pension\n{table('BBB')}Savings\n{table('CCC')}").warnings


@pytest.mark.parametrize(
    ("count", "year"), [(45292, 1900), (43830, 1904), (19723, 1970), (45292, 1970)]
)
def test_counts_of_days_follow_the_date_format(book, count, year):
    found = book(f"date,name,quantity\n{count},AAA,5\n", date_format=f"days-since-{year}")
    assert found.rows[0].date == dt.date(2024, 1, 1)


def test_a_count_of_days_from_r_is_no_serial_of_1954(book):
    assert "not a date" in book("date,name,quantity\n20089,AAA,5\n").faults[0]


def test_short_years_are_last_unless_the_dates_suggest_otherwise(book):
    table = "date,name,quantity\n{},AAA,5\n{},AAA,6\n".format
    assert book(table("15-01-24", "20-02-24")).rows[1].date == dt.date(2024, 2, 20)
    assert "2015-01-24 or 2024-01-15" in book(table("24-01-15", "24-02-10")).faults[0]
    found = book(table("24-01-15", "24-02-10"), date_format="%y-%m-%d")
    assert found.rows[1].date == dt.date(2024, 2, 10)


def test_a_two_digit_year_turns_the_century_where_posix_does(book):
    rows = "".join(f"X,put,1,5,31-Jan-{year},20\n" for year in (68, 69))
    holdings = book(f"name,type,quantity,strike,expiry,volatility\n{rows}")
    assert [row.terms["expiry"].year for row in holdings.rows] == [2068, 1969]
