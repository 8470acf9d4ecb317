"""Routing chunks on this machine's cores. Results come back in order, and few are in flight."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import islice

from hybridroute.batch.results import Chunk, Fleet, Result
from hybridroute.errors import HybridRouteError

CHUNKS_AHEAD = 4  # for each worker, so that one slow chunk leaves the others busy

_fleet: Fleet  # in a worker process


def route_locally(
    fleet: Fleet, chunks: Iterator[Chunk], workers: int
) -> Generator[list[Result], None, None]:
    """The results of each chunk."""
    # The first chunk loads or compiles the kernels here, once, and not in every worker.
    yield from map(fleet.route, islice(chunks, 1 if workers > 1 else None))
    # Forked workers start at once and share the network's memory. Only Linux forks safely.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker, (fleet,))
    pending: deque[Future[list[Result]]] = deque()
    try:
        while True:
            more = islice(chunks, CHUNKS_AHEAD * workers - len(pending))
            pending.extend(pool.submit(_route, chunk) for chunk in more)
            if not pending:
                return
            yield pending.popleft().result()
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
