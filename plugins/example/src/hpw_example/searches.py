"""The two loops of `thorup-zwick` that are worth compiling. Kernels check no bounds, so their callers must."""

from typing import Any

import numpy as np

from hpwcore import Flags, Floats, Graph, Ints, Longs
from hpwcore.kernels import Search, clear, inline, is_empty, kernel, known_reach, offer, take, wide


@kernel
def search(graph: Graph, lengths: Floats, root: int, ends: Flags, heap: Search, parents: Ints, found: Ints) -> int:
    """Dijkstra's search from the root, until it settles one of the `ends`. It returns how many it has settled.

    `found` gets those vertices in order, and `parents` the next hop of each toward the root. A parent is settled
    before its children, so neither ties nor edges of length 0 make a loop.
    """
    clear(heap)
    offer(heap, root, 0.0, 0.0)
    count = 0
    while not is_empty(heap):
        v = take(heap)
        found[count] = v
        count += 1
        if ends[v]:
            break
        for slot in range(graph.offsets[v], graph.offsets[v + 1]):
            w, farther = wide(graph.neighbours[slot]), heap.reach[v] + lengths[slot]
            if farther < known_reach(heap, w):
                offer(heap, w, farther, farther)
                parents[w] = v
    return count


@inline
def _slot(offsets: Longs, listed: Ints, row: int, wanted: int) -> int:
    """Where a label stands in one sorted row; -1 if nowhere."""
    begin, end = offsets[row], offsets[row + 1]
    while begin < end:
        middle = (begin + end) // 2
        begin, end = (middle + 1, end) if listed[middle] < wanted else (begin, middle)
    return int(begin) if begin < offsets[row + 1] and listed[begin] == wanted else -1


@kernel
def follow(graph: Graph, lengths: Floats, tables: Any, source: Ints, target: Ints, total: Floats, hops: Ints) -> None:
    """The scheme's `step`, again and again, for each message. `total` and `hops` start at 0."""
    offsets, destinations, via, landmarks, first_hops = tables
    for k in range(len(source)):
        v, goal = source[k], target[k]
        while v != goal:
            slot = _slot(offsets, destinations, v, goal)
            if slot < 0 and v != landmarks[goal]:
                slot = _slot(offsets, destinations, v, landmarks[goal])
            if (slot < 0 and v != landmarks[goal]) or hops[k] > 2 * len(landmarks):
                total[k] = np.inf
                break
            hop = via[slot] if slot >= 0 else first_hops[goal]
            total[k] += lengths[_slot(graph.offsets, graph.neighbours, v, hop)]
            hops[k] += 1
            v = hop
