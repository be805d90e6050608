"""Which rows are lots of one security, and which only share a name."""

import re
from collections.abc import Sequence
from dataclasses import replace

from varbt.core.diagnostics import Diagnostic
from varbt.marketdata.series_names import Catalogue
from varbt.portfolio.faults import Faults
from varbt.portfolio.positions import Position, add_up

_CODES = tuple(
    map(re.compile, (r"[A-Z]{2}[A-Z\d]{9}\d", r"[A-Z\d]\d\d[A-Z\d]{5}\d", r"[B-Z\d][A-Z\d]{5}\d"))
)
"""An ISIN, a CUSIP and a SEDOL."""


def is_security_code(text: str) -> bool:
    """Whether it has the form of a number that one security alone has."""
    return any(each.fullmatch(text) for each in _CODES)


def positions_of(lots: Sequence[Position], catalogue: Catalogue, faults: Faults) -> list[Position]:
    """Add up lots. A share and a future on it stay apart, though they have one name."""
    tickers: dict[tuple[str, object], list[Position]] = {}
    for lot in lots:
        if lot.is_outright and lot.holding.identifiers:
            tickers.setdefault((lot.holding.name, lot.underlying), []).append(lot)
    for same in (each for each in tickers.values() if len(each) > 1):
        _refuse_namesakes(same, catalogue, faults)

    positions = add_up(lots)
    alike: dict[str, list[Position]] = {}
    for each in positions:
        alike.setdefault(each.id, []).append(each)
    renamed: dict[Position, Position] = {}
    for same in (each for each in alike.values() if len(each) > 1):
        _refuse_two_currencies([p for p in same if p.is_outright and p.underlying], faults)
        if len({each.product.type for each in same}) > 1:
            others = (p for p in same if not p.holding.id and not p.is_outright)
            renamed |= {each: replace(each, id=f"{each.id} {each.product.type}") for each in others}
    return [renamed.get(each, each) for each in positions]


def _refuse_namesakes(lots: Sequence[Position], catalogue: Catalogue, faults: Faults) -> None:
    """The best kind of code that several have decides. An alias settles its own row."""
    rows = [each.holding for each in lots if each.quantity or each.fixed]
    rows = [row for row in rows if not any(map(catalogue.has_alias, row.identifiers))]
    for form in _CODES:
        stated = (next(filter(form.fullmatch, row.identifiers), "") for row in rows)
        if len(codes := list(filter(None, stated))) > 1:
            if len(codes := list(dict.fromkeys(codes))) > 1:
                faults.add(rows[0], Diagnostic("book.two-securities", codes=codes, last=codes[-1]))
            return


def _refuse_two_currencies(assets: Sequence[Position], faults: Faults) -> None:
    if len({(p.underlying, p.currency) for p in assets}) > len({p.underlying for p in assets}):
        currencies = " and ".join(sorted({each.currency for each in assets}))
        for each in assets:
            faults.add(each.holding, Diagnostic("book.two-currencies", currencies=currencies))
