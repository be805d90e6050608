import json

import numpy as np
import pandas as pd
import pytest

import varbt
from varbt import numerics
from varbt.api import estimate
from varbt.risk import contributions


@pytest.fixture
def sp500(sample_data):
    return sample_data / "sp500.csv"


@pytest.fixture
def few(tmp_path):
    """Too few prices for a tail fit."""
    path = tmp_path / "few.csv"
    pd.Series(100 + np.random.default_rng(0).normal(size=60).cumsum(), name="Close").to_csv(
        path, index=False
    )
    return path


@pytest.mark.parametrize("command", ["estimate", "interval", "backtest", "methods", "inspect"])
def test_help_shows_an_example(cli, command):
    assert f"  varbt {command}" in cli(command, "--help").out.partition("Examples:")[2]


def test_the_version(cli):
    assert cli("--version").out == f"varbt {varbt.__version__}\n"


def test_json_is_the_apis_document(cli, sp500):
    output = cli(
        "estimate", sp500, "-m", "pot:quantile=0.95", "-l", "99%", "--value", 1e6, "-f", "json"
    )
    expected = varbt.estimate(sp500, methods="pot:quantile=0.95", levels=0.99, value=1e6)
    assert json.loads(output.out) == expected.to_dict() and output.err == ""


@pytest.mark.parametrize("form", ["table", "json", "csv", "markdown"])
def test_listings_come_in_every_format(cli, sp500, form):
    assert "garch-bootstrap" in cli("methods", "-f", form).out
    assert "Adj Close" in cli("inspect", sp500, "-f", form).out


@pytest.mark.parametrize(
    ("flags", "hint"),
    [(["--levl", 99], "--level"), (["--side", "flat"], "short"), (["-c", "Price"], "Adj Close")],
)
def test_bad_usage_is_one_plain_line(cli, sp500, flags, hint):
    output = cli("estimate", sp500, *flags, code=2)
    assert output.out == "" and output.err.startswith("error: ") and hint in output.err
    assert output.err.count("\n") <= 2


def test_a_failed_method_fails_the_run_only_if_it_was_named_or_gated(cli, few):
    assert "pot could not be computed" in cli("estimate", few).err
    assert "historical" in cli("estimate", few, "-m", "historical", "-m", "pot", code=3).out
    cli("backtest", few, "-w", 40)
    cli("backtest", few, "-w", 40, "--fail-on", "red", code=3)


@pytest.mark.parametrize(("breaches", "codes"), [(4, (0, 0, 0)), (6, (0, 1, 0)), (10, (1, 1, 1))])
def test_the_gate(cli, tmp_path, breaches, codes):
    outcome = np.where(np.isin(np.arange(250), 20 * np.arange(breaches) + 5), -0.03, 0.001)
    pd.DataFrame({"pnl": outcome, "limit": 0.02}).to_csv(tmp_path / "desk.csv", index=False)
    flags = [tmp_path / "desk.csv", "--kind", "pnl", "-c", "pnl", "--var", "limit", "-l", 99]
    for gate, code in zip(["reject", "amber", "red"], codes, strict=True):
        output = cli("backtest", *flags, "--fail-on", gate, "-f", "json", code=code)
        assert json.loads(output.out)["results"][0]["breaches"] == breaches
        assert ("limit at 99%" in output.err) == bool(code)


def test_a_fault_in_varbt_is_one_line_and_exit_three(cli, sp500, monkeypatch):
    monkeypatch.setattr(estimate, "estimates", lambda *_: {}["oops"])
    assert cli("estimate", sp500, code=3).err.startswith("error: internal error (KeyError")


@pytest.mark.parametrize("command", ["estimate", "backtest"])
def test_a_fault_in_one_default_method_is_exit_three(cli, sp500, monkeypatch, command):
    monkeypatch.setattr(numerics, "record_shape", lambda *_: {}["oops"])
    last = ["--last", 5] * (command == "backtest")
    results = json.loads(cli(command, sp500, *last, "-f", "json", code=3).out)["results"]
    assert {row["method"] for row in results if row["error"]} == {"k-record"}


def test_a_fault_in_a_members_own_figure_is_exit_three(cli, sample_data, monkeypatch):
    monkeypatch.setattr(contributions, "predict", lambda *_: {}["oops"])
    flags = ["--weights", "equal", "-m", "normal", "-f", "json"]
    output = cli("estimate", sample_data / "stocks.csv", *flags, code=3)
    assert "internal error (KeyError" in output.out


def test_a_report_of_days_that_are_all_gains(cli, sp500, tmp_path):
    flags = ["-m", "normal", "--last", 2, "--as-of", "2016-02-17", "--report", tmp_path / "r.html"]
    cli("backtest", sp500, *flags)
    assert "data:image" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("-o out.xlsx", "--format xlsx"),
        ("-o out.csv", "--format csv"),
        ("-o OUT.JSON", "--format json"),
        ("-o out.html", "--report"),
        ("-f xlsx -o out.csv", "ends in .xlsx"),
        ("--report out.pdf", "ends in .html"),
        ("--forecasts out.xlsx", "ends in .csv"),
        ("-f xlsx -o OUT.XLSX", None),
        ("-f csv -o out.csv --forecasts days.txt", None),
        ("-o out.txt", None),
    ],
)
def test_a_file_that_will_not_hold_what_its_name_says_gets_a_warning(
    cli, sample_data, tmp_path, monkeypatch, flags, advice
):
    monkeypatch.chdir(tmp_path)
    arguments = ["-m", "historical", "-l", 99, "--last", 20, *flags.split()]
    warnings = cli("backtest", sample_data / "sp500.csv", *arguments).err.splitlines()
    assert [advice in each for each in warnings] == ([True] if advice else [])
