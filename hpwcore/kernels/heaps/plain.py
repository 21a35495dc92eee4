"""A binary heap of items, the one with the least key first. The caller counts the items, and makes sure of room."""

from typing import Any, NamedTuple

from hpwcore.kernels.compiler.intrinsics import pointer
from hpwcore.kernels.compiler.jit import inline


class Heap(NamedTuple):
    """Two arrays of one length, of any types of number. `keys[0]` and `items[0]` are the first to leave.

    An item may stand in the heap several times. Equal keys leave in an order that depends only on the calls made.
    """

    keys: Any
    items: Any


@inline
def push(heap: Heap, size: int, key: Any, item: Any) -> None:
    """Add an item to a heap that holds `size` items, and has room for one more."""
    keys, items, hole = pointer(heap.keys, 0), pointer(heap.items, 0), size
    while hole and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item


@inline
def pop(heap: Heap, size: int) -> None:
    """Remove the first item from a heap that holds `size` items, at least one."""
    keys, items = pointer(heap.keys, 0), pointer(heap.items, 0)
    hole, last = 0, size - 1
    # The hole sinks all the way, which needs no jump that depends on a key; the last item then rises from there.
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        child += keys[child + 1] < keys[child]
        keys[hole], items[hole] = keys[child], items[child]
        hole = child
    push(heap, hole, keys[last], items[last])
