"""Hosts with latencies, and an oracle for any network of theirs. It reads the tables, but routes by itself."""

import math

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

import hpwcore as hpw
from tests.support.oracles.via_oracle import audit_via, next_hops


def latencies(n, seed=0):
    """Clustered hosts with noise, so that many triples break the triangle inequality."""
    random = np.random.default_rng(seed)
    places = random.random((8, 2))[random.integers(8, size=n)] * 200 + random.normal(0, 9, (n, 2))
    noise = np.triu(random.lognormal(0, 0.2, (n, n)), 1)
    return (np.linalg.norm(places[:, None] - places, axis=2) + 1) * (noise + noise.T)


def behind_nat(matrix):
    """Odd hosts cannot link to each other."""
    odd = np.arange(len(matrix)) % 2 == 1
    return np.where(odd[:, None] & odd & ~np.eye(len(matrix), dtype=bool), np.nan, matrix)


def hosts(matrix, ids):
    ids = list(ids)
    return hpw.Dataset(matrix[np.ix_(ids, ids)], [f"h{each}" for each in ids], "precomputed")


def links_of(net):
    return {frozenset((net.names[u], net.names[v])) for u, v in net.edges.tolist()}


def audit(net, matrix, stretch=2):
    """All pairs keep the stretch on allowed links and, where hops are promised, 2 lg n + 1."""
    assert net.guarantee.stretch <= stretch * (1 + 1e-9)
    assert net.guarantee.hops is None or net.guarantee.hops <= 2 * math.log2(net.n_points) + 1
    if not np.isnan(matrix).any():
        return audit_via(net, matrix)
    np.testing.assert_array_equal(net.weights, matrix[tuple(net.edges.T)])
    direct = shortest_path(csgraph_from_dense(np.nan_to_num(matrix, nan=np.inf), null_value=np.inf))
    hop = next_hops([(table.entries, table.via, table.up) for table in map(net.table, net.vertices)])
    for source, target in np.ndindex(matrix.shape):
        at, length = source, 0.0
        while at != target and length <= stretch * direct[source, target]:
            label = hop[net.labels[at], net.labels[target]]
            assert label >= 0, "a message is lost"
            onward = net.vertices[label]
            at, length = onward, length + matrix[at, onward]
        assert length <= stretch * direct[source, target] * (1 + 1e-9)
    return None
