"""The currency of a ticker whose row names none."""

import pytest

from varbt import InputError
from varbt.portfolio.currencies import with_currencies
from varbt.products import layouts
from varbt.reading import read_holdings


def settled(rows, given, **options):
    warnings = []
    files = [read_holdings(rows, layouts())]
    currency, (file,) = with_currencies(files, given, warnings.append, **options)
    return currency, [(row.currency, row.value_currency) for row in file.rows], len(warnings)


@pytest.mark.parametrize(
    ("row", "book", "expected"),
    [
        ({"name": "SAP.F", "quantity": 1}, "USD", ("EUR", "")),
        ({"name": "SAP.F", "quantity": 1}, "EUR", ("", "")),
        ({"name": "SAP.F", "value": 1}, "USD", ("EUR", "USD")),
        ({"name": "SAP.F", "value (USD)": 1}, "EUR", ("EUR", "USD")),
        ({"name": "SAP.F", "quantity": 2, "price": 3, "value": 6}, "USD", ("EUR", "")),
        ({"ticker": "BP.L", "description": "BP", "market value": 1}, "USD", ("GBX", "USD")),
        ({"name": "NPN.JO", "quantity": 1}, "ZAR", ("ZAC", "")),
        ({"name": "NPN.JO", "value": 1}, "ZAR", ("", "")),
        ({"name": "BRK.B", "quantity": 1}, "EUR", ("", "")),
    ],
)
def test_a_price_is_in_its_exchanges_currency_and_a_value_in_the_books(row, book, expected):
    assert settled([row], book) == (book, [expected], any(expected))


def test_pence_are_left_to_their_flag():
    assert settled({"BP.L": 1}, "GBP", pence=True) == ("GBP", [("", "")], 0)


def test_one_market_names_the_books_currency_and_two_do_not():
    assert settled({"SAP.F": 1, "AIR.PA": 1}, None)[0] == "EUR"
    with pytest.raises(InputError, match="--currency"):
        settled({"SAP.F": 1, "AAPL": 1}, None)
