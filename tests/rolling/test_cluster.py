import os
import socket
from functools import partial

import numpy as np
import pytest
from distributed import LocalCluster, get_task_stream

import varbt
from varbt.rolling import cluster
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


def test_a_scheduler_that_does_not_answer_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(varbt.InputError, match=f"no Dask scheduler answers at {address}"):
            list(run_on_cluster([int], address, print))
