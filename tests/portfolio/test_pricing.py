"""Names, currencies, and what is refused."""

import pandas as pd
import pytest
from pytest import approx

from varbt import InputError

EURO_STOCK = [{"name": "BBB", "quantity": 10, "currency": "EUR"}]


@pytest.mark.parametrize(
    ("name", "power", "options"),
    [
        ("EUR/USD", 1, {}),
        ("eurusd=x", 1, {}),
        ("USDEUR", -1, {}),
        ("EUR=X", -1, {}),
        ("USD", 1, {"fx_per": "eur"}),
        ("DEXUSEU", 1, {"aliases": {"EURUSD": "DEXUSEU"}}),
    ],
)
def test_a_rate_under_any_name(on_book, market, name, power, options):
    data = market[["BBB"]].assign(**{name: market.EURUSD**power})
    assert on_book(EURO_STOCK, data=data, **options).results[0].var == approx(
        on_book(EURO_STOCK).results[0].var
    )


def test_a_missing_rate_is_named(on_book, market):
    with pytest.raises(InputError, match=r"EURUSD.*--fx-per"):
        on_book(EURO_STOCK, data=market[["BBB"]].assign(USD=1.1), skip_unpriced=True)


def test_the_currency_may_be_left_out_if_there_is_one(on_book):
    assert (
        on_book([{"name": "LON", "quantity": 1, "currency": "GBX"}], currency=None).book.currency
        == "GBP"
    )
    with pytest.raises(InputError, match="--currency"):
        on_book([*EURO_STOCK, {"name": "AAA", "quantity": 1, "currency": "USD"}], currency=None)


@pytest.mark.parametrize(
    ("name", "guessed"), [("brk-b", False), ("BRK B", False), ("BRK/B UN", True), ("BRKB", True)]
)
def test_spellings_of_a_name(on_book, market, name, guessed):
    found = on_book({name: 1}, data=market.rename(columns={"BBB": "BRK.B"}))
    assert found.results[0].var == on_book({"BBB": 1}).results[0].var
    assert any("matched in part" in each for each in found.warnings) == guessed


@pytest.mark.parametrize(
    ("name", "series"), [("VOD LN", "VOD US"), ("BP.L", "BP"), ("BRK B", "BRK")]
)
def test_another_listing_is_no_match(on_book, market, name, series):
    with pytest.raises(InputError, match="no series has this name"):
        on_book({name: 1}, data=market.rename(columns={"BBB": series}))


def test_a_name_in_two_files_is_not_guessed(on_book, market, tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path in paths:
        market.to_csv(path)
    with pytest.raises(InputError, match="could be the series a:BBB, b:BBB"):
        on_book({"BBB": 1}, data=paths)
    assert on_book({"BBB": 1}, data=paths, aliases="BBB=b:BBB").results[0].var > 0


def test_every_fault_is_refused_at_once(on_book, market, tmp_path):
    (tmp_path / "book.csv").write_text(
        "name,quantity,value,currency,type\nNOPE,1\nAAA,ten\nBBB,1,,JPY\nVOL,1,,,swap\n"
        f"LON,100,{market.LON.iloc[-1]},GBP\nOLD,1\nOIL,1,,,future\nNADA,2\n"
    )
    with pytest.raises(InputError) as refusal:
        on_book(tmp_path / "book.csv", data=market.assign(OLD=market.BBB[:-30]))
    for words in (
        "NOPE",
        "line 2",
        "ten",
        "JPYUSD",
        "swap",
        "GBX",
        "OLD is stale",
        "NADA (line 9)",
    ):
        assert words in str(refusal.value)


@pytest.mark.parametrize("stated", [(), ("price",), ("value",), ("price", "value")])
def test_pence_in_the_market_data_and_pounds_in_the_file(on_book, market, stated):
    pounds = market.LON.dropna().iloc[-1] / 100
    figures = {"price": pounds, "value": 1000 * pounds}
    fund = {"name": "BBB", "quantity": 5, "currency": "GBP", "price": market.BBB.iloc[-1]}
    share = {"name": "LON", "quantity": 1000, "currency": "GBP"}
    found = on_book([share | {key: figures[key] for key in stated}, fund], pence=True)
    expected = on_book([share | {"currency": "GBX"}, fund])
    assert found.results[0].var == approx(expected.results[0].var)
    (warning,) = set(found.warnings) - set(expected.warnings)
    assert "BBB in pounds" in warning


def test_pence_without_pounds_is_a_warning(on_book):
    assert "--pence changes nothing" in str(on_book({"BBB": 1}, pence=True).warnings)


def test_what_is_skipped_is_said(on_book):
    rows = [{"name": "BBB", "value": 900}, {"name": "NOPE", "value": -100}]
    book = on_book(rows, skip_unpriced=True).book
    assert (book.unpriced, book.unpriced_share) == (("NOPE",), approx(0.1))
    assert (
        on_book([*rows, {"name": "X", "quantity": 1}], skip_unpriced=True).book.unpriced_share
        is None
    )
    with pytest.raises(InputError, match="no position can be priced"):
        on_book(rows[1:], skip_unpriced=True)


@pytest.mark.parametrize(("factor", "warned"), [(1.05, False), (1.2, True), (19, True)])
def test_a_stated_value_checks_the_quantity(on_book, market, factor, warned):
    found = on_book([{"name": "BBB", "quantity": 10, "value": 10 * factor * market.BBB.iloc[-1]}])
    assert found.book.value == approx(10 * market.BBB.iloc[-1])
    assert any("differ by over 10%" in each for each in found.warnings) == warned


def test_a_share_and_its_future_are_not_lots(on_book):
    rows = [{"name": "BBB", "quantity": 5}, {"name": "bbb", "quantity": -1, "type": "future"}]
    assert [(p.id, p.quantity) for p in on_book(rows).book.positions] == [
        ("BBB", 5),
        ("BBB future", -1),
    ]


def test_books_add_up(on_book):
    both = on_book([pd.DataFrame({"name": ["AAA"], "quantity": [3]}), {"AAA": 4, "BBB": 1}])
    assert both.results[0].var == on_book({"AAA": 7, "BBB": 1}).results[0].var


@pytest.mark.parametrize(
    "options", [{"weights": "equal"}, {"side": "short"}, {"kind": "pnl"}, {"by": "nope"}]
)
def test_what_does_not_go_with_a_book(on_book, options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        on_book({"BBB": 1}, **options)


def test_the_positions_file_is_never_overwritten(cli, sample_data, tmp_path):
    (path := tmp_path / "book.csv").write_text("name,quantity\nMSFT,1\n")
    cli("estimate", sample_data / "stocks.csv", "--positions", path, "-o", path, code=2)
    assert path.read_text() == "name,quantity\nMSFT,1\n"


def test_coins_give_no_cross_that_currencies_give(on_book, market):
    coins = market.assign(**{"BTC-EUR": market.BBB, "BTC-GBP": market.VOL})
    found, expected = (on_book(EURO_STOCK, data=each, currency="GBP") for each in (coins, market))
    assert found.results[0].var == expected.results[0].var


def test_a_table_of_rates_is_told_from_shares_of_the_same_names(on_book, market, tmp_path):
    paths = [tmp_path / name for name in ("rates.csv", "NOK.csv", "BTC.csv")]
    market[["EURUSD", "VOL"]].set_axis(["USD", "NOK"], axis=1).to_csv(paths[0])
    for path in paths[1:]:
        market.BBB.rename("Close").to_csv(path)
    options = {"currency": "EUR", "fx_per": "EUR"}
    kroner, share = ([{"name": "NOK", "type": each, "quantity": 1}] for each in ("cash", "asset"))
    assert on_book(kroner, data=paths, **options).book.value == approx(1 / market.VOL.iloc[-1])
    assert on_book(share, data=paths, **options).book.value == approx(market.BBB.iloc[-1])
    with pytest.raises(InputError, match="is an exchange rate"):
        on_book(share, data=paths[0], **options)
    with pytest.raises(InputError, match="not per USD"):
        on_book(kroner, data=paths, fx_per="USD")
    with pytest.raises(InputError, match="no exchange rate BTCEUR"):
        on_book([kroner[0] | {"name": "BTC"}], data=paths, **options)


def test_the_positions_may_be_among_the_market_files(on_book, market, tmp_path):
    (path := tmp_path / "book.csv").write_text("name,quantity\nBBB,1\n")
    market.to_csv(tmp_path / "prices.csv")
    found = on_book(path, data=sorted(tmp_path.glob("*.csv")))
    assert found.results[0].var == approx(on_book({"BBB": 1}).results[0].var)
