"""Connected graphs of many shapes, as symmetric SciPy arrays whose stored values are the links' lengths."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay, cKDTree


def linked(n, edges, lengths=1.0):
    """Of edges that repeat, the first counts."""
    edges = np.sort(np.array(edges, np.int32).reshape(-1, 2), axis=1)
    _, firsts = np.unique(edges[:, 0] * np.int64(n) + edges[:, 1], return_index=True)
    (u, v), lengths = edges[firsts].T, np.broadcast_to(np.array(lengths, float), len(edges))[firsts]
    return sparse.csr_array((np.r_[lengths, lengths], (np.r_[u, v], np.r_[v, u])), (n, n))


def straight(points, edges):
    edges = np.asarray(edges)
    return linked(len(points), edges, np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1))


def unit_disk(points, radius):
    return straight(points, cKDTree(points).query_pairs(radius, output_type="ndarray"))


def grid(width, height, lengths=1.0):
    cells = np.arange(width * height).reshape(height, width)
    edges = np.r_[np.c_[cells[1:].ravel(), cells[:-1].ravel()], np.c_[cells[:, 1:].ravel(), cells[:, :-1].ravel()]]
    return linked(cells.size, edges, np.resize(lengths, len(edges)))


def ring(n, lengths=1.0):
    return linked(n, np.c_[np.arange(n), np.roll(np.arange(n), 1)], lengths)


def star(n, lengths=1.0):
    return linked(n, np.c_[np.full(n - 1, n - 1), np.arange(n - 1)], lengths)


def complete(n, lengths=1.0):
    return linked(n, np.c_[np.triu_indices(n, 1)], lengths)


def road_like(n):
    """Random junctions in no order, joined by their spanning tree and some short streets: 1.3 edges a vertex."""
    random = np.random.default_rng(0)
    points = random.random((n, 2))
    corners = Delaunay(points).simplices
    streets = sparse.triu(straight(points, np.r_[corners[:, :2], corners[:, 1:], corners[:, ::2]])).tocoo()
    extra = (random.random(streets.nnz) < 0.16) & (streets.data < 3 / n**0.5)
    return straight(points, np.r_[np.c_[minimum_spanning_tree(streets).tocoo().coords], np.c_[streets.coords][extra]])
