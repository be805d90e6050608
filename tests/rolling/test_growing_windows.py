"""Batches of windows of unequal length give what batches of one do, to the last bit."""

from dataclasses import replace

import numpy as np
import pytest

from varbt import numerics
from varbt.core.method_specs import ESTIMATORS, resolve
from varbt.distributions import Normal
from varbt.estimators.ewma import Ewma
from varbt.portfolio.scenarios import SeriesScenarios
from varbt.rolling import forecasting
from varbt.rolling.chunks import Chunk
from varbt.rolling.forecasting import Failure, Job, forecast_chunk, takes_unequal

VARIANTS = [
    "bootstrap:statistic=median",
    "bootstrap:resamples=50",
    "student-t:scale=ml",
    "monte-carlo:window=150",
    "pot:threshold=0.005",
    "k-record:k_max=12",
    "garch-t:vol=egarch,ar=1",
    "garch-normal:vol=range,start=sample",
    "garch-skew-t:vol=memory",
    "garch-pot:vol=ewma,quantile=0.8",
]
LEVELS = 0.6, 0.95, 0.9875


def models(*names):
    return tuple(each.model for each in resolve(names, ESTIMATORS))


def forecast(job, chunk):
    """Each estimator's outcome, and the sizes of the batches that it was given."""
    sizes, predict = {id(each): [] for each in job.estimators}, forecasting.predict

    def noting(estimator, windows):
        sizes[id(estimator)].append(windows.count)
        return predict(estimator, windows)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forecasting, "predict", noting)
        return list(zip(forecast_chunk(job, chunk), sizes.values(), strict=True))


class Wrapper:
    """A plug-in that passes everything on to a built-in, its flags too."""

    def __init__(self, model):
        self.model = model

    def __getattr__(self, name):
        return getattr(self.model, name)


def plain(outcome):
    if isinstance(outcome, Failure):
        return outcome
    return [
        (*map(list, (each.var, each.es, each.fallbacks, each.notes.items())), each.warnings)
        for each in outcome
    ]


def compare(estimators, history, ends):
    """Check that both ways agree, and give the outcomes."""
    chunk = Chunk(history, ends, None)
    together = forecast(Job(tuple(estimators), LEVELS), chunk)
    alone = forecast(Job(tuple(map(Wrapper, estimators)), LEVELS), chunk)
    for model, (found, sizes), (wanted, ones) in zip(estimators, together, alone, strict=True):
        assert plain(found) == plain(wanted), model
        assert set(ones) == {1}
        assert isinstance(found, Failure) or sizes == [len(ends)], model
    return [found for found, _ in together]


def awkward(name, losses):
    rng = np.random.default_rng(3)
    losses = losses[:330].copy()
    ranges = np.abs(losses) + 0.004 * (1 + rng.random(len(losses)))
    if name == "suspended":
        losses[170:235] = ranges[170:235] = 0
    if name == "thin":
        losses[140:][rng.random(190) < 0.7] = 0
    if name == "late ranges":
        ranges[:170] = np.nan
        ranges[rng.random(len(losses)) < 0.1] = np.nan
    if name == "flat start":
        losses[:140] = 0
    if name == "jump":
        losses[200] = 0.9
    if name == "short without drift":
        return SeriesScenarios(-losses, loss_sign=1, zero_mean=True)
    return SeriesScenarios(losses, ranges=ranges)


@pytest.mark.parametrize(
    "name", ["suspended", "thin", "late ranges", "flat start", "jump", "short without drift"]
)
def test_unequal_batches_agree_with_batches_of_one(losses, name):
    able = [each for each in models("all") + models(*VARIANTS) if takes_unequal(each)]
    found = compare(able, awkward(name, losses), range(130, 330, 23))
    assert sum(not isinstance(each, Failure) for each in found) > len(able) / 2


def test_every_default_method_takes_unequal_batches():
    assert all(map(takes_unequal, models(*ESTIMATORS.defaults)))


def test_more_windows_than_lanes_and_a_change_of_layout(losses):
    compare(models("blend", "student-t"), awkward("late ranges", losses), range(190, 210))


def test_a_failure_names_its_first_day_and_that_days_cause(losses):
    history = SeriesScenarios(losses[:200])
    short, few = compare(models("garch-t", "pot"), history, range(30, 130, 11))
    assert short == Failure("it needs at least 35 returns, and has 30.", 0)
    assert "only 3 of the 30 losses" in few.message

    tied = SeriesScenarios(np.concatenate([losses[:120], np.full(40, 0.5)]))
    (late,) = compare(models("pot"), tied, range(120, 160, 4))
    assert late.window == 4 and "of the 136 losses" in late.message


def test_other_jobs_keep_batches_of_one(losses):
    single = Chunk(SeriesScenarios(losses[:120]), range(100, 104), None)
    members = losses[:240].reshape(2, -1)
    portfolio = SeriesScenarios(
        members.mean(axis=0), weights=np.full(2, 0.5), member_losses=members
    )
    for options, chunk in [
        ({"horizon": 2}, single),
        ({"tail_shares": (0.5, 0.5)}, single),
        ({}, replace(single, refits=range(100, 104, 2))),
        ({}, replace(single, history=portfolio)),
    ]:
        ((_, sizes),) = forecast(Job(models("normal"), LEVELS, **options), chunk)
        assert sizes == [1] * 4


def test_a_plug_in_that_extends_a_built_in_meets_no_padding(losses):
    class Recent(Ewma):
        def fit(self, windows):
            return Normal(0.0, np.abs(windows.losses[:, -20:]).mean(axis=1))

    chunk = Chunk(SeriesScenarios(losses), range(100, 130), None)
    ((figures,),) = forecast_chunk(Job((Recent(),), (0.99,)), chunk)
    wanted = [2.326348 * np.abs(losses[end - 20 : end]).mean() for end in chunk.ends]
    assert figures.var == pytest.approx(wanted)


def test_a_built_in_that_assumes_one_length_ends_in_an_internal_error(losses, monkeypatch):
    monkeypatch.setattr(Ewma, "fit", lambda _, windows: Normal(0.0, 1 / windows.length))
    chunk = Chunk(SeriesScenarios(losses), range(100, 103), None)
    (found,) = forecast_chunk(Job((Ewma(),), (0.99,)), chunk)
    assert found == Failure("internal error (ValueError: these windows have no common length)")


@pytest.mark.parametrize("lengths", [[50, 101], [50, 2], [50]])
def test_kernels_refuse_lengths_that_do_not_fit_the_rows(losses, lengths):
    with pytest.raises(ValueError, match="2 rows need as many lengths"):
        numerics.fit_garch(losses[:200].reshape(2, -1), numerics.GarchModel(), None, lengths)
