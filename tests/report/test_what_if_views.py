"""Risk classes, sensitivities and trades in every view."""

import json
import re
from dataclasses import replace

import openpyxl
import pytest

import varbt
from varbt.report.markdown import render_markdown
from varbt.report.screen import Screen
from varbt.report.terminal import render_table

TRADE = ("--trade", "MSFT=+500")


@pytest.fixture
def fund(sample_data):
    return "--config", sample_data.parent / "examples" / "fund.toml", "-m", "historical"


@pytest.fixture
def shown(cli, monkeypatch):
    """A command's tables at 80 columns, with single spaces, and its JSON."""
    monkeypatch.setenv("COLUMNS", "80")

    def show(*arguments):
        text = cli(*arguments).out
        assert max(map(len, text.splitlines())) <= 80
        return " ".join(text.split()), json.loads(cli(*arguments, "--format", "json").out)

    return show


@pytest.fixture
def book(tmp_path, sample_data):
    def write(text):
        (tmp_path / "book.csv").write_text(text)
        return sample_data / "stocks.csv", "--positions", tmp_path / "book.csv"

    return write


def test_classes_and_sensitivities_are_those_of_the_json(fund, shown):
    text, found = shown("estimate", *fund, "--by", "desk")
    rate = found["results"][0]["risk_classes"]["rate"]
    assert re.search(rf"interest rate {rate['var']:,.0f} \d+% {rate['es']:,.0f}", text)
    assert text.index("by risk class") < text.index("Each desk alone")
    whole = found["book"]["sensitivities"][0]
    assert text.count(f"total {whole['exposure']:,.0f} {whole['dv01']:,.0f}") == 2
    assert "Sensitivities by desk" in text and "by currency" not in text


def test_shares_and_cash_show_nothing_new(book, shown, cli, tmp_path):
    held = book("name,type,quantity\nMSFT,asset,10\nJNJ,asset,-5\ncash,cash,100\n")
    for command in (("estimate", "-m", "historical"), ("stress",)):
        text, _ = shown(command[0], *held, *command[1:])
        assert "risk class" not in text and "Sensitivities" not in text
    cli("estimate", *held, "-m", "historical", "--format", "xlsx", "-o", tmp_path / "x.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert not {"risk classes", "sensitivities"} & set(sheets.sheetnames)
    assert "dv01" not in next(sheets["positions"].values)


def test_factors_are_not_called_positions(fund, shown):
    text, _ = shown("estimate", *fund, "--by", "factor")
    assert "risk factor VaR of total" in text and "only that factor moved" in text


@pytest.mark.parametrize(
    ("command", "field", "flags"),
    [
        ("estimate", "var", ()),
        ("stress", "loss", ("--shock", "price=-20%")),
        ("check", "value", ("--limit", 7e4)),
    ],
)
def test_figures_stand_before_and_after_the_trades(fund, shown, report, command, field, flags):
    arguments = (command, *fund[: 2 if command == "stress" else 4], *flags, *TRADE)
    text, found = shown(*arguments)
    row = found["results"][0]
    before, after = row["before"]["var"] if command == "estimate" else row["before"], row[field]
    assert f"{before:,.0f} {after:,.0f} {after - before:+,.0f}" in text
    assert f"MSFT +500 {found['trades'][0]['value']:,.0f}" in text
    assert f">{after - before:+,.0f}<" in report(*arguments)


@pytest.mark.parametrize(
    ("headroom", "said"),
    [(1.9999, "up to 1.99 times"), (0.0, "none, since"), (None, "even at 1,000 times")],
)
def test_headroom_is_never_rounded_up(sample_data, headroom, said):
    config = sample_data.parent / "examples" / "fund.toml"
    found = varbt.check(config=config, methods="historical", limits=["70000"], trades=["MSFT=1"])
    assert said in render_table(replace(found, headroom=headroom), Screen(200, False, False))
    assert "Headroom" not in render_markdown(
        replace(found, settings={**found.settings, "limits": []})
    )


def test_the_workbook_has_a_sheet_for_each(fund, cli, tmp_path):
    cli("estimate", *fund, *TRADE, "--format", "xlsx", "-o", tmp_path / "x.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert {"risk classes", "sensitivities", "trades"} <= set(sheets.sheetnames)
    *_, figure, before, after, change = list(sheets["before and after"].values)[1]
    assert figure == "var" and change == pytest.approx(after - before)
    assert not any("sensitivities" in name for name, _ in sheets["settings"].values)


@pytest.mark.parametrize("command", [("estimate",), ("check", "--limit", 1e6)])
def test_an_omitted_risk_is_said_once(book, cli, report, command):
    held = book(
        "name,type,quantity,strike,expiry,volatility,rate\nMSFT,put,100,220,2023-06-16,30%,4%\n"
    )
    arguments = (*command, *held, "-m", "historical")
    for text in (cli(*arguments, "--format", "markdown").out, report(*arguments)):
        assert text.count("leave out volatility risk") == 1


def test_inspect_names_the_curves(fund, cli):
    text = " ".join(cli("inspect", *fund[:2]).out.split())
    assert "coupon 4.125%, maturity 2027-10-31; priced with USD_" in text
    assert "Market data: 13 of 18 series used" in text and "USD_30Y 2017-01-03" in text
