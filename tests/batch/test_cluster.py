import os
import signal
import socket

import pytest
from distributed import Client, LocalCluster

from hybridroute import InputError, ServiceError

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}


def test_a_cluster_gives_the_same_results_although_a_worker_is_killed(run, tours, tmp_path):
    trips, options, expected = tours
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        victims = [cluster.workers[0].pid]

        def progress(done, _):
            if done and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        address = cluster.scheduler_address
        run(trips, tmp_path / "out.csv", scheduler=address, progress=progress, **options)
        with Client(cluster, set_as_default=False) as client:
            left = client.run_on_scheduler(lambda dask_scheduler: [*dask_scheduler.worker_plugins])
    assert not victims
    assert (tmp_path / "out.csv").read_bytes() == expected.read_bytes()
    assert not [name for name in left if "hybridroute" in name]


def test_a_cluster_with_no_workers_is_a_failed_service(run, fleet, tmp_path, monkeypatch):
    monkeypatch.setattr("hybridroute.batch.cluster.PATIENCE_S", 0.2)
    with (
        LocalCluster(n_workers=0, **LOOPBACK) as cluster,
        pytest.raises(ServiceError, match="no worker"),
    ):
        run(fleet[0], tmp_path / "out.csv", scheduler=cluster.scheduler_address)


def test_a_cluster_that_goes_away_is_a_failed_service_and_loses_nothing(run, fleet, tmp_path):
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as cluster:

        def progress(done, _):
            if done:
                cluster.close()

        with pytest.raises(ServiceError, match="Run the same command again"):
            run(
                fleet[0],
                tmp_path / "out.csv",
                scheduler=cluster.scheduler_address,
                progress=progress,
            )
    run(fleet[0], tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == fleet[1]


def test_a_scheduler_that_does_not_answer_is_a_failed_service(run, fleet, tmp_path, monkeypatch):
    monkeypatch.setattr("hybridroute.batch.cluster.CONNECT_S", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(ServiceError, match="No dask scheduler"):
            run(fleet[0], tmp_path / "out.csv", scheduler=address)


def test_a_malformed_address_is_bad_input(run, fleet, tmp_path):
    with pytest.raises(InputError, match="tcp://host:8786"):
        run(fleet[0], tmp_path / "out.csv", scheduler="pigeon://loft")
