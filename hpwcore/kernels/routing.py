"""Following the tables: one message, many at once, and from every vertex to one target.

A message is lost when it has nowhere to go or has made `limit` hops, so a damaged table cannot hang a route.
"""

import math
from typing import NamedTuple

import numpy as np

from hpwcore.arrays import Floats, Ints, Longs
from hpwcore.kernels.intrinsics import pointer, prefetch, select
from hpwcore.kernels.jit import inline, kernel
from hpwcore.kernels.lengths import Ruler, edge_length, expect, search
from hpwcore.tables import Tables

# Messages in flight together. Each hop misses the cache several times; the misses of many overlap.
_FLIGHT = 256


@inline
def _hop_from_slot(tables: Tables, v: int, slot: int, target: int) -> int:
    if slot < tables.offsets[v + 1] and tables.entries[slot, 0] <= target:
        return int(tables.entries[slot, 0] + 0)
    return int(tables.up[v] + 0)


@inline
def _slot(tables: Tables, v: int, target: int) -> int:
    return search(pointer(tables.entries, 0), tables.offsets[v], tables.offsets[v + 1], target)


@kernel
def follow(offsets: Longs, entries: Ints, up: Ints, source: int, target: int, path: Ints) -> int:
    """Write a message's labels into `path`, until it arrives, is lost or fills `path`; return how many."""
    tables, v, count = Tables(offsets, entries, up), source, 0
    while 0 <= v < len(up) and count < len(path):
        path[count] = v
        count += 1
        if v == target:
            break
        v = _hop_from_slot(tables, v, _slot(tables, v, target), target)
    return count


@kernel
def find_crossings(tables: Tables, sources: Ints, targets: Ints, limit: int, crossings: Ints) -> None:
    """For each message, the vertex at which it stops climbing."""
    for k in range(len(sources)):
        v, target = sources[k] + 0, targets[k] + 0
        for _ in range(limit):
            slot = _slot(tables, v, target)
            if v == target or tables.up[v] < 0 or (slot < tables.offsets[v + 1] and tables.entries[slot, 0] <= target):
                break
            v = tables.up[v] + 0
        crossings[k] = v


class _Flight(NamedTuple):
    """For each message in flight: its number, vertex, previous vertex, and the state of its table search."""

    message: Longs
    vertex: Longs
    previous: Longs
    target: Longs
    slot: Longs
    span: Longs


def follow_many(
    tables: Tables, ruler: Ruler, sources: Ints, targets: Ints, limit: int, lengths: Floats, hops: Ints
) -> None:
    """Route each message; a lost one gets an infinite length."""
    _follow_many(tables, ruler, sources, targets, limit, _Flight(*np.empty((6, _FLIGHT), np.int64)), lengths, hops)


@inline
def _search_together(tables: Tables, flight: _Flight, live: int) -> None:
    """Binary searches in step with each other, so that no load waits for the one before it."""
    entries, offsets = pointer(tables.entries, 0), pointer(tables.offsets, 0)
    slot, span, target = pointer(flight.slot, 0), pointer(flight.span, 0), pointer(flight.target, 0)
    widest = 0
    for k in range(live):
        v = flight.vertex[k]
        # An empty table must not point past the last entry.
        slot[k], span[k] = min(offsets[v], len(tables.entries) - 1), offsets[v + 1] - offsets[v]
        widest = max(widest, span[k])
        prefetch(pointer(entries, 2 * (slot[k] + (span[k] >> 1))))
    while widest > 1:
        for k in range(live):
            half = span[k] >> 1
            slot[k] += select(entries[2 * (slot[k] + half)] <= target[k], half, 0)
            span[k] -= half
            prefetch(pointer(entries, 2 * (slot[k] + (span[k] >> 1))))
        widest -= widest >> 1


@kernel
def _follow_many(
    tables: Tables,
    ruler: Ruler,
    sources: Ints,
    targets: Ints,
    limit: int,
    flight: _Flight,
    lengths: Floats,
    hops: Ints,
) -> None:
    entries, up = pointer(tables.entries, 0), pointer(tables.up, 0)
    message, vertex, previous = (
        pointer(flight.message, 0),
        pointer(flight.vertex, 0),
        pointer(flight.previous, 0),
    )
    target, slot = pointer(flight.target, 0), pointer(flight.slot, 0)
    waiting = live = 0
    while waiting < len(sources) or live:
        while live < _FLIGHT and waiting < len(sources):
            source = sources[waiting] + 0
            message[live], vertex[live], target[live] = waiting, source, targets[waiting]
            prefetch(pointer(tables.offsets, source))
            prefetch(pointer(up, source))
            expect(ruler, source)
            underway = source != targets[waiting]
            lengths[waiting], hops[waiting] = math.inf if underway and not len(tables.entries) else 0.0, 0
            live, waiting = live + (underway and len(tables.entries) > 0), waiting + 1
        _search_together(tables, flight, live)
        for k in range(live):
            first, last = entries[2 * slot[k]], entries[2 * slot[k] + 1]
            holds = (first <= target[k]) & (target[k] <= last) & (flight.span[k] > 0)
            previous[k], vertex[k] = vertex[k], select(holds, first, up[vertex[k]])
            prefetch(pointer(tables.offsets, vertex[k]))
            prefetch(pointer(up, vertex[k]))
            expect(ruler, vertex[k])
        kept = 0
        for k in range(live):
            if vertex[k] < 0 or hops[message[k]] == limit:
                lengths[message[k]] = math.inf
                continue
            lengths[message[k]] += edge_length(ruler, previous[k], vertex[k])
            hops[message[k]] += 1
            message[kept], vertex[kept], target[kept] = message[k], vertex[k], target[k]
            kept += vertex[kept] != target[kept]
        live = kept


def follow_to_each(tables: Tables, ruler: Ruler, begin: int, lengths: Floats, hops: Ints) -> None:
    """Fill row k of `lengths` and `hops` with the routes from every label to label `begin + k`."""
    n = len(tables.up)
    slots, (nexts, pending) = np.empty(n, np.int64), np.full((2, n), -1, np.int32)
    _follow_to_each(tables, ruler, begin, slots, nexts, np.empty(n), pending, lengths, hops)


@kernel
def _follow_to_each(
    tables: Tables,
    ruler: Ruler,
    begin: int,
    slots: Longs,
    nexts: Ints,
    steps: Floats,
    pending: Ints,
    lengths: Floats,
    hops: Ints,
) -> None:
    # Forwarding has no memory, so a route is one hop plus the route of the next vertex. And as the target
    # grows, each table is read from left to right.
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
                v, height = nexts[v] + 0, height + 1
            while v >= 0 and height:
                height -= 1
                u = pending[height] + 0
                length[u], hop[u], v = length[v] + steps[u], hop[v] + 1, u
