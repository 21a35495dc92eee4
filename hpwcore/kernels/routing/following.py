"""Routes by following the tables: one message at a time, or from every vertex to one target.

A message is lost when it has nowhere to go or has made `limit` hops, so a damaged table cannot hang a route.
"""

import math

import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore.kernels.compiler.intrinsics import Pointer, pointer, prefetch
from hpwcore.kernels.compiler.jit import generic, implements, inline, kernel, wide
from hpwcore.kernels.routing.lengths import EdgeLengths, edge_length, search
from hpwcore.records.tables import AnyTables, Tables, ViaTables

_ENTRIES_A_LINE, _LINES_AHEAD = 8, 24
_LONGEST_CLIMB = 32


@generic
def hop_address(tables: AnyTables, slot: int) -> Pointer[int]:
    """A pointer to the next hop of the entry in `slot`."""
    found: Pointer[int] = pointer(tables.entries, 2 * slot)
    return found


@implements(hop_address, ViaTables)
def _via_address(tables: ViaTables, slot: int) -> Pointer[int]:
    found: Pointer[int] = pointer(tables.via, slot)
    return found


@inline
def _hop_from_slot(tables: AnyTables, v: int, slot: int, target: int) -> int:
    if slot < tables.offsets[v + 1] and tables.entries[slot, 0] <= target:
        return wide(hop_address(tables, slot)[0])
    return wide(tables.up[v])


@inline
def _slot(tables: AnyTables, v: int, target: int) -> int:
    return search(pointer(tables.entries, 0), tables.offsets[v], tables.offsets[v + 1], target)


@inline
def next_hop(tables: AnyTables, v: int, target: int) -> int:
    """The neighbour to which the table of label v sends a message for `target`; -1 if there is none."""
    return _hop_from_slot(tables, v, _slot(tables, v, target), target)


@inline
def _prefetch_table(tables: AnyTables, v: int) -> None:
    """Start loading a table all at once: a binary search would wait for its cache lines one by one."""
    prefetch(pointer(tables.up, v))
    begin, end = tables.offsets[v], tables.offsets[v + 1]
    step = max(_ENTRIES_A_LINE, (end - begin) // _LINES_AHEAD)
    for slot in range(begin, end + step - 1, step):
        prefetch(pointer(tables.entries, 2 * slot))


@kernel
def follow(offsets: Longs, entries: Ints, up: Ints, source: int, target: int, path: Ints) -> int:
    """Route one message by the arrays of `Tables`, and write the labels that it visits into `path`.

    It stops when the message arrives, is lost or fills `path`, and returns the number of labels written.
    """
    return _follow(Tables(offsets, entries, up), source, target, path)


@kernel
def follow_via(offsets: Longs, entries: Ints, via: Ints, up: Ints, source: int, target: int, path: Ints) -> int:
    """`follow`, for the arrays of `ViaTables`."""
    return _follow(ViaTables(offsets, entries, via, up), source, target, path)


@inline
def _follow(tables: AnyTables, source: int, target: int, path: Ints) -> int:
    up, v, count = tables.up, source, 0
    # The route nearly always passes the representatives above its source, and some of those above its target.
    for end in source, target:
        above, steps = end, 0
        while 0 <= above < len(up) and steps < _LONGEST_CLIMB:
            _prefetch_table(tables, above)
            above, steps = wide(up[above]), steps + 1
    while 0 <= v < len(up) and count < len(path):
        path[count] = v
        count += 1
        if v == target:
            break
        _prefetch_table(tables, v)
        v = next_hop(tables, v, target)
    return count


@kernel
def find_crossings(tables: Tables, sources: Ints, targets: Ints, limit: int, crossings: Ints) -> None:
    """Write into `crossings` the vertex where each message stops climbing: the first with an entry for its target."""
    for k in range(len(sources)):
        v, target = wide(sources[k]), wide(targets[k])
        for _ in range(limit):
            slot = _slot(tables, v, target)
            if v == target or tables.up[v] < 0 or (slot < tables.offsets[v + 1] and tables.entries[slot, 0] <= target):
                break
            v = wide(tables.up[v])
        crossings[k] = v


def follow_to_each(tables: AnyTables, ruler: EdgeLengths, begin: int, lengths: Floats, hops: Ints) -> None:
    """Fill row k of `lengths` and `hops` with the routes from every label to label `begin + k`."""
    n = len(tables.up)
    slots, (nexts, pending) = np.empty(n, np.int64), np.full((2, n), -1, np.int32)
    _follow_to_each(tables, ruler, begin, slots, nexts, np.empty(n), pending, lengths, hops)


@kernel
def _follow_to_each(
    tables: AnyTables,
    ruler: EdgeLengths,
    begin: int,
    slots: Longs,
    nexts: Ints,
    steps: Floats,
    pending: Ints,
    lengths: Floats,
    hops: Ints,
) -> None:
    # Forwarding is memoryless, so a route is one hop plus the route of the next vertex. The targets come in increasing
    # order, so each table is scanned once from left to right.
    n, unknown, entries = len(tables.up), -1, pointer(tables.entries, 0)
    for v in range(n):
        slots[v] = _slot(tables, v, begin)
    for target in range(begin, begin + len(lengths)):
        length, hop = pointer(lengths, (target - begin) * n), pointer(hops, (target - begin) * n)
        for v in range(n):
            while slots[v] < tables.offsets[v + 1] and entries[2 * slots[v] + 1] < target:
                slots[v] += 1
            w = _hop_from_slot(tables, v, slots[v], target)
            if w != nexts[v] and w >= 0:
                steps[v] = edge_length(ruler, v, w)
            nexts[v], hop[v] = w, unknown
        length[target], hop[target] = 0.0, 0
        for source in range(n):
            v, height = source, 0
            while v >= 0 and hop[v] == unknown:
                # Until it is resolved a vertex counts as lost, which is right if the route loops back to it.
                length[v], hop[v], pending[height] = math.inf, 0, v
                v, height = wide(nexts[v]), height + 1
            while v >= 0 and height:
                height -= 1
                u = wide(pending[height])
                length[u], hop[u], v = length[v] + steps[u], hop[v] + 1, u
