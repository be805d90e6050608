"""What a column's name says that it holds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from varbt.data.reader.words import CURRENCIES, DATES, FIELDS, MODIFIERS, Field, fold

PRICE_FIELDS = (Field.ADJUSTED, Field.CLOSE, Field.LAST, Field.PRICE, Field.VALUE)
"""Best first."""

# A number before the name (`4. close`); after it a unit, or the mark of a repeated name.
_ORNAMENT = re.compile(
    rf"^\d+[a-z]?\.\s+|(?<=\D)\.\d$|\s*[(\[](?:in )?(?:\W|{'|'.join(CURRENCIES)})(?<!%)[)\]]$"
)
_TOKEN = re.compile(r"%|(?:[A-Z]?[a-z]+|[A-Z]+)(?![^\W\d_A-Z])|[^\W\d_]+|\d+")
_SURE_PRICES = (Field.ADJUSTED, Field.CLOSE)


@dataclass(frozen=True)
class Meaning:
    """`AAPL.Close` is the field CLOSE of the instrument `AAPL`. `AAPL` alone has no field."""

    field: Field | None
    instrument: str = ""


@lru_cache(maxsize=8192)
def meaning(name: str) -> Meaning:
    """Find a known field that is the whole name, or that begins or ends it."""
    name = _ORNAMENT.sub("", unicodedata.normalize("NFKC", name[:200]).strip())
    # A header copied from a web page may carry its tooltip: `Close Close price adjusted for`.
    name = re.sub(r"(?i)^((?:adj\.? )?close)\W+(?:adjusted )?close price .*", r"\1", name)
    if fold(name) in FIELDS:
        return Meaning(FIELDS[fold(name)])
    readings = _readings(name)
    if not readings:
        return Meaning(None)
    # In `Open Price` the field is the open; in `LOW.Close` it is the close.
    found = min(readings, key=lambda r: (r.field not in _SURE_PRICES, r.field in PRICE_FIELDS))
    if found.field in PRICE_FIELDS and MODIFIERS & set(map(fold, _TOKEN.findall(found.instrument))):
        return Meaning(Field.OTHER)
    if FIELDS.get(fold(found.instrument)) in (Field.PRICE, Field.VALUE):
        return Meaning(found.field)
    return found


def _readings(name: str) -> list[Meaning]:
    """Every way to cut the name into a field and the rest, the longest field first."""
    cuts = [token.start() for token in _TOKEN.finditer(name)][1:]
    splits = [(name[cut:], name[:cut]) for cut in cuts] + [(name[:cut], name[cut:]) for cut in cuts]
    splits.sort(key=lambda split: -len(fold(split[0])))
    return [
        Meaning(FIELDS[fold(field)], rest.strip(" ._-:,/|'\"()[]<>"))
        for field, rest in splits
        if fold(field) in FIELDS
    ]


@lru_cache(maxsize=8192)
def date_rank(name: str) -> int | None:
    """How surely a name is that of the rows' dates: 0 is surest. None if it is not."""
    bare = fold(re.sub(r"\(.*\)|\.\d+$", "", name[:200]))
    if bare in DATES:
        return DATES.index(bare)
    tokens = {fold(token) for token in _TOKEN.findall(name[:200])}
    return len(DATES) if tokens & {"date", "datum", "fecha", "timestamp", "datetime"} else None


def words_in(name: str) -> set[str]:
    """The words of a name, folded. `VaR_99` has `var` and `99`, however it is cased."""
    return {fold(word) for word in re.findall(r"%|[^\W\d_]+|\d+", name[:200])}


def is_identifier(name: str) -> bool:
    """Whether a name such as `id` or `stock_id` says that its numbers are labels."""
    return re.search(r"(?i:^|[\W_])(?i:id|no|nr|code)\.?$|[a-z](?:Id|ID)$", name) is not None


def same_name(name: str) -> str:
    """The form in which a name that the user typed is compared with those in a file."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def as_text(name: str) -> str:
    """Remove the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    return name[1:] if name[:2] in ("'=", "'+", "'-", "'@", "'\t", "'\r") else name
