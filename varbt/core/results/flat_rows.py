"""A document's results as the rows of one table, for CSV, a sheet or a DataFrame."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

from varbt.core.results.backtest import Comparison, Offset, TrafficLight
from varbt.core.results.rows import Exceeded
from varbt.core.vocabulary import DECIDING_TESTS, LOSS_FUNCTIONS

_COLUMNS_WHEN_NULL: dict[str, Sequence[str]] = {
    "losses": LOSS_FUNCTIONS,
    "ranks": LOSS_FUNCTIONS,
    "traffic_light": [each.name for each in fields(TrafficLight)],
    "comparison": [each.name for each in fields(Comparison)],
    "contributions": (),
    "risk_classes": (),
    "breach_days": [each.name for each in fields(Exceeded)],
    "offsets": [each.name for each in fields(Offset)],
    "combined_p_values": DECIDING_TESTS,
}
"""A script that reads ranks_lopez must find the column on a day when every method is rejected."""


def rows_of(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A document's results, for a table. A check's have their series' figures beside them."""
    rows: list[dict[str, Any]] = document["results"]
    if (figures := document.get("figures")) is None:
        return rows
    tested = {row["series"] for row in rows}
    rows = rows + [{"series": name} for name in figures if name not in tested]
    book = document.get("book", {})
    left_out = {name: book[name] for name in ("unpriced", "unpriced_share") if book}
    left_out |= {"headroom": document["headroom"]} if "headroom" in document else {}
    return [
        {name: value for name, value in row.items() if name != "breach_days"}
        | {"figures": figures.get(row["series"], {}), **left_out}
        for row in rows
    ]


def flatten(results: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Rows that all have the same columns, with nested names joined by _ and lists by ;."""
    groups: dict[str, dict[str, None]] = {}
    rows = []
    for result in results:
        row: dict[str, Any] = {}
        for name, value in result.items():
            if value in (None, []) and name in _COLUMNS_WHEN_NULL:
                value = dict.fromkeys(_COLUMNS_WHEN_NULL[name])
            cells = dict(_cells(name, value))
            groups.setdefault(name, {}).update(dict.fromkeys(cells))
            row |= cells
        rows.append(row)
    columns = [column for group in groups.values() for column in group]
    return [{column: row.get(column) for column in columns} for row in rows]


def _cells(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for key, each in value.items():
            yield from _cells(f"{name}_{key}", each)
    elif isinstance(value, list) and value and name in _COLUMNS_WHEN_NULL:
        yield from _cells(name, {key: [each[key] for each in value] for key in value[0]})
    else:
        yield name, _joined(value) if isinstance(value, list) else value


def _joined(values: Sequence[Any]) -> str:
    return "; ".join("" if each is None else str(each) for each in values)
