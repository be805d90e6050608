"""Everything that a backtest says about one method at one level."""

from dataclasses import dataclass, replace

import numpy as np

from varbt.core.diagnostics import Diagnostic
from varbt.core.results import Offset, TestResult, TrafficLight
from varbt.core.vocabulary import DECIDING_TESTS, Battery, Rule
from varbt.validation.battery import Evidence, Settings, run_battery
from varbt.validation.forecasts import Forecasts
from varbt.validation.losses import mean_losses
from varbt.validation.offsets import deciding_evidence
from varbt.validation.record import Record
from varbt.validation.traffic_light import traffic_light
from varbt.validation.verdict import reach_verdict

_NEED_AN_ES = ("exceedance_residuals", "acerbi_szekely", "conditional_calibration")


@dataclass(frozen=True)
class Assessment:
    """`reasons` explain a rejection; `concerns` are what the tests outside the verdict found.

    `tests` are those of the first offset. The verdict, the light and the losses are of all.
    """

    tests: dict[str, TestResult]
    losses: dict[str, float | None]
    traffic_light: TrafficLight
    verdict: str
    reasons: tuple[str, ...]
    concerns: tuple[str, ...]
    notes: tuple[Diagnostic, ...]
    offsets: tuple[Offset, ...]
    combined_p_values: dict[str, float] | None


def assess(
    forecasts: Forecasts | Record,
    *,
    battery: Battery,
    rule: Rule,
    significance: float,
    sts_cost: float,
    seed: int,
) -> Assessment:
    """Test and score one method's forecasts."""
    record = forecasts if isinstance(forecasts, Record) else Record.of(forecasts)
    settings = Settings(significance, seed, exact=battery == Battery.ALL or rule == Rule.EXACT)
    first = record.offsets[0]
    tests, evidence = _run_tests(first, battery, settings)
    offsets = [each.breaches[~each.missing] for each in record.offsets]
    combined = None
    if len(offsets) > 1:
        evidence |= deciding_evidence(offsets, record.level, significance)
        combined = {name: evidence[name].p_value for name in DECIDING_TESTS}
    reasons, verdict_notes = reach_verdict(first.complete, evidence, rule, significance, record)
    losses, loss_notes = mean_losses(record.complete, sts_cost)
    concerns = dict.fromkeys(
        found.finding
        for name, found in evidence.items()
        if name not in DECIDING_TESTS
        and found.is_concern(significance)
        and found.finding not in reasons
    )
    return Assessment(
        tests=tests,
        losses=losses,
        traffic_light=traffic_light(record),
        verdict="reject" if reasons else "accept",
        reasons=reasons,
        concerns=tuple(concerns),
        notes=(*verdict_notes, *loss_notes),
        offsets=tuple(Offset(len(each), int(np.count_nonzero(each))) for each in offsets),
        combined_p_values=combined,
    )


def _run_tests(
    record: Record, battery: Battery, settings: Settings
) -> tuple[dict[str, TestResult], dict[str, Evidence]]:
    """A day without an ES is left out of the tests of the ES, and of no other."""
    known = record.complete
    if known.es is None or not np.isnan(known.es).any():
        return run_battery(known, battery, settings)
    tests, evidence = run_battery(replace(known, es=None), battery, settings)
    if battery == Battery.ALL and not np.isnan(known.es).all():
        with_es = Record.of(known)[~np.isnan(known.es)].complete
        more_tests, more_evidence = run_battery(with_es, battery, settings)
        tests |= {name: more_tests[name] for name in _NEED_AN_ES}
        evidence |= {name: more_evidence[name] for name in _NEED_AN_ES if name in more_evidence}
    return tests, evidence
