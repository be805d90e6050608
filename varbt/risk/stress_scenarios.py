"""Which scenarios `stress` puts each book through."""

from collections.abc import Sequence

from varbt.core.command_options import StressOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.progress import tracked
from varbt.core.results import Stress, StressedVar
from varbt.core.run import Run
from varbt.marketdata.named_shocks import Use, shocks_of
from varbt.marketdata.risk_factors import RiskFactor
from varbt.portfolio.book import PricedBook
from varbt.portfolio.positions import Position
from varbt.risk.crises import CRISES, Period
from varbt.risk.stress_tests import StressTests
from varbt.risk.stressed_var import YEAR, cut_search, stressed_years
from varbt.rolling.schedule import latest_length


def stress_all(
    run: Run[StressOptions], books: Sequence[PricedBook]
) -> tuple[list[Stress], list[StressedVar]]:
    """Every series' scenarios, and its stressed VaR."""
    results, stressed = [], []
    for book in tracked(books, len(books), "Stressing"):
        every = [StressTests(each) for each in book.series]
        run.warn(*every[0].check(-1))
        sound = _history_is_sound(run, every[0])
        for tests in every:
            results += _asked_for(run, book, tests) or _defaults(run, tests)
            if sound:
                losses, levels = tests.daily_losses, run.options.distinct_levels
                stressed += stressed_years(tests.book.name, losses, tests.days[1:], levels)
                highest = stressed[-1].level, stressed[-1].var
                if tests is every[0] and (cut := cut_search(tests.book, *highest)):
                    run.warn(*filter(None, cut))
    return results, stressed


def _history_is_sound(run: Run[StressOptions], tests: StressTests) -> bool:
    """Whether it gives a stressed VaR. The worst runs cannot do without it; other scenarios can."""
    book = tests.book
    try:
        run.warn(*tests.check(0))
    except InputError as error:
        if not run.options.periods and not run.options.shocks:
            raise
        run.warn(Diagnostic("frame.no-stressed-var", cause=error.diagnostic))
        return False
    if len(book) < YEAR:
        run.warn(
            Diagnostic(
                "stress.no-stressed-var",
                series=book.name,
                count=len(book),
                year=YEAR,
                why_short=book.why_short,
            )
        )
    return len(book) >= YEAR


def _defaults(run: Run[StressOptions], tests: StressTests) -> list[Stress]:
    episodes = [tests.period(each, "episode") for each in CRISES]
    return episodes + tests.worst_runs(run.options.horizon)


def _asked_for(run: Run[StressOptions], book: PricedBook, tests: StressTests) -> list[Stress]:
    options, found = run.options, []
    for start, end in options.periods:
        found.append(tests.period(Period(f"{start}:{end}", start, end), "period"))
        if error := found[-1].error:
            raise InputError.of(
                "frame.period", start=start, end=end, series=tests.book.name, cause=error
            )
    if options.shocks:
        held = _uses(book.series[0].portfolios[-1].positions)
        shocks = shocks_of(options.shocks, book.data, held, tests.days[-1])
        window = latest_length(run, tests.book) if options.follow else None
        found.append(tests.shocked(", ".join(options.shocks), shocks, book.data.rates, window))
    return found


def _uses(positions: Sequence[Position]) -> dict[RiskFactor, Use]:
    uses = {
        factor: Use.INDIRECT
        for each in positions
        for own in each.factors
        for factor in own.with_parts
    }
    for each in positions:
        if own := each.underlying:
            uses[own] = max(uses[own], Use.OUTRIGHT if each.is_outright else Use.UNDERLYING)
    return uses
