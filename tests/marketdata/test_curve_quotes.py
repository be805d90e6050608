import numpy as np
import pandas as pd
import pytest

from varbt.core.command_options import ReadOptions
from varbt.core.errors import InputError
from varbt.core.vocabulary import Kind
from varbt.marketdata.curve_quotes import find_quotes
from varbt.marketdata.stamps import tidy
from varbt.reading import gather

DAYS = pd.bdate_range("2022-01-03", periods=300, name="Date")
LAST = np.datetime64(DAYS[-1].date())


def table(*names, rows=slice(0, 5), level=1.0):
    yields = level + np.arange(len(DAYS))[:, None] / 100 + np.zeros(len(names))
    return pd.DataFrame(yields, DAYS, names)[rows]


def quotes_in(data, name):
    series = gather(data, ReadOptions(kind=Kind.LEVELS), all_wanted=False)
    return find_quotes(name, series, tidy)


@pytest.fixture
def find(tmp_path):
    def find(name, files):
        for file, frame in files.items():
            (tmp_path / file).parent.mkdir(exist_ok=True)
            frame.to_csv(tmp_path / file)
        return quotes_in([tmp_path / file for file in files], name)

    return find


@pytest.mark.parametrize("name", ["ust", "UST", "ust.csv.gz", "u*"])
def test_a_stem_takes_its_files_tenors_in_order(find, name):
    quotes = find(name, {"ust.csv.gz": table("10 Yr", "3 Mo", "VIX"), "b.csv": table("3 Mo", "1Y")})
    assert (quotes.names, quotes.months.tolist()) == (("3 Mo", "10 Yr"), [3, 120])
    assert [(e.code, e.fields["names"]) for e in quotes.warnings] == [
        ("curve.without-tenor", ["VIX"])
    ]


def test_a_pattern_joins_files_by_date(find):
    late = table("1 Mo", "1.5 Month", "2 Yr", rows=slice(4, 9))
    quotes = find("ust-*", {"ust-2.csv": late, "ust-1.csv": table("1.5 Mo", "2 Yr")})
    expected = table("a", "b", "c", rows=slice(9)).to_numpy(copy=True)
    expected[:4, 0] = np.nan
    np.testing.assert_allclose(quotes.yields, expected)
    assert quotes.days.tolist() == list(DAYS[:9].date) and not quotes.warnings
    assert list(map(len, quotes.sources)) == [1, 2, 2]


@pytest.mark.parametrize("name", ["DGS", "dgs", "DGS*"])
@pytest.mark.parametrize(
    "files",
    [
        {"all.csv": table("DGS10", "DFII10", "DGS3MO")},
        {"DGS10.csv": table("VALUE"), "DGS3MO.csv": table("DGS3MO"), "SPX.csv": table("Close")},
        {"fredgraph.csv": table("DGS10"), "fredgraph-2.csv": table("DGS3MO")},
        {"a/DGS10.csv": table("VALUE"), "b/DGS10.csv": table("VALUE"), "c.csv": table("DGS3MO")},
    ],
)
def test_the_start_of_names_is_found_in_any_file(find, name, files):
    quotes = find(name, files)
    assert (quotes.names, quotes.warnings) == (("DGS3MO", "DGS10"), ())


def test_a_whole_name_is_not_the_start_of_others():
    assert quotes_in(table("DGS1", "DGS10", "DGS1MO"), "DGS1").names == ("DGS1",)


def test_unlike_names_are_reported(find):
    (warning,) = find("fred", {"fred.csv": table("ON", "DGS2", "DGS10", "T10Y3M")}).warnings
    assert warning.fields["names"] == ["DGS10", "T10Y3M"]


@pytest.mark.parametrize(
    ("name", "files", "code", "words"),
    [
        ("tresury", {"treasury.csv": table("1Y", "2Y")}, "not-found", "mean treasury?"),
        ("ust", {f"ust-{n}.csv": table("1Y", "2Y") for n in "12"}, "not-found", "mean ust*?"),
        ("DSG", {"a.csv": table("DGS1", "DGS2")}, "not-found", "mean DGS?"),
        ("a", {"a.csv": table("short", "long")}, "no-tenors", "short, long"),
        ("a", {"a.csv": table("column 2", "column 3")}, "no-tenors", "column 2"),
        ("a", {"a.csv": table("12M", "1Y")}, "tenor-twice", "12M, 1Y"),
        ("D", {"DGS5.csv": table("x"), "DFII5.csv": table("x")}, "tenor-twice", "DGS5, DFII5"),
        (
            "?",
            {"a.csv": table("1Y", "2Y"), "b.csv": table("2Y", "5Y", level=2)},
            "files-disagree",
            "on 2022-01-03, 2Y is 1.0 in",
        ),
    ],
)
def test_a_refusal_names_the_flag_and_the_cause(find, name, files, code, words):
    with pytest.raises(InputError, match="--curve") as refusal:
        find(name, files)
    assert refusal.value.diagnostic.code == f"curve.{code}" and words in str(refusal.value)


def history(levels, daily):
    moves = np.random.default_rng(0).normal(0, daily, (len(DAYS), 4))
    yields = levels + (moves - moves.mean(axis=0)).cumsum(axis=0)
    return pd.DataFrame(yields, DAYS, ["Y3M", "Y2Y", "Y5Y", "Y10Y"])


@pytest.mark.parametrize(
    ("levels", "daily"),
    [
        ([5.3, 4.4, 3.8, 3.6], 0.06),
        ([-0.1, -0.13, -0.1, 0.02], [0.001, 0.007, 0.008, 0.01]),
        ([-0.75, -0.8, -0.7, -0.5], 0.025),
        ([0.02, 0.3, 0.9, 2], [0.001, 0.02, 0.05, 0.06]),
    ],
    ids=["dollar", "yen", "franc", "pinned bills"],
)
def test_only_other_units_than_percent_are_doubted(levels, daily):
    yields = history(levels, daily)
    doubts = [quotes_in(yields * scale, "Y").doubt(LAST) for scale in (1, 0.01, 100)]
    assert [each and each.code for each in doubts] == [
        None,
        "curve.fractions",
        "curve.basis-points",
    ]


def test_yields_as_high_as_turkeys_are_not_doubted():
    assert quotes_in(history([48, 45, 36, 29], [0.9, 0.7, 0.5, 0.4]), "Y").doubt(LAST) is None


@pytest.mark.parametrize("scale", [0.01, 100])
def test_one_tenor_in_another_unit_is_named(scale):
    yields = history(4.0, 0.06) * [1, 1, scale, 1]
    assert quotes_in(yields, "Y").doubt(LAST).subject == "Y5Y"


def test_later_rows_raise_no_doubt():
    yields = history(4.0, 0.06)
    yields[200:] *= 100
    quotes = quotes_in(yields, "Y")
    assert quotes.doubt(quotes.days[200])
    assert not any(map(quotes.doubt, [quotes.days[0] - 1, *quotes.days[[0, 1, 199]]]))
