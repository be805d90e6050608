"""The options of `backtest`: the days, the tests, and own forecasts."""

import datetime as dt
from dataclasses import dataclass

from varbt.core import option_checks as checks
from varbt.core.command_options.risk import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import Conflict
from varbt.core.flags import Section, flag
from varbt.core.vocabulary import Battery, Defaults, Rule


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(RiskOptions):
    """The options of `backtest`."""

    start: dt.date | None = flag(
        None,
        "--start DATE",
        "The first day forecast. Default: the first with a full window.",
        checks.day,
    )
    last: int | None = flag(
        None, "--last N", "Forecast only the last N periods.", checks.whole, typed=int
    )
    refit_every: int = flag(
        1,
        "--refit-every N",
        "Refit GARCH models only every N-th period. Default: 1.",
        checks.whole,
        typed=int,
    )
    tests: Battery = flag(
        Battery.CLASSIC,
        "--tests T",
        "classic (Kupiec and Christoffersen; the default) or all.",
        typed=Battery,
    )
    rule: Rule = flag(
        Rule.CLASSIC, "--rule R", "The verdict's rule: classic (the default) or exact.", typed=Rule
    )
    significance: float = flag(
        Defaults.SIGNIFICANCE,
        "--significance A",
        f"The tests' size. Default: {Defaults.SIGNIFICANCE}.",
        checks.significance_level,
    )
    sts_cost: float = flag(
        Defaults.STS_COST,
        "--sts-cost PHI",
        f"The STS loss's cost of capital. Default: {Defaults.STS_COST}.",
        checks.not_negative,
        typed=float,
    )
    breaches: bool = flag(
        False,
        "--breaches",
        "Also list each breach: its date, loss, VaR and excess.",
        checks.switch,
        typed=bool,
        section=Section.OUTPUT,
    )
    var: tuple[str, ...] = flag(
        (), "--var COLUMN", "Test your own VaR forecasts; needs --level. Repeatable.", checks.names
    )
    es: tuple[str, ...] = flag(
        (),
        "--es COLUMN",
        "Your own ES, for the --var in the same position. Repeatable.",
        checks.names,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.positions and self.var:
            raise Conflict(
                Diagnostic("usage.var-with-positions"),
                "var",
                "positions",
            )
        if self.var and self.weights is not None:
            raise Conflict(
                Diagnostic("usage.var-with-weights"),
                "var",
                "weights",
            )
        if len(self.es) > len(self.var):
            needs = Diagnostic("usage.es-without-var", column=self.es[len(self.var)])
            raise Conflict(needs, "es", causes=["var"])
        if self.start is not None and self.last is not None:
            raise Conflict(Diagnostic("usage.start-with-last"), "start", "last")
