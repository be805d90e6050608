"""The rows of a file of positions, as read."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from varbt.core.diagnostics import Diagnostic

ASSET, BOND, CASH, FUTURE = "asset", "bond", "cash", "future"
"""The types that the reader can tell from an export's own words."""


@dataclass(frozen=True, kw_only=True)
class Holding:
    """One lot. What the file leaves empty is None, or empty text. Numbers are finite."""

    place: str
    """Where it stands, for messages: `book.csv, line 7`."""
    name: str
    """The series that prices it. For cash, its currency, which is empty if it is the book's."""
    identifiers: tuple[str, ...] = ()
    """What else the file calls it, best first: an ISIN, a CUSIP, its description."""
    id: str = ""
    type: str = ASSET
    quantity: float | None = None
    """Units held, negative if short. For cash, the amount."""
    value: float | None = None
    price: float | None = None
    """As the file states it, in `currency`."""
    currency: str = ""
    """An ISO code in capitals, or one of `HUNDREDTHS`."""
    listed_in: str = ""
    """Where `currency` is empty, that of the exchange in its name, such as EUR for SAP.F."""
    value_currency: str = ""
    """The currency of `value`, where the file shows that it is not `currency`."""
    sign: str = ""
    """The sign on its amounts, where that does not settle their currency: $, ¥ or kr."""
    multiplier: float = 1.0
    states_multiplier: bool = False
    """Whether the file gives the multiplier, or its own figures imply it."""
    date: dt.date | None = None
    proxy: str = ""
    beta: float = 1.0
    terms: Mapping[str, Any] = field(default_factory=dict)
    """Those of its product's own columns that differ from an empty cell."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """The row's text under every column's own name, for --by."""
    unpriceable: Diagnostic | None = None
    """Why the file does not give enough to price it, as with a broker's swap or floater."""
    is_derivative: bool = False
    """For an unpriceable row: its value says nothing of its exposure."""
    notional: float | None = None
    """That exposure, in `currency`, if the row tells: contracts × multiplier × strike."""

    @property
    def knows_multiplier(self) -> bool:
        """Whether the multiplier is more than the 1 of an empty cell."""
        return self.states_multiplier or self.multiplier != 1


@dataclass(frozen=True, kw_only=True)
class Holdings:
    """One file of positions, and how it was read."""

    file: str | None
    sha256: str | None
    rows: list[Holding]
    columns: Mapping[str, str] = field(default_factory=dict)
    """For each field of a holding that the file has, the name of its column."""
    skipped: Mapping[str, list[int]] = field(default_factory=dict)
    """The lines that are no positions, by reason."""
    warnings: tuple[Diagnostic, ...] = ()
    faults: tuple[Diagnostic, ...] = ()
    """A sentence for each row that cannot be read, with its place. A book refuses them together."""
    in_dollars: bool = False
    """Whether amounts have a bare $. Rows without a currency are then in some dollar."""
