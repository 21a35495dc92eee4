"""Seeded inputs with their true distances, and the combinations of backends that can take them."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from tests.support.oracles import distances

COORDINATE_TREES = ("kd-ball", "quadtree", "sklearn-kd", "sklearn-ball")
METRIC_TREES = ("bisector", "net-tree")
TREES = COORDINATE_TREES + METRIC_TREES
BUILDERS = ("classic", "certified", "exact", "exact:limit=4")


def backends(trees=TREES, builders=BUILDERS):
    """Run a test that takes `backend`, the options of `build`, for each tree with each builder."""
    options = [{"tree": tree, "wspd": builder} for tree in trees for builder in builders]
    return pytest.mark.parametrize("backend", options, ids=lambda given: "-".join(given.values()))


def clustered(n, d, seed=0):
    """Clusters at many scales, so that even the net tree pairs whole clusters. A tenth of the rows are copies."""
    random = np.random.default_rng([n, d, seed])
    points = random.random((n, d))
    for row in range(4, n):
        if (kind := random.random()) < 0.75:
            offset = 0 if kind < 0.1 else 10 ** random.uniform(-4.5, -0.5)
            points[row] = points[random.integers(row)] + offset * random.normal(size=d)
    return random.permutation(points)


def sparse_graph(n, edges):
    """Both directions of `(u, v, length)` edges, with zeros and repeats stored as they are."""
    u, v, lengths = np.array(edges, np.float64).reshape(-1, 3).T
    return sparse.coo_array((np.r_[lengths, lengths], (np.r_[u, v].astype(int), np.r_[v, u].astype(int))), (n, n))


class Case(NamedTuple):
    metric: Any
    data: Any
    distances: np.ndarray


def _norm(metric, p):
    return lambda points: Case(metric, points, distances.minkowski(points, p))


def _haversine(points):
    degrees = np.column_stack([np.clip(160 * points[:, 0] - 80, -89, 89), (300 * points[:, 1] + 80) % 360 - 180])
    return Case("haversine", degrees, distances.great_circle(degrees))


def _radians(points):
    _, degrees, kilometres = _haversine(points)
    return Case("sklearn:name=haversine", np.radians(degrees), kilometres / distances.EARTH_KM)


def _scipy(name):
    return lambda points: Case(f"sklearn:name={name}", points, squareform(pdist(points, name)))


def _graph(points):
    lengths, n = distances.minkowski(points), len(points)
    edges = [(v, u, lengths[v, u]) for v in range(1, n) for u in np.argsort(lengths[v, :v])[:2]]
    return Case("graph", sparse_graph(n, edges), distances.shortest_paths(n, edges))


def _words(metric, measure, ragged):
    def case(points):
        words = ["".join(f"{abs(x):.6f}"[2:] for x in point) for point in points]
        words = [word.replace("0", "") for word in words] if ragged else words
        return Case(metric, words, measure(words))

    return case


# Each metric's maker, and the dimensions in which it is tried.
COORDINATE_METRICS = {
    "euclidean": (_norm("euclidean", 2), (1, 2, 3, 4)),
    "manhattan": (_norm("manhattan", 1), (1, 2, 3, 4)),
    "chebyshev": (_norm("chebyshev", math.inf), (1, 2, 3, 4)),
    "minkowski": (_norm("minkowski:p=3", 3), (1, 2, 3, 4)),
    "haversine": (_haversine, (2,)),
    "angular": (lambda points: Case("angular", points - 0.5, distances.angular(points - 0.5)), (1, 2, 3, 4)),
    "sklearn-l1": (_norm("sklearn:name=l1", 1), (2,)),
    "sklearn-haversine": (_radians, (2,)),
    "sklearn-mahalanobis": (_scipy("mahalanobis"), (3,)),
}
OTHER_METRICS = {
    "callable": (_norm(math.dist, 2), (1, 2, 3, 4)),
    "precomputed": (lambda points: Case("precomputed", *[distances.minkowski(points)] * 2), (1, 2, 3, 4)),
    "graph": (_graph, (1, 2, 3, 4)),
    "levenshtein": (_words("levenshtein", distances.levenshtein, ragged=True), (1,)),
    "hamming": (_words("hamming", distances.hamming, ragged=False), (2,)),
    "sklearn-canberra": (_scipy("canberra"), (2,)),
}
METRICS = COORDINATE_METRICS | OTHER_METRICS


@functools.lru_cache(maxsize=8)
def case(metric, n, d=2):
    """`clustered` points as one of `METRICS` takes them."""
    return METRICS[metric][0](clustered(n, d))
