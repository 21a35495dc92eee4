"""Small inputs as matrices of link lengths, infinite where two items cannot be linked, and checks of a subgraph."""

import math

import numpy as np
from hypothesis import strategies as st

from tests.support.oracles import distances


@st.composite
def length_matrices(draw, gaps):
    """With ties, zeros and no triangle inequality. Gaps leave the items connected."""
    n = draw(st.integers(1, 10))
    length = st.sampled_from([0, 1, 1, 2, 2, 3, 4, 7, 20])
    entries = st.lists(length | st.just(math.inf) if gaps else length, min_size=n * n, max_size=n * n)
    matrix = np.triu(np.reshape(draw(entries), (n, n)), 1).astype(float)
    for v in range(1, n):
        matrix[draw(st.integers(0, v - 1)), v] = draw(length)
    return matrix + matrix.T


def behind_nat(matrix, seed=0):
    """The same latencies, where half of the hosts cannot link to each other."""
    hidden = np.random.default_rng(seed).permutation(len(matrix)) < len(matrix) // 2
    return np.where(np.outer(hidden, hidden) & ~np.eye(len(matrix), dtype=bool), math.inf, matrix)


def pairs_of(edges):
    return {(min(u, v), max(u, v)) for u, v in np.asarray(edges).tolist()}


def assert_spans(edges, lengths, stretch):
    """Every edge is an allowed link, and every allowed link has a path within the stretch."""
    assert all(u != v and lengths[u, v] < math.inf for u, v in edges)
    paths = distances.shortest_paths(len(lengths), [(u, v, lengths[u, v]) for u, v in edges])
    assert np.isfinite(paths).all()
    assert (paths <= stretch * (1 + 1e-9) * lengths).all()
