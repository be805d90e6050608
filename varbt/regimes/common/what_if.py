"""A check under --trade: each value before the trades, and how much of them the limits allow."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from varbt.core.command_options import CheckOptions, Limit
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import MethodError
from varbt.core.results import Check
from varbt.core.run import Run
from varbt.portfolio.book_profits import BookProfits
from varbt.regimes.common.fund import Fund
from varbt.regimes.common.regime import Regime
from varbt.regimes.common.var_limits import limited, within
from varbt.rolling.forecasting import as_method_error, predict

MOST_HEADROOM = 1000
_CLOSE_ENOUGH = 0.004


def with_before(
    run: Run[CheckOptions], regime: Regime[Fund], book: Fund, results: Sequence[Check]
) -> tuple[list[Check], float | None]:
    """The results, of which those of --limit come last, and the headroom."""
    limits = limited(run.options, [book])
    earlier = regime.tests(_before(book) or book) if run.options.regime else []
    by_test = {row.test: row.value for row in earlier}
    values = [by_test.get(row.test) for row in results[: len(results) - len(limits)]]
    rows = [within(before, limit) if (before := _before(fund)) else None for fund, limit in limits]
    values += [row.value if row else 0.0 for row in rows]
    found = [replace(row, before=value) for row, value in zip(results, values, strict=True)]
    if any(row and row.passed is False for row in rows):
        return found, 0.0
    if not any(row.error for row in (*filter(None, rows), *found[len(found) - len(limits) :])):
        with suppress(MethodError):
            return found, _headroom(limits)
    run.warn(Diagnostic("trade.no-headroom"))
    return found, 0.0


def _before(fund: Fund) -> Fund | None:
    if fund.profits.before is None:
        return None
    quiet = fund.quiet()
    quiet.run.keep_forecasts = False
    profits = fund.profits.before
    assert isinstance(profits, BookProfits)
    before = replace(quiet, profits=profits, incomplete=profits.past_shortfalls(), _known={})
    if before.benchmark is not None:
        before.benchmark.window = before.window
    return before


def _headroom(limits: Sequence[tuple[Fund, Limit]]) -> float | None:
    """A VaR is all but convex in the size of a trade, so it crosses its limit once."""
    used = cache(lambda multiple: max((_used(*each, multiple) for each in limits), default=0.0))
    kept, broken = 0.0, 1.0
    while used(broken) <= 1:
        if broken == MOST_HEADROOM:
            return None
        kept, broken = broken, min(4 * broken, MOST_HEADROOM)
    return _last_kept(used, kept, broken) if used(kept) <= 1 else 0.0


def _last_kept(used: Callable[[float], float], kept: float, broken: float) -> float:
    """By false position, stepping just past each guess so that both ends close in."""
    for step in range(60):
        if broken - kept <= _CLOSE_ENOUGH * broken:
            break
        share = (1 - used(kept)) / (used(broken) - used(kept)) if step % 4 < 3 else 0.5
        margin = _CLOSE_ENOUGH / 3 * (guess := kept + share * (broken - kept))
        guess = min(max(guess, kept + 2 * margin), broken - 2 * margin)
        kept, broken = (guess, broken) if used(guess) <= 1 else (kept, guess)
    return kept


def _used(fund: Fund, limit: Limit, multiple: float) -> float:
    """The part of a limit that is used. A trade for cash leaves the net value as it is."""
    profits, options = fund.profits, fund.options
    assert isinstance(profits, BookProfits)
    scenarios = profits.scenarios(options).times(multiple)
    window = scenarios.latest(fund.window or len(profits), options.horizon, options.seed)
    with as_method_error():
        var = float(np.ravel(predict(fund.method.model, window).var(options.levels[0]))[0])
    return var / limit.size / ((profits.net_value or np.nan) if limit.is_share else 1)
