"""The verifier's compiled loops: checks of the tables' structure, and statistics of the routes."""

import math
from collections.abc import Callable

import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore._util.execution import Run
from hpwcore.kernels.compiler.jit import inline, kernel, wide
from hpwcore.kernels.routing.lengths import edge_slot
from hpwcore.records.graph import Graph
from hpwcore.records.tables import AnyTables, Tables, ViaTables

_FAULTS = (
    "an interval of the source's table is out of order or out of range",
    "the source's table has this edge, and the target's does not",
    "the source sends messages up to a vertex that is not its neighbour",
    "an entry of the source's table names a next hop that is not its neighbour",
)
_ROWS_A_CALL = 1 << 14
Fault = tuple[int, int, str]


def table_fault(tables: AnyTables | None, graph: Graph | None, run: Run) -> Fault | None:
    """Find a structural fault. Returns two labels and a reason, or None if there is no fault.

    The edges must be symmetric, and the tables must be sorted and name only neighbours. `Tables` list their own edges,
    so they need no graph. `ViaTables` without a graph may name any other vertex.
    """
    for offsets, listed, *_ in filter(None, [tables, graph]):
        # Kernels read what lies between two offsets without looking.
        if (wrong := (offsets[:-1] < 0) | (offsets[:-1] > offsets[1:]) | (offsets[1:] > len(listed))).any():
            return int(wrong.argmax()), int(wrong.argmax()), "the source's table lies outside the network's entries"
    if (edges := tables if graph is None else Tables.of_neighbours(graph)) and isinstance(edges, Tables):
        unmatched = edges.offsets[:-1].copy()
        if fault := _search(lambda begin, end: _first_fault(edges, begin, end, unmatched), len(edges.up), run):
            return fault
    if not isinstance(tables, ViaTables):
        return None
    if len(tables.via) != len(tables.entries):
        return 0, 0, "the tables do not have one next hop for each entry"
    known = graph or Graph(np.empty(0, np.int64), np.empty(0, np.int32))
    return _search(lambda begin, end: _first_via_fault(tables, known, begin, end), len(tables.up), run)


def _search(first_fault: Callable[[int, int], tuple[int, int, int]], n: int, run: Run) -> Fault | None:
    found = run.serial().map_slices(lambda rows: first_fault(rows.start, rows.stop), n, _ROWS_A_CALL)
    return next(((v, w, _FAULTS[kind]) for kind, v, w in found if kind >= 0), None)


@inline
def _is_hop(graph: Graph, n: int, v: int, w: int) -> bool:
    if not len(graph.offsets):
        return 0 <= w < n and w != v
    return edge_slot(graph.offsets, graph.neighbours, v, w) >= 0


@kernel
def _first_via_fault(tables: ViaTables, graph: Graph, begin: int, end: int) -> tuple[int, int, int]:
    offsets, entries, via, up = tables
    for v in range(begin, end):
        covered = -1
        for slot in range(offsets[v], offsets[v + 1]):
            first, last = wide(entries[slot, 0]), wide(entries[slot, 1])
            if not covered < first <= last < len(up):
                return 0, v, v
            if not _is_hop(graph, len(up), v, wide(via[slot])):
                return 3, v, first
            covered = last
        if up[v] != -1 and not _is_hop(graph, len(up), v, wide(up[v])):
            return 2, v, v
    return -1, 0, 0


@kernel
def _first_fault(tables: Tables, begin: int, end: int, unmatched: Longs) -> tuple[int, int, int]:
    # Labels come in increasing order, so each must be the first unmatched entry of every higher neighbour.
    offsets, entries, up = tables
    for v in range(begin, end):
        covered, climbs = -1, up[v] == -1
        for slot in range(offsets[v], offsets[v + 1]):
            first, last = wide(entries[slot, 0]), wide(entries[slot, 1])
            if not covered < first <= last < len(up) or first <= v <= last:
                return 0, v, v
            if first > v:
                twin = unmatched[first]
                if twin == offsets[first + 1] or entries[twin, 0] > v:
                    return 1, v, first
                if entries[twin, 0] < v:
                    return (1, first, wide(entries[twin, 0])) if entries[twin, 0] >= 0 else (0, first, first)
                unmatched[first] = twin + 1
            elif slot >= unmatched[v]:
                return 1, v, first
            covered, climbs = last, climbs | (first == up[v])
        if not climbs:
            return 2, v, wide(up[v]) if 0 <= up[v] < len(up) else v
    return -1, 0, 0


@kernel
def judge(
    directs: Floats, sources: Ints, targets: Ints, lengths: Floats, hops: Ints
) -> tuple[int, int, float, float, float, int, int, int]:
    """Summarise a batch of routes, leaving out those from a vertex to itself.

    Returns the numbers of routes and of delivered routes, the sums of their stretches and of their hops, the largest
    stretch, and the indices of three routes: the one with that stretch, the one with most hops, and a lost one or -1.
    """
    routes = delivered = worst = longest = most_hops = hop_sum = 0
    stretch_sum, largest, lost = 0.0, 1.0, -1
    for k in range(len(sources)):
        if sources[k] == targets[k]:
            continue
        routes += 1
        if not lengths[k] < math.inf:
            lost = k
            continue
        direct = directs[k]
        stretch = 1.0 if lengths[k] == direct else lengths[k] / direct
        delivered, stretch_sum, hop_sum = delivered + 1, stretch_sum + stretch, hop_sum + hops[k]
        if stretch > largest:
            largest, worst = stretch, k
        if hops[k] > most_hops:
            most_hops, longest = wide(hops[k]), k
    return routes, delivered, stretch_sum, float(hop_sum), largest, worst, longest, lost
