"""Between a matrix of next hops and the labels and via tables that hold it."""

import numpy as np

from hpwcore._util.arrays import Ints, inverse
from hpwcore.records.graph import Graph
from hpwcore.records.tables import AnyTables, ViaTables

_COMPARISONS_A_PASS = 1 << 22


def compact_order(graph: Graph, next_hops: Ints) -> Ints:
    """The row for each label, such that consecutive labels are mostly reached by the same next hops.

    A table needs a new entry wherever the next hop changes from one label to the next. So each link is weighed by
    the number of vertices that tell its ends apart, and the labels follow a walk round a minimum spanning tree.
    """
    from scipy import sparse
    from scipy.sparse import csgraph

    n, edges = len(next_hops), graph.edges()
    if n == 1:
        return np.zeros(1, np.int32)
    parts = np.array_split(edges, 1 + len(edges) * n // _COMPARISONS_A_PASS)
    apart = np.concatenate([(next_hops[part[:, 0]] != next_hops[part[:, 1]]).sum(1) for part in parts])
    tree = csgraph.minimum_spanning_tree(sparse.csr_array((apart, tuple(edges.T)), shape=(n, n)))
    busiest = int(np.bincount(next_hops.ravel() + 1)[1:].argmax())
    order: Ints = csgraph.depth_first_order(tree, busiest, directed=False, return_predecessors=False).astype(np.int32)
    return order


def tabulate(next_hops: Ints, order: Ints) -> ViaTables:
    """The tables of next hops that are given by row. `up` leads to label 0, and what goes that way needs no entry."""
    n, labels = len(order), np.arange(len(order))
    hops = np.append(inverse(order), np.int32(-1))[next_hops.T[np.ix_(order, order)]]
    up = hops[:, 0].copy()
    # No message is forwarded at its own destination, so that label joins the run before it.
    hops[labels[1:], labels[1:]] = hops[labels[1:], labels[:-1]]
    starts = np.ones((n, n), np.bool_)
    starts[:, 1:] = hops[:, 1:] != hops[:, :-1]
    owners, firsts = starts.nonzero()
    lasts, via = (np.append(firsts[1:], 0) - 1) % n, hops[owners, firsts]
    listed = via != up[owners]
    offsets = np.searchsorted(owners[listed], np.arange(n + 1)).astype(np.int64)
    return ViaTables(offsets, np.column_stack([firsts, lasts])[listed].astype(np.int32), via[listed], up)


def next_hops_of(tables: AnyTables) -> Ints:
    """Where sound tables send each label: `[q, v]` is v's next hop toward q, or -1."""
    n, owners, (firsts, lasts) = len(tables.up), tables.owners(), tables.entries.T
    shifts = (tables.via if isinstance(tables, ViaTables) else firsts) - tables.up[owners]
    steps = np.zeros((n + 1, n), np.int32)
    steps[0] = tables.up
    steps[firsts, owners] += shifts
    steps[lasts + 1, owners] -= shifts
    hops: Ints = steps[:n].cumsum(axis=0, dtype=np.int32)
    np.fill_diagonal(hops, -1)
    return hops
