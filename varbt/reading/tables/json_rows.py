"""The ways in which JSON writes the rows of one table, each as a DataFrame of objects."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import pandas as pd

from varbt.core.errors import InputError
from varbt.reading.spelling import CellType, cell_types, date_rank, fold
from varbt.reading.tables.size_limits import check_cells

_HEADERS = ("columns", "columnnames", "fields", "header", "headers")
_WHOLE = re.compile(r"-?[0-9]{1,19}")
_DAY_IN_DIGITS = re.compile(r"-?[0-9]{8,19}(?:\.0)?")


def is_flat(items: Iterable[Any]) -> bool:
    """Whether there is no array or object among the items."""
    return {list, dict}.isdisjoint(map(type, items))


def are_row_keys(node: dict[str, Any]) -> bool:
    """Whether an object's keys are dates or row numbers. Tickers in digits hold more rows."""
    keys = list(islice(node, 20))
    if _are_dates(keys):
        return True
    inner = [len(each) for each in islice(node.values(), 20) if isinstance(each, list | dict)]
    return all(map(_WHOLE.fullmatch, node)) and len(node) > max(inner, default=1)


def has_date(record: dict[str, Any]) -> bool:
    """Whether a member of a record is a date, by its name or by its form."""
    cells = {key: str(cell) for key, cell in record.items() if not isinstance(cell, list | dict)}
    return CellType.DATE in cell_types([*cells.values()]) or any(
        date_rank(k) is not None for k in cells
    )


def rows_within(record: dict[str, Any]) -> str | None:
    """In a record with a date but no figure of its own, the key of the records that have them."""
    own = [str(cell) for key, cell in record.items() if date_rank(key) is None and is_flat([cell])]
    if CellType.NUMBER in cell_types(own) or any(
        isinstance(cell, dict) for cell in record.values()
    ):
        return None
    for key, rows in record.items():
        if isinstance(rows, list) and rows and isinstance(rows[0], dict):
            return None if has_date(rows[0]) else key
    return None


def of_column(cells: list[Any], name: str) -> pd.DataFrame:
    """`[1.5, 1.6]`"""
    return pd.Series(cells, dtype=object).to_frame(name)


def of_records(records: list[Any], file: str) -> pd.DataFrame:
    """`[{"date": ..., "close": ...}]`. An object within a record gives `mid.close`."""
    flat = [r if r and is_flat(r.values()) else dict(_members(r or {}, "")) for r in records]
    names = dict.fromkeys(name for record in flat for name in record)
    check_cells(len(flat) * len(names), file)
    columns = {name: [record.get(name) for record in flat] for name in names}
    frame = pd.DataFrame(dict(enumerate(columns.values())), pd.RangeIndex(len(flat)), dtype=object)
    return frame.set_axis(pd.Index(list(names), dtype=object), axis=1)


def of_nested_records(records: list[Any], key: str, file: str) -> pd.DataFrame:
    """`[{"date": ..., "quotes": [{"symbol": ..., "close": ...}]}]`"""
    rows = []
    for record in filter(None, records):
        inner = record.get(key)
        for row in inner if isinstance(inner, list) else [inner]:
            rows.append(record | (row if isinstance(row, dict) else {}))
            check_cells(len(rows) * len(rows[-1]), file)
    return of_records(rows, file)


def of_rows(rows: list[Any], file: str) -> pd.DataFrame:
    """`[[date, close]]`, perhaps under a first row of names."""
    frame = _padded([row or [] for row in rows], file)
    first = rows[0] or []
    is_text = all(isinstance(cell, str) for cell in first)
    found = cell_types(first) if is_text else [CellType.NUMBER]
    if len(rows) < 2 or CellType.NUMBER in found or (CellType.TEXT not in found and len(found) < 3):
        return frame
    names = [*first, *range(len(first), frame.shape[1])]
    return frame[1:].set_axis(pd.Index(names, dtype=object), axis=1).reset_index(drop=True)


def of_keyed_rows(node: dict[str, Any], name: str, file: str) -> pd.DataFrame:
    """`{date: row}`, where a row is a value, a record, an array, or several records."""
    keys, rows = list(node), list(node.values())
    if is_flat(rows):
        frame = of_column(rows, name)
    elif all(isinstance(row, list) and is_flat(row) for row in rows):
        frame = _padded(rows, file)
    else:
        lists = [row if isinstance(row, list) else [row] for row in rows]
        keys = [key for key, each in zip(keys, lists, strict=True) for _ in each]
        items = [item for each in lists for item in each]
        frame = of_records([r if isinstance(r, dict) else {name: r} for r in items], file)
    return frame.set_axis(_index(keys))


def of_named_rows(node: dict[str, Any], file: str) -> pd.DataFrame | None:
    """`{"columns": [...], "index": [...], "data": [[...]]}`. None if the object is not that."""
    arrays = {fold(key): value for key, value in node.items() if isinstance(value, list) and value}
    index = arrays.pop("index", None)
    header = next((arrays.pop(key) for key in _HEADERS if key in arrays), None)
    rows = max(arrays.values(), key=len, default=[])
    if header and rows and all(isinstance(row, list) and is_flat(row) for row in rows):
        for number, row in enumerate(rows, 1):
            if len(row) != len(header):
                raise InputError.of(
                    "file.ragged-record",
                    file=file,
                    number=number,
                    count=len(row),
                    width=len(header),
                )
        names = pd.Index([_header_name(each) for each in header], dtype=object)
        frame = pd.DataFrame(rows, columns=names, dtype=object)
    elif index and node.keys() == {"name", "index", "data"} and is_flat(rows):
        frame = of_column(rows, str(node["name"] or ""))
    else:
        return None
    if index is None:
        return frame
    if len(index) != len(frame):
        raise InputError.of("file.ragged-index", file=file, count=len(index), rows=len(frame))
    if all(isinstance(label, list) for label in index):
        levels = _padded(index, file)
        return pd.concat([levels, frame], axis=1)
    return frame.set_axis(_index(["" if label is None else str(label) for label in index]))


def _padded(rows: list[Any], file: str) -> pd.DataFrame:
    """A short row ends in gaps."""
    width = max(map(len, rows))
    check_cells(len(rows) * width, file)
    return pd.DataFrame([row + [None] * (width - len(row)) for row in rows], dtype=object)


def _members(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _members(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            yield prefix + key, value


def _header_name(entry: Any) -> str:
    """A name may be an object that describes its column, or one word for each level."""
    if isinstance(entry, dict):
        return str(entry.get("name", entry.get("id", "")))
    return " ".join(map(str, entry)) if isinstance(entry, list) else str(entry)


def _are_dates(keys: list[str]) -> bool:
    pairs = zip(keys, cell_types(keys), strict=True)
    dated = sum(
        cell_type is CellType.DATE or bool(_DAY_IN_DIGITS.fullmatch(key))
        for key, cell_type in pairs
    )
    return 2 * dated > len(keys)


def _index(keys: list[str]) -> pd.Index:
    if _are_dates(keys[:20]):
        return pd.Index(keys, dtype=object, name="date")
    if not all(map(_WHOLE.fullmatch, keys)):
        return pd.Index(keys, dtype=object)
    numbers = [int(key) for key in keys]
    is_years = bool(numbers) and 1800 <= min(numbers) <= max(numbers) <= 2100
    return pd.Index(numbers, name="year" if is_years else None)
