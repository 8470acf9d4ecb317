"""Reading a path out of the pointers that a search leaves behind."""

from hybridroute._compute.arrays import Ints
from hybridroute._compute.jit import tight_kernel


def trace(start: int, next_of: Ints, arc_of: Ints, scratch: Ints) -> Ints:
    """The arc of each item along a chain, up to an item that has none. `scratch` is overwritten."""
    return scratch[: _trace(start, next_of, arc_of, scratch)].copy()


@tight_kernel
def _trace(item: int, next_of: Ints, arc_of: Ints, path: Ints) -> int:
    count = 0
    while arc_of[item] >= 0 and count < len(path):
        path[count] = arc_of[item]
        item, count = next_of[item], count + 1
    return count
