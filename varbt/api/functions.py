"""The public functions. `varbt` exports them."""

import os
from collections.abc import Sequence
from typing import Any, Unpack

from varbt.api.backtesting import BacktestSettings, run_backtest
from varbt.api.bounding import run_interval
from varbt.api.estimating import run_estimate
from varbt.api.loading import gather
from varbt.api.settings import Day, Level, Options, ReadOptions, Settings, check_keywords, several
from varbt.api.study import Study
from varbt.data.series import Series
from varbt.results import Backtest, Document, Estimate, Interval
from varbt.vocabulary import Defaults

Path = str | os.PathLike[str]


def read(paths: Path | Sequence[Path], **options: Unpack[ReadOptions]) -> list[Series]:
    """The series in one or more files, to look at or to pass to the other functions."""
    check_keywords(options, ReadOptions.__optional_keys__)
    return gather([os.fspath(each) for each in several(paths)], options)


def estimate(data: Any, **options: Unpack[Options]) -> Document[Estimate]:
    """The next period's VaR and ES.

    `data` is a path, a list of paths, what `read` gave, or a pandas or numpy object. Each option
    is the command's flag of the same name; `methods`, `levels` and `columns` take one or many.
    Bad input raises InputError. A method that fails gives a result with an `error`.
    """
    return run_estimate(Study(Settings.check(options)), data)


def interval(
    data: Any, *, confidence: Level = Defaults.CONFIDENCE, **options: Unpack[Options]
) -> Document[Interval]:
    """Confidence intervals for the next period's VaR. See `estimate` for the arguments."""
    return run_interval(Study(Settings.check(options)), data, confidence)


def backtest(
    data: Any,
    *,
    start: Day | None = None,
    last: int | None = None,
    refit_every: int = 1,
    significance: Level = Defaults.SIGNIFICANCE,
    sts_cost: float = Defaults.STS_COST,
    tests: str = "classic",
    rule: str = "classic",
    var: str | Sequence[str] = (),
    es: str | Sequence[str] = (),
    **options: Unpack[Options],
) -> Document[Backtest]:
    """Rolling forecasts, their tests and a verdict. See `estimate` for the arguments."""
    own = BacktestSettings.check(
        start=start,
        last=last,
        refit_every=refit_every,
        significance=significance,
        sts_cost=sts_cost,
        tests=tests,
        rule=rule,
        var=var,
        es=es,
    )
    return run_backtest(Study(Settings.check(options)), data, own)
