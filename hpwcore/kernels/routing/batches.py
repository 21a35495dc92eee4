"""Routes many messages at once, in an order that avoids waiting for memory.

A climb reads tables near its source, and a descent tables near its target. So all messages climb in the order of
their sources, and then descend in the order of their targets. Many are forwarded in step, so that the cache
misses that remain overlap. Each still takes the hops that `follow` takes, whatever the tables hold.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore.kernels.compiler.intrinsics import Pointer, pointer, prefetch, select
from hpwcore.kernels.compiler.jit import generic, implements, inline, kernel
from hpwcore.kernels.routing.following import hop_address
from hpwcore.kernels.routing.lengths import EdgeLengths, edge_length, prefetch_vertex
from hpwcore.records.tables import AnyTables, ViaTables

_BATCH = 128
# Messages are sorted into buckets of labels. One bucket's tables should fit in the cache, and so should the write
# positions of all buckets during the sort.
_ENTRIES_A_BUCKET, _MOST_BUCKETS = 1 << 15, 1 << 10

# A message's index, its current vertex, its target, and its route so far. A lost message is moved to its target.
_MESSAGE = np.dtype([("number", "i4"), ("vertex", "i4"), ("target", "i4"), ("hops", "i4"), ("length", "f8")])
_Messages = NDArray[np.void]


class _Batch(NamedTuple):
    """The messages under way: their places, vertices, previous vertices, targets, and table searches."""

    place: Longs
    vertex: Longs
    previous: Longs
    target: Longs
    slot: Longs
    span: Longs


def follow_many(
    tables: AnyTables, ruler: EdgeLengths, sources: Ints, targets: Ints, limit: int, lengths: Floats, hops: Ints
) -> None:
    """Route each message from its source label to its target label, filling in `lengths` and `hops`.

    A message is lost, and gets an infinite length, if it has no next hop or needs more than `limit` hops.
    """
    if len(tables.up) == 1:
        lengths[:] = hops[:] = 0
        return
    if not len(tables.entries):
        # The search reads one entry even of an empty table.
        tables = ViaTables(tables.offsets, np.zeros((1, 2), np.int32), np.zeros(1, np.int32), tables.up)
    buckets = 1 + min(len(tables.entries) // _ENTRIES_A_BUCKET, len(sources), _MOST_BUCKETS)
    shift, batch = (len(tables.up) // buckets).bit_length(), _Batch(*np.empty((6, _BATCH), np.int64))
    climbing, descending = np.empty((2, len(sources)), _MESSAGE)
    _sort_by_source(sources, targets, shift, _bucket_starts(sources, shift, buckets), climbing)
    _forward_batch(tables, ruler, climbing, True, limit, batch)
    _sort_by_target(climbing, shift, _bucket_starts(targets, shift, buckets), descending)
    _forward_batch(tables, ruler, descending, False, limit, batch)
    _write_results(descending, lengths, hops)


def _bucket_starts(labels: Ints, shift: int, buckets: int) -> Longs:
    sizes = np.bincount(labels >> shift, minlength=buckets)
    starts: Longs = sizes.cumsum() - sizes
    return starts


@kernel
def _sort_by_source(sources: Ints, targets: Ints, shift: int, starts: Longs, messages: _Messages) -> None:
    for k in range(len(sources)):
        message = messages[starts[sources[k] >> shift]]
        starts[sources[k] >> shift] += 1
        message.number, message.vertex, message.target, message.hops, message.length = k, sources[k], targets[k], 0, 0


@kernel
def _sort_by_target(climbed: _Messages, shift: int, starts: Longs, messages: _Messages) -> None:
    for k in range(len(climbed)):
        bucket = climbed[k].target >> shift
        messages[starts[bucket]] = climbed[k]
        starts[bucket] += 1


@kernel
def _write_results(messages: _Messages, lengths: Floats, hops: Ints) -> None:
    for k in range(len(messages)):
        lengths[messages[k].number], hops[messages[k].number] = messages[k].length, messages[k].hops


@inline
def _prefetch_hop(tables: AnyTables, ruler: EdgeLengths, v: int) -> None:
    prefetch(pointer(tables.offsets, v))
    prefetch(pointer(tables.up, v))
    prefetch_vertex(ruler, v)


@inline
def _search_together(tables: AnyTables, batch: _Batch, live: int) -> None:
    """Binary searches in step with each other, so that no load waits for the one before it."""
    entries, offsets = pointer(tables.entries, 0), pointer(tables.offsets, 0)
    slot, span, target = pointer(batch.slot, 0), pointer(batch.span, 0), pointer(batch.target, 0)
    widest = 0
    for k in range(live):
        v = batch.vertex[k]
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
    _prefetch_vias(tables, slot, live)


@generic
def _prefetch_vias(tables: AnyTables, slots: Pointer[int], count: int) -> None:
    """Start loading the next hops. Plain `Tables` need nothing, since an entry there holds its own next hop."""


@implements(_prefetch_vias, ViaTables)
def _prefetch_apart(tables: ViaTables, slots: Pointer[int], count: int) -> None:
    for k in range(count):
        prefetch(hop_address(tables, slots[k]))


@kernel
def _forward_batch(
    tables: AnyTables, ruler: EdgeLengths, messages: _Messages, climbing: bool, limit: int, batch: _Batch
) -> None:
    """Forward each message until it arrives, is lost or, when `climbing`, has first used a table's entry."""
    entries, up = pointer(tables.entries, 0), pointer(tables.up, 0)
    place, vertex, previous = pointer(batch.place, 0), pointer(batch.vertex, 0), pointer(batch.previous, 0)
    target, slot, span = pointer(batch.target, 0), pointer(batch.slot, 0), pointer(batch.span, 0)
    waiting = live = 0
    while waiting < len(messages) or live:
        while live < _BATCH and waiting < len(messages):
            place[live], vertex[live], target[live] = waiting, messages[waiting].vertex, messages[waiting].target
            _prefetch_hop(tables, ruler, vertex[live])
            live, waiting = live + (vertex[live] != target[live]), waiting + 1
        _search_together(tables, batch, live)
        for k in range(live):
            first, last = entries[2 * slot[k]], entries[2 * slot[k] + 1]
            holds = (first <= target[k]) & (target[k] <= last) & (span[k] > 0)
            hop = hop_address(tables, slot[k])[0]
            previous[k], vertex[k] = vertex[k], select(holds, hop, up[vertex[k]])
            # A climb ends where the first entry leads, which then stands in for the target.
            target[k] = select(holds & climbing, hop, target[k])
            _prefetch_hop(tables, ruler, vertex[k])
        kept = 0
        for k in range(live):
            message = messages[place[k]]
            if vertex[k] < 0 or message.hops == limit:
                message.vertex, message.length = message.target, math.inf
                continue
            message.length += edge_length(ruler, previous[k], vertex[k])
            message.vertex, message.hops = vertex[k], message.hops + 1
            place[kept], vertex[kept], target[kept] = place[k], vertex[k], target[k]
            kept += vertex[kept] != target[kept]
        live = kept
