"""How much of the risk a figure leaves out. A gate passes only on the whole of it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from varbt.core.diagnostics import Diagnostic, LeftOut
from varbt.marketdata.frozen import frozen_source
from varbt.marketdata.market_data import MarketData
from varbt.portfolio.lots import stated_exposure
from varbt.portfolio.positions import Position, stated_id
from varbt.reading import Holding

TOO_MUCH = 0.01
"""Of the gross exposure."""

UNPRICED = "book.unpriced"
_ROUNDING = 1e-12


def unpriced(row: Holding, label: str, data: MarketData, day: np.datetime64) -> Diagnostic:
    """A row that --skip-unpriced leaves out."""
    exposure = stated_exposure(row, data, day)
    left_out = LeftOut(exposure and abs(exposure), label=label)
    return Diagnostic(UNPRICED, position=stated_id(row), left_out=left_out)


def frozen(
    positions: Sequence[Position], exposures: Iterable[float], day: np.datetime64
) -> Iterator[Diagnostic]:
    """The positions that depend on a series that no longer moves."""
    source_of = cache(lambda factor: frozen_source(factor, day))
    for position, exposure in zip(positions, exposures, strict=True):
        if found := next(filter(None, map(source_of, position.factors)), None):
            left_out = LeftOut(exposure, label=position.label)
            yield Diagnostic("frame.left-out", cause=found, left_out=left_out)


def in_money(said: Diagnostic, gross_value: float) -> Diagnostic:
    """What a file's reader has left out, as an amount of the book's currency."""
    if said.left_out is None or (share := said.left_out.share) is None:
        return said
    amount = gross_value * share / (1 - share) if share < 1 else None
    return Diagnostic("frame.left-out", cause=said, left_out=said.left_out._replace(amount=amount))


def shortfall(
    gross: float,
    outside: Iterable[Diagnostic],
    inside: Iterable[Diagnostic] = (),
    label: str | None = None,
) -> Diagnostic | None:
    """Why a book, or the desk of a `label`, cannot be judged, if too much of it is left out.

    The exposure that `inside` touches is part of `gross`, and that of `outside` comes on top.
    """
    beyond, within = _amounts(outside, label), _amounts(inside, label)
    if not (causes := [cause for cause, _ in (*beyond, *within)]):
        return None
    added = math.fsum(amount for _, amount in beyond)
    missing = added + math.fsum(amount for _, amount in within)
    share = missing and missing / (gross + added)
    if share < TOO_MUCH - _ROUNDING:
        return None
    size = (
        Diagnostic("phrase.exposure-unknown")
        if math.isnan(share)
        else Diagnostic("phrase.share-of-exposure", share=share)
    )
    names = [each.subject for each in causes if each.code == UNPRICED]
    said = [Diagnostic("phrase.without-prices", names=list(dict.fromkeys(names)))] if names else []
    said += dict.fromkeys(each for each in causes if each.code != UNPRICED)
    return Diagnostic("check.risk-left-out", size=size, too_much=TOO_MUCH, reasons=said[:5])


def _amounts(found: Iterable[Diagnostic], label: str | None) -> list[tuple[Diagnostic, float]]:
    """NaN stands for an unknown size."""
    return [
        (each, math.nan if part.amount is None else part.amount)
        for each in found
        if (part := each.left_out) is not None and (label is None or part.label in (None, label))
    ]
