"""A book or a series as a regime sees it: VaR and ES by one method, in money or as shares.

An `end` is where a window stops, so the VaR at `len(profits)` is today's. Whatever the data cannot
give is an InputError, which costs only the test that asked.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from varbt.core.arrays import DateArray, FloatArray
from varbt.core.command_options import CheckOptions
from varbt.core.diagnostics import Diagnostic, declare
from varbt.core.errors import InputError
from varbt.core.method_specs import ESTIMATORS, Method, resolve
from varbt.core.results import Outcomes, Trail, Unit
from varbt.core.run import Run
from varbt.core.vocabulary import Defaults, Measure
from varbt.estimators import Estimator
from varbt.marketdata.returns import money_lost
from varbt.portfolio.profits import Profits
from varbt.portfolio.series_profits import SeriesProfits
from varbt.regimes.common.dates import require_daily, require_recent, rows_a_year
from varbt.regimes.common.money_scenarios import MoneyProfits
from varbt.regimes.common.regime import YEAR, Measured
from varbt.risk.estimates import estimates
from varbt.rolling.chunks import count_chunks, cut
from varbt.rolling.forecasting import Failure, Figures, Job, forecast_chunk, join
from varbt.rolling.schedule import has_so_many
from varbt.rolling.workers import run_tasks
from varbt.validation.missing_data import why_no_pass

declare(
    {
        "check.window-under-years": "{series} has rows on more than five days a week, so the "
        "rule needs {least} of them for {years:counted year}, and -m {method} has only "
        "{window}. Give it a window of at least {least}.",
    }
)


@dataclass(frozen=True)
class Needs:
    """The history that a rule asks for."""

    window: int = YEAR
    """The fewest days that a VaR may rest on. Under a `daily` rule, 250 stand for a year."""
    past: int = 0
    """The days that it looks back over, each with a full window before it."""
    daily: bool = True
    all_history: bool = False
    """Whether it uses rows from before those days' windows."""


@dataclass(eq=False)
class Fund:
    """A series under test on one `day`."""

    run: Run[CheckOptions]
    profits: Profits
    needs: Needs
    day: np.datetime64 | None
    benchmark: "Fund | None" = None
    desks: Sequence["Fund"] = ()
    incomplete: Sequence[tuple[int, Diagnostic]] = ()
    """Ends before which the holdings are not all known, each with the reason."""
    _known: dict[tuple[range, float, int], tuple[Figures, list[Diagnostic]]] = field(
        default_factory=dict
    )

    @property
    def name(self) -> str:
        return self.profits.name

    @property
    def as_of(self) -> str | None:
        return self.profits.day(-1)

    @property
    def options(self) -> CheckOptions:
        return self.run.options

    @property
    def unit(self) -> Unit:
        """Money, if anything says what it is worth."""
        return Unit.MONEY if self.profits.kind.is_amount or self.options.value else Unit.SHARE

    @cached_property
    def method(self) -> Method[Estimator]:
        return resolve(self.options.methods, ESTIMATORS)[0]

    @cached_property
    def window(self) -> int | None:
        """None if it grows. The default gives way as far as it must to the days looked back on."""
        if (asked := self.options.window) is not None:
            return None if asked == "all" else asked
        least = max(each.least_window for each in (self, self.benchmark) if each)
        return max(min(Defaults.WINDOW, len(self.profits) - self.needs.past), least)

    @cached_property
    def year(self) -> int:
        """The rows that a year of history takes."""
        return rows_a_year(self.profits.dates, YEAR)

    @property
    def least_window(self) -> int:
        """The rule's years, in rows of these data."""
        return self.needs.window * self.year // YEAR if self.needs.daily else self.needs.window

    @cached_property
    def as_book(self) -> "Fund":
        """The same, scaled to a horizon in money. Log losses would flatter a leveraged fund."""
        if self.profits.kind.is_amount or isinstance(self.profits, MoneyProfits):
            return self
        assert isinstance(self.profits, SeriesProfits)
        profits, benchmark = MoneyProfits.of(self.profits), self.benchmark
        held = replace(self, profits=profits, benchmark=benchmark and benchmark.as_book, _known={})
        held.window = self.window
        return held

    @property
    def days_known(self) -> int:
        """How many of the latest days have a VaR."""
        return len(self.profits) + 1 - max(self.window or self.least_window, self.profits.earliest)

    def basis(self, **other: float) -> dict[str, Any]:
        """The level, the horizon and the window that a result states."""
        (level,), horizon = self.options.levels, self.options.horizon
        return {"level": level, "horizon": horizon, "window": self.window or "all"} | other

    def latest(self, days: int) -> range:
        """The ends of so many VaRs, of which the last is today's."""
        return range(len(self.profits) + 1 - days, len(self.profits) + 1)

    def dates(self, ends: range) -> DateArray | None:
        """The evening of each VaR."""
        dates = self.profits.dates
        return None if dates is None else dates[ends.start - 1 : ends.stop - 1]

    def today(
        self, unit: Unit, horizon: int | None = None, measure: Measure = Measure.VAR
    ) -> Measured:
        """The latest VaR or ES, as `estimate` gives it."""
        ends, window = self.latest(1), self.window
        self._require(ends)
        if self.options.window is None and window and window < Defaults.WINDOW:
            self.run.warn(
                Diagnostic(
                    "check.short-window",
                    length=has_so_many(self.profits),
                    window=window,
                    usual=Defaults.WINDOW,
                    why_short=self.profits.why_short,
                )
            )
        options = replace(
            self.options, window=window or "all", horizon=horizon or self.options.horizon
        )
        run = replace(self.run, options=options)
        (row,) = estimates(run, [self.profits], [self.method], contributions=False)
        if row.var is None:
            raise InputError.of("frame.method-failed", method=self.method.spec, cause=row.error)
        if (figure := getattr(row, measure)) is None:
            raise InputError.of("method.infinite-es")
        return Measured(float(self.expressed(np.array([figure]), ends, unit)[0]), row.coded_notes)

    def var(self, ends: range, unit: Unit, horizon: int | None = None) -> FloatArray:
        """The VaR as it was on each of these evenings."""
        figures = self._forecast(ends, self.options.levels[0], horizon or self.options.horizon)
        return self.expressed(figures.var, ends, unit)

    def es(self, ends: range, unit: Unit, horizon: int | None = None) -> FloatArray:
        """The ES likewise. It is infinite where the fitted tail has no mean."""
        es = self._forecast(ends, self.options.levels[0], horizon or self.options.horizon).es
        return np.where(np.isinf(es), es, self.expressed(es, ends, unit))

    def backtest(self, days: int, level: float) -> Measured:
        """The number of the latest days whose loss was greater than its one-day VaR."""
        ends = self.latest(days + 1)
        figures, eves = self._forecast(ends, level, 1), ends[:-1]
        losses = self.profits.scenarios(self.options).outcomes(eves, 1)
        outcomes = Outcomes(
            self.dates(ends[1:]),
            self.expressed(losses, eves, self.unit),
            self.expressed(figures.var[:-1], eves, self.unit),
            level,
            self.unit,
        )
        notes = list(map(figures.counted, figures.notes))
        return Measured(int(outcomes.exceptions.sum()), notes, outcomes=outcomes)

    def replay(self, count: int | None = None) -> tuple[FloatArray, DateArray | None]:
        """Today's holdings under the moves of the latest periods, or of all, with their days."""
        losses, dates, warnings = self.profits.replay(self.options, count)
        self.run.warn(*warnings)
        return losses, dates

    def expressed(self, losses: FloatArray, ends: range, unit: Unit) -> FloatArray:
        """Losses in money or as shares. A share is the money lost, and never the log loss."""
        if self.profits.kind.is_amount:
            return losses if unit is Unit.MONEY else losses / self._net_values(ends)
        value = self.options.value if unit is Unit.MONEY else None
        if isinstance(self.profits, MoneyProfits):
            return losses * (value or 1)
        return money_lost(losses, value or 1, self.options.side)

    def require_recent(self) -> None:
        """Refuse data that end, or stop moving, well before the day of the check."""
        require_recent(self.name, self.profits.dates, self.day)
        if fault := why_no_pass(self.profits):
            raise InputError(fault)

    def drawn(self, found: Measured, values: Callable[["Fund", range], FloatArray]) -> Measured:
        """With as much of the last year as there is, if a report is wanted."""
        if self.run.keep_forecasts:
            ends = self.latest(min(self.days_known, YEAR))
            with suppress(InputError):
                return found._replace(trail=Trail(self.dates(ends), values(self.quiet(), ends)))
        return found

    def quiet(self) -> "Fund":
        """The same, for what is only drawn: asking for a report changes no warning."""
        run = Run(self.options)
        quiet = replace(self, run=run, benchmark=self.benchmark and self.benchmark.quiet())
        quiet.window = self.window
        return quiet

    def _net_values(self, ends: range) -> FloatArray:
        book = self.profits if self.profits.whole is None else self.profits.whole
        if self.options.value is not None:
            return np.full(len(ends), self.options.value)
        values = book.net_values(ends)
        if book.net_value is None or not (values > 0).all():
            worst = int(np.argmin(values)) if book.net_value else -1
            raise InputError.of(
                "check.no-positive-net-value",
                day=self.profits.when(ends[worst] - 1),
                value=values[worst],
            )
        return values

    def _require(self, ends: range) -> None:
        """Refuse VaRs whose rows are too few, too old or not daily."""
        profits, window = self.profits, self.window or self.least_window
        self.require_recent()
        back = len(profits) - ends.start
        if ends.start < window:
            before = Diagnostic("phrase.to-look-back", back=back) if back else ""
            smaller = Diagnostic("phrase.or-smaller-window") if window > self.least_window else ""
            raise InputError.of(
                "check.too-short",
                length=has_so_many(profits),
                window=window,
                before=before,
                smaller=smaller,
                why_short=profits.why_short,
            )
        if ends.start < profits.earliest:
            raise InputError.of(
                "check.too-few-snapshots", count=len(profits) - profits.earliest, back=back
            )
        for end, reason in self.incomplete:
            if ends.start < end:
                raise InputError(reason)
        if self.needs.daily and profits.dates is not None:
            first = ends.start - self.window if self.window else 0
            require_daily(self.name, profits.dates[max(first - 1, 0) : ends.stop - 1])
            self._require_years(window)

    def _require_years(self, window: int) -> None:
        """Refuse a window, or a method's own, whose rows span less than the rule's years."""
        if isinstance(own := self.method.options.get("window"), int):
            window = min(window, own)
        if self.year > YEAR and window < self.least_window:
            raise InputError.of(
                "check.window-under-years",
                series=self.name,
                years=self.needs.window // YEAR,
                least=self.least_window,
                method=self.method.spec,
                window=window,
            )

    def _forecast(self, ends: range, level: float, horizon: int) -> Figures:
        if (key := (ends, level, horizon)) not in self._known:
            self._known[key] = self._compute(*key)
        figures, warnings = self._known[key]
        self.run.warn(*warnings)
        return figures

    def _compute(self, ends: range, level: float, horizon: int) -> tuple[Figures, list[Diagnostic]]:
        self._require(ends)
        warnings, spec = self.profits.check_use(ends.start, self.window), self.method.spec
        job = Job((self.method.model,), (level,), horizon, self.options.seed)
        chunks = cut(self.profits.scenarios(self.options), ends, self.window)
        tasks = (partial(forecast_chunk, job, chunk) for chunk in chunks)
        done = run_tasks(self.run, tasks, count_chunks(len(ends), self.window), "Forecasting")
        outcome = join([each for (each,) in done])
        if isinstance(outcome, Failure):
            day = self.profits.when(ends[outcome.window] - 1)
            raise InputError.of("frame.no-var", method=spec, day=day, cause=outcome.message)
        (figures,) = outcome
        who = {"series": self.name, "method": spec, "level": level}
        counted = (
            Diagnostic("frame.in-windows", count=figures.notes[each], total=len(ends), cause=each)
            for each in sorted(figures.warnings)
        )
        return figures, warnings + [Diagnostic("frame.at-level", **who, cause=e) for e in counted]
