import json
import subprocess
import sys
from dataclasses import asdict, astuple
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from validation.validation_samples import assessed, breached_on, normal, riskmetrics

from varbt.core.vocabulary import Battery, Rule
from varbt.validation import Forecasts, Record, rank


def test_tests_come_in_the_documented_order():
    names = list(assessed(breached_on([], 5)).tests)
    assert names == [
        *("kupiec", "independence", "conditional_coverage", "binomial", "first_failure"),
        *("time_between_failures", "duration", "dynamic_quantile", "berkowitz"),
        *("exceedance_residuals", "acerbi_szekely", "conditional_calibration", "du_escanciano"),
    ]
    assert list(assessed(breached_on([], 5), Battery.CLASSIC).tests) == names[:3]


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize(
    "forecasts, reasons",
    [
        (breached_on([40, 120, 200], 250), ()),
        (breached_on(range(10, 250, 20), 250), ("too many breaches",)),
        (breached_on([500], 1000), ("too few breaches",)),
        (breached_on([40, 41, 42], 250), ("clustered breaches",)),
        (breached_on(range(40, 52), 250), ("too many breaches", "clustered breaches")),
        (breached_on(range(5, 1000, 10), 1000, 0.9), ("breaches too evenly spaced",)),
    ],
)
def test_a_rejection_is_explained(forecasts, reasons, rule):
    found = assessed(forecasts, Battery.CLASSIC, rule)
    assert (found.verdict, found.reasons) == ("reject" if reasons else "accept", reasons)
    assert not any("rule" in note for note in found.notes)


def test_each_rule_says_when_the_other_disagrees():
    quiet = breached_on([], 250)
    classic, exact = (assessed(quiet, Battery.CLASSIC, rule) for rule in Rule)
    assert (classic.verdict, exact.verdict) == ("reject", "accept")
    assert "exact) would accept" in classic.notes[0]
    assert "classic) would reject this method for too few breaches" in exact.notes[0]
    one_pair = assessed(breached_on([40, 41, 120, 200, 230], 250), Battery.CLASSIC)
    assert one_pair.verdict == "accept"
    assert "exact) would reject this method for clustered breaches" in one_pair.notes[0]


@pytest.mark.parametrize("level, significance", [(0.5, 0.1), (0.8, 0.05), (0.95, 0.2)])
def test_the_exact_rule_keeps_its_significance_over_all_sequences(level, significance):
    size = 0
    for hits in product([0.0, 1.0], repeat=9):
        forecasts = Forecasts(level, np.array(hits), np.zeros(9))
        if assessed(forecasts, Battery.CLASSIC, Rule.EXACT, significance).verdict == "reject":
            size += (1 - level) ** sum(hits) * level ** (9 - sum(hits))
    assert 0 < size <= significance


def test_the_right_count_with_the_wrong_tail_is_a_concern_and_no_rejection():
    losses = np.random.default_rng(0).standard_normal(4000)
    var = stats.norm.ppf(0.95)
    for stretch, concern in [(2, "ES too low"), (0.3, "ES too high")]:
        stretched = np.where(losses > var, var + stretch * (losses - var), losses)
        found = assessed(normal(stretched, level=0.95))
        assert found.verdict == "accept"
        assert set(found.concerns) == {concern, "tail shape"}


def test_a_test_that_rejects_too_often_raises_no_concern():
    found = assessed(normal(np.random.default_rng(0).standard_normal(20_000), level=0.95))
    assert found.tests["time_between_failures"].reject
    assert "exact one" in found.tests["time_between_failures"].note
    assert found.concerns == ()


def test_losses_agree_with_r(sp500_returns):
    # Lopez and STS from ufRisk 1.0.7; the quantile and FZ0 losses from GAS 0.3.4.
    expected = {"lopez": 0.0228021148, "sts": 0.0127387539, "quantile": 3.72989436e-4}
    found = assessed(riskmetrics(sp500_returns, 0.99), Battery.CLASSIC).losses
    assert found == approx(expected | {"fz0": -3.08365363}, rel=1e-7)


@pytest.mark.parametrize("es", [None, np.array([2, np.inf]), np.array([2.0, 0])])
def test_fz0_is_null_with_a_note_unless_every_es_is_positive_and_finite(es):
    found = assessed(Forecasts(0.9, np.zeros(2), np.array([1.0, -1]), es))
    assert found.losses["fz0"] is None
    assert any("FZ0" in note for note in found.notes)


def test_a_loss_equal_to_the_var_is_no_breach():
    assert Forecasts(0.9, np.array([1.0, 2]), np.ones(2)).breaches.tolist() == [False, True]


@pytest.mark.parametrize("var", [np.array([1, np.nan]), np.ones(1)])
def test_a_missing_var_cannot_pass_for_a_quiet_day(var):
    with pytest.raises(ValueError, match=r"finite|shape"):
        Forecasts(0.9, np.zeros(2), var)


@pytest.mark.parametrize(
    "count, zone, plus_factor, multiplier",
    [
        (0, "green", 0, 1.5),
        (4, "green", 0, 1.5),
        (5, "amber", 0.4, 1.7),
        (7, "amber", 0.65, 1.83),
        (9, "amber", 0.85, 1.92),
        (10, "red", 1, 2),
        (40, "red", 1, 2),
    ],
)
def test_the_traffic_light_follows_basels_table(count, zone, plus_factor, multiplier):
    forecasts = breached_on([1, 150, *range(151, 151 + count)], 400)
    probability = approx(stats.binom.cdf(count, 250, 0.01))
    found = astuple(assessed(forecasts, Battery.CLASSIC).traffic_light)
    assert found == (250, count, probability, zone, plus_factor, multiplier, 0)


@pytest.mark.parametrize("days, level", [(2, 0.99), (250, 0.9999)])
def test_elsewhere_the_light_has_no_factors_and_no_breach_is_green(days, level):
    found = astuple(assessed(breached_on([], days, level)).traffic_light)
    assert found == (days, 0, approx(level**days), "green", None, None, 0)


def test_ties_share_a_place_and_a_null_loss_has_none():
    def constant(var, es=None):
        return Record(0.9, np.zeros(5), np.full(5, var), es and np.full(5, es))

    ranks = rank([constant(2.0), constant(2.0, 9.0), constant(3.0, 3.0)], sts_cost=0.6)
    assert [(each["sts"], each["fz0"]) for each in ranks] == [(1, None), (1, 2), (3, 1)]


@pytest.mark.parametrize("unit", [1e-8, 1e8, 1e14])
def test_units_change_no_test(unit):
    random = np.random.default_rng(0)
    losses, sigma = random.standard_t(5, 500), random.uniform(1, 1.5, 500)
    plain, scaled = (assessed(normal(u * losses, u * sigma, 0.95)).tests for u in (1, unit))
    for name, test in plain.items():
        assert astuple(scaled[name]) == approx(astuple(test)), name


def test_only_the_seed_moves_a_simulated_p_value():
    forecasts = normal(np.random.default_rng(0).standard_normal(500), level=0.95)
    first, again, other = (assessed(forecasts, seed=seed) for seed in (1, 1, 2))
    assert first == again
    moved = {n for n, test in first.tests.items() if test.p_value != other.tests[n].p_value}
    assert moved == {"exceedance_residuals", "acerbi_szekely"}


@settings(max_examples=300)
@given(
    losses=st.lists(st.sampled_from([0.0, -1, 3, 40]) | st.floats(-9, 9), min_size=1, max_size=30),
    level=st.sampled_from([0.5, 0.9, 0.99, 0.999999]),
    shift=st.sampled_from([0, -5]),
    rule=st.sampled_from(Rule),
)
def test_any_sample_gives_plain_finite_figures_or_a_reason(losses, level, shift, rule):
    model = normal(losses, level=level)
    moved = (each + shift for each in (model.losses, model.var, model.es))
    found = assessed(Forecasts(level, *moved, model.sf, model.tail + shift), rule=rule)
    json.dumps(asdict(found), allow_nan=False)
    for test in found.tests.values():
        assert test.note if test.p_value is None else 0 <= test.p_value <= 1
        assert {type(figure) for figure in astuple(test)[:-1]} <= {float, bool, type(None)}


def test_the_classic_battery_loads_no_slow_library():
    script = """
import sys, numpy
from varbt.validation import Forecasts, assess
print("scipy.special" in sys.modules)
forecasts = Forecasts(0.9, numpy.arange(50.0), numpy.full(50, 44))
assess(forecasts, battery="classic", rule="exact", significance=0.05, sts_cost=0.6, seed=0)
print({"scipy.stats", "scipy.optimize", "arch", "numba"} & set(sys.modules))
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == ["False", "set()"]
