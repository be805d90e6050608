"""Which columns of a DataFrame are series. Unlike a vendor's, they were picked by the caller."""

import numpy as np

from varbt.core.vocabulary import Kind
from varbt.reading.cells import Calendar, as_numbers
from varbt.reading.layouts.column_choice import Choice, left_out
from varbt.reading.layouts.column_meanings import PRICE_FIELDS, meaning
from varbt.reading.layouts.column_words import COUNTERS, Field
from varbt.reading.layouts.date_column_choice import is_counter
from varbt.reading.spelling import date_rank, fold
from varbt.reading.tables import IN_A_ROW, Column

_PRICES = set(PRICE_FIELDS) - {Field.VALUE}
_BARS = {Field.BAR, Field.VOLUME}
_CHANGES = {Field.RETURN, Field.LOG_RETURN, Field.PERCENT_CHANGE, Field.PNL, Field.LOSS}


def as_passed(offered: list[Column], choice: Choice, kind: Kind, has_forecasts: bool) -> Choice:
    """Every column under its own name, unless the frame is laid out as a file is.

    `choice` is what a file of these columns gives.
    """
    offered = [column for column in offered if not (column.is_index and column.is_typed)]
    columns = [column for column in offered if not _labels_rows(column)] or offered
    if columns and all(not c.has_text and not c.instrument for c in columns):
        series = _series_among(columns, list(choice.names), kind)
        # Forecasts are of one series.
        if series and (not has_forecasts or len(series) == 1):
            labels = [column for column in offered if column not in columns]
            remark = (
                choice.remark if series != columns and len(series) == len(choice.names) else None
            )
            choice = Choice(dict.fromkeys(series, ""), remark or left_out(labels))
    names = {c: name if c.instrument else c.name or c.label for c, name in choice.names.items()}
    return Choice(names, choice.remark)


def may_be_key(column: Column, calendars: list[Calendar]) -> bool:
    """Numbers that are called `series` are one, unless they or the dates repeat."""
    dating = calendars[0].day[:1] if calendars else ()
    return not column.has_numbers or column.is_index or any(map(_recurs, (column, *dating)))


def _recurs(column: Column) -> bool:
    return any(
        2 * len(set(cells)) <= len(cells) for cells in (column.sample, column.sample[:IN_A_ROW])
    )


def _labels_rows(column: Column) -> bool:
    """Whether whole numbers are called `id` or `month`, and behave so."""
    is_named = fold(column.name) in COUNTERS or date_rank(column.name) is not None
    if not is_named or not all(cell.isdigit() for cell in column.sample):
        return False
    steps = np.diff(as_numbers(column.sample))
    return bool((steps > 0).all()) or is_counter(column) or _recurs(column)


def _series_among(columns: list[Column], chosen: list[Column], kind: Kind) -> list[Column]:
    """All columns, unless prices stand beside their bars, volumes or returns."""
    meanings = {column: meaning(column.name) for column in columns}
    fields = {each.field for each in meanings.values()}
    # `Gold Price` beside `Return` may be another instrument.
    priced = {each.instrument for each in meanings.values() if each.field in _PRICES}
    if kind.is_level and priced and fields & _BARS:
        also = next(field for field in PRICE_FIELDS if field in fields)
    elif any(each.field in _CHANGES and each.instrument in priced for each in meanings.values()):
        also = None
    else:
        return columns
    return [column for column in columns if column in chosen or meanings[column].field is also]
