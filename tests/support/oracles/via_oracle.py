"""A brute-force judge of tables whose entries have a `via`. It imports nothing of the product.

`audit_via(net, distances)` reads a network's public tables; `audit_tables` takes bare arrays. Both raise
AssertionError on a fault, and return the `Walks` of all n^2 messages.
"""

from typing import NamedTuple

import numpy as np

SLACK = 1 + 1e-9


class Walks(NamedTuple):
    """`lengths[p, q]` and `hops[p, q]` of each message, and the largest stretch."""

    lengths: np.ndarray
    hops: np.ndarray
    max_stretch: float


def next_hops(tables):
    """`hop[v, q]` from each label's `(entries, via, up)`; -1 where a table has no answer."""
    hop = np.empty((len(tables), len(tables)), np.int32)
    for v, (entries, via, up) in enumerate(tables):
        hop[v], end = -1 if up is None else up, -1
        for (first, last), w in zip(np.asarray(entries).tolist(), np.asarray(via).tolist(), strict=True):
            assert end < first <= last < len(tables), f"the table of label {v} is not sorted and disjoint"
            hop[v, first : last + 1], end = w, last
    return hop


def walk_all(hop, distances, stretch, max_hops):
    """Move every message a hop at a time, and hold it to both bounds. `max_hops` may be None."""
    n = len(hop)
    lengths, hops = np.zeros(n * n), np.zeros(n * n, int)
    message = np.flatnonzero(~np.eye(n, dtype=bool))
    at, target = np.divmod(message, n)
    for count in range(1, min(max_hops or n, n) + 1):
        onward = hop[at, target]
        assert (onward >= 0).all(), "a message is lost"
        lengths[message] += distances[at, onward]
        hops[message] = count
        message, at, target = (part[onward != target] for part in (message, onward, target))
        if not len(message):
            break
    assert not len(message), f"a message circles, or takes more than {max_hops} hops"
    lengths = lengths.reshape(n, n)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        worst = np.where(lengths == distances, 1.0, lengths / distances).max()
    assert worst <= stretch * SLACK, f"a route has stretch {worst}"
    return Walks(lengths, hops.reshape(n, n), worst)


def audit_tables(tables, distances, stretch, max_hops):
    """Judge `(offsets, entries, via, up)`, given the distances by label."""
    offsets, entries, via, up = tables
    rows = [slice(offsets[v], offsets[v + 1]) for v in range(len(up))]
    hop = next_hops([(entries[row], via[row], up[v]) for v, row in enumerate(rows)])
    return walk_all(hop, distances, stretch, max_hops)


def audit_via(net, distances):
    """Judge a network by its own guarantee, given the distances by row. Its edges and routes must agree too."""
    n, labels = len(distances), np.asarray(net.labels)
    assert sorted(labels) == list(range(n))
    rows = np.argsort(labels)
    by_label = next_hops([(table.entries, table.via, table.up) for table in map(net.table, rows.tolist())])
    hop = np.where(by_label < 0, -1, rows[by_label])[np.ix_(labels, labels)]
    walks = walk_all(hop, distances, net.guarantee.stretch, net.guarantee.hops)

    joined, (u, v) = np.zeros((n, n), bool), net.edges.T
    joined[u, v] = joined[v, u] = True
    assert net.n_edges == len(u) == joined.sum() // 2
    assert (np.take_along_axis(joined, hop, axis=1) | np.eye(n, dtype=bool)).all(), "a hop is not an edge"
    np.testing.assert_allclose(net.weights, distances[u, v], rtol=1e-9, atol=0)

    routes = net.route_many(*np.divmod(np.arange(n * n), n))
    np.testing.assert_array_equal(routes.hops, walks.hops.ravel())
    np.testing.assert_allclose(routes.lengths, walks.lengths.ravel(), rtol=1e-9, atol=0)
    return walks
