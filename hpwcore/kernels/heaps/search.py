"""The bookkeeping of Dijkstra's algorithm, for searches that follow each other without allocating."""

import math
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore.kernels.compiler.intrinsics import pointer
from hpwcore.kernels.compiler.jit import inline, wide

SETTLED = -1
"""The `place` of a vertex that has left the heap."""
_WAITING, _TOUCHED = 0, 1


class Search(NamedTuple):
    """A binary heap of vertices, ordered by key and then by number, and what is known of each vertex.

    Attributes:
        place: A vertex's slot in the heap, from 1; 0 before it is reached, and `SETTLED` after it has left.
        reach: The shortest length found to it. Read it through `known_reach`.
        touched: The vertices that were reached, so that `clear` costs no more than the search did.
        counts: How many vertices wait in the heap, and how many were reached.
    """

    keys: Floats
    waiting: Ints
    place: Ints
    reach: Floats
    touched: Ints
    counts: Longs


def new_search(n: int) -> Search:
    """An empty search among n vertices."""
    heap = np.empty(n + 1), np.empty(n + 1, np.int32)
    return Search(*heap, np.zeros(n, np.int32), np.empty(n), np.empty(n, np.int32), np.zeros(2, np.int64))


@inline
def clear(search: Search) -> None:
    """Forget the last search."""
    for k in range(search.counts[_TOUCHED]):
        search.place[search.touched[k]] = 0
    search.counts[_WAITING] = search.counts[_TOUCHED] = 0


@inline
def is_empty(search: Search) -> bool:
    """Whether no vertex waits."""
    return bool(search.counts[_WAITING] == 0)


@inline
def reached(search: Search) -> int:
    """How many vertices were offered since the last `clear`. They are the first of `touched`."""
    return int(search.counts[_TOUCHED])


@inline
def least_key(search: Search) -> float:
    """The key of the vertex that is next to leave a heap that is not empty."""
    return float(search.keys[1])


@inline
def known_reach(search: Search, v: int) -> float:
    """The shortest length found to v; infinite before it is reached."""
    return float(search.reach[v]) if search.place[v] else math.inf


@inline
def _precedes(key: float, v: int, other_key: float, other: int) -> bool:
    return (key < other_key) | ((key == other_key) & (v < other))


@inline
def _put(search: Search, slot: int, key: float, v: int) -> None:
    pointer(search.keys, slot)[0], pointer(search.waiting, slot)[0], pointer(search.place, v)[0] = key, v, slot


@inline
def offer(search: Search, v: int, reach: float, key: float) -> None:
    """Put v in the heap, or lower its key if it waits there. `reach` is the length of the path found to v."""
    keys, waiting, slot = pointer(search.keys, 0), pointer(search.waiting, 0), wide(search.place[v])
    if slot == 0:
        search.touched[search.counts[_TOUCHED]] = v
        search.counts[_TOUCHED] += 1
    if slot <= 0:
        search.counts[_WAITING] += 1
        slot = search.counts[_WAITING]
    while slot > 1 and _precedes(key, v, keys[slot >> 1], wide(waiting[slot >> 1])):
        _put(search, slot, keys[slot >> 1], wide(waiting[slot >> 1]))
        slot >>= 1
    _put(search, slot, key, v)
    search.reach[v] = reach


@inline
def take(search: Search) -> int:
    """Settle and return the vertex with the least key."""
    keys, waiting, last = pointer(search.keys, 0), pointer(search.waiting, 0), search.counts[_WAITING]
    first, key, v, slot = wide(waiting[1]), keys[last], wide(waiting[last]), 1
    search.counts[_WAITING] = last - 1
    while 2 * slot < last:
        child = 2 * slot
        child += _precedes(keys[child + 1], wide(waiting[child + 1]), keys[child], wide(waiting[child]))
        if not _precedes(keys[child], wide(waiting[child]), key, v):
            break
        _put(search, slot, keys[child], wide(waiting[child]))
        slot = child
    _put(search, slot, key, v)
    search.place[first] = SETTLED
    return int(first)
