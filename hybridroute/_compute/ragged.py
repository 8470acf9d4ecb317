"""Lists of lists as flat arrays: row i holds the items from `first[i]` up to `first[i + 1]`."""

import numpy as np

from hybridroute._compute.arrays import Bools, Ints


def offsets(counts: Ints | Bools) -> Ints:
    """Where each row starts, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))


def owners(first: Ints) -> Ints:
    """The row of each item."""
    return np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))


def ranges(starts: Ints, counts: Ints) -> Ints:
    """`range(start, start + count)` for each pair, one after the other."""
    first = offsets(counts)
    return np.repeat(starts - first[:-1], counts) + np.arange(first[-1])
