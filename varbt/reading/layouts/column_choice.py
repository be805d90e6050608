"""Which columns hold the series, when the user names none."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from varbt.core.diagnostics import Diagnostic
from varbt.core.vocabulary import Kind
from varbt.reading.layouts.column_behaviour import (
    close_of_bars,
    is_small,
    levels,
    may_be_fields,
    volumes,
)
from varbt.reading.layouts.column_meanings import PRICE_FIELDS, SURE_PRICES, Meaning, meanings_among
from varbt.reading.layouts.column_words import Field
from varbt.reading.spelling import CellType, fold
from varbt.reading.tables import Column

_PREFERRED = {
    Kind.PRICES: PRICE_FIELDS,
    Kind.LEVELS: PRICE_FIELDS,
    Kind.LOG_RETURNS: (Field.LOG_RETURN, Field.RETURN, Field.PERCENT_CHANGE),
    Kind.SIMPLE_RETURNS: (Field.RETURN, Field.PERCENT_CHANGE, Field.LOG_RETURN),
    Kind.PERCENT_RETURNS: (Field.PERCENT_CHANGE, Field.RETURN, Field.LOG_RETURN),
    Kind.PNL: (Field.PNL,),
    Kind.LOSSES: (Field.LOSS,),
}
_KIND_OF = {
    Field.RETURN: Kind.SIMPLE_RETURNS,
    Field.LOG_RETURN: Kind.LOG_RETURNS,
    Field.PERCENT_CHANGE: Kind.PERCENT_RETURNS,
    Field.PNL: Kind.PNL,
    Field.LOSS: Kind.LOSSES,
}
_NEVER = (Field.BAR, Field.VOLUME, Field.OTHER)


@dataclass(frozen=True)
class Choice:
    """Columns and the names of their series. If there are none, `remark` says why."""

    names: dict[Column, str] = field(default_factory=dict)
    remark: Diagnostic | None = None


def choose(candidates: list[Column], kind: Kind) -> Choice:
    """Choose the best column of each instrument, or in a wide table every column."""
    named = [column for column in candidates if column.name]
    if not named:
        return _by_structure([c for c in candidates if c.has_numbers], kind)
    meanings = meanings_among(named)
    if kind is Kind.LEVELS:
        meanings |= dict.fromkeys(_quoted_levels(meanings), Meaning(None))
    numeric = [column for column in named if not column.has_text]
    bars = [column for column in numeric if meanings[column].field is Field.BAR]
    unwanted = _unwanted(meanings, numeric, kind)
    best = _best_of_each(meanings, _PREFERRED[kind], numeric, unwanted)
    if not best and not kind.is_level:
        # Returns or P&L may stand under the name of the prices that they came from, or beside them.
        best = _best_of_each(meanings, PRICE_FIELDS, numeric, unwanted)
        if best and kind is not Kind.LOSSES and best.keys() <= (prices := levels(numeric)):
            best, unwanted = {}, unwanted | prices
    if best:
        rivals = _rivals(best, meanings) if kind.is_level and not bars else []
        return Choice(best, left_out(rivals) or _other_kind(best, meanings, kind))

    if kind.is_level:
        unwanted |= volumes(numeric)
    rest = [column for column in numeric if column not in unwanted]
    filled = [column for column in rest if column.has_numbers]
    if kind.is_level and (close := close_of_bars(numeric)) and close not in unwanted:
        return Choice({close: close.label}, _taken_for_close(close))
    if not filled or (len(set(bars) & unwanted) > 1 and len(filled) > 1):
        return Choice(remark=_why_none(meanings, kind))
    unused = [c for c in named if (c in unwanted and c.has_numbers) or _is_unreadable(c)]
    chosen = {column: column.label for column in rest}
    return Choice(chosen, left_out(unused) or _other_kind(chosen, meanings, kind))


def _quoted_levels(meanings: dict[Column, Meaning]) -> list[Column]:
    """Spreads and volatilities, which away from a table of trades are levels of their own."""
    if any(each.field is Field.BAR or each.word in ("bid", "ask") for each in meanings.values()):
        return []
    return [
        column
        for column, found in meanings.items()
        if found.word == "spread" or (found.word == "vol" and is_small(column))
    ]


def left_out(columns: list[Column]) -> Diagnostic | None:
    """The remark on columns that were not read, if there are any."""
    labels = [column.label for column in columns]
    return Diagnostic("columns.left-out", labels=labels) if labels else None


def _rivals(chosen: Iterable[Column], meanings: dict[Column, Meaning]) -> list[Column]:
    """Columns that may be the prices of another instrument, as `SP500` beside `Close`."""
    owners = {"", *(fold(meanings[column].instrument) for column in chosen)}
    return [
        column
        for column, found in meanings.items()
        if column.has_numbers
        and len(set(column.sample)) > len(column.sample) / 2
        and (
            found.field is None
            or (found.field in PRICE_FIELDS and fold(found.instrument) not in owners)
        )
    ]


def _is_unreadable(column: Column) -> bool:
    """Whether a column of text has the look of figures in an unknown form."""
    cells = set(column.sample) if column.has_text else set()
    return sum(bool(re.search(r"\d[.,]\d", cell)) for cell in cells) > 2


def _other_kind(
    chosen: Iterable[Column], meanings: dict[Column, Meaning], kind: Kind
) -> Diagnostic | None:
    """Say so if a column's name contradicts --kind. A plain `return` may be of any kind."""
    for column in chosen:
        found = meanings[column]
        named = _KIND_OF.get(found.field) if found.field and not found.instrument else None
        if named not in (None, kind, Kind.SIMPLE_RETURNS):
            return Diagnostic(
                "columns.name-suggests-kind", column=column.label, kind=kind, named=named
            )
    return None


def _best_of_each(
    meanings: dict[Column, Meaning],
    fields: tuple[Field, ...],
    numeric: list[Column],
    unwanted: set[Column],
) -> dict[Column, str]:
    """Each instrument's column of the first field that it has, with the name for its series."""
    groups: dict[str, list[Column]] = {}
    for column, found in meanings.items():
        is_sure = found.field in SURE_PRICES and not found.instrument
        if found.field in fields and (not column.has_text or is_sure):
            groups.setdefault(fold(found.instrument), []).append(column)

    def rank(column: Column) -> tuple[bool, int]:
        return column.cell_type is CellType.GAP, fields.index(meanings[column].field)  # type: ignore[arg-type]

    sizes = Counter(fold(meanings[c].instrument) for c in numeric if meanings[c].field)
    others = [c for c in numeric if c.has_numbers and c not in unwanted]
    has_unknown = any(
        found.field is None or (found.field not in fields and sizes[fold(found.instrument)] == 1)
        for found in map(meanings.__getitem__, others)
        if found.field is None or found.instrument
    )
    has_bars = any(meanings[c].field in (Field.BAR, Field.VOLUME) for c in unwanted)
    if "" in groups:
        best = min(map(rank, groups[""]))
        is_weak = fields[best[1]] is Field.VALUE and (has_unknown or len(groups) > 1)
        if not is_weak or (has_bars and len(groups) == 1):
            return {column: column.label for column in groups[""] if rank(column) == best}
        if len(groups) == 1 or has_unknown or not has_bars:
            return {}
        del groups[""]
    # `Gold Price` beside `SPX` is one of several series, and not the only price.
    if has_unknown and not has_bars and all(sizes[instrument] == 1 for instrument in groups):
        return {}
    chosen = {}
    for instrument, members in groups.items():
        best = min(map(rank, members))
        for column in (member for member in members if rank(member) == best):
            has_fields = column.instrument or sizes[instrument] > 1
            chosen[column] = meanings[column].instrument if has_fields else column.label
    return chosen


def _unwanted(meanings: dict[Column, Meaning], numeric: list[Column], kind: Kind) -> set[Column]:
    """The columns that are no series of this kind. `High Yield` is one; `AAPL High` may not be."""
    owners = Counter(fold(meanings[column].instrument or column.name) for column in numeric)
    never = (*_NEVER, *_KIND_OF) if kind.is_level else (Field.BAR, Field.VOLUME)
    return {
        column
        for column in numeric
        if (found := meanings[column]).field in never
        and (
            not found.instrument
            or owners[fold(found.instrument)] > 1
            or (found.field is Field.VOLUME and "vol" not in map(fold, column.name.split()[1:]))
        )
    }


def _why_none(meanings: dict[Column, Meaning], kind: Kind) -> Diagnostic:
    for column, found in meanings.items():
        if kind.is_level and found.field in _KIND_OF:
            others = Diagnostic("phrase.or-log-returns") if found.field is Field.RETURN else ""
            return Diagnostic(
                "columns.not-prices", column=column.label, kind=_KIND_OF[found.field], others=others
            )
    what = "closing prices" if kind.is_level else kind.value
    return Diagnostic("columns.none-plain", what=what)


def _by_structure(columns: list[Column], kind: Kind) -> Choice:
    """Choose among columns without names."""
    if len(columns) <= 1:
        return Choice(
            {column: column.label for column in columns}, None if columns else _why_none({}, kind)
        )
    if kind.is_level:
        if close := close_of_bars(columns):
            return Choice({close: close.label}, _taken_for_close(close))
        if may_be_fields(columns):
            return Choice(remark=Diagnostic("columns.unnamed"))
    remark = Diagnostic("columns.unnamed-all-read")
    return Choice({column: column.label for column in columns}, remark)


def _taken_for_close(column: Column) -> Diagnostic:
    return Diagnostic("columns.close-by-behaviour", column=column.label)
