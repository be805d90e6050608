"""The two rules that turn Kupiec's and the independence test into a verdict."""

from collections.abc import Mapping
from itertools import takewhile

from varbt.core.diagnostics import Diagnostic
from varbt.core.vocabulary import DECIDING_TESTS, Rule
from varbt.validation import exact_p_values as exact
from varbt.validation.battery import Evidence
from varbt.validation.findings import MISSING_DAYS
from varbt.validation.forecasts import Forecasts
from varbt.validation.missing_days import worst_cases
from varbt.validation.offsets import deciding_evidence
from varbt.validation.p_values import chi_square_p_value
from varbt.validation.record import Record

Reasons = tuple[str, ...]


def reach_verdict(
    forecasts: Forecasts,
    evidence: Mapping[str, Evidence],
    rule: Rule,
    significance: float,
    record: Record | None = None,
) -> tuple[Reasons, list[Diagnostic]]:
    """The reasons to reject, of which none means accept, and notes, as on the other rule.

    An acceptance is withheld if it depends on what the missing days of `record` would have shown.
    """
    by_rule, notes = _by_rule(forecasts, evidence, significance), []
    cases = worst_cases(record) if record is not None and record.missing.any() else ()
    for share, offsets in takewhile(lambda _: not all(by_rule.values()), cases):
        filled = deciding_evidence(offsets, forecasts.level, significance)
        for each, hidden in _by_rule(forecasts, filled, significance).items():
            if hidden and not by_rule[each]:
                by_rule[each] = (MISSING_DAYS,)
                notes += [Diagnostic("backtest.missing-days", share=share, hidden=hidden)] * (
                    each == rule
                )

    other_rule = Rule.CLASSIC if rule == Rule.EXACT else Rule.EXACT
    reasons, others = by_rule[rule], by_rule[other_rule]
    if bool(reasons) != bool(others):
        faults = " and ".join(others)
        outcome = (
            Diagnostic("phrase.reject-method", faults=faults)
            if others
            else Diagnostic("phrase.accept-method")
        )
        notes.append(
            Diagnostic("backtest.other-rule-differs", other_rule=other_rule, outcome=outcome)
        )
    return reasons, notes


def _by_rule(
    forecasts: Forecasts, evidence: Mapping[str, Evidence], significance: float
) -> dict[Rule, Reasons]:
    coverage, dependence = (evidence[name] for name in DECIDING_TESTS)
    sample = forecasts.days, forecasts.rate
    coverage_p, dependence_p = (
        p_value(found.statistic, *sample) if found.exact_p_value is None else found.exact_p_value
        for found, p_value in [
            (coverage, exact.kupiec_p_value),
            (dependence, exact.independence_p_value),
        ]
    )
    # The exact law assumes the promised rate, so a surplus of breaches alone can make the
    # independence ratio rare. Beside a wrong count, it is a reason only if χ² agrees.
    by_chi_square = chi_square_p_value(dependence.statistic, 1) <= significance

    def findings(wrong_count: bool, dependent: bool) -> Reasons:
        dependent = dependent and (by_chi_square or not wrong_count)
        return (coverage.finding,) * bool(wrong_count) + (dependence.finding,) * bool(dependent)

    classic = findings(coverage.p_value <= significance, dependence.p_value <= significance)
    by_holm: Reasons = ()
    if min(coverage_p, dependence_p) <= significance / 2:
        by_holm = findings(coverage_p <= significance, dependence_p <= significance)
    return {Rule.CLASSIC: classic, Rule.EXACT: by_holm}
