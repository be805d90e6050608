"""A gate passes only on the whole of the risk."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import varbt
from varbt.cli import run
from varbt.portfolio.labels import nearly_match


def frozen(prices, name, rows, until=0):
    table = prices.copy()
    stop = len(table) - until
    table.loc[table.index[stop - rows : stop], name] = table[name].iloc[stop - rows]
    return table


def outcome(checked, data, rows, **options):
    return checked(data, positions=rows, **{"limits": 1e12} | options)[0]["var"]


@pytest.mark.parametrize(("value", "passed"), [(9_900, True), (10_000, None)])
def test_a_frozen_price_counts_by_its_share_of_the_exposure(prices, checked, value, passed):
    rows = [{"name": "AAA", "value": 990_000}, {"name": "BBB", "value": -value}]
    assert outcome(checked, frozen(prices, "BBB", 30), rows).passed is passed


def test_a_desk_is_judged_by_its_own_exposure(prices, checked):
    rows = [
        {"name": "AAA", "value": 1e6, "desk": "Large"},
        {"name": "AAA", "value": 100, "desk": "Small"},
        {"name": "BBB", "value": 100, "desk": "Small"},
        {"name": "AAA", "value": 100, "desk": "Short"},
        {"name": "ZZZ", "value": 100, "desk": "Short"},
    ]
    limits = [1e9, "Large=1e9", "Small=1e9", "Short=1e9"]
    found = checked(
        frozen(prices, "BBB", 30), positions=rows, by="desk", limits=limits, skip_unpriced=True
    )
    whole, large, small, short = found[2].results
    assert whole.passed and large.passed
    assert "50.00%" in small.error and "BBB" in small.error and "ZZZ" in short.error


def test_a_feed_that_stood_still_for_months_and_came_back(prices, book, checked):
    assert outcome(checked, frozen(prices, "BBB", 30, until=5), book).passed
    assert "stood still" in outcome(checked, frozen(prices, "BBB", 120, until=5), book).error


def test_a_frozen_member_of_a_portfolio(prices, checked):
    data = frozen(prices, "BBB", 30)
    for weight, passed in [(0.005, True), (0.2, None)]:
        weights = {"AAA": 1 - weight, "BBB": weight}
        found = checked(data, kind="prices", weights=weights, limits="50%")[0]["var"]
        assert found.passed is passed


def test_what_is_meant_to_stand_still_is_no_frozen_feed(prices, checked):
    data = prices.assign(SWEEP=1.0, USDAED=3.6725, BILL=0.05)
    rows = [
        {"name": "AAA", "value": 1e4},
        {"name": "SWEEP", "value": 1e6},
        {"name": "AED", "type": "cash", "quantity": 1e6},
        {"name": "BILL", "type": "bond", "value": 1e6, "duration": 0.1},
    ]
    assert outcome(checked, data, rows, currency="USD").passed
    in_euros = [*rows, {"name": "EUR", "type": "cash", "quantity": 1e6}]
    assert "EURUSD" in outcome(checked, data.assign(EURUSD=1.1), in_euros, currency="USD").error


def test_a_skipped_option_counts_by_its_notional(prices, checked):
    put = {"name": "ZZZ", "type": "put", "multiplier": 100, "strike": 140, "expiry": "2023-06-16"}
    put |= {"volatility": 30, "price": 0.3}

    def with_puts(quantity):
        rows = [{"name": "AAA", "value": 1.4e7}, put | {"quantity": quantity}]
        return outcome(checked, prices, rows, skip_unpriced=True)

    assert with_puts(-1).passed
    with pytest.raises(varbt.InputError, match=r"50\.00% of the gross exposure"):
        with_puts(-1000)


def test_labels_match_in_any_case_and_spacing(prices):
    rows = [{"name": "AAA", "value": 1, "desk": each} for each in ("US Tech", "us  tech", "USTECH")]
    found = varbt.check(prices, positions=rows, by="desk", limits="ustech=1", methods="historical")
    whole = varbt.check(prices, positions=rows, limits=1, methods="historical")
    assert [(e.series, e.value) for e in found.results] == [("US Tech", whole.results[0].value)]


@pytest.mark.parametrize(
    ("label", "passed"), [("", None), ("Tehc", None), ("Technology", None), ("Energy", True)]
)
def test_a_position_that_may_have_strayed_from_a_desk(prices, checked, label, passed):
    rows = [{"name": "AAA", "value": 1, "desk": "Tech"}, {"name": "BBB", "value": 1, "desk": label}]
    assert outcome(checked, prices, rows, by="desk", limits="Tech=10").passed is passed
    both = ["Tech=10", f"{label or '(none)'}=10"]
    assert all(
        row.passed for row in checked(prices, positions=rows, by="desk", limits=both)[2].results
    )


def test_cash_at_home_needs_no_label(prices, checked):
    rows = [{"name": "AAA", "value": 1, "desk": "Tech"}, {"name": "USD", "quantity": 1, "desk": ""}]
    assert outcome(checked, prices, rows, by="desk", limits="Tech=10").passed


@pytest.mark.parametrize(
    "labels", [("Desk 1", "Desk 2"), ("US Equity", "EU Equity"), ("Rates", "Credit"), ("A", "B")]
)
def test_labels_that_are_meant_to_differ(labels):
    assert not nearly_match(*labels)


@pytest.mark.parametrize(
    ("pnl", "code"),
    [
        (np.resize([0.3, -0.4], 20), 0),
        (np.resize([0.3, -0.4], 19), 3),
        (np.r_[np.resize([0.3, -0.4], 60), np.zeros(19)], 0),
        (np.r_[np.resize([0.3, -0.4], 60), np.zeros(20)], 3),
    ],
)
def test_a_gate_needs_twenty_live_outcomes(cli, tmp_path, pnl, code):
    days = pd.bdate_range(end="2022-12-30", periods=len(pnl), name="Date")
    pd.DataFrame({"pnl": pnl, "limit": 1.0}, days).to_csv(path := tmp_path / "desk.csv")
    flags = ["-c", "pnl", "--kind", "pnl", "--var", "limit", "-l", 0.99]
    cli("backtest", path, *flags, "--fail-on", "red", code=code)


def test_a_backtest_of_part_of_a_book_passes_no_gate(cli, tmp_path, prices):
    prices.to_csv(data := tmp_path / "prices.csv")
    (book := tmp_path / "book.csv").write_text(
        "date,name,value\n2022-01-03,AAA,100\n2022-01-03,ZZZ,100\n2022-06-01,AAA,100\n"
    )
    flags = [data, "--positions", book, "--skip-unpriced", "-m", "historical", "-w", 500, "-l", 99]
    assert "ZZZ" in cli("backtest", *flags, "--fail-on", "red", code=3).err
    cli("backtest", *flags, "--fail-on", "red", "--last", 100)


OWN = [
    ["name", "type", "quantity", "multiplier", "strike", "expiry", "volatility", "desk"],
    ["AAA", "asset", "10", "", "", "", "", "Trading"],
    ["BBB", "future", "500", "50", "", "", "", "Trading"],
    ["AAA", "asset", "10", "", "", "", "", "Treasury"],
]
OPTIONS = [*OWN[:2], ["BBB", "put", "-500", "100", "60", "2023-06-16", "30", "Trading"], OWN[3]]
EXPORT = [
    ["Symbol", "Description", "Quantity", "Market Value", "desk"],
    ["AAA", "ALPHA INC", "10", "1000", "Trading"],
    ["BBB", "BETA CORP", "40000", "2000000", "Trading"],
    ["Total", "", "", "2001000", ""],
]
RETYPED = [
    str.lower,
    str.upper,
    " {} ".format,
    "{} desk".format,
    lambda e: e[:-1],
    lambda e: e + "s",
]
TEXTS = ["", "#N/A", "Invalid Security", "Loading...", "-"]


@settings(max_examples=150)
@given(st.sampled_from([OWN, OPTIONS, EXPORT]), st.booleans(), st.booleans(), st.data())
def test_no_damage_turns_a_clear_fail_into_a_pass(prices, tmp_path_factory, rows, desk, skip, data):
    folder, cells = tmp_path_factory.mktemp("damage"), np.array(rows, dtype=object)
    market = (prices / prices.iloc[-1] * [100, 50, 1.1])[-300:].astype(object)
    pick = lambda choices: data.draw(st.sampled_from(list(choices)))  # noqa: E731
    damage = pick(["none", "cell", "label", "frozen", "text"])
    name, length = pick(["AAA", "BBB"]), pick([20, 100, 299, 300])
    if damage == "cell":
        cells[pick(range(1, len(cells))), pick(range(cells.shape[1]))] = pick(TEXTS[:2])
    elif damage == "label":
        cells[2, -1] = pick(RETYPED)(cells[2, -1])
    elif damage == "frozen":
        market = frozen(market, name, length)
    elif damage == "text":
        market.loc[market.index[-length:], name] = pick(TEXTS)
    market.to_csv(folder / "prices.csv")
    (folder / "book.csv").write_text("\n".join(map(",".join, cells)))
    flags = ["--by", "desk", "--limit", "Trading=5000"] if desk else ["--limit", "5000"]
    files = [str(folder / "prices.csv"), "--positions", str(folder / "book.csv")]
    code = run(["check", *files, *flags, "-m", "ewma", "--jobs", "1", *["--skip-unpriced"] * skip])
    assert code == 1 if damage == "none" else code in (1, 2, 3)


def test_a_skipped_contract_without_a_multiplier_is_of_unknown_size(prices, checked):
    rows = [
        {"name": "AAA", "value": 1e9},
        {"name": "ZZZ", "type": "future", "quantity": 1, "price": 9},
    ]
    with pytest.raises(varbt.InputError, match="unknown size"):
        outcome(checked, prices, rows, skip_unpriced=True)


def test_only_a_peg_to_its_own_anchor_and_a_price_that_was_always_one_may_rest(prices, checked):
    riyals = [{"name": "AAA", "value": 1}, {"name": "SAR", "type": "cash", "quantity": 1e6}]
    assert "EURSAR" in outcome(checked, prices.assign(EURSAR=4.0), riyals, currency="EUR").error
    overwritten = prices.assign(AAA=prices.AAA.where(prices.index < "2022-06", 1.0))
    assert "AAA" in outcome(checked, overwritten, [riyals[0], {"name": "BBB", "value": 1}]).error
    fund = [riyals[0], {"name": "Money fund", "value": 1}]
    assert outcome(checked, prices.assign(**{"Money fund": 100.0}), fund).passed


def test_a_backtest_sees_a_price_that_froze_and_was_sold(cli, tmp_path, prices):
    frozen(prices, "BBB", 300).to_csv(data := tmp_path / "prices.csv")
    (book := tmp_path / "book.csv").write_text(
        "date,name,value\n2022-01-03,AAA,100\n2022-01-03,BBB,300\n2022-12-01,AAA,100\n"
    )
    flags = [data, "--positions", book, "-m", "historical", "-w", 500, "-l", 99, "--fail-on", "red"]
    assert "BBB" in cli("backtest", *flags, code=3).err
