"""A config file stands for its flags, so each test's expected result is that of the flags."""

import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from varbt import InputError
from varbt.configuration.config_file import _section
from varbt.configuration.layers import COMMANDS, flags_of

BOOK = """
files = ["stocks.csv", "eur_*.csv"]
positions = "book.csv"
fx-per = "EUR"
currency = "EUR"
"""
QUICK = 'method = "historical"\nlevel = 99\nformat = "json"\n'


@pytest.fixture
def folder(sample_data, tmp_path):
    return Path(shutil.copytree(sample_data, tmp_path / "Risk [a=b]"))


@pytest.fixture
def run(cli, folder):
    def run_with(text, command, *flags, code=0):
        (folder / "risk.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
        output = cli(command, "--config", folder / "risk.toml", *flags, code=code)
        return output.err if code else json.loads(output.out or "null")

    return run_with


def test_it_gives_the_document_that_the_flags_give(run, cli, folder):
    text = 'files = "sp500.csv"\nend = 2017-12-29\nvalue = 1000\nconfidence = 0.9\nwindow = 500\n'
    found = run(QUICK + text + "[backtest]\nlast = 100\nsts_cost = 1\nwindow = 250\n", "backtest")
    flags = "-m historical -l 99 -f json --as-of 2017-12-29 --value 1000 -w 250 --last 100"
    expected = cli("backtest", folder / "sp500.csv", *flags.split(), "--sts-cost", 1).out
    assert json.dumps(found, indent=2) + "\n" == expected


@pytest.mark.parametrize("command", list(COMMANDS))
def test_every_command_takes_one(run, command):
    assert (
        run(
            QUICK + BOOK + '[check]\nlimit = "9%"\n[interval]\nmethod = "bootstrap"\n'
            "[backtest]\nlast = 5\n",
            command,
        )["command"]
        == command
    )


def test_the_command_line_replaces_lists_and_files(run, sample_data):
    found = run(QUICK + 'files = "gone/*.csv"', "estimate", sample_data / "nasdaq.csv", "-l", 95)
    assert [(row["series"], row["level"]) for row in found["results"]] == [("nasdaq", 0.95)]


def test_a_switch_can_be_turned_off(run):
    text = QUICK + BOOK + "skip-unpriced = true"
    assert run(text, "estimate")["settings"]["skip_unpriced"] is True
    assert run(text, "estimate", "--no-skip-unpriced")["settings"]["skip_unpriced"] is False


@pytest.mark.parametrize(
    ("text", "arguments", "settings"),
    [
        ('files = "sp500.csv"\nlast = 9', "backtest --start 2018-12-01", {"last": None}),
        ('files = "sp500.csv"\nstart = 2018-12-01\n[backtest]\nlast = 9', "backtest", {"last": 9}),
        (BOOK + 'by = "desk"', "estimate --weights MSFT=1", {"positions": [], "by": None}),
        ('files = "sp500.csv"\nvalue = 1e6', "estimate --kind levels", {"value": None}),
        (
            'files = "sp500.csv"\nregime = "priips"\nyears = 5',
            "check --regime basel --as-of 2017-12-29",
            {"regime": "basel", "years": None},
        ),
    ],
)
def test_what_is_excluded_gives_way(run, text, arguments, settings):
    assert run(QUICK + text, *arguments.split())["settings"].items() >= settings.items()


def test_inspect_passes_over_a_shared_day_that_it_cannot_use(run):
    assert run(QUICK + 'files = "sp500.csv"\nas-of = 2018-01-02', "inspect")["files"]


def test_giving_way_is_reported_and_equals_do_not(run):
    text = QUICK + 'files = "sp500.csv"\nlast = 9\n'
    assert "not both" in run(text + "start = 2018-12-01", "backtest", code=2)
    assert "precedence: last." in run(text, "backtest", "--start", "1990-01-01", code=2)


@pytest.mark.parametrize("flags", [["-f", "table"], ["-o", "-"]])
def test_a_look_at_the_screen_spares_the_workbook(run, cli, folder, flags):
    run(
        'files = "sp500.csv"\nmethod = "historical"\nformat = "xlsx"\noutput = "a.xlsx"', "estimate"
    )
    workbook = (folder / "a.xlsx").read_bytes()
    assert "2.60%" in cli("estimate", "--config", folder / "risk.toml", *flags).out
    assert (folder / "a.xlsx").read_bytes() == workbook


@pytest.mark.parametrize(
    "weights", ['"w.csv"', '"MSFT=0.5,XOM=0.5"', "{MSFT = 0.5, XOM = 0.5}", '"equal"']
)
def test_weights_are_a_path_only_where_they_name_a_file(run, folder, weights):
    (folder / "w.csv").write_text("name,weight\nMSFT,0.5\nXOM,0.5\n")
    text = f'files = "stocks.csv"\ncolumn = ["MSFT", "XOM"]\nweights = {weights}'
    assert run(QUICK + text, "estimate")["settings"]["weights"] == {"MSFT": 0.5, "XOM": 0.5}


@pytest.mark.parametrize("name", ["risk.toml", "book.csv", "alias.csv", "eur_rates.csv"])
@pytest.mark.parametrize("key", ["output", "report"])
def test_no_output_overwrites_what_it_names(run, folder, name, key):
    (folder / "alias.csv").write_text("name,series\nMicrosoft,MSFT\n")
    text = BOOK + f'alias = ["A=AAPL", "alias.csv"]\n{key} = "{name}"'
    assert "is an input" in run(text, "estimate", code=2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_reads_what_windows_editors_save(run, encoding):
    text = (QUICK + "files = 'sp500.csv' # Zürich\n").replace("\n", "\r\n")
    assert run(text.encode(encoding), "estimate")["results"]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("level = 99\nwindow 250", "line 2"),
        (b"level = 99\nby = '\xfc'", "line 2"),
        ('files = "C:\\data\\p.csv"', "single quotes"),
        ('files = "data\\new.csv"', "single quotes"),
        ("windw = 250", "key windw: there is no such key. Did you mean window?"),
        ('methods = ["pot"]', "Did you mean method?"),
        ("[backtst]\nlast = 1", "Did you mean backtest?"),
        ("[backtest]\nlst = 1", "key backtest.lst: there is no such key. Did you mean last?"),
        ("[estimate]\nlast = 1", "this is for backtest"),
        ('config = "other.toml"', "key config: a config file cannot name another"),
        ("[[backtest]]\nlast = 1", "is written [backtest], once"),
        ("as_of = 2018-01-01\nend = 2018-01-02", "as_of is the same flag"),
        ('horizon = "10"', 'key horizon: it takes a whole number, not the text "10"'),
        ("value = true", "key value: it takes a number, not true"),
        ("follow = 1", "key follow: it takes true or false"),
        ("files = [1]", "key files: it takes text"),
        ("method = 5", "key method"),
        ("window = [250]", "key window"),
        ("level = 0.01", "key level: --level must be at least 0.5"),
        ("weights = {BRK.B = 1}", "in quotes"),
        ('files = "none/*.csv"', "no file matches"),
        ("level = 99", "no FILE was named"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_or_key(run, text, hint):
    assert hint in run(text, "estimate", code=2)


TEXT = st.text("a1=%.:-\n ")
SCALARS = st.booleans() | st.integers() | st.floats() | TEXT | st.dates() | st.times()
VALUES = st.recursive(SCALARS, lambda e: st.lists(e) | st.dictionaries(TEXT, e), max_leaves=3)


@given(VALUES)
def test_any_value_of_any_key_is_taken_or_refused_by_name(value):
    for flag in {
        each.keyword: each for flags in map(flags_of, COMMANDS) for each in flags
    }.values():
        key = flag.keys[0]
        try:
            _section("risk.toml", "", {key: value}, {key: flag}, {e: flags_of(e) for e in COMMANDS})
        except InputError as error:
            assert str(error).startswith(f"risk.toml, key {key}: ")


def test_the_sample_is_silent_and_writes_beside_itself(cli, sample_data, tmp_path):
    shutil.copytree(sample_data, tmp_path / "sample_data")
    (tmp_path / "examples").mkdir()
    config = shutil.copy(sample_data.parent / "examples" / "risk.toml", tmp_path / "examples")
    assert cli("check", "--config", config) == ("", "")
    assert {each.suffix for each in Path(config).parent.iterdir()} == {".toml", ".html", ".xlsx"}
