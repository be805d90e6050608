"""What today's holdings would lose in past crises, in their worst runs and under shocks."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from varbt.core.arrays import ONE_DAY, DateArray, FloatArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.plain_values import plain
from varbt.core.results import Stress
from varbt.core.text import some
from varbt.marketdata.calendar import LONGEST_CLOSURE
from varbt.marketdata.exchange_rates import Rates
from varbt.marketdata.risk_factors import RiskFactor
from varbt.marketdata.shocks import Shock, currency_notes, followed, moves_under, series_of
from varbt.portfolio.book_parts import names_of, split
from varbt.portfolio.book_profits import BookProfits
from varbt.portfolio.level_checks import check_levels
from varbt.risk.crises import Period

WORST_RUNS = 5


class StressTests:
    """The latest holdings of a book or a desk, under any moves."""

    def __init__(self, book: BookProfits) -> None:
        self.book, self.portfolio = book, book.portfolios[-1]
        self.held, self.today = book.past.today, book.market
        self.days = book.history.days[self.held.days]
        known: list[RiskFactor | None] = [None, *book.history.factors]
        self.has_trades = any(each.trade for each in self.portfolio.positions)
        self.factors = [known[row] for row in self.held.rows]

    def check(self, first: int) -> list[Diagnostic]:
        """Refuse a flaw from one of the book's days on, and give the warnings about those days."""
        return check_levels(self.book.history, [(self.portfolio, self.held.days[first:])])

    def period(self, period: Period, kind: str) -> Stress:
        """From the last levels on or before its start to the last on or before its end."""
        ends = np.array([period.start, period.end], dtype="datetime64[D]")
        if reason := self._uncovered(ends):
            start, end = map(str, ends)
            error = Diagnostic("frame.not-covered", cause=reason)
            return Stress(
                series=self.book.name,
                scenario=period.name,
                kind=kind,
                start=start,
                end=end,
                error=error,
            )
        first, last = self.days.searchsorted(ends, side="right") - 1
        notes = []
        if (
            np.busday_count(self.days[last] + ONE_DAY, ends[1] + ONE_DAY)
            and last == len(self.days) - 1
        ):
            notes.append(Diagnostic("stress.period-cut", day=self.days[last]))
        return self._between(period.name, kind, first, last, notes)

    def worst_runs(self, horizon: int) -> list[Stress]:
        """The runs of `horizon` days with the greatest losses, none overlapping a worse one."""
        if len(self.book) < horizon:
            raise InputError.of(
                "stress.run-too-long",
                series=self.book.name,
                count=len(self.book),
                horizon=horizon,
                why_short=self.portfolio.why_short,
            )
        losses = (self.daily_losses if horizon == 1 else self._losses(horizon)).copy()
        found: list[Stress] = []
        while len(found) < WORST_RUNS and losses.max() > -np.inf:
            first = int(losses.argmax())
            what = "day" if horizon == 1 else f"{horizon} days"
            found.append(
                self._between(f"Worst {what} {len(found) + 1}", "worst", first, first + horizon)
            )
            losses[max(first - horizon + 1, 0) : first + horizon] = -np.inf
        return found

    def shocked(
        self, name: str, shocks: Sequence[Shock], rates: Rates, follow_over: int | None
    ) -> Stress:
        """All the shocks together. Other series stay, or follow as over so many days."""
        moves = moves_under(shocks, self.factors, self.today.levels, rates)
        notes = currency_notes(shocks)
        if follow_over is not None:
            moves = followed(shocks, self.factors, moves, self.days[-follow_over - 1 :])
            (moves,) = self.today.filled(moves[None])
            notes.append(Diagnostic("stress.followed", follow_over=follow_over))
        elif self.book.whole is None:
            used = {series_of(each) for each in self.factors if each}
            idle = [e for e in shocks if not e.pair and series_of(e.factor) not in used]
            in_vain = shocks if np.isnan(moves[1:]).all() else idle
            if texts := list(dict.fromkeys(each.text for each in in_vain)):
                notes.append(Diagnostic("stress.idle-shock", texts=texts))
        if follow_over is None and (left := self._left_behind(shocks, moves)):
            notes.append(Diagnostic("stress.proxy-not-followed", names=left))
        return self._result(np.nan_to_num(moves), notes, scenario=name, kind="shock")

    def _left_behind(self, shocks: Sequence[Shock], moves: FloatArray) -> list[str]:
        """The holdings that stay, though the proxy that prices them today is shocked."""
        shocked = {series for each in shocks for series in each.factor.sources}
        return [
            each.name
            for each, move in zip(self.factors, moves, strict=True)
            if each and each.proxy in shocked and np.isnan(move)
            if each.feeds(self.days[-1]) == (each.proxy,)
        ]

    @cached_property
    def daily_losses(self) -> FloatArray:
        """Under each day's moves in all the history."""
        return self._losses(1)

    def _losses(self, step: int) -> FloatArray:
        markets = self.book.past.markets(self.held, self.held.days)
        return self.held.total_losses(markets[-1:], markets.moves(step)[None])[0]

    def _uncovered(self, ends: DateArray) -> Diagnostic | None:
        positions = self.portfolio.positions
        if ends[0] < self.days[0]:
            late = [p.id for p in positions if p.underlying and p.underlying.days[0] > ends[0]]
            if 0 < len(late) < sum(p.underlying is not None for p in positions):
                names = some(list(dict.fromkeys(late)))
                return Diagnostic("stress.position-starts-later", names=names)
            factors = [f for p in positions for f in p.factors]
            youngest = max(factors, key=lambda each: each.days[0], default=None)
            if youngest and any(each.days[0] < youngest.days[0] for each in factors):
                return Diagnostic(
                    "stress.factor-starts-later", day=self.days[0], name=youngest.name
                )
            return Diagnostic("stress.before-history", day=self.days[0])
        if ends[0] >= self.days[-1] or ends[1] - self.days[-1] > LONGEST_CLOSURE:
            return Diagnostic("stress.after-history", day=self.days[-1])
        days = self.days[self.days.searchsorted(ends, side="right") - 1]
        if (ends - days > LONGEST_CLOSURE).any() or days[0] == days[1]:
            return Diagnostic("stress.no-day-near", start=ends[0], end=ends[1])
        places = np.ix_(self.held.rows, self.book.history.days.searchsorted(days))
        for column, end in np.argwhere(~self.book.history.usable[places])[:1]:
            factor = self.factors[column]
            return factor and factor.why_unusable(days[end])
        return None

    def _between(
        self, name: str, kind: str, first: int, last: int, notes: Sequence[Diagnostic] = ()
    ) -> Stress:
        ends = self.book.past.markets(self.held, self.held.days[[first, last]])
        days = ends.day
        young = [
            f.name for f in self.factors if f and f.own_from is not None and f.own_from > days[0]
        ]
        notes = [
            *notes,
            *([Diagnostic("stress.proxies", young=list(dict.fromkeys(young)))] if young else []),
        ]
        (moves,) = ends.moves()
        return self._result(
            moves, notes, scenario=name, kind=kind, start=str(days[0]), end=str(days[1])
        )

    def _result(self, moves: FloatArray, notes: Sequence[Diagnostic], **fields: str) -> Stress:
        held, markets = self.held, self.book.past.eves(self.held, [len(self.book)])
        with np.errstate(all="ignore"):
            parts = held.losses_of(self.today, moves[None], range(len(held.parts)))[:, 0]
            if not np.isfinite(loss := parts.sum()):
                raise InputError.of("stress.loss-out-of-range", scenario=fields["scenario"])

        def by(groups: Sequence[str]) -> dict[str, float]:
            with np.errstate(all="ignore"):
                losses = split(held, markets, moves[None], groups, np.array([loss]))
            return dict(zip(names_of(groups), plain(losses[:, 0]), strict=True))

        own = dict(zip(held.parts, plain(parts), strict=True))
        before = held.times(0).total_losses(markets, moves[None, None]) if self.has_trades else None
        return Stress(
            series=self.book.name,
            loss=plain(loss),
            loss_share=self.book.share(plain(loss)),
            contributions=by(held.names) if self.book.past.by_factor else own,
            risk_classes=by(held.kinds),
            before=None if before is None else plain(before.item()),
            notes=tuple(notes),
            **fields,  # type: ignore[arg-type]
        )
