"""What a column's name says that it holds."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from varbt.reading.layouts.column_behaviour import are_bars
from varbt.reading.layouts.column_words import (
    FIELDS,
    INITIALS,
    KEYS,
    MODIFIERS,
    NO_TICKERS,
    SPELLED,
    Field,
)
from varbt.reading.spelling import CURRENCIES, TOKEN, fold
from varbt.reading.tables import Column, KnownNames

PRICE_FIELDS = (Field.ADJUSTED, Field.CLOSE, Field.LAST, Field.PRICE, Field.VALUE)
"""Best first."""

# A number before the name (`4. close`); after it a unit, or the mark of a repeated name.
_ORNAMENT = re.compile(
    rf"^\d+[a-z]?\.\s+|(?<=\D)\.\d$|\s*[(\[](?:in )?(?:\W|{'|'.join(CURRENCIES)})(?<!%)[)\]]$"
)
SURE_PRICES = (Field.ADJUSTED, Field.CLOSE)


@dataclass(frozen=True)
class Meaning:
    """`AAPL.Close` is the field CLOSE of the instrument `AAPL`. `AAPL` alone has no field."""

    field: Field | None
    instrument: str = ""
    word: str = ""
    """The word for the field, folded."""


@lru_cache(maxsize=8192)
def meaning(name: str) -> Meaning:
    """Find a known field that is the whole name, or that begins or ends it."""
    name = _ORNAMENT.sub("", unicodedata.normalize("NFKC", name[:200]).strip())
    # A header copied from a web page may carry its tooltip: `Close Close price adjusted for`.
    name = re.sub(r"(?i)^((?:adj\.? )?close)\W+(?:adjusted )?close price .*", r"\1", name)
    if fold(name) in FIELDS:
        return Meaning(FIELDS[fold(name)], word=fold(name))
    readings = _readings(name)
    if not readings:
        return Meaning(None)
    # In `Open Price` the field is the open; in `LOW.Close` it is the close.
    found = min(readings, key=lambda r: (r.field not in SURE_PRICES, r.field in PRICE_FIELDS))
    if found.field in PRICE_FIELDS and MODIFIERS & set(map(fold, TOKEN.findall(found.instrument))):
        return Meaning(Field.OTHER)
    if FIELDS.get(fold(found.instrument)) in (Field.PRICE, Field.VALUE):
        return replace(found, instrument="")
    return found


def _readings(name: str) -> list[Meaning]:
    """Every way to cut the name into a field and the rest, the longest field first."""
    cuts = [token.start() for token in TOKEN.finditer(name)][1:]
    splits = [(name[cut:], name[:cut]) for cut in cuts] + [(name[:cut], name[cut:]) for cut in cuts]
    splits.sort(key=lambda split: -len(fold(split[0])))
    return [
        Meaning(FIELDS[fold(field)], rest.strip(" ._-:,/|'\"()[]<>"), fold(field))
        for field, rest in splits
        if fold(field) in FIELDS
    ]


def meanings_among(columns: list[Column]) -> dict[Column, Meaning]:
    """What each name means, given the others: among tickers, LOW and NAV are tickers too."""
    found = {column: meaning(column.name) for column in columns if column.name}
    columns = list(found)
    found |= _initials(columns)
    found |= {c: replace(found[c], instrument=c.instrument) for c in columns if c.instrument}
    tickers = [c for c in columns if is_like_ticker(c.name) and not c.has_text]
    known = [column for column in tickers if found[column].field is not None]
    has_close = any(each.field in SURE_PRICES for each in found.values())
    has_bars = sum(found[column].field is Field.BAR for column in known) > 2
    is_wide = len(known) <= len(tickers) / 2 and (not has_bars or len(tickers) > 20)
    if is_wide and not has_close and len(tickers) > len(columns) / 2:
        found |= dict.fromkeys(known, Meaning(None))
    return found


def _initials(columns: list[Column]) -> dict[Column, Meaning]:
    """`o`, `h`, `l` and `c`, where all four stand among few columns or share a stem: `mid.o`."""
    parts = {column: column.name.rpartition(".") for column in columns}
    present = {(stem, letter.lower()): column for column, (stem, _, letter) in parts.items()}
    bare = [present[key] for letter in INITIALS if (key := ("", letter)) in present]
    # All four are tickers too.
    if len(bare) == len(INITIALS) and not are_bars(*bare):
        del present["", "c"]
    return {
        column: Meaning(INITIALS[letter.lower()], stem, letter.lower())
        for column, (stem, _, letter) in parts.items()
        if letter.lower() in INITIALS and (stem or len(columns) < 12)
        if all((stem, each) in present for each in INITIALS)
    }


def is_like_ticker(name: str) -> bool:
    """Whether a name is of up to four capitals, and no field that is usually written so."""
    return re.fullmatch("[A-Z][A-Z0-9]{0,3}", name) is not None and name not in NO_TICKERS


PRICE_NAMES = KnownNames(FIELDS, KEYS, SPELLED, lambda name: meaning(name).field is not None)
