"""What a book holds on its last day, and what was left out of it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.results import Book, BookFile, BookPosition, OmittedRisk
from varbt.core.run import Run
from varbt.portfolio.book_profits import BookProfits
from varbt.portfolio.lots import stated_worth
from varbt.portfolio.positions import Position, stated_id
from varbt.portfolio.sensitivities import sensitivities, summed, totals
from varbt.portfolio.snapshots import SnapshotBuilder
from varbt.products import Sizing
from varbt.reading import Holdings


def summarise(
    run: Run[RiskOptions], files: Sequence[Holdings], builder: SnapshotBuilder, whole: BookProfits
) -> Book:
    """The latest positions by id, valued in the book's currency."""
    portfolio, today = whole.portfolios[-1], whole.market
    day = whole.history.days[portfolio.days[-1]]
    with np.errstate(all="ignore"):  # A level that cannot be used is refused with its window.
        values = whole.past.today.values(today).tolist()
        table = {k: v.tolist() for k, v in sensitivities(whole.past.today, today).items()}
    by_id: dict[str, list[int]] = {}
    for place, position in enumerate(portfolio.positions):
        by_id.setdefault(position.id, []).append(place)
    positions = tuple(
        _added([(portfolio.positions[e], values[e]) for e in places], day, summed(table, places))
        for places in by_id.values()
    )
    gross = math.fsum(abs(each.value) for each in positions)

    unpriced = tuple(dict.fromkeys(map(stated_id, builder.unpriced)))
    worths = [stated_worth(each, builder.data, day) for each in builder.unpriced_today]
    left_out = math.fsum(abs(each) for each in worths if each)
    share = None if None in worths else left_out and left_out / (gross + left_out)
    if unpriced:
        size = (
            Diagnostic("phrase.worth-unknown")
            if share is None
            else Diagnostic("phrase.rough-share-of-gross", share=share)
        )
        run.warn(Diagnostic("book.unpriced-skipped", unpriced=unpriced, size=size))
    omitted = _omitted_risks(whole, day)
    run.warn(*(each.diagnostic for each in omitted))
    return Book(
        currency=builder.data.currency or None,
        as_of=str(day),
        value=math.fsum(values),
        gross=gross,
        positions=positions,
        unpriced=unpriced,
        unpriced_share=share,
        files=tuple(BookFile(each.file, each.sha256) for each in files),
        omitted_risks=omitted,
        sensitivities=tuple(totals(table, portfolio.positions)),
    )


def _omitted_risks(whole: BookProfits, day: np.datetime64) -> tuple[OmittedRisk, ...]:
    positions, exposures = whole.exposures(len(whole))
    by_risk: dict[str, list[int]] = {}
    for place, each in enumerate(positions):
        own = each.underlying
        is_proxied = bool(own and own.proxy and own.feeds(day) == (own.proxy,))
        is_held = each.factors and exposures[place] != 0
        for risk in (*each.product.omitted_risks(), *["specific"] * is_proxied) if is_held else ():
            by_risk.setdefault(risk, []).append(place)
    return tuple(
        OmittedRisk(
            risk,
            float(exposures[places].sum() / (exposures.sum() or 1)),
            tuple(dict.fromkeys(positions[each].id for each in places)),
        )
        for risk, places in by_risk.items()
    )


def _added(
    lots: Sequence[tuple[Position, float]], day: np.datetime64, gains: Mapping[str, float | None]
) -> BookPosition:
    first = lots[0][0]
    countable = (
        first.product.sizing is not Sizing.VALUE and len({p.instrument for p, _ in lots}) == 1
    )
    return BookPosition(
        id=first.id,
        name=first.name,
        type=first.product.type,
        quantity=math.fsum(_quantity(each, day) for each, _ in lots) if countable else None,
        currency=first.currency or None,
        value=math.fsum(value for _, value in lots),
        **gains,
    )


def _quantity(position: Position, day: np.datetime64) -> float:
    """With the units that a fixed value comes to on that day."""
    price = position.underlying.level_on(day) if position.underlying else 1.0
    fixed = position.fixed * (position.fixed_rate.level_on(day) if position.fixed_rate else 1)
    price /= 100 if position.product.sizing is Sizing.FACE else 1
    bought = fixed / price / position.holding.multiplier if price > 0 else 0.0
    return position.quantity + bought
