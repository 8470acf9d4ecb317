"""Routing chunks on a dask.distributed cluster. The workers need no disk in common."""

import logging
import re
import sqlite3
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from typing import Any, cast

from distributed import Client, KilledWorker, WorkerPlugin, get_worker

from hybridroute.batch.fleet import Chunk, Fleet
from hybridroute.batch.processes import in_flight
from hybridroute.batch.results import Result
from hybridroute.errors import InputError, ServiceError

CONNECT_S = 10
PATIENCE_S = 60  # with no worker at all


class _FleetPlugin(WorkerPlugin):
    """The scheduler hands a plugin to each worker once, also to one that joins or restarts."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet


def route_on_cluster(
    fleet: Fleet, rounds: Iterator[Iterator[Chunk]], address: str, name: str
) -> Generator[list[Result], None, None]:
    """The results of each chunk. A run that resumes under the same name replaces its plugin."""
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we report its failures
    client = _connect(address)
    try:
        client.wait_for_workers(1, timeout=PATIENCE_S)
        client.register_plugin(_FleetPlugin(fleet), name=name)
        for future in in_flight(
            rounds,
            lambda chunk: client.submit(_route, name, _Parcel(chunk), pure=False),
            lambda: max(sum(client.nthreads().values()), 1),
        ):
            yield _result(client, future)
    except (InputError, sqlite3.Error):  # from reading the table or the journal, on this machine
        raise
    except TimeoutError as error:
        raise _failed(address, f"it has had no worker for {PATIENCE_S} s") from error
    except (OSError, CancelledError) as error:
        raise _failed(address, "the connection to it was lost") from error
    except KilledWorker as error:
        raise _failed(address, "its workers keep dying, perhaps for want of memory") from error
    except Exception as error:  # whatever the scheduler or a worker raised on unpickling our code
        cause = f"{error!r:.200}. Its scheduler and workers need this version of hybridroute"
        raise _failed(address, cause) from error
    finally:
        _leave(client, name)


class _Parcel:
    """Keeps dask from searching a chunk for tasks and rebuilding its tuples."""

    def __init__(self, chunk: Chunk) -> None:
        self.chunk = chunk


def _route(name: str, parcel: _Parcel) -> list[Result]:
    return cast("_FleetPlugin", get_worker().plugins[name]).fleet.route(parcel.chunk)


def _connect(address: str) -> Any:
    if not re.fullmatch(r"((tcp|tls|wss?)://)?[\w.:\[\]-]+:\d{1,5}", address):
        raise InputError(f"{address!r} is not a scheduler's address, such as tcp://host:8786.")
    try:
        return Client(address, timeout=CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise ServiceError(
            f"No dask scheduler answers at {address} ({error}). Start one with `dask scheduler`."
        ) from error


def _result(client: Any, future: Any) -> list[Result]:
    while True:
        try:
            results: list[Result] = future.result(timeout=CONNECT_S)
        except TimeoutError:
            client.wait_for_workers(1, timeout=PATIENCE_S)
        else:
            return results


def _failed(address: str, cause: str) -> ServiceError:
    return ServiceError(
        f"The cluster at {address} failed: {cause}. "
        "Run the same command again: it goes on where it stopped."
    )


def _leave(client: Any, name: str) -> None:
    """Free the workers' copies of the network, if the cluster is still there."""
    try:
        if client.status == "running":
            client.unregister_worker_plugin(name)
    except (OSError, ValueError, KeyError):
        pass
    finally:
        client.close(timeout=CONNECT_S)
