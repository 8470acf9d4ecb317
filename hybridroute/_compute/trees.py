"""Trees of lightest ways, for plain weights that may be negative."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.buckets import Buckets, dequeue, enqueue, new_buckets
from hybridroute._compute.index import Index, index_by
from hybridroute._compute.jit import tight_kernel
from hybridroute._compute.trace import trace

_SCANS_PER_NODE = 8  # more than this points to a cycle that weighs less than nothing


class Tree(NamedTuple):
    """For each node, its lightest way from the root."""

    weight: Floats
    duration_s: Floats
    last_arc: Ints  # -1 at the root
    parent: Ints

    def path_from(self, node: int) -> Ints:
        """The arcs from a node back to the root."""
        path = np.empty(len(self.weight), np.int32)
        return trace(node, self.parent, self.last_arc, path)


def grow_tree(
    root: int,
    near_end: Ints,
    far_end: Ints,
    *,
    weight: Floats,
    duration_s: Floats,
    potential: Floats,
) -> Tree | None:
    """The tree, or None if it does not settle. The potential only orders the work."""
    count = len(potential)
    last_arc, parent = np.full((2, count), -1, np.int32)
    tree = Tree(np.full(count, np.inf), np.zeros(count), last_arc, parent)
    arcs = far_end, weight, duration_s
    buckets_per_weight = 1 / (float(np.abs(weight[::16]).mean()) or 1.0)
    queue = new_buckets(count), potential, buckets_per_weight
    return tree if _grow(tree, root, index_by(near_end, count), arcs, queue) else None


@tight_kernel
def _grow(
    tree: Tree,
    root: int,
    index: Index,
    arcs: tuple[Ints, Floats, Floats],
    queue: tuple[Buckets, Floats, float],
) -> bool:
    (far_end, weight, duration_s), (buckets, potential, buckets_per_weight) = arcs, queue
    tree.weight[root] = 0.0
    now, size = 0, 0
    size += enqueue(buckets, now, root, 0.0)
    for _scan in range(_SCANS_PER_NODE * len(potential)):
        node, now = dequeue(buckets, now)
        size -= 1
        for position in range(index.first[node], index.first[node + 1]):
            arc = index.arcs[position]
            far, total = far_end[arc], tree.weight[node] + weight[arc]
            if total < tree.weight[far]:
                tree.weight[far], tree.last_arc[far], tree.parent[far] = total, arc, node
                tree.duration_s[far] = tree.duration_s[node] + duration_s[arc]
                key = (total + potential[far] - potential[root]) * buckets_per_weight
                size += enqueue(buckets, now, far, key)
        if size == 0:
            break
    return size == 0
