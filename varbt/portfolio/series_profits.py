"""The profits of one series, or of several under weights."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic, LeftOut, about
from varbt.core.errors import InputError
from varbt.core.size_limits import MAX_MAGNITUDE
from varbt.core.vocabulary import Drift, Kind, Scaling
from varbt.marketdata.frozen import is_money_fund, standing_still
from varbt.marketdata.places import locate
from varbt.marketdata.returns import (
    Flaw,
    as_gains,
    coarsened,
    first_return_row,
    flaws_in,
    loss_sign,
    ranges_of,
)
from varbt.portfolio.coverage import shortfall
from varbt.portfolio.profits import Profits, Replay
from varbt.portfolio.scenarios import SeriesScenarios
from varbt.reading import Series


@dataclass(frozen=True, eq=False, kw_only=True)
class SeriesProfits(Profits):
    """Each window is a stretch of its own past gains."""

    gains: FloatArray
    """Log returns, or amounts for the other kinds. NaN marks a flaw or a gap."""
    flaws: tuple[Flaw, ...] = ()
    weights: Mapping[str, float] = field(default_factory=dict)
    members: FloatArray | None = None
    """Under weights, the members' gains, of shape (members, days)."""
    ranges: FloatArray | None = None

    def __len__(self) -> int:
        return len(self.gains)

    def scenarios(self, options: RiskOptions) -> SeriesScenarios:
        sign = loss_sign(options.side)
        return SeriesScenarios(
            sign * self.gains,
            None if self.kind.is_amount else sign,
            np.array(list(self.weights.values())) if self.weights else None,
            None if self.members is None else sign * self.members,
            self.ranges,
            list(self.weights),
            overlap=options.scaling is Scaling.OVERLAP,
            zero_mean=options.drift is Drift.ZERO,
        )

    def check_use(self, start: int, length: int | None) -> list[Diagnostic]:
        first = 0 if length is None else start - length
        for flaw in self.flaws:
            if flaw.last >= first:
                raise InputError.of("frame.flaw", cause=flaw.found, way_out=flaw.way_out)
        if not self.flaws:
            return []
        found, others = self.flaws[0].found, len(self.flaws) - 1
        more = Diagnostic("phrase.more-like-it", count=others) if others else ""
        unused = Diagnostic("data.unused-bad-row", found=found, more=more, series=self.name)
        # A row of a file is located by its line, which may not name its series.
        is_named = self.weights or (self.sources[0].file or self.name).startswith(self.name)
        return [unused if is_named else about(self.name, unused)]

    def replay(self, options: RiskOptions, count: int | None = None) -> Replay:
        warnings = self.check_use(len(self), count)
        ends = range(len(self) - (count or len(self)), len(self))
        dates = None if self.dates is None else self.dates[ends.start :]
        return Replay(self.scenarios(options).outcomes(ends, 1), dates, warnings)

    def stressed(self, options: RiskOptions, ends: range, periods: range) -> Iterator[FloatArray]:
        yield np.tile(self.scenarios(options).outcomes(periods, 1), (len(ends), 1))

    def last_move(self) -> np.datetime64 | None:
        if self.kind.is_amount or self.dates is None:
            return None
        return self.dates[np.flatnonzero(self.gains).max(initial=0)].astype("datetime64[D]")

    def has_died(self, count: int) -> bool:
        return len(self) > 0 and not self.gains[~np.isnan(self.gains)][-count:].any()

    def shortfall(self) -> Diagnostic | None:
        if self.kind.is_amount or self.dates is None or not len(self):
            return None
        days, weights = self.dates.astype("datetime64[D]"), self.weights or {self.name: 1.0}
        members = [self.gains] if self.members is None else list(self.members)
        resting = {each.name for each in self.sources if is_money_fund(each.name, each.values)}
        still = (
            Diagnostic("frame.left-out", cause=found, left_out=LeftOut(abs(weight)))
            for (name, weight), gains in zip(weights.items(), members, strict=True)
            if weight and name not in resting
            if (found := standing_still(name, days, np.nancumsum(gains)))
        )
        return shortfall(sum(map(abs, weights.values())), (), still)


def series_profits(series: Series) -> SeriesProfits:
    """Those of one series."""
    dates = None if series.dates is None else coarsened(series.dates)
    sizes = np.abs(np.nan_to_num(series.values))
    size = sizes.max(initial=0)
    if series.kind is not Kind.PRICES and size and not 1 / MAX_MAGNITUDE <= size <= MAX_MAGNITUDE:
        where = locate(series, int(sizes.argmax()))
        raise InputError.of("data.out-of-range", place=where, size=size)
    return SeriesProfits(
        name=series.name,
        kind=series.kind,
        dates=None if dates is None else dates[first_return_row(series.kind) :],
        sources=(series,),
        gains=as_gains(series.values, series.kind),
        flaws=flaws_in(series),
        ranges=ranges_of(series),
    )
