"""What is held, and how `inspect` is to price it."""

import datetime as dt
from dataclasses import dataclass
from functools import partial
from typing import Any

from varbt.core import option_checks as checks
from varbt.core.command_options.reading import ReadOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict
from varbt.core.flags import File, Section, flag
from varbt.core.vocabulary import Kind

_book = partial(flag, section=Section.BOOK)


@dataclass(frozen=True, kw_only=True)
class BookOptions(ReadOptions):
    """What is held. With positions, the files are market data."""

    positions: tuple[Any, ...] = _book(
        (),
        "--positions FILE",
        "A book of positions, or a broker's export. The other files then price it. Repeatable.",
        checks.tables,
        file=File.READ,
    )
    currency: str | None = _book(
        None,
        "--currency CODE",
        "The book's currency, if the positions name several.",
        checks.currency,
    )
    fx_per: str | None = _book(
        None,
        "--fx-per CODE",
        "Series named by a bare code are units per one of this: EUR for the ECB's file.",
        checks.currency,
    )
    aliases: tuple[str, ...] = _book(
        (),
        "--alias NAME=SERIES",
        "The series that a name in the book means, or a file of such pairs. Repeatable.",
        checks.pairs,
        file=File.READ,
        pairs=True,
    )
    curves: tuple[str, ...] = _book(
        (),
        "--curve CODE=NAME",
        "A currency's yield curve: a file's stem, a pattern of stems, or the start of its series' "
        "names. Par yields, unless NAME ends in :annual or :zero. Repeatable.",
        checks.pairs,
    )
    spreads: tuple[str, ...] = _book(
        (),
        "--spread [LABEL=]SERIES",
        "The credit spread that moves all bonds, or those with this label. Repeatable.",
        checks.pairs,
    )
    volatilities: tuple[str, ...] = _book(
        (),
        "--volatility [NAME=]SERIES",
        "The 30-day index that moves the volatility of all options, or those on NAME. Repeatable.",
        checks.pairs,
    )
    proxies: tuple[str, ...] = _book(
        (),
        "--proxy NAME=SERIES",
        "The series that stands in where a holding has no prices. Repeatable.",
        checks.pairs,
    )
    theta: bool = _book(
        False,
        "--theta",
        "Let options lose the time value of the horizon.",
        checks.switch,
        typed=bool,
    )
    pence: bool = _book(
        False,
        "--pence",
        "The market data of assets held in GBP are in pence.",
        checks.switch,
        typed=bool,
    )
    by: str | None = _book(
        None,
        "--by COLUMN",
        "Also give each label in this column, such as desk or currency; or split by factor.",
        checks.one_name,
    )
    skip_unpriced: bool = _book(
        False,
        "--skip-unpriced",
        "Leave out positions without market data, and say so.",
        checks.switch,
        typed=bool,
    )

    def __post_init__(self) -> None:
        for each in BookOptions.flags():
            if each.section is Section.BOOK and not self.positions and getattr(self, each.keyword):
                needs = Diagnostic("usage.needs-positions", flag=each.names[0])
                raise Conflict(needs, each.keyword, causes=["positions"])
        if self.positions and self.kind not in (None, Kind.PRICES):
            needs = Diagnostic("usage.positions-with-kind", kind=self.kind)
            raise Conflict(needs, "positions", "kind")


@dataclass(frozen=True, kw_only=True)
class InspectOptions(BookOptions):
    """The options of `inspect`."""

    as_of: dt.date | None = _book(
        None, "--as-of --end DATE", "Price the positions on this date.", checks.day
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.as_of and not self.positions:
            needs = Diagnostic("usage.as-of-needs-positions")
            raise Conflict(needs, "as_of", causes=["positions", "command"])
