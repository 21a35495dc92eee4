"""Lists of edges, as (m, 2) arrays of rows: put in order, and given their lengths."""

from typing import Any, NamedTuple

import numpy as np

from hpwcore import Floats, Ints, Longs, Run, Space


class Measured(NamedTuple):
    """Edges with their lengths, by length and then by rows."""

    ends: Ints
    lengths: Floats


def keys_of(edges: Any) -> Longs:
    """One number an edge, which sorts as its two rows do."""
    keys: Longs = (edges[:, 0].astype(np.int64) << 32) | edges[:, 1]
    return keys


def distinct(edges: Any) -> Ints:
    """The edges in order, each once, with the lower row first, and without loops."""
    ordered = np.sort(edges[edges[:, 0] != edges[:, 1]])
    once: Ints = ordered[np.unique(keys_of(ordered), return_index=True)[1]].astype(np.int32)
    return once


def measured(space: Space, edges: Ints, run: Run) -> Measured:
    """Distinct edges with their lengths. Of a space with links, those that are no links are left out."""
    if not len(edges):
        return Measured(edges, np.empty(0))
    if space.links is None:
        return _shortest_first(edges, space.distances(edges[:, 0], edges[:, 1], run))
    links, lengths = _listed(space.links)
    _, found, _ = np.intersect1d(keys_of(links), keys_of(edges), assume_unique=True, return_indices=True)
    return _shortest_first(links[found], lengths[found])


def all_pairs(space: Space, run: Run) -> Measured:
    """Every pair that may be linked."""
    if space.links is not None:
        return _shortest_first(*_listed(space.links))
    return measured(space, np.column_stack(np.triu_indices(len(space), 1)).astype(np.int32), run)


def spanning_forest(edges: Ints, n: int) -> Ints:
    """The edges that close no cycle with earlier ones. Each has its lower row first."""
    from scipy.sparse import csgraph, csr_array

    firsts = np.unique(keys_of(edges), return_index=True)[1]
    ranks = csgraph.minimum_spanning_tree(csr_array((firsts + 1.0, tuple(edges[firsts].T)), shape=(n, n))).data
    forest: Ints = edges[ranks.astype(np.int64) - 1]
    return forest


def _listed(links: Any) -> tuple[Ints, Floats]:
    arcs = links.tocoo()
    forward = arcs.row < arcs.col
    return np.column_stack([arcs.row[forward], arcs.col[forward]]).astype(np.int32), arcs.data[forward]


def _shortest_first(edges: Ints, lengths: Floats) -> Measured:
    order = np.argsort(lengths, kind="stable")
    return Measured(edges[order], lengths[order])
