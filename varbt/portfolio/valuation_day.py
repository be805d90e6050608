"""The day on which a book is valued, and whether its levels reach it."""

import numpy as np

from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.run import Run
from varbt.marketdata.as_of import check_age, up_to
from varbt.marketdata.calendar import LONGEST_CLOSURE
from varbt.marketdata.market_history import MarketHistory
from varbt.marketdata.risk_factors import RiskFactor
from varbt.portfolio.snapshots import Snapshot, SnapshotBuilder
from varbt.portfolio.static_portfolios import StaticPortfolio


def check_last_day(
    run: Run[RiskOptions],
    builder: SnapshotBuilder,
    history: MarketHistory,
    snapshot: Snapshot,
    portfolio: StaticPortfolio,
) -> None:
    """Whether the latest holdings' levels are all up to date."""
    today, early = history.days[portfolio.days[-1]], []
    reasons: dict[RiskFactor, Diagnostic] = {}
    for factor in dict.fromkeys(f for each in portfolio.positions for f in each.factors):
        seen = factor.seen_on(np.array([today]))[0]
        if today - seen > LONGEST_CLOSURE:
            reasons[factor] = factor.why_unusable(today)
        elif factor.days[-1] < today or seen < today == factor.days[-1]:
            early.append(f"{factor.name} on {seen}")
        for series in factor.feeds(today) if run.options.max_age is not None else ():
            try:
                check_age(series.name, up_to(series, run.options.as_of), run.options)
            except InputError as error:
                reasons[factor] = error.diagnostic
    for position in portfolio.positions if reasons else ():
        for factor in filter(reasons.__contains__, position.factors):
            builder.faults.add(position.holding, reasons[factor])
    if early:
        run.warn(Diagnostic("book.ends-early", today=today, early=list(dict.fromkeys(early))))
    dates = [each.holding.date for each in snapshot.positions if each.holding.date]
    start = np.datetime64(max(dates)) if dates else None
    if start is not None and start >= np.busday_offset(today, 1, "backward"):
        run.warn(Diagnostic("book.holdings-after-prices", start=start, today=today))
    held = set(portfolio.positions)
    ended: dict[str, list[str]] = {}
    for position in (each for each in snapshot.positions if each not in held):
        ended.setdefault(position.product.once_ended, []).append(position.id)
    run.warn(*(Diagnostic(code, day=today, names=ids) for code, ids in ended.items()))
