"""Finds cut vertices: those whose loss would disconnect a graph."""

import numpy as np

from hpwcore._util.arrays import Flags, Ints, Longs
from hpwcore.kernels.compiler.jit import kernel, wide
from hpwcore.records.graph import Graph


def cut_vertices(graph: Graph) -> Longs:
    """The labels of the cut vertices in increasing order, found by one depth-first search."""
    n = len(graph.offsets) - 1
    (found_at, lowest, trail), cuts = np.zeros((3, n), np.int32), np.zeros(n, np.bool_)
    _search(graph, graph.offsets[:-1].copy(), found_at, lowest, trail, cuts)
    return np.flatnonzero(cuts)


@kernel
def _search(graph: Graph, cursor: Longs, found_at: Ints, lowest: Ints, trail: Ints, cuts: Flags) -> None:
    """`lowest[v]` is the earliest vertex to which an edge leads from v's subtree."""
    clock = 0
    for root in range(len(cuts)):
        if found_at[root]:
            continue
        clock, depth, branches, trail[0] = clock + 1, 0, 0, root
        found_at[root] = lowest[root] = clock
        while depth >= 0:
            v = wide(trail[depth])
            if cursor[v] < graph.offsets[v + 1]:
                w = wide(graph.neighbours[cursor[v]])
                cursor[v] += 1
                if found_at[w]:
                    lowest[v] = min(lowest[v], found_at[w])
                else:
                    clock, depth, branches = clock + 1, depth + 1, branches + (depth == 0)
                    found_at[w], lowest[w], trail[depth] = clock, clock, w
                continue
            depth -= 1
            if depth >= 0:
                parent = trail[depth]
                lowest[parent] = min(lowest[parent], lowest[v])
                cuts[parent] |= lowest[v] >= found_at[parent]
        cuts[root] = branches > 1
