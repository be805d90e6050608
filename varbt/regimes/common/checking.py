"""Every test of a run: the regime's, and then the firm's own limits."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from varbt.core.command_options import REGIMES, CheckOptions
from varbt.core.errors import InputError
from varbt.core.plain_values import plain
from varbt.core.progress import tracked
from varbt.core.results import Check
from varbt.core.run import Run
from varbt.regimes.common.regime import Figures, Regime, one_line
from varbt.regimes.common.var_limits import OWN_LIMITS, limited, within


def check_all(
    run: Run[CheckOptions], regime: Regime[Any], subjects: Sequence[Any]
) -> tuple[list[Check], dict[str, Figures]]:
    """The results, and the figures by series. Figures that cannot be had are a result's error."""
    limits = limited(run.options, subjects) if run.options.positions or run.options.limits else []
    results, figures = [], {}
    for each in tracked(subjects, len(subjects), "Checking") if run.options.regime else ():
        results += (tests := regime.tests(each))
        try:
            figures[each.name] = plain(regime.figures(each))
        except InputError as error:
            figures[each.name] = dict.fromkeys(regime.legend)
            if not any(row.error for row in tests):
                row = Check(series=each.name, test="figures", as_of=each.as_of)
                results.append(replace(row, error=one_line(error)))
    results += [
        within(fund, limit) for fund, limit in tracked(limits, len(limits), "Checking limits")
    ]
    left_out = run.book.omissions if run.book else ()
    return [replace(row, notes=row.notes + left_out) for row in results], figures


def regime_named(name: str | None) -> Regime[Any]:
    """That of --regime, or without one the firm's own limits alone."""
    return OWN_LIMITS if name is None else REGIMES.find(name)
