"""The phrases that every view shares. They are ASCII, so that any terminal can show them."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Self, TypeVar

from varbt.core.results import Book, Document, Input
from varbt.core.vocabulary import Kind
from varbt.report import number_formats as numbers

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

RISK_FACTOR = "risk factor"

_TESTS = {
    "kupiec": "Kupiec",
    "berkowitz": "Berkowitz",
    "exceedance_residuals": "McNeil-Frey",
    "acerbi_szekely": "Acerbi-Szekely",
    "conditional_calibration": "Nolde-Ziegel",
    "du_escanciano": "Du-Escanciano",
}
_DAYS_PER_DAILY_ROW = (0.99, 1.7)  # from every day of the year to a market with many holidays
_FEWEST_TO_TELL = 10


@dataclass(frozen=True)
class Terms:
    """What a document's figures are figures of."""

    kind: Kind
    side: str
    horizon: int
    row: str
    """What a row of the data is called: a day if it evidently is one, else a period."""
    value: float | None = None
    """What turns a position's returns into money."""
    book: Book | None = None
    net_value: float | None = None
    """What a book's amounts are shown as shares of, if that is above zero."""
    part: str = "member"
    """What contributions are keyed by: a member, a position, a risk factor, or --by's column."""
    trades: int = 0
    """How many the book has been given by --trade or --hedge."""

    @classmethod
    def of(cls, document: Document[Any]) -> Self:
        settings = document.settings
        kind = Kind(settings["kind"])
        telling = [each for each in document.inputs if each.observations >= _FEWEST_TO_TELL]
        daily = kind is not Kind.LOSSES and bool(telling) and all(map(_is_daily, telling))
        shared = settings["side"], settings["horizon"], "day" if daily else "period"
        if (book := document.book) is None:
            return cls(kind, *shared, value=settings["value"])
        net_value, part = book.net_value(settings["value"]), settings.get("by") or "position"
        if part.casefold() == "factor" and all(e.by != "label" for e in book.sensitivities):
            part = RISK_FACTOR
        trades = len(document.trades or ())
        return cls(Kind.PNL, *shared, book=book, net_value=net_value, part=part, trades=trades)

    @property
    def the_trades(self) -> str:
        return "the trade" if self.trades == 1 else "the trades"

    @property
    def currency(self) -> str:
        """A book's, if it has one."""
        return (self.book and self.book.currency) or ""

    @property
    def in_currency(self) -> str:
        """What a title of amounts ends with."""
        return f", in {self.currency}" if self.currency else ""

    @property
    def holder(self) -> str:
        """What bears the losses, to start a sentence with."""
        if self.book is None:
            return f"{self.side.capitalize()} position"
        worth = f"{numbers.amounts([self.book.gross])(self.book.value)} {self.currency}".strip()
        given = self.net_value is not None and self.net_value != self.book.value
        shares = f" (shares are of {numbers.given(self.net_value or 0)})" if given else ""
        after = f" after {count(self.trades, 'trade')}" * bool(self.trades)
        return f"{count(len(self.book.positions), 'position')} worth {worth}{after}{shares}"

    def subject(self, series: Sequence[str]) -> str:
        """What a title names: a book stands for its desks too."""
        return self.lead(series) or count(len(series), "series")

    def lead(self, series: Sequence[str]) -> str | None:
        """The series that a document is about: its only one, or a book before its desks."""
        return series[0] if self.book or len(series) == 1 else None

    @property
    def span(self) -> str:
        """The horizon as an adjective: 10-day."""
        return f"{self.horizon}-{self.row}"

    @property
    def period(self) -> str:
        """What one forecast is for."""
        if self.horizon == 1:
            return self.row
        return f"{self.span} {'period' if self.row == 'day' else 'horizon'}"

    @property
    def units(self) -> str:
        if self.book is not None:
            return f"losses in {self.currency or 'money'}"
        if self.kind.is_amount:
            return f"losses in {'P&L' if self.kind is Kind.PNL else 'their own'} units"
        return "log-return losses in %"

    def format(self, values: Iterable[float | None]) -> numbers.Format:
        """How to write these losses, VaRs or ESs of one series."""
        return numbers.amounts(values) if self.kind.is_amount else numbers.percentages(values)

    def window(self, length: int | str | None) -> str:
        if length is None:
            return "own forecasts"
        if isinstance(length, str):
            return "growing window"
        noun = self.row if self.book else "value" if self.kind.is_amount else "return"
        return f"window of {count(length, noun)}"


def data_end(document: Document[Any]) -> str:
    """A sentence on the last day of the data, to follow another. Nothing, if they are undated."""
    ends = sorted({each.last_date for each in document.inputs if each.last_date})
    if not (ends := [document.book.as_of] if document.book else ends):
        return ""
    return f" Data to {ends[0]}." if len(ends) == 1 else f" Data end {ends[0]} to {ends[-1]}."


def count(number: int, noun: str) -> str:
    """1 breach, 1,200 breaches."""
    ending = "" if number == 1 or noun == "series" else "es" if noun.endswith("ch") else "s"
    return f"{number:,} {noun}{ending}"


def listed(names: Iterable[str], most: int | None = None) -> str:
    """a, b and c; past `most`, the number of the rest."""
    items = list(names)
    if most is not None and len(items) > most + 1:
        items[most:] = [f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def capped(lines: Sequence[str], most: int) -> list[str]:
    """The first lines of a long list, and where to find the rest."""
    rest = len(lines) - most
    return [*lines[:most], *([f"And {rest:,} more, which --format json lists."] * (rest > 0))]


def sentence(text: str) -> str:
    """Text that ends as a sentence does."""
    return text if text.endswith((".", "?")) else f"{text}."


def capital(text: str) -> str:
    """To start a line with. Unlike str.capitalize, it leaves VaR alone."""
    return text[:1].upper() + text[1:]


def name_of_test(key: str) -> str:
    """A test as the literature calls it."""
    return _TESTS.get(key, key.replace("_", " "))


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """Items by their key, in the order in which the keys first occur."""
    found: dict[K, list[T]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return found


def _is_daily(source: Input) -> bool:
    if source.first_date is None or source.last_date is None:
        return False
    first, last = (date.fromisoformat(day[:10]) for day in (source.first_date, source.last_date))
    least, most = _DAYS_PER_DAILY_ROW
    return least * (source.observations - 1) <= (last - first).days <= most * source.observations
