"""A brute-force judge of routing by via tables. It imports nothing of the product.

A graph is a square SciPy array whose stored values, zeros included, are the lengths of its links.
"""

import copy
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

SLACK = 1 + 1e-9


class Walks(NamedTuple):
    """By target, then by source."""

    lengths: np.ndarray
    hops: np.ndarray
    shortest: np.ndarray


def hops_by_step(net):
    """The next row, by target and by vertex, from steps that each get a copy of one table and a header."""
    scheme, labels, rows = net.scheme, net.labels.tolist(), np.argsort(net.labels)
    headers = [scheme.header(scheme.address(label)) for label in labels]
    nexts = np.empty((len(labels),) * 2, np.int32)
    for v, label in enumerate(labels):
        table = copy.deepcopy(scheme.table(label))
        for target, header in enumerate(headers):
            hop, sent = (label, header) if target == v else scheme.step(table, header)
            assert hop is not None, f"{v} gives up on {target}"
            assert sent == header, "a memoryless router leaves the header alone"
            nexts[target, v] = rows[hop]
    return nexts


def hops_by_reading(net):
    """The same, read straight from each vertex's intervals."""
    n, rows = net.n_points, np.argsort(net.labels).astype(np.int32)
    nexts = np.empty((n, n), np.int32)
    for v in range(n):
        table = net.table(v)
        assert (table.entries[1:, 0] > table.entries[:-1, 1]).all(), f"the intervals of {v} overlap"
        by_label = np.full(n, v if table.up is None else rows[table.up])
        for (first, last), via in zip(table.entries.tolist(), table.via.tolist(), strict=True):
            by_label[first : last + 1] = rows[via]
        nexts[v] = by_label[net.labels]
    np.fill_diagonal(nexts, np.arange(n))
    return nexts.T


def walk(graph, nexts, targets):
    """Follow every vertex's message to each target, over links only, and require that all arrive."""
    graph, n = sparse.csr_array(graph), len(nexts)
    graph.sort_indices()
    here, there = np.arange(n), nexts[targets].astype(np.intp)
    links = np.r_[np.repeat(here, np.diff(graph.indptr)) * n + graph.indices, n * n]
    slots, moves = links.searchsorted((here * n + there).T).T, here != targets[:, None]
    assert (links[slots] == here * n + there)[moves].all(), "a hop is not a link"
    lengths, hops = np.where(moves, np.r_[graph.data, 0][slots], 0.0), moves.astype(int)
    for k, target in enumerate(targets):
        # Each round doubles the hops taken, so a message that circles is still on its way after the last.
        for _ in range(n.bit_length()):
            lengths[k], hops[k] = lengths[k] + lengths[k][there[k]], hops[k] + hops[k][there[k]]
            there[k] = there[k][there[k]]
        assert (there[k] == target).all(), f"a message to {target} circles"
    return Walks(lengths, hops, dijkstra(graph, indices=targets))


def audit_routes(graph, nexts, stretch):
    """Require that every route is within `stretch` of the shortest path, and return the largest ratio."""
    worst = 1.0
    for targets in np.array_split(np.arange(len(nexts)), 1 + len(nexts) // 256):
        lengths, _, shortest = walk(graph, nexts, targets)
        assert (lengths <= stretch * SLACK * shortest).all(), "a route is too long"
        worst = max(worst, (lengths[shortest > 0] / shortest[shortest > 0]).max(initial=1))
    return worst
