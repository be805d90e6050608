"""Series and terms in the wrong unit, each of which is a figure that is off many times over."""

import pytest

from varbt import InputError

BOND = {"name": "YLD", "type": "bond", "value": 1000, "duration": 5}
PUT = {"name": "LON", "type": "put", "quantity": 1, "strike": 400, "expiry": "2021-03-19"}
PUT |= {"volatility": "VOL", "currency": "GBX", "multiplier": 1}


def doubts(found):
    return [each for each in found.warnings if "dropped" not in each]


@pytest.mark.parametrize(
    ("rows", "scales", "words"),
    [
        ([BOND], {"YLD": 0.01}, "YLD looks like a fraction"),
        ([BOND | {"name": "BBB"}], {}, "BBB looks too high"),
        ([PUT], {"VOL": 0.01}, "VOL is under 2%"),
        ([PUT | {"strike": 4}], {}, "strike of LON put 4 "),
        ([PUT, {"name": "LON", "quantity": 1}], {}, "several currencies: LON (GBX, USD)"),
    ],
)
def test_a_wrong_unit_is_doubted(on_book, market, rows, scales, words):
    data = market.assign(**{name: market[name] * scale for name, scale in scales.items()})
    (warning,) = doubts(on_book(rows, data=data))
    assert words in warning


def test_the_right_units_are_not_though_a_yield_is_near_zero(on_book, market):
    assert not doubts(on_book([BOND, PUT], data=market.assign(YLD=market.YLD / 6)))


def test_pounds_among_snapshots_in_pence(on_book, market):
    def snapshots(column, currency, scale):
        return [
            {"date": day, "name": "LON", "quantity": 1, "currency": currency}
            | {column: scale * market.LON[day]}
            for day in ("2020-01-15", "2020-05-04")
        ]

    assert not doubts(on_book(snapshots("value", "GBX", 4)))
    assert (
        "its value, which counts, buys 0.01" in doubts(on_book(snapshots("value", "GBX", 0.01)))[0]
    )
    with pytest.raises(InputError, match="its currency as GBX"):
        on_book(snapshots("price", "GBP", 0.01))


@pytest.mark.parametrize(
    ("cell", "wrong", "right"),
    [("{}p", "GBP", "GBX"), ("£{}", "GBX", "GBP"), ("HK${}", "USD", "HKD"), ("¥{}", "USD", "JPY")],
)
def test_the_sign_on_a_series_must_fit_its_position(on_book, market, cell, wrong, right):
    data = market[["BBB"]].round(2).map(cell.format)

    def warnings(code):
        row = {"name": "BBB", "quantity": 1, "currency": code}
        return doubts(on_book([row], data=data, currency=None))

    assert "show another currency" in warnings(wrong)[0] and not warnings(right)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ({"name": "BBB", "value": "¥1,000,000"}, "JPY"),
        ({"name": "BBB", "value (¥)": 1e6}, "JPY"),
        ({"name": "BBB", "quantity": 5, "price": "50 kr", "cost": 1, "symbol": "BBB"}, "SEK"),
    ],
)
def test_a_sign_of_several_currencies_is_not_the_books_in_silence(on_book, row, code):
    assert "amounts for BBB" in " ".join(on_book([row]).warnings)
    assert "amounts for BBB" not in " ".join(on_book([row], currency=code).warnings)


def test_a_sign_of_one_currency_names_it(on_book):
    with pytest.raises(InputError, match="no exchange rate ILSUSD"):
        on_book([{"name": "BBB", "value": "₪5,000"}])
