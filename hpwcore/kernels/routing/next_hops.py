"""Collects the edges that `ViaTables` use."""

import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore.kernels.compiler.jit import kernel
from hpwcore.records.graph import Graph
from hpwcore.records.tables import ViaTables


def used_edges(tables: ViaTables) -> Graph:
    """The graph of every `via` and `up` of checked tables."""
    n = len(tables.up)
    # Most of this is never touched, as a table names each neighbour many times.
    ends = np.empty((len(tables.via) + n, 2), np.int32)
    return Graph.of_edges(ends[: _distinct_hops(tables, np.full(n, -1, np.int32), ends)], n)


@kernel
def _distinct_hops(tables: ViaTables, named_by: Ints, ends: Ints) -> int:
    offsets, _, via, up = tables
    count = 0
    for v in range(len(up)):
        for slot in range(offsets[v], offsets[v + 1] + 1):
            w = via[slot] if slot < offsets[v + 1] else up[v]
            if w >= 0:
                # A hop that was named before is overwritten by the next, which saves an unpredictable jump.
                # With v second, SciPy finds its rows already sorted.
                ends[count, 0], ends[count, 1] = w, v
                count += named_by[w] != v
                named_by[w] = v
    return count
