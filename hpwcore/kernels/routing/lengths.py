"""Edge lengths for kernels: computed from the metric, or looked up if distances are costly or unavailable."""

import math
from typing import Any, NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore._util.execution import Run
from hpwcore.kernels.compiler.intrinsics import Pointer, pointer, prefetch, select
from hpwcore.kernels.compiler.jit import generic, implements, inline, kernel, wide
from hpwcore.kernels.compiler.views import Opaque, View, dimension, distance
from hpwcore.records.graph import Graph

_ROWS_A_TASK = 1 << 10


class StoredLengths(NamedTuple):
    """A length for each of a graph's `neighbours`."""

    offsets: Longs
    neighbours: Ints
    weights: Floats


EdgeLengths = View | StoredLengths
"""What `edge_length` takes: a view of the metric, or the stored lengths of a graph's edges."""
Ruler = EdgeLengths


@inline
def search(entries: Pointer[int], begin: int, end: int, label: int) -> int:
    """The first of the entries `begin:end` whose interval ends at or after `label`; `end` if there is none."""
    while begin < end:
        middle = (begin + end) >> 1
        before = entries[2 * middle + 1] < label
        begin, end = select(before, middle + 1, begin), select(before, end, middle)
    return begin


@inline
def edge_slot(offsets: Longs, neighbours: Ints, v: int, w: int) -> int:
    """The place of w among a graph's `neighbours` of v; -1 if they share no edge."""
    listed, begin, end = pointer(neighbours, 0), offsets[v], offsets[v + 1]
    while begin < end:
        middle = (begin + end) >> 1
        before = listed[middle] < w
        begin, end = select(before, middle + 1, begin), select(before, end, middle)
    return int(begin) if begin < offsets[v + 1] and listed[begin] == w else -1


@generic
def edge_length(ruler: Any, v: int, w: int) -> float:
    """The length of the edge between two labels."""
    return distance(ruler, v, w)


@implements(edge_length, StoredLengths)
def _stored_length(ruler: StoredLengths, v: int, w: int) -> float:
    slot = edge_slot(ruler.offsets, ruler.neighbours, v, w)
    return float(ruler.weights[slot]) if slot >= 0 else math.inf


@generic
def prefetch_vertex(ruler: Any, v: int) -> None:
    """Start loading what `edge_length` will need for v."""
    prefetch(pointer(ruler.points, v * dimension(ruler)))


@implements(prefetch_vertex, StoredLengths)
@implements(prefetch_vertex, Opaque)
def _nothing_to_load(ruler: StoredLengths | Opaque, v: int) -> None:
    pass


@kernel
def path_length(ruler: EdgeLengths, path: Ints) -> float:
    """The length of a path of labels."""
    length = 0.0
    for k in range(1, len(path)):
        length += edge_length(ruler, wide(path[k - 1]), wide(path[k]))
    return length


def weigh_edges(view: View, graph: Graph, run: Run, *, both_ways: bool = False) -> Floats:
    """The length of the edge to each of `neighbours`. Each edge is measured once, or from both its ends."""
    weights, n = np.full(len(graph.neighbours), np.nan), len(graph.offsets) - 1
    run.map_slices(lambda rows: _weigh(view, graph, rows.start, rows.stop, both_ways, weights), n, _ROWS_A_TASK)
    return weights


@kernel
def _weigh(view: View, graph: Graph, begin: int, end: int, both_ways: bool, weights: Floats) -> None:
    offsets, neighbours = graph
    for v in range(begin, end):
        for slot in range(offsets[v], offsets[v + 1]):
            w = wide(neighbours[slot])
            if w > v or both_ways:
                weights[slot] = distance(view, v, w)
                twin = -1 if both_ways else edge_slot(offsets, neighbours, w, v)
                if twin >= 0:
                    weights[twin] = weights[slot]
