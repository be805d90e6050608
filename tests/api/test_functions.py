import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest

import varbt

NOISE = np.random.default_rng(0).normal(0, 0.01, 1300)
QUICK = {"kind": "log-returns", "methods": "historical", "levels": 0.95}


def test_paths_series_and_frames_give_the_same_result(sample_data):
    path = sample_data / "stocks.csv"
    sources = [path, str(path), varbt.read(path), pd.read_csv(path, index_col=0)]
    found = [varbt.estimate(source, methods="normal").to_frame() for source in sources]
    assert len(found[0]) == 8
    for each in found[1:]:
        pd.testing.assert_frame_equal(each, found[0])


@pytest.mark.parametrize("level", [0.975, 97.5, "97.5%", "0.975"])
def test_a_level_may_be_a_percentage(level):
    assert varbt.estimate(NOISE, **QUICK | {"levels": level}).results[0].level == 0.975


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"levels": 0.01}, "pass 0.99"),
        ({"levels": 5}, "pass 0.95"),
        ({"levels": 1}, "below 1"),
        ({"levels": "nan"}, "must be a number"),
        ({"methods": "historicl"}, "Did you mean historical"),
        ({"methods": "pot,normal"}, "its own -m"),
        ({"methods": "pot:quantile=0.8,threshold=1"}, "not both"),
        ({"window": 1300}, "has 1300 returns.* needs 1301"),
        ({"window": 1}, "at least 2"),
        ({"horizon": 0}, "--horizon"),
        ({"horizon": 10**30}, "at most 5,000,000"),
        ({"levels": "nan%"}, "must be a number"),
        ({"methods": "order-statistic"}, "a method of interval"),
        ({"methods": "pot:quantile=0.9,threshold=1"}, "not both"),
        ({"methods": [None]}, "takes names"),
        ({"seed": -1}, "--seed"),
        ({"value": -5}, "--side short"),
        ({"value": 5, "kind": "pnl"}, "in money already"),
        ({"as_of": "31/12/2018"}, "such as 2018-12-31"),
        ({"as_of": "2018-12-31"}, "needs dates"),
        ({"max_age": 3}, "needs dates"),
        ({"last": 301}, "leaves 300 periods"),
        ({"last": 5, "start": "2020-01-01"}, "not both"),
        ({"significance": 0.95}, "at most 0.5"),
        ({"tests": "al"}, "Did you mean all"),
    ],
)
def test_bad_usage_names_the_way_out(options, hint):
    with pytest.raises(varbt.InputError, match=hint):
        varbt.backtest(NOISE, **QUICK | options)


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="Did you mean levels"):
        varbt.estimate(NOISE, level=0.99)


@pytest.mark.parametrize(
    ("command", "returns", "window", "warned"),
    [
        (varbt.estimate, 999, 999, True),
        (varbt.estimate, 1000, 1000, False),
        (varbt.backtest, 350, 250, True),
        (varbt.backtest, 1249, 250, True),
        (varbt.backtest, 1250, 1000, False),
    ],
)
def test_a_short_series_gets_a_shorter_window_and_says_so(command, returns, window, warned):
    found = command(NOISE[:returns], **QUICK)
    assert (found.results[0].window, found.settings["window"]) == (window, window)
    assert bool(found.warnings) == warned


@pytest.mark.parametrize("command", [varbt.estimate, varbt.backtest])
def test_a_series_that_is_too_short_does_not_stop_the_others(command):
    frame = pd.DataFrame({"young": pd.Series(NOISE[:40]), "old": pd.Series(NOISE)})
    young, old = command(frame, window=500, **QUICK).results
    assert "young has 40 returns" in young.error and old.error is None


def test_a_date_out_of_range_gives_the_range(sp500_returns):
    for date in ({"as_of": "1980-01-01"}, {"start": "2000-01-01"}, {"start": "2030-01-01"}):
        with pytest.raises(varbt.InputError, match="1999-01-05 to 2018-12-31"):
            varbt.backtest(sp500_returns, **QUICK, **date)


def test_age_counts_from_the_as_of_date_or_else_today(sp500_returns):
    assert varbt.estimate(sp500_returns, as_of=dt.date(2019, 1, 3), max_age=3, **QUICK).results
    for as_of in ("2019-01-04", None):
        with pytest.raises(varbt.InputError, match="stale: its last row is 2018-12-31"):
            varbt.estimate(sp500_returns, as_of=as_of, max_age=3, **QUICK)


def test_a_last_row_in_the_future_is_not_fresh(sp500_returns):
    mistyped = sp500_returns.rename({sp500_returns.index[-1]: pd.Timestamp("2218-12-31")})
    with pytest.raises(varbt.InputError, match="in the future"):
        varbt.estimate(mistyped, max_age=3, **QUICK)


def test_only_accepted_methods_are_ranked(sp500_returns):
    found = varbt.backtest(sp500_returns, kind="log-returns", levels=0.95, last=1000).results
    accepted = sorted((r for r in found if r.verdict == "accept"), key=lambda r: r.losses["sts"])
    assert 1 < len(accepted) < len(found)
    assert [each.ranks["sts"] for each in accepted] == list(range(1, len(accepted) + 1))
    assert all(each.ranks is None and each.reasons for each in found if each.verdict == "reject")


HEAD = {"series", "method", "level", "horizon", "window", "notes", "error"}


@pytest.mark.parametrize(
    ("command", "fields"),
    [
        (varbt.estimate, "as_of var es parameters"),
        (
            varbt.interval,
            "as_of confidence estimate lower upper coverage parameters tests "
            "measure target trusted",
        ),
        (
            varbt.backtest,
            "first_date last_date observations breaches expected fallbacks tests losses "
            "traffic_light verdict reasons concerns ranks comparison offsets combined_p_values",
        ),
    ],
)
def test_the_fields_of_schema_one_stay_as_they_are(command, fields):
    document = command(NOISE, kind="log-returns").to_dict()
    assert list(document) == [
        "schema",
        "command",
        "version",
        "inputs",
        "settings",
        "results",
        "warnings",
        "diagnostics",
    ]
    assert set(document["results"][0]) == HEAD | set(fields.split())
    assert json.loads(json.dumps(document, allow_nan=False)) == document
