"""A four-way min-heap of integers with decrease-key, on arrays that the caller owns."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import subroutine


class Heap(NamedTuple):
    """The caller keeps the size, so that it can stay in a register."""

    keys: Floats
    items: Ints
    slots: Ints  # where each item stands; must be -1 before the item is pushed


@subroutine
def new_heap(capacity: int) -> Heap:
    """An empty heap for the items below `capacity`."""
    return Heap(np.empty(capacity), np.empty(capacity, np.int32), np.full(capacity, -1, np.int32))


@subroutine
def push(heap: Heap, size: int, item: int, key: float) -> int:
    """Add an item, or lower its key, and return the new size."""
    keys, items, slots = heap
    slot = int(slots[item])
    if slot < 0:
        slot = size
        size += 1
    while slot > 0:
        above = (slot - 1) >> 2
        if keys[above] <= key:
            break
        keys[slot] = keys[above]
        items[slot] = items[above]
        slots[items[above]] = slot
        slot = above
    keys[slot] = key
    items[slot] = item
    slots[item] = slot
    return size


@subroutine
def pop(heap: Heap, size: int) -> tuple[int, int]:
    """Remove the item with the least key, and return it with the new size."""
    keys, items, slots = heap
    top = int(items[0])
    size -= 1
    key, item = keys[size], items[size]
    slot = 0
    while 4 * slot + 1 < size:
        least = 4 * slot + 1
        least_key = keys[least]
        for offset in range(2, 5):
            # A fixed count and no branches. Past the end it sees the item that is being placed.
            below = min(4 * slot + offset, size)
            least = below if keys[below] < least_key else least
            least_key = keys[below] if keys[below] < least_key else least_key
        if least_key >= key:
            break
        keys[slot] = least_key
        items[slot] = items[least]
        slots[items[least]] = slot
        slot = least
    keys[slot] = key
    items[slot] = item
    slots[item] = slot
    slots[top] = -1
    return top, size
