"""The lead of a backtest's report: where the methods stand now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from varbt.core.plain_values import plain
from varbt.core.results import Backtest, Estimate, LatestWindow
from varbt.core.vocabulary import percent
from varbt.report import number_formats as numbers
from varbt.report.blocks import Cell, Column, Table, Tone, words
from varbt.report.contents import scorecard
from varbt.report.contents.conclusions import best, conclusion, passed, tally, worst_columns
from varbt.report.contents.shared_cells import BLANK, INFINITE, figure
from varbt.report.html.estimate_lead import loss_reading
from varbt.report.html.parts import Card, Reading
from varbt.report.wording import Terms, count


@dataclass(frozen=True)
class Standing:
    """One series' results at one level, with its latest window if it has one."""

    rows: Sequence[Backtest]
    latest: LatestWindow | None
    terms: Terms

    @property
    def leader(self) -> Backtest:
        """The best method that passed, or else the one of lowest quantile loss."""

        def loss(row: Backtest) -> tuple[bool, float]:
            value = (row.losses or {}).get("quantile")
            return value is None, value or 0

        return min(best(self.rows) or passed(self.rows) or self.rows, key=loss)

    def forecast(self, row: Backtest) -> Estimate | None:
        """A method's figures for the next period. Own forecasts have none."""
        if self.latest is None or row.window is None:
            return None
        alike = (e for e in self.latest.estimates if (e.method, e.level) == (row.method, row.level))
        return next((each for each in alike if each.error is None), None)

    @cached_property
    def write(self) -> numbers.Format:
        """The format of the next period's figures."""
        estimates = self.latest.estimates if self.latest else ()
        return self.terms.format(figure for each in estimates for figure in (each.var, each.es))

    def cells(self, row: Backtest) -> tuple[Cell, Cell]:
        """A method's next VaR and ES."""
        if (found := self.forecast(row)) is None:
            return BLANK, BLANK
        return figure(found.var, self.write), figure(found.es, self.write, INFINITE)


def card(standing: Standing) -> Card:
    """The leading method's next VaR and ES, its last period, its traffic light and its verdict."""
    row, terms, text = standing.leader, standing.terms, conclusion(standing.rows)
    title = f"{percent(row.level)} VaR"
    if (light := row.traffic_light) is None:
        return Card(title, "no result", [], text=text, tone=Tone.BAD)
    recent = [count(light.breaches, "breach"), f"in the last {light.observations}"]
    recent += [f"{light.missing} of them missing"] * bool(light.missing)
    total = [scorecard.breaches_in_words(row), f"{numbers.expected(row.expected or 0)} expected"]
    signals = [
        Reading(f"Last {terms.period}", _last_period(row), _last_loss(row, terms)),
        Reading("Traffic light", scorecard.zone(row), recent),
        Reading("Verdict", scorecard.verdict(row), total),
    ]
    tone = scorecard.zone(row).tone if passed([row]) else Tone.BAD
    return Card(
        title, row.method + _why_it_leads(standing), _figures(standing, row), signals, text, tone
    )


def every_method(standing: Standing) -> Table:
    """What the card says of one method, for all of them."""
    rows = standing.rows
    columns = _columns([(standing, row) for row in rows])
    caption = f"Every method at {percent(rows[0].level)}{standing.terms.in_currency}"
    return Table([words("method", [row.method for row in rows])], columns, caption)


def every_series(standings: Sequence[Standing]) -> Table:
    """What the card says of one series, for all of them."""
    leaders = [standing.leader for standing in standings]
    methods = [BLANK if row.error else Cell(row.method) for row in leaders]
    several = any(len(standing.rows) > 1 for standing in standings)
    columns = [
        *(worst_columns([standing.rows for standing in standings]) if several else []),
        Column("passed", [tally(standing.rows) for standing in standings]),
        Column("leading method", methods, numeric=False),
        *_columns(list(zip(standings, leaders, strict=True))),
        words("tested to", [row.last_date or numbers.MISSING for row in leaders]),
    ]
    caption = f"{percent(leaders[0].level)} VaR{standings[0].terms.in_currency}"
    return Table([words("series", [row.series for row in leaders])], columns, caption)


def _why_it_leads(standing: Standing) -> str:
    if len(standing.rows) == 1:
        return ""
    reasons = (
        "rejected, but of lowest quantile loss",
        "the only method that passed",
        "the best that passed",
    )
    return f", {reasons[min(len(passed(standing.rows)), 2)]}"


def _columns(pairs: Sequence[tuple[Standing, Backtest]]) -> list[Column]:
    period, rows = pairs[0][0].terms.period, [row for _, row in pairs]
    columns = []
    if any(standing.forecast(row) for standing, row in pairs):
        var, es = zip(*(standing.cells(row) for standing, row in pairs), strict=True)
        columns = [Column("VaR", var, f"next {period}"), Column("ES", es, f"next {period}")]
    return [
        *columns,
        Column(f"last {period}", [_last_period(row) for row in rows], numeric=False),
        Column("traffic light", [scorecard.zone(row) for row in rows], numeric=False),
        Column("verdict", [scorecard.verdict(row) for row in rows], numeric=False),
    ]


def _figures(standing: Standing, row: Backtest) -> list[Reading]:
    terms, period = standing.terms, standing.terms.period
    if (found := standing.forecast(row)) is not None:
        write, spread = standing.write, _spread(standing)
        return [
            loss_reading(f"VaR, next {period}", found.var, found.var_value, write, terms, *spread),
            loss_reading(f"ES, next {period}", found.es, found.es_value, write, terms),
        ]
    if (daily := row.forecasts) is None:
        return []
    last = {"VaR": (daily.var, daily.var_value), "ES": (daily.es, daily.es_value)}
    write = standing.terms.format([daily.var[-1]])
    return [
        loss_reading(
            f"{name}, last {period} tested",
            plain(values[-1]),
            None if worth is None else plain(worth[-1]),
            write,
            terms,
        )
        for name, (values, worth) in last.items()
        if values is not None and not math.isnan(values[-1])
    ]


def _spread(standing: Standing) -> list[str]:
    """How far the methods differ, so that the leader's figure is not taken for the only one."""
    found = [(each.var, row) for row in standing.rows if (each := standing.forecast(row))]
    ordered = [row for _, row in sorted(found, key=lambda pair: pair[0] or 0)]
    if len(ordered) < 2:
        return []
    lowest, highest = (standing.cells(row)[0].text for row in (ordered[0], ordered[-1]))
    return [f"all methods: {lowest} to {highest}"]


def _last_period(row: Backtest) -> Cell:
    if row.observations is None:
        return BLANK
    breached = row.breach_periods[-1:] == (row.observations - 1,)
    return Cell("breach", Tone.BAD) if breached else Cell("no breach")


def _last_loss(row: Backtest, terms: Terms) -> list[str]:
    when = [row.last_date] if row.last_date else []
    if (daily := row.forecasts) is None:
        return when
    loss, var = float(daily.losses[-1]), float(daily.var[-1])
    write = terms.format([var])
    return [*when, f"{'gain' if loss < 0 else 'loss'} {write(abs(loss))}", f"VaR {write(var)}"]
