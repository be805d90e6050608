"""--limit: the firm's own ceilings on the VaR of a book, a desk or a series."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from varbt.core.command_options import CheckOptions, Limit, parse_limit
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError, suggest
from varbt.core.results import Check, LimitTest, Unit
from varbt.core.run import Run
from varbt.core.text import label_key
from varbt.portfolio.labels import DERIVED, NO_LABEL, nearly_match
from varbt.regimes.common.fund import Fund, Needs
from varbt.regimes.common.fund_tests import require_net_value
from varbt.regimes.common.loading import load_funds
from varbt.regimes.common.regime import YEAR, Measured, Regime, judged, with_defaults


def limited(options: CheckOptions, funds: Sequence[Fund]) -> list[tuple[Fund, Limit]]:
    """Each limit with what it limits. One that limits nothing is refused."""
    desks = [desk for fund in funds for desk in fund.desks]
    pairs = [
        (fund, limit)
        for limit in map(parse_limit, options.limits)
        for fund in ([_named(limit.name, [*funds, *desks])] if limit.name else funds)
    ]
    for fund, limit in pairs:
        if limit.is_share:
            require_net_value(fund, "a --limit in percent")
        elif fund.unit is not Unit.MONEY:
            raise InputError.of("check.limit-without-value", size=limit.size, series=fund.name)
    free = [desk for desk in desks if all(desk is not fund for fund, _ in pairs)]
    if free and len(free) == len(desks):
        funds[0].run.warn(Diagnostic("check.no-desk-limited", name=desks[0].name))
    elif strays := [desk.name for desk in free if desk.profits.at_risk_today()]:
        for desk in (each for each in desks if each not in free):
            doubts = _doubts(desk.name, strays, options.by or "")
            desk.incomplete = [*((len(desk.profits) + 1, e) for e in doubts), *desk.incomplete]
    return pairs


def _doubts(desk: str, strays: Sequence[str], by: str) -> Iterator[Diagnostic]:
    """Labels without a limit, under which some of a desk's positions may have been put."""
    for label in strays if by.casefold() not in DERIVED else ():
        if label == NO_LABEL:
            yield Diagnostic("check.unlabelled", by=by, label=NO_LABEL)
        elif nearly_match(label, desk):
            yield Diagnostic("check.similar-label", label=label, desk=desk)


def within(fund: Fund, limit: Limit) -> Check:
    """Today's VaR against a limit."""
    unit, (level,) = Unit.SHARE if limit.is_share else Unit.MONEY, fund.options.levels

    def measure() -> Measured:
        found = fund.drawn(fund.today(unit), lambda each, ends: each.var(ends, unit))
        if fund.run.keep_forecasts and fund.options.regime is None and fund.days_known > 1:
            with suppress(InputError):
                year = fund.quiet().backtest(min(fund.days_known - 1, YEAR), level)
                return found._replace(outcomes=year.outcomes)
        return found

    return judged(fund, LimitTest("var", "VaR", unit), measure, limit.size, **fund.basis())


def _named(name: str, funds: Sequence[Fund]) -> Fund:
    alike = [each for each in funds if label_key(each.name) == label_key(name)]
    if len(found := [each for each in alike if each.name == name] or alike) == 1:
        return found[0]
    options = funds[0].options
    by = Diagnostic("phrase.name-the-column") if options.positions and not options.by else ""
    hint = suggest(name, (each.name for each in funds))
    raise InputError.of("check.unknown-desk", name=name, hint=hint, by=by)


def _load(run: Run[CheckOptions], data: Any) -> list[Fund]:
    """Less than a year is enough only for those who name so short a window."""
    window = run.options.window
    return load_funds(Needs(window if isinstance(window, int) else YEAR, daily=False), run, data)


OWN_LIMITS = Regime(title="VaR limits", with_rules=with_defaults, load=_load)
