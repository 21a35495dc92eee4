"""Turns pairs, in any order, into sorted tables.

Each task owns a stripe of labels and writes only those rows, so nothing is locked. Pairs come in runs
that lie close together in the tree, so a stripe skips most runs by their bounds alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hpwcore.arrays import Ints, Longs
from hpwcore.execution import Run
from hpwcore.hierarchy import Hierarchy
from hpwcore.kernels.intrinsics import LANES, Pointer, pointer, rank_lanes
from hpwcore.kernels.jit import inline, kernel, outline
from hpwcore.tables import Tables

_RUN = 512
_STRIPES = 128
_SMALLEST_STRIPE = 1 << 15
# Up to this many entries, counting the smaller ones with vector instructions beats a radix sort.
_RANKED = 256
_DIGIT = 8


class _Sorter(NamedTuple):
    keys: Ints
    ranks: Ints
    spare: Longs
    buckets: Ints


def fill_tables(hierarchy: Hierarchy, chunks: Sequence[Ints], run: Run) -> Tables:
    """The tables for chunks of pairs of nodes, the lower node first."""
    first, last, n = hierarchy.first, hierarchy.last, len(hierarchy.order)
    runs = list(zip(chunks, run.map(_run_bounds, chunks), strict=True))
    count = min(_STRIPES, n, 1 + sum(map(len, chunks)) // _SMALLEST_STRIPE)
    labels = np.linspace(0, n, count + 1).astype(np.int32)
    nodes = np.searchsorted(first, labels).tolist()
    # A row has two halves, the intervals below its label and those above, which are sorted separately.
    starts = np.zeros(2 * n + 1, np.int64)

    def count_entries(stripe: int) -> None:
        for chunk, bounds in runs:
            _count(chunk, bounds, nodes[stripe], nodes[stripe + 1], first, starts[1:])

    run.map(count_entries, range(count))
    np.cumsum(starts, out=starts)
    entries = np.empty((starts[-1], 2), np.int32)

    def place_entries(stripe: int) -> None:
        halves = starts[2 * int(labels[stripe]) : 2 * int(labels[stripe + 1]) + 1]
        cursors = halves[:-1].copy()
        for chunk, bounds in runs:
            _place(chunk, bounds, nodes[stripe], nodes[stripe + 1], first, last, cursors, entries)
        keys, ranks = np.zeros((2, _RANKED + LANES), np.int32)
        sorter = _Sorter(keys, ranks, np.empty(np.diff(halves).max(), np.int64), np.empty(1 << _DIGIT, np.int32))
        _sort_halves(halves, entries.view(np.int64), sorter)

    run.map(place_entries, range(count))
    return Tables(starts[::2].copy(), entries, hierarchy.up)


def _run_bounds(chunk: Ints) -> Ints:
    bounds = np.empty((-(-len(chunk) // _RUN), 2, 2), np.int32)
    _bound_runs(chunk, bounds)
    return bounds


@kernel
def _bound_runs(chunk: Ints, bounds: Ints) -> None:
    for run in range(len(bounds)):
        pairs = pointer(chunk, 2 * run * _RUN)
        low_a = high_a = pairs[0]
        low_b = high_b = pairs[1]
        for k in range(min(_RUN, len(chunk) - run * _RUN)):
            a, b = pairs[2 * k], pairs[2 * k + 1]
            low_a, high_a = a if a < low_a else low_a, a if a > high_a else high_a
            low_b, high_b = b if b < low_b else low_b, b if b > high_b else high_b
        bounds[run, 0, 0], bounds[run, 0, 1], bounds[run, 1, 0], bounds[run, 1, 1] = (
            low_a,
            high_a,
            low_b,
            high_b,
        )


@inline
def _pairs_to_scan(chunk: Ints, bounds: Ints, run: int, side: int, begin: int, end: int) -> int:
    """A run's length, or 0 if none of its nodes on this side lies in `begin:end`."""
    if bounds[run, side, 1] < begin or bounds[run, side, 0] >= end:
        return 0
    return min(_RUN, len(chunk) - run * _RUN)


@kernel
def _count(chunk: Ints, bounds: Ints, begin: int, end: int, first: Ints, sizes: Longs) -> None:
    label = pointer(first, 0)
    for run in range(len(bounds)):
        for side in range(2):
            own, size = pointer(chunk, 2 * run * _RUN + side), pointer(sizes, 1 - side)
            for k in range(_pairs_to_scan(chunk, bounds, run, side, begin, end)):
                if begin <= own[2 * k] < end:
                    size[2 * label[own[2 * k]]] += 1


@kernel
def _place(
    chunk: Ints, bounds: Ints, begin: int, end: int, first: Ints, last: Ints, cursors: Longs, entries: Ints
) -> None:
    low, high, out, base = pointer(first, 0), pointer(last, 0), pointer(entries, 0), first[begin]
    for run in range(len(bounds)):
        for side in range(2):
            own, far = pointer(chunk, 2 * run * _RUN + side), pointer(chunk, 2 * run * _RUN + 1 - side)
            cursor = pointer(cursors, 1 - side)
            for k in range(_pairs_to_scan(chunk, bounds, run, side, begin, end)):
                if begin <= own[2 * k] < end:
                    half, other = 2 * (low[own[2 * k]] - base), far[2 * k]
                    slot = cursor[half]
                    cursor[half] = slot + 1
                    out[2 * slot], out[2 * slot + 1] = low[other], high[other]


@outline
def _radix_sort(row: Pointer[int], count: int, spare: Pointer[int], buckets: Pointer[int]) -> None:
    """Sort packed intervals. They are disjoint, so either end will do as the key, in either byte order."""
    varying = 0
    for k in range(count):
        varying |= (row[k] ^ row[0]) >> 32
    mask, shift, source, target, swapped = (1 << _DIGIT) - 1, 32, row, spare, False
    while varying >> (shift - 32):
        for digit in range(mask + 1):
            buckets[digit] = 0
        for k in range(count):
            buckets[(source[k] >> shift) & mask] += 1
        total = 0
        for digit in range(mask + 1):
            buckets[digit], total = total, total + buckets[digit]
        for k in range(count):
            digit = (source[k] >> shift) & mask
            target[buckets[digit]] = source[k]
            buckets[digit] += 1
        source, target, shift, swapped = target, source, shift + _DIGIT, not swapped
    for k in range(count if swapped else 0):
        row[k] = spare[k]


@kernel
def _sort_halves(halves: Longs, packed: Longs, sorter: _Sorter) -> None:
    keys, ranks, spare = pointer(sorter.keys, 0), pointer(sorter.ranks, 0), pointer(sorter.spare, 0)
    for half in range(len(halves) - 1):
        row, count = pointer(packed, halves[half]), halves[half + 1] - halves[half]
        if count > _RANKED:
            _radix_sort(row, count, spare, pointer(sorter.buckets, 0))
            continue
        for k in range(count):
            spare[k], keys[k] = row[k], row[k] >> 32
        for start in range(0, count, LANES):
            rank_lanes(keys, count, start, ranks)
        for k in range(count):
            row[ranks[k]] = spare[k]
