"""Routing chunks on this machine's cores. Results come back in order, and few are in flight."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice
from typing import TypeVar

from hybridroute.batch.fleet import Chunk, Fleet
from hybridroute.batch.results import Result
from hybridroute.errors import HybridRouteError

CHUNKS_AHEAD = 4  # for each worker, so that one slow chunk leaves the others busy

_Future = TypeVar("_Future")

_fleet: Fleet  # in a worker process


def in_flight(
    rounds: Iterator[Iterator[Chunk]],
    submit: Callable[[Chunk], _Future],
    workers: Callable[[], int],
) -> Iterator[_Future]:
    """Each chunk's future, with a few more submitted ahead, but none of a later round."""
    pending: deque[_Future] = deque()
    for chunks in rounds:
        while True:
            room = max(CHUNKS_AHEAD * workers() - len(pending), 0)
            pending.extend(map(submit, islice(chunks, room)))
            if not pending:
                break
            yield pending.popleft()


def route_locally(
    fleet: Fleet, rounds: Iterator[Iterator[Chunk]], workers: int
) -> Generator[list[Result], None, None]:
    """The results of each chunk."""
    if workers == 1:
        yield from map(fleet.route, chain.from_iterable(rounds))
        return
    # The first chunk loads or compiles the kernels here, once, and not in every worker.
    for chunks in rounds:
        if first := next(chunks, None):
            yield fleet.route(first)
            rounds = chain([chunks], rounds)
            break
    # Forked workers start at once and share the network's memory. Only Linux forks safely.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker, (fleet,))
    try:
        for future in in_flight(rounds, lambda chunk: pool.submit(_route, chunk), lambda: workers):
            yield future.result()
    except BrokenProcessPool as error:
        raise HybridRouteError(
            "A worker process was killed, perhaps for want of memory. Run the same command again, "
            "or with fewer --workers: it goes on where it stopped."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(fleet: Fleet) -> None:
    global _fleet
    _fleet = fleet
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A killed parent cannot stop its workers, which would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _route(chunk: Chunk) -> list[Result]:
    return _fleet.route(chunk)
