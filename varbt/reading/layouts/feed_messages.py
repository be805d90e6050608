"""Text that a feed wrote in place of a series' numbers, told from a column of labels.

Such text is read as gaps, so that the series is reported as an empty one is.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from varbt.reading.layouts.column_meanings import SURE_PRICES, is_like_ticker, meaning
from varbt.reading.layouts.column_words import ANSWERS, EXPOSURES, FAILURES, KEYS, LABELS
from varbt.reading.layouts.long_tables import Group
from varbt.reading.spelling import CURRENCY_CODES, TOKEN, CellType, cell_types, fold, words_in
from varbt.reading.tables import Cells, Column, Table

_MOST_MESSAGES = 3
_FAILURE_MARKS = re.compile(r"^[#$<!@*]|(?:\.\.\.|[…!?])$")
_UNCLASSIFIED = re.compile(
    r"(?i)^(?:unknown|undefined|not (?:classified|applicable|assigned)|[#*]+[a-z-]{0,3}\d[\d-]+)$"
)
"""Labels that only look like failures, as an account's masked number does."""


def without_messages(table: Table, kept: Collection[Column]) -> tuple[Table, set[Column]]:
    """The table as if its failed series had gaps for their text, and those series' columns."""
    failed = {
        column: _blanked(column)
        for column in table.columns
        if column.has_text and column not in kept and has_failed(column, column.sample, table)
    }
    if not failed:
        return table, set()
    return replace(table, columns=[failed.get(c, c) for c in table.columns]), {*failed.values()}


def has_failed(column: Column, cells: Sequence[str] | Cells, table: Table) -> bool:
    """Whether the text is a failure's, or one text that stands where a series would."""
    texts, found = _texts_in(cells), meaning(column.name)
    is_sure = found.field in SURE_PRICES and not (found.instrument or column.instrument)
    if not column.name or is_sure or not texts or _is_long(table):
        return False
    if all(map(_tells_of_failure, texts)):
        is_unclassified = all(map(_UNCLASSIFIED.search, texts))
        is_exposure = _last_word(column.name) in EXPOSURES and not is_unclassified
        return is_exposure or not _is_label(column) or is_like_ticker(column.name)
    is_code = len(texts[0]) < 3 or texts[0].upper() in CURRENCY_CODES or fold(texts[0]) in ANSWERS
    return len(texts) == 1 and not is_code and not _is_label(column) and _is_peer(column, table)


def _is_label(column: Column) -> bool:
    """Whether its name is, or ends in, a word such as currency or comment."""
    return fold(column.name) in LABELS or _last_word(column.name) in LABELS


def _texts_in(cells: Sequence[str] | Cells) -> list[str]:
    """The different cells that are words."""
    distinct = list(dict.fromkeys(cells))
    pairs = zip(distinct, cell_types(distinct), strict=True)
    return [cell for cell, cell_type in pairs if cell_type is CellType.TEXT]


def blank_text(cells: dict[Column, Cells], column: Column) -> list[str]:
    """Make gaps of a column's text, and give that text."""
    texts = _texts_in(cells[column])
    cells[column] = np.where(np.isin(cells[column], texts), "", cells[column])
    return texts


def blank_failed_series(
    cells: dict[Column, Cells], column: Column, groups: list[Group]
) -> list[str]:
    """The same for the series of a long table that have no number at all."""
    found: list[str] = []
    cells[column] = blanked = cells[column].copy()
    for group in groups:
        own = blanked[group.positions]
        if CellType.NUMBER in cell_types(own[:1].tolist()):
            continue
        texts = _texts_in(own)
        if len(texts) <= _MOST_MESSAGES and CellType.NUMBER not in cell_types(list(set(own))):
            blanked[group.positions[np.isin(own, texts)]] = ""
            found += texts
    return found


def _blanked(column: Column) -> Column:
    texts = _texts_in(column.sample)
    sample = tuple("" if cell in texts else cell for cell in column.sample)
    cell_type = CellType.NUMBER if CellType.NUMBER in cell_types(sample) else CellType.GAP
    return replace(column, cell_type=cell_type, sample=sample)


def _is_long(table: Table) -> bool:
    return any(
        c.has_text and fold(c.name) in KEYS and len(_texts_in(c.sample)) > 1 for c in table.columns
    )


def _tells_of_failure(text: str) -> bool:
    return bool(_FAILURE_MARKS.search(text.strip())) or not FAILURES.isdisjoint(words_in(text))


def _is_peer(column: Column, table: Table) -> bool:
    """Whether it stands between series, or is named as they are."""
    if column.instrument:
        return any(c.has_numbers and c.name == column.name for c in table.columns)
    series = [
        c
        for c in table.columns
        if c.has_numbers and c.name and (meaning(c.name).instrument or not meaning(c.name).field)
    ]
    if not series or any(column.name.startswith((f"{c.name} ", f"{c.name}_")) for c in series):
        return False
    is_between = series[0].index < column.index < series[-1].index
    is_symbol = _is_symbol(column.name) and any(_is_symbol(c.name) for c in series)
    endings = {_last_word(c.name) for c in (column, *series)}
    return is_between or is_symbol or len(endings) == 1


def _last_word(name: str) -> str:
    return fold("".join(TOKEN.findall(name)[-1:]))


def _is_symbol(name: str) -> bool:
    """XOM, BRK-B, 7203.T, ^GSPC, EURUSD=X or an ISIN."""
    return re.fullmatch(r"[A-Z0-9^][A-Z0-9.=/:-]*", name) is not None
