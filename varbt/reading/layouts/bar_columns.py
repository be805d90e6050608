"""The columns that say more about an instrument's prices: its highs, lows and splits."""

from collections.abc import Callable, Collection
from enum import Enum, auto

from varbt.reading.layouts.column_behaviour import close_of_bars, range_around
from varbt.reading.layouts.column_meanings import PRICE_FIELDS, Meaning, meanings_among
from varbt.reading.layouts.column_words import HIGHS, LOWS, MODIFIERS, SPLITS, Field
from varbt.reading.spelling import fold, words_in
from varbt.reading.tables import Column

_FEW_COLUMNS = 30


class Role(Enum):
    """What a column is to a column of prices."""

    HIGH = auto()
    LOW = auto()
    SPLIT = auto()
    RETURN = auto()
    SPARE = auto()
    """The next best price."""


BarColumns = dict[Role, Column]


def find_bar_columns(
    chosen: Collection[Column], columns: list[Column], block_of: Callable[[Column], object]
) -> dict[Column, BarColumns]:
    """The columns that go with each chosen one: of its instrument, and in its block of dates."""
    meanings = meanings_among(columns)
    families: dict[tuple[str, object], list[Column]] = {}
    for column, found in meanings.items():
        if found.field:
            owner = fold(found.instrument), block_of(column)
            families.setdefault(owner, []).append(column)
    is_of_one = len(chosen) == 1 and len(columns) <= _FEW_COLUMNS
    bar_columns = {}
    for column in chosen:
        own = meanings.get(column, Meaning(None))
        owner = fold(own.instrument if own.field else column.label), block_of(column)
        roles = _named(column, own, families.get(owner, []), meanings)
        is_close = own.field in (*PRICE_FIELDS, None)
        if is_close and Role.HIGH not in roles and is_of_one:
            roles |= _unowned(column, [c for c in columns if block_of(c) == owner[1]], meanings)
        if not (is_close and Role.HIGH in roles and Role.LOW in roles):
            roles = {role: c for role, c in roles.items() if role not in (Role.HIGH, Role.LOW)}
        bar_columns[column] = roles
    return bar_columns


def _named(
    column: Column, own: Meaning, family: list[Column], meanings: dict[Column, Meaning]
) -> BarColumns:
    members = {
        role: [c for c in family if meanings[c].word in words]
        for role, words in ((Role.HIGH, HIGHS), (Role.LOW, LOWS), (Role.SPLIT, SPLITS))
    }
    if own.field in PRICE_FIELDS:
        numeric = [c for c in family if c.has_numbers]
        members[Role.RETURN] = [c for c in numeric if meanings[c].field is Field.RETURN]
        worse = PRICE_FIELDS[PRICE_FIELDS.index(own.field) + 1 : -1]
        members[Role.SPARE] = [c for f in worse for c in numeric if meanings[c].field is f]
    # Under a header that repeats its names, the second high goes with the second close.
    twins = [c for c in family if meanings[c].word == own.word] if own.field else [column]
    return {
        role: found[twins.index(column)]
        for role, found in members.items()
        if len(found) == len(twins) or (found and len(twins) == 1)
    }


def _unowned(column: Column, block: list[Column], meanings: dict[Column, Meaning]) -> BarColumns:
    """In a table of one instrument, a high and a low under other names: `Day High`, or unknown."""
    fields = {c: meanings.get(c, Meaning(None)) for c in block}
    closes = [c for c in block if fields[c].field in PRICE_FIELDS]
    if len({fold(fields[c].instrument) for c in closes}) > 1:
        return {}
    highs, lows = ([c for c in block if fields[c].word in words] for words in (HIGHS, LOWS))
    pairs = [
        (high, low)
        for high in highs
        for low in lows
        if fold(fields[high].instrument) == fold(fields[low].instrument)
        and MODIFIERS.isdisjoint(words_in(fields[high].instrument))
    ]
    unknown = [c for c in block if fields[c].field in (None, Field.BAR) and c is not column]
    if column not in closes and close_of_bars(block) is not column:
        unknown = []
    # An adjusted close need not lie within the range, but the plain one does.
    for close in [column, *closes] if column in closes else [column]:
        if pair := range_around(close, pairs, unknown):
            return {Role.HIGH: pair[0], Role.LOW: pair[1]}
    return {}
