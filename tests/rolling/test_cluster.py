import asyncio
import os
import socket
import subprocess
import sys
import time
from functools import partial
from importlib import import_module

import numpy as np
import pytest
from distributed import LocalCluster, get_task_stream
from distributed.protocol.pickle import dumps

import varbt
from varbt.core.method_specs import ESTIMATORS
from varbt.rolling import cluster, task_serialisation
from varbt.rolling.cluster import run_on_cluster


def loopback_cluster(workers, **options):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        silence_logs=100,
        **options,
    )


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 2.0)


@pytest.fixture(scope="module")
def two_workers():
    with loopback_cluster(2) as running:
        yield running


def test_a_cluster_gives_the_same_bits(two_workers, sp500_returns):
    run = partial(varbt.backtest, sp500_returns, kind="log-returns", last=300, refit_every=3)
    with two_workers.get_client() as client, get_task_stream(client) as tasks:
        remote = run(scheduler=two_workers.scheduler_address)
    local = run()
    assert len(tasks.data) == 2 and remote.to_dict() == local.to_dict()
    for ours, theirs in zip(local.results, remote.results, strict=True):
        assert np.array_equal(ours.forecasts.var, theirs.forecasts.var)


def test_a_worker_that_dies_loses_no_result(two_workers, tmp_path):
    def task(number, mark=tmp_path / "died"):
        if number == 3 and not mark.exists():
            mark.touch()
            os._exit(1)
        return number

    tasks, warnings = [partial(task, number) for number in range(8)], []
    found = run_on_cluster(tasks, two_workers.scheduler_address, warnings.append)
    assert list(found) == list(range(8))
    assert (tmp_path / "died").exists() and warnings == []


def test_work_finishes_here_when_every_worker_is_gone():
    with loopback_cluster(1, processes=False, protocol="tcp") as running:
        warnings = []
        tasks = [partial(int, number) for number in range(30)]
        found = run_on_cluster(tasks, running.scheduler_address, warnings.append)
        first = next(found)
        running.scale(0)
        running.sync(running._correct_state)
        assert [first, *found] == list(range(30))
        assert "ran locally" in warnings[0]

        with pytest.raises(varbt.InputError, match="has no workers"):
            list(run_on_cluster(tasks, running.scheduler_address, warnings.append))


@pytest.mark.parametrize("accepts", [False, True])
def test_a_scheduler_that_does_not_answer_is_named(accepts, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.5)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if accepts:
            mute.listen()
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        with pytest.raises(varbt.InputError, match=f"no Dask scheduler answers at {address}"):
            list(run_on_cluster([int], address, print))


def run_warned(tasks, running):
    warnings = []
    found = list(run_on_cluster(tasks, running.scheduler_address, warnings.append))
    (warning,) = warnings
    return found, warning


def test_a_scheduler_that_falls_silent_leaves_the_rest_to_this_machine(monkeypatch):
    async def silence(**_):
        await asyncio.sleep(60)

    with loopback_cluster(1, processes=False, protocol="tcp") as running:
        warnings, tasks = [], [partial(int, number) for number in range(30)]
        found = run_on_cluster(tasks, running.scheduler_address, warnings.append)
        first = next(found)
        monkeypatch.setattr(cluster, "PATIENCE", 0.3)
        monkeypatch.setattr(cluster, "_POLL", 0.1)
        running.scheduler.handlers["ncores"] = running.scheduler.handlers["gather"] = silence
        assert [first, *found] == list(range(30))
        assert "the scheduler was silent for 0.3 seconds" in warnings[0]


def test_a_tasks_own_time_out_is_not_waited_out(two_workers):
    def task(home=os.getpid()):  # noqa: B008
        if os.getpid() != home:
            raise TimeoutError("the task's own")
        return "here"

    found, warning = run_warned([task], two_workers)
    assert found == ["here"] and "(TimeoutError: the task's own)" in warning


def test_a_slow_task_is_waited_for(two_workers, monkeypatch):
    monkeypatch.setattr(cluster, "_POLL", 0.05)
    tasks = [partial(time.sleep, 0.3), os.getpid]
    assert os.getpid() not in run_on_cluster(tasks, two_workers.scheduler_address, pytest.fail)


def test_workers_with_other_code_of_the_same_version_are_not_used(two_workers, monkeypatch):
    monkeypatch.setattr(task_serialisation, "_digest", lambda name: "edited")
    found, warning = run_warned([os.getpid], two_workers)
    assert found == [os.getpid()] and "a worker's code of 'varbt' is not this machine's" in warning


def test_a_plug_in_that_workers_lack_or_have_another_of_is_named(
    two_workers, tmp_path, monkeypatch
):
    for place in ("here", "there"):
        (tmp_path / place).mkdir()
        (tmp_path / place / "desk_models.py").write_text(f"def answer(): return {place!r}")
    monkeypatch.syspath_prepend(tmp_path / "here")
    answer = import_module("desk_models").answer
    monkeypatch.setitem(ESTIMATORS._entries, "desk", answer)

    found, warning = run_warned([answer], two_workers)
    assert found == ["here"] and "(a worker has no module 'desk_models'; install it" in warning

    with two_workers.get_client() as client:
        client.run(lambda folder=str(tmp_path / "there"): sys.path.append(folder))
    found, warning = run_warned([answer], two_workers)
    assert found == ["here"] and "code of 'desk_models' is not this machine's" in warning


def test_a_machine_without_varbt_can_unpickle_a_task_and_says_what_it_lacks():
    script = """
import pickle, sys
sys.modules["varbt"] = None
task = pickle.load(sys.stdin.buffer)
print("loaded")
task()
"""
    parcel = dumps(task_serialisation.pack(int))
    done = subprocess.run([sys.executable, "-c", script], input=parcel, capture_output=True)
    assert done.stdout.strip() == b"loaded" and b"a worker has no module 'varbt" in done.stderr


def test_a_plug_ins_helpers_are_compared_too(two_workers, tmp_path, monkeypatch):
    for place in ("here", "there"):
        package = tmp_path / place / "desk_package"
        package.mkdir(parents=True)
        (package / "__init__.py").touch()
        (package / "helpers.py").write_text(f"PLACE = {place!r}")
        (package / "models.py").write_text("from .helpers import PLACE\ndef answer(): return PLACE")
    monkeypatch.syspath_prepend(tmp_path / "here")
    answer = import_module("desk_package.models").answer
    monkeypatch.setitem(ESTIMATORS._entries, "desk", answer)
    with two_workers.get_client() as client:
        client.run(lambda folder=str(tmp_path / "there"): sys.path.append(folder))
    found, warning = run_warned([answer], two_workers)
    assert found == ["here"] and "code of 'desk_package' is not this machine's" in warning


def test_the_digest_sees_any_source_of_a_package_but_not_its_line_ends(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    sources = {"desk_unix": b"x = 1\n", "desk_windows": b"x = 1\r\n", "desk_edited": b"x = 2\n"}
    for name, source in sources.items():
        (tmp_path / name / "deep").mkdir(parents=True)
        (tmp_path / name / "__init__.py").touch()
        (tmp_path / name / "deep/model.py").write_bytes(source)
    unix, windows, edited = (
        task_serialisation._digest(import_module(name).__name__) for name in sources
    )
    assert unix == windows != edited
