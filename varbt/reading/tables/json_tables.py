"""The table in a JSON document, wherever it stands and whichever way it runs.

Each array, and each object that is keyed by date, is a part. Parts that are columns are joined,
parts that have the same columns are stacked, and of what remains the longest is the table.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import pandas as pd

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.text import quoted, some
from varbt.reading.spelling import CellType, cell_types, date_rank, fold, same_name
from varbt.reading.tables.column_grid import ColumnGrid
from varbt.reading.tables.data_frames import frame_grid
from varbt.reading.tables.grid import spread
from varbt.reading.tables.json_rows import (
    are_row_keys,
    has_date,
    is_flat,
    of_column,
    of_keyed_rows,
    of_named_rows,
    of_nested_records,
    of_records,
    of_rows,
    rows_within,
)
from varbt.reading.tables.json_text import parse_json
from varbt.reading.tables.known_names import KnownNames
from varbt.reading.tables.size_limits import check_cells, check_rows

Keys = tuple[str, ...]
_FEW = 20
"""An array of up to this many items may be metadata."""


@dataclass(frozen=True, eq=False)
class _Part:
    path: Keys
    frame: pd.DataFrame
    is_columnar: bool = False
    """Whether it came as columns, to which others beside it may belong."""

    @cached_property
    def size(self) -> int:
        """Its rows, if it has numbers."""
        cells = self.frame.iloc[spread(len(self.frame), 20, 20)].to_numpy().ravel()
        return len(self.frame) * (CellType.NUMBER in cell_types([str(cell) for cell in cells]))

    @property
    def is_keyed(self) -> bool:
        """Whether its rows have labels."""
        return not isinstance(self.frame.index, pd.RangeIndex)


def read_json(
    data: bytes, file: str, known: KnownNames, wanted: str | None
) -> tuple[ColumnGrid, str | None, list[Diagnostic]]:
    """The grid of the table asked for, or else of the longest; its keys; warnings."""
    document = parse_json(data, file)
    parts = [part for part in _Search(file, known, wanted).parts(document, ()) if part.size]
    if not parts and isinstance(document, dict) and _are_numbers(document.values()):
        parts = [_Part((), of_records([document], file))]
    if not parts:
        start = quoted(" ".join(data[:400].decode(errors="ignore").split()), 200)
        raise InputError.of("file.no-table-in-json", file=file, start=start)
    names = {part: ".".join(part.path) for part in parts}
    if wanted is not None:
        parts = [part for part in parts if _is_named(part, wanted)]
        if not parts:
            raise InputError.of(
                "file.unknown-table", file=file, wanted=wanted, hint=suggest(wanted, names.values())
            )
    longest = max(part.size for part in parts)
    rivals = [part for part in parts if 2 * part.size > longest]
    best = max(rivals, key=lambda part: (_names_a_field(part, known), part.size))
    rivals += [p for p in parts if p not in rivals and p.is_columnar and p.size > _FEW]
    others = some([names[part] for part in rivals if part is not best])
    warning = Diagnostic("file.other-tables", file=file, name=names[best], others=others)
    check_rows(len(best.frame), file)
    grid = frame_grid(best.frame.rename(columns=_name), file, known)
    grid.row_word = "record"
    return grid, names[best] or None, [warning] if others else []


@dataclass(frozen=True)
class _Search:
    file: str
    known: KnownNames
    wanted: str | None

    def parts(self, node: Any, path: Keys) -> list[_Part]:
        """The parts at and under a node."""
        if not isinstance(node, list | dict) or not node:
            return []
        if isinstance(node, list):
            return self._in_array(node, path)
        if are_row_keys(node):
            frame = of_keyed_rows(node, _column_name(path, node.values()), self.file)
            return [_Part(path, frame, is_flat(node.values()))]
        if (named := of_named_rows(node, self.file)) is not None:
            return [_Part(path, named)]
        self._check_lengths(node)
        return self._among(node.items(), path)

    def _in_array(self, items: list[Any], path: Keys) -> list[_Part]:
        if is_flat(items):
            return [_Part(path, of_column(items, _column_name(path, items)), True)]
        kinds = {type(item) for item in items if item is not None}
        if kinds == {list} and all(is_flat(item) for item in items if item):
            return [_Part(path, of_rows(items, self.file))]
        if kinds == {dict}:
            inside = max(map(_longest_inside, islice(items, 20)))
            first = next(item for item in items if item is not None)
            if inside and has_date(first) and (inner := rows_within(first)):
                return [_Part(path, of_nested_records(items, inner, self.file))]
            if len(items) >= inside and (inside <= _FEW or has_date(first)):
                return [_Part(path, of_records(items, self.file))]
        if len(items) == 1:
            return self.parts(items[0], path)
        return self._among(((self._label(item, n), item) for n, item in enumerate(items, 1)), path)

    def _label(self, item: Any, number: int) -> str:
        """The ticker that an item has beside its table, or else its place."""
        members = of_records([item], self.file).iloc[0] if isinstance(item, dict) else {}
        labels = {fold(key.rpartition(".")[2]): value for key, value in members.items()}
        keys = (key for key in (*self.known.keys, "name", "label", "id") if key in labels)
        return str(labels.get(next(keys, ""), number))

    def _among(self, children: Iterable[tuple[str, Any]], path: Keys) -> list[_Part]:
        parts = [part for key, child in children for part in self.parts(child, (*path, key))]
        if self.wanted and any(_is_named(part, self.wanted) for part in parts):
            return parts
        return _dated(_joined(self._stacked(parts, path), path, self.file))

    def _stacked(self, parts: list[_Part], path: Keys) -> list[_Part]:
        """Tables with the same columns, each under its instrument's name, as one long table."""
        best = max(parts, key=lambda part: part.size, default=None)
        if best is None or best.frame.shape[1] + best.is_keyed < 2:
            return parts
        alike = [p for p in parts if p.size and set(p.frame.columns) == set(best.frame.columns)]
        labels = [part.path[len(path)] for part in alike]
        is_fields = any(_names_a_field(p, self.known) and p.path[:-1] == path for p in alike)
        if len(alike) < 2 or len(set(labels)) < len(labels) or is_fields:
            return parts
        frame = pd.concat([part.frame for part in alike], ignore_index=not best.is_keyed)
        owners = [label for label, p in zip(labels, alike, strict=True) for _ in p.frame.index]
        frame.insert(0, "series", pd.Index(owners, dtype=object), allow_duplicates=True)
        return [_Part(path, frame), *(part for part in parts if part not in alike)]

    def _check_lengths(self, node: dict[str, Any]) -> None:
        """Values that do not match their dates must not pass for undated ones."""
        arrays = {k: v for k, v in node.items() if isinstance(v, list) and v and is_flat(v)}
        longest = max(arrays, key=lambda key: len(arrays[key]), default="")
        for key, items in arrays.items():
            most = len(arrays[longest])
            is_column = most < 2 * len(items) or (len(items) > _FEW and date_rank(key) is not None)
            if is_column and most > max(len(items), _FEW):
                raise InputError.of(
                    "file.ragged-columns",
                    file=self.file,
                    longest=longest,
                    most=most,
                    key=key,
                    count=len(items),
                )


def _joined(parts: list[_Part], path: Keys, file: str) -> list[_Part]:
    """Columns side by side: those with keys by their keys, the others if they are as long."""
    best = max((p for p in parts if p.is_columnar), key=lambda part: part.size, default=None)
    if best is None or not best.size:
        return parts
    mates = [p for p in parts if p.is_columnar and p.is_keyed == best.is_keyed]
    if best.is_keyed:
        mates = [p for p in mates if p.frame.index.name == best.frame.index.name]
    else:
        mates = [p for p in mates if len(p.frame) == len(best.frame)]
    if len(mates) < 2:
        return parts
    counts = Counter(name for part in mates for name in part.frame.columns)
    frames = [
        part.frame.add_prefix(f"{part.path[len(path)]}.")
        if any(counts[name] > 1 for name in part.frame.columns)
        else part.frame
        for part in mates
    ]
    is_aligned = all(frame.index.equals(best.frame.index) for frame in frames)
    if not is_aligned:
        check_cells(len({key for frame in frames for key in frame.index}) * len(frames), file)
    joined = _Part(path, pd.concat(frames, axis=1, sort=not is_aligned), True)
    return [joined, *(part for part in parts if part not in mates)]


def _dated(parts: list[_Part]) -> list[_Part]:
    """An array of dates belongs to the rows beside it, if those are as many and have none."""
    undated = (part for part in parts if part.size and not part.is_keyed and not _has_dates(part))
    best = max(undated, key=lambda part: part.size, default=None)
    if best is None:
        return parts
    beside = (p for p in parts if p.is_columnar and not p.is_keyed and len(p.frame) == best.size)
    if (dates := next(filter(_has_dates, beside), None)) is None:
        return parts
    both = _Part(best.path, pd.concat([dates.frame, best.frame], axis=1))
    return [both, *(part for part in parts if part not in (dates, best))]


def _has_dates(part: _Part) -> bool:
    return has_date(dict(zip(map(str, part.frame.columns), part.frame.iloc[0], strict=True)))


def _longest_inside(node: Any) -> int:
    """The most rows that a table within a record could have."""
    if isinstance(node, list):
        return max(len(node), *map(_longest_inside, node[:1])) if node else 0
    if not isinstance(node, dict) or not node:
        return 0
    return len(node) if are_row_keys(node) else max(map(_longest_inside, node.values()))


def _column_name(path: Keys, cells: Iterable[Any]) -> str:
    name = path[-1] if path else ""
    # In Portuguese `data` is the date, and in JSON it is anything.
    return "value" if fold(name) == "data" and _are_numbers(islice(cells, 20)) else name


def _are_numbers(cells: Iterable[Any]) -> bool:
    kinds = {type(cell) for cell in cells if cell is not None}
    return bool(kinds) and kinds <= {int, float}


def _name(label: object) -> object:
    """Columns without a name are numbered only so that they can be stacked."""
    return "" if isinstance(label, int) else label


def _names_a_field(part: _Part, known: KnownNames) -> bool:
    return bool(part.path) and fold(part.path[-1]) in known.values


def _is_named(part: _Part, wanted: str) -> bool:
    return same_name(wanted) in map(same_name, (".".join(part.path), *part.path))
