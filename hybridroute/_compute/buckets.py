"""A queue that sorts by whole keys only, in constant time (Dial's buckets).

Items can come out a little early, so a search on it must scan a node again when its weight falls.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute._compute.jit import subroutine

_COUNT = 2048  # used round and round; a key further ahead than this goes in the last


class Buckets(NamedTuple):
    """Doubly linked rings. The buckets are the first entries, and the items follow."""

    after: Ints
    before: Ints  # -1 for an item that is not queued


def new_buckets(capacity: int) -> Buckets:
    """An empty queue for the items below `capacity`."""
    links = np.full((2, _COUNT + capacity), -1, np.int32)
    links[:, :_COUNT] = np.arange(_COUNT)
    return Buckets(*links)


@subroutine
def _unlink(buckets: Buckets, entry: int) -> None:
    after, before = buckets
    after[before[entry]], before[after[entry]] = after[entry], before[entry]
    before[entry] = -1


@subroutine
def enqueue(buckets: Buckets, now: int, item: int, key: float) -> bool:
    """File an item under its key, though not before `now`. True if it was not yet queued."""
    after, before = buckets
    entry, bucket = item + _COUNT, min(max(int(key), now), now + _COUNT - 1) & (_COUNT - 1)
    is_new = before[entry] < 0
    if not is_new:
        _unlink(buckets, entry)
    after[entry], before[entry] = after[bucket], bucket
    before[after[bucket]] = entry
    after[bucket] = entry
    return bool(is_new)


@subroutine
def dequeue(buckets: Buckets, now: int) -> tuple[int, int]:
    """Take an item from the first bucket that has one, and return it with that bucket's key."""
    while buckets.after[now & (_COUNT - 1)] < _COUNT:
        now += 1
    entry = buckets.after[now & (_COUNT - 1)]
    _unlink(buckets, entry)
    return entry - _COUNT, now
