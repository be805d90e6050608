import numpy as np
import pytest

from varbt.core.errors import InputError
from varbt.core.grouped_warnings import grouped
from varbt.reading.layouts.several_files import read_series


def long(key="Ticker", tickers=("A", "NA", "0700")):
    rows = (
        f"2018-01-{d},{t},{d}.{i + 1},{i}9.5" for d in range(13, 18) for i, t in enumerate(tickers)
    )
    return "\n".join([f"Date,{key},Close,Open", *rows])


def names(found):
    return [series.name for series in found]


@pytest.mark.parametrize("key", ["Ticker", "Name", "Whatever"])
def test_a_long_table_is_divided_by_its_key(read, key):
    found = read(long(key))
    assert names(found) == ["A", "NA", "0700"]
    assert found[1].values.tolist() == [13.2, 14.2, 15.2, 16.2, 17.2]
    assert found[1].lines.tolist() == [3, 6, 9, 12, 15]


@pytest.mark.parametrize("key", ["PERMNO", "id", "stock_id"])
def test_a_key_may_be_a_number(read, key):
    assert names(read(long(key, ["10107", "14593"]))) == ["10107", "14593"]


def test_tickers_and_columns_of_a_long_table_can_be_chosen(read):
    assert names(read(long(), columns=["na"])) == ["NA"]
    assert read(long(), columns=["na", "open"])[0].values[0] == 19.5
    assert names(read(long(), columns=["A", "open", "close"])) == ["A Open", "A Close"]


def test_a_stable_identifier_outranks_a_ticker_that_changes(one):
    rows = (f"2018-01-{day},13407,{'FB' if day < 16 else 'META'},{day}.5" for day in range(13, 19))
    assert len(one("\n".join(["date,PERMNO,TICKER,PRC", *rows])).values) == 6


def test_fields_stacked_in_rows_give_only_the_close(one):
    text = long("variable", ["open", "close", "volume"]).replace("Close,Open", "value,x")
    assert one(text, columns=["value"]).values[0] == 13.2


def test_an_identical_row_is_dropped_and_a_conflicting_one_refused(one, refused):
    text = "Date,Close\n2018-01-03,2.5\n2018-01-02,1.5\n2018-01-03,{}\n"
    series = one(text.format(2.5))
    assert series.lines.tolist() == [3, 2] and "line 4" in series.warnings[0]
    assert all(part in refused(text.format(2.6)) for part in ("line 4", "line 2", "2018-01-03"))


def test_losses_repeat_a_date_in_the_order_of_the_file(one):
    text = "date,type,loss\n2018-01-03,fire,9\n2018-01-02,fire,5\n2018-01-02,flood,3\n"
    series = one(text + "2018-01-02,flood,3\n", kind="losses")
    assert (series.values.tolist(), series.warnings) == ([5, 3, 3, 9], ())


def test_each_series_of_a_wide_table_keeps_its_own_rows(read):
    a, b = read("Date,A,B,C\n2018-01-02,1.5,,NA\n2018-01-03,2.5,3.5,NA\n")
    assert (a.lines.tolist(), b.lines.tolist()) == ([2, 3], [3])
    assert a.warnings == ("p.csv: skipped C, with nothing but gaps.",)


def test_a_series_that_was_asked_for_is_not_skipped(read):
    with pytest.raises(InputError, match="--column C has no values"):
        read("Date,A,B,C\n2018-01-02,1.5,,NA\n2018-01-03,2.5,3.5,NA\n", columns=["a", "c"])


def test_each_series_hears_only_of_itself_and_many_fold_into_one_line(read):
    header = ",".join(f"S{i}" for i in range(200))
    text = f"Date,{header}\n2018-01-02{',1.5' * 200}\n2018-01-03{',-99.99' * 199},1.5\n"
    *found, whole = read(text, kind="percent-returns")
    assert not whole.warnings and all("p.csv, S7: " in each for each in found[7].warnings)
    warnings = [warning for series in found for warning in series.warnings]
    assert len(grouped(warnings, ["p.csv", *names(found)])) == 2


@pytest.fixture
def files(tmp_path):
    def files(**contents):
        paths = [tmp_path / f"{name.replace('_', '/')}.csv" for name in contents]
        for path, header in zip(paths, contents.values(), strict=True):
            path.parent.mkdir(exist_ok=True)
            path.write_text(f"Date,{header}\n2018-01-02{',1.5' * len(header.split(','))}\n")
        return paths

    return files


def test_names_that_collide_are_made_distinct(files):
    assert names(read_series(files(a="X,Y", b="X,Z"))) == ["a:X", "Y", "b:X", "Z"]
    assert names(read_series(files(old_p="Close", new_p="Close"))) == ["old/p", "new/p"]
    assert len(set(names(read_series(files(a="Close") * 2)))) == 2


def test_a_name_need_only_be_in_one_of_several_files(files):
    paths = files(a="X,Y", b="Close", c="V,W")
    found = read_series(paths, columns=["y"])
    assert names(found) == ["Y", "b"] and len(found[1].warnings) == 2
    with pytest.raises(InputError, match="'Q'"):
        read_series(paths, columns=["y", "Q"])


def test_a_file_without_a_close_is_not_passed_over_among_others(files):
    with pytest.raises(InputError, match=r"b\.csv"):
        read_series(files(a="X,Y", b="Open,High"), columns=["X"])


OWN = "date,desk A,VaR99,es\n2018-01-03,-2.5,,4.5\n2018-01-02,1.5,3.5,4.25\n2018-01-04,,3.5,4.5\n"


def test_extras_stay_beside_their_rows(one):
    series = one(OWN, kind="pnl", extras=["var99", "ES"])
    assert series.column == "desk A"
    assert np.array_equal(series.values, [1.5, -2.5, np.nan], equal_nan=True)
    assert np.array_equal(series.extras["var99"], [3.5, np.nan, 3.5], equal_nan=True)
    assert series.extras["ES"].tolist() == [4.25, 4.5, 4.5]


@pytest.mark.parametrize("kind", ["pnl", "losses", "log-returns"])
def test_beside_forecasts_a_date_stands_once(one, refused, kind):
    options = {"kind": kind, "extras": ["var99"], "columns": ["desk A"]}
    series = one(OWN + "2018-01-02,1.5,3.5,4.25\n", **options)
    assert len(series.values) == 3 and "repeated" in series.warnings[0]
    for row in ("1.6,3.5", "1.5,3.6", ",3.5"):
        assert "line 5" in refused(f"{OWN}2018-01-02,{row},4.25\n", **options)


def test_an_outcome_among_forecasts_is_not_dropped_for_lack_of_a_date(refused):
    text = "date,pnl,var\n2018-01-02,1.5,3\n,-9.5,3\n2018-01-04,1.5,3\n"
    assert "line 3" in refused(text, kind="pnl", extras=["var"])


def test_stored_forecasts_of_claims_keep_every_claim_of_a_day(one):
    text = (
        "series,method,level,date,return,var,es,breach\n" + "a,pot,0.99,2018-01-02,-1,5,6,0\n" * 3
    )
    assert len(one(text, kind="pnl", extras=["var"]).values) == 3


def test_an_unknown_extra_or_an_unclear_outcome_lists_the_columns(refused):
    assert "VaR99" in refused(OWN, kind="pnl", extras=["limit"])
    two_desks = "desk A,desk B,VaR\n1.5,-2.5,3\n-1.5,2.5,3\n"
    assert "desk A, desk B" in refused(two_desks, kind="pnl", extras=["var"])


def test_other_forecasts_and_breaches_are_not_taken_for_the_outcome(one):
    text = "Actual,VaR_95,VaR_99,ES,hit\n1.5,2.5,3.5,4.5,0\n-2.75,2.5,3.5,4.5,1\n"
    assert one(text, kind="pnl", extras=["VaR_99"]).values.tolist() == [1.5, -2.75]


def test_a_forecast_in_percent_beside_prices_is_a_fraction(one):
    assert one("Close,VaR\n10.5,2%\n11.5,3%\n", extras=["VaR"]).extras["VaR"][0] == 0.02


@pytest.mark.parametrize("date", ["2018-01-1{}", "2018-01-02T10:0{}:00", ""])
def test_written_forecasts_come_back_by_series_method_and_level(read, date):
    keys = [
        (s, m, p) for s in ("'=1+1", "7203") for m in ("ewma", "pot:a=1,b=2") for p in (0.95, 0.99)
    ]
    rows = [
        f'{s},"{m}",{p},{date.format(i)},-0.0{i},0.015,,{int(i > 1)}'
        for s, m, p in keys
        for i in (1, 2, 3)
    ]
    text = "\n".join(["series,method,level,date,return,var,es,breach", *rows])
    found = read(text, kind="log-returns", extras=["var", "es"])
    assert [(s.name, s.method, s.level) for s in found] == [
        (s.lstrip("'"), m, p) for s, m, p in keys
    ]
    for series in found:
        assert series.values.tolist() == [-0.01, -0.02, -0.03] and not series.warnings
        assert series.extras["breach"].tolist() == [0, 1, 1]
        assert np.isnan(series.extras["es"]).all() and (series.dates is None) == (not date)
    assert len(read(text, kind="log-returns", extras=["var"], columns=["7203", "return"])) == 4


def test_two_spellings_of_a_ticker_are_one_series_unless_they_share_a_date(read):
    a, b = read(long(tickers="AB").replace("15,A", "15,a"))
    assert (a.name, len(a.values), b.name) == ("A", 5, "B") and "'a' as A" in a.warnings[0]
    assert names(read(long(tickers=["BCpC", "BCPC"]))) == ["BCpC", "BCPC"]


def test_a_status_code_does_not_divide_a_series(one):
    rows = (f"2018-01-{day},{'AP'[day % 2]},{day}.5" for day in range(13, 19))
    assert len(one("\n".join(["Date,Code,Close", *rows])).values) == 6


def test_a_row_for_each_field_of_each_ticker_gives_each_its_close(read):
    fields = (("Open", 1), ("Close", 2), ("Volume", 3))
    rows = [
        f"2018-01-{day},{ticker},{field},{day}.{tenths}{n}"
        for day in (15, 16, 17)
        for n, ticker in enumerate("AB")
        for field, tenths in fields
    ]
    text = "\n".join(["Date,Ticker,Field,Value", *rows])
    assert {s.name: s.values[0] for s in read(text)} == {"A": 15.2, "B": 15.21}
    assert {s.name: s.values[0] for s in read(text, columns=["b", "open"])} == {"B": 15.11}
    assert names(read(text, columns=["A", "Open", "Close"])) == ["A Open", "A Close"]


def test_rows_of_amounts_are_kept_whatever_their_labels_are_called(read):
    rows = (f"2018-01-{d},{side},{d}.5" for d in range(13, 18) for side in ("Open", "Close"))
    assert names(read("\n".join(["Date,Side,PnL", *rows]), kind="pnl")) == ["Open", "Close"]
