"""What the text of one cell may be: a number, a date, a gap, a currency or a name."""

from varbt.reading.spelling.cell_types import CellType, cell_types, fits_format
from varbt.reading.spelling.currency_signs import (
    CURRENCIES,
    CURRENCY_CODES,
    DOLLARS,
    MAJOR_CODES,
    SIGNS,
    currencies_shown,
)
from varbt.reading.spelling.names import (
    TOKEN,
    date_rank,
    is_identifier,
    pair_names,
    same_name,
    words_in,
)
from varbt.reading.spelling.one_date import ORDERS, Clock, Day, read_clock, read_day, split_clock
from varbt.reading.spelling.one_number import decimal_votes, is_gap, is_number, plain, split_number
from varbt.reading.spelling.words import (
    DATES,
    DAYS_OF_MONTH,
    GAPS,
    MONTHS,
    MONTHS_OF_YEAR,
    TIMES,
    TOTALS,
    YEARS,
    fold,
    folded,
)

__all__ = [
    "CURRENCIES",
    "CURRENCY_CODES",
    "DATES",
    "DAYS_OF_MONTH",
    "DOLLARS",
    "GAPS",
    "MAJOR_CODES",
    "MONTHS",
    "MONTHS_OF_YEAR",
    "ORDERS",
    "SIGNS",
    "TIMES",
    "TOKEN",
    "TOTALS",
    "YEARS",
    "CellType",
    "Clock",
    "Day",
    "cell_types",
    "currencies_shown",
    "date_rank",
    "decimal_votes",
    "fits_format",
    "fold",
    "folded",
    "is_gap",
    "is_identifier",
    "is_number",
    "pair_names",
    "plain",
    "read_clock",
    "read_day",
    "same_name",
    "split_clock",
    "split_number",
    "words_in",
]
