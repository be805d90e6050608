"""Whether the window meets what each interval assumes, and what to use if it does not."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import replace

from varbt.core.command_options import IntervalOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.method_specs import Method
from varbt.core.results import Interval, TestResult
from varbt.core.run import Run
from varbt.core.vocabulary import Measure, Scaling
from varbt.intervals import IntervalMethod
from varbt.marketdata.returns import loss_sign
from varbt.portfolio.profits import Profits
from varbt.validation.return_independence import clustering_test, runs_test

_FOUND = {
    "runs": "phrase.runs-found",
    "clustering": "phrase.clustering-found",
}
_WHY_NOT = {
    "clustering": "phrase.not-for-clustering",
    "runs": "phrase.not-for-runs",
    "overlap": "phrase.not-for-overlap",
}


def with_independence_tests(
    run: Run[IntervalOptions],
    profits: Profits,
    rows: Sequence[Interval],
    methods: Sequence[Method[IntervalMethod]],
) -> list[Interval]:
    """One series' intervals, with the tests of its window and whether each can be trusted."""
    if not isinstance(length := rows[0].window, int):
        return list(rows)
    options = run.options
    window = loss_sign(options.side) * profits.scenarios(options).latest(length).losses[0]
    tests = {"runs": runs_test(window), "clustering": clustering_test(window)}
    found = {name for name, test in tests.items() if test.reject}
    if options.scaling is Scaling.OVERLAP and options.horizon > 1:
        found.add("overlap")
    broken = {each.spec: _broken(each.model, found) for each in methods}
    remarks = tuple(
        Diagnostic("frame.test", test=name, cause=test.note)
        for name, test in tests.items()
        if test.note
    )

    def judged(row: Interval) -> Interval:
        if row.error:
            return replace(row, tests=tests)
        doubts = [
            Diagnostic("interval.not-trusted", why_not=Diagnostic(_WHY_NOT[name]))
            for name in broken[row.method][:1]
        ]
        return replace(row, tests=tests, trusted=not doubts, notes=(*row.notes, *remarks, *doubts))

    if any(broken[row.method] for row in rows if not row.error):
        run.warn(
            Diagnostic(
                "interval.dependence",
                series=rows[0].series,
                evidence=_evidence(tests, found),
                advice=_advice(found, options.measure),
            )
        )
    return [judged(row) for row in rows]


def _broken(method: IntervalMethod, found: Set[str]) -> list[str]:
    """The kinds of dependence found that a method does not allow for, the gravest first."""
    if getattr(method, "allows_dependence", False):
        return []
    brief = getattr(method, "allows_brief_dependence", False)
    return [name for name in (["clustering"] if brief else _WHY_NOT) if name in found]


def _evidence(tests: Mapping[str, TestResult], found: Set[str]) -> str:
    def size(p_value: float) -> str:
        return "< 0.001" if p_value < 0.001 else f"= {p_value:.2g}"

    facts = [
        f"{Diagnostic(_FOUND[name])} (p {size(test.p_value or 0)})"
        for name, test in tests.items()
        if name in found
    ]
    return " and ".join(
        [*facts, *([Diagnostic("phrase.losses-overlap")] if "overlap" in found else [])]
    )


def _advice(found: Set[str], measure: Measure) -> str:
    """The intervals that hold under the dependence found."""
    if measure is Measure.VAR:
        return Diagnostic("phrase.use-for-var")
    if "clustering" in found:
        return Diagnostic("phrase.use-for-clustered-es")
    return Diagnostic("phrase.use-for-es")
