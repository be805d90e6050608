"""Read files as vendors export them and as spreadsheets save them again.

spelling   what the text of one cell may be
tables     bytes or a DataFrame → a table of cells
cells      a column of cells → dates or numbers
layouts    a table → series, weights or positions
"""

from varbt.reading.forecasts_in_memory import joins_files, with_forecasts
from varbt.reading.hints import NO_HINTS, Hints
from varbt.reading.holdings import ASSET, Holding, Holdings
from varbt.reading.layouts import (
    Field,
    Reading,
    Request,
    meaning,
    read_aliases,
    read_files,
    read_holdings,
    read_series,
    read_weights,
)
from varbt.reading.messages import EMPTY_SERIES, Warn, iso
from varbt.reading.series import Series, iso_day, looks_like_returns, take
from varbt.reading.shared_flags import hints_for_pairs, read_beside_data
from varbt.reading.sources import expanded, gather, hints_in
from varbt.reading.spelling import (
    CURRENCIES,
    CURRENCY_CODES,
    DOLLARS,
    currencies_shown,
    pair_names,
    words_in,
)
from varbt.reading.tables import SEPARATOR_NAMES
from varbt.reading.terms import Form, Layout, column, terms_of

__all__ = [
    "ASSET",
    "CURRENCIES",
    "CURRENCY_CODES",
    "DOLLARS",
    "EMPTY_SERIES",
    "NO_HINTS",
    "SEPARATOR_NAMES",
    "Field",
    "Form",
    "Hints",
    "Holding",
    "Holdings",
    "Layout",
    "Reading",
    "Request",
    "Series",
    "Warn",
    "column",
    "currencies_shown",
    "expanded",
    "gather",
    "hints_for_pairs",
    "hints_in",
    "iso",
    "iso_day",
    "joins_files",
    "looks_like_returns",
    "meaning",
    "pair_names",
    "read_aliases",
    "read_beside_data",
    "read_files",
    "read_holdings",
    "read_series",
    "read_weights",
    "take",
    "terms_of",
    "with_forecasts",
    "words_in",
]
