"""Distances and nearest neighbours from some queries to the items of a space, under any metric."""

from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats, Longs
from hpwcore.errors import InputError
from hpwcore.interfaces import Metric
from hpwcore.model.spaces import Space, VectorSpace
from hpwcore.records.guarantee import TOLERANCE

_DISTANCES_A_PASS = 1 << 20
_PROBES = 32


class Queries:
    """Queries that are the space's own items. The subclasses handle new samples."""

    def __init__(self, space: Space) -> None:
        self._space, self._n = space, len(space)
        self._first, self._count = 0, len(space)

    def distances(self, queries: Any, items: Any) -> Floats:
        """From query numbers to row numbers, which broadcast against each other."""
        return self._space.distances(self._first + queries, items)

    def nearest(self, k: int) -> Longs:
        """For each query, the k nearest items, the nearest first."""
        if isinstance(self._space, VectorSpace):
            from scipy.spatial import KDTree

            # On a sphere, chords rank neighbours as arcs do. Scaling by a power of two keeps their powers finite.
            points = np.ldexp(self._space.coordinates, -np.frexp(np.abs(self._space.coordinates).max())[1])
            found: Longs = KDTree(points[: self._n]).query(points[self._first :], range(1, k + 1), p=self._space.p)[1]
            return found
        items, step = np.arange(self._n), max(1, _DISTANCES_A_PASS // self._n)
        passes = np.split(np.arange(self._count)[:, np.newaxis], range(step, self._count, step))
        return np.vstack([np.argsort(self.distances(part, items), kind="stable")[:, :k].copy() for part in passes])


class MatrixQueries(Queries):
    """New queries, each given as its distances to all items."""

    def __init__(self, space: Space, matrix: Floats) -> None:
        super().__init__(space)
        self._matrix, self._count = matrix, len(matrix)

    def distances(self, queries: Any, items: Any) -> Floats:
        found: Floats = self._matrix[queries, items]
        return found


class PointQueries(Queries):
    """New queries, given as rows like the items'. The metric binds both together."""

    def __init__(self, space: Space, metric: Metric, items: Floats, queries: Floats) -> None:
        super().__init__(space)
        self._space, self._first, self._count = metric.bind(np.vstack([items, queries])), len(items), len(queries)
        probes = np.random.default_rng(0).integers(len(items), size=(2, _PROBES))
        if not np.allclose(self._space.distances(*probes), space.distances(*probes), TOLERANCE, 0):
            raise InputError(
                "This metric adapts to its data, so new samples would change the fitted distances. "
                "Scale or whiten the data in an earlier step, and use euclidean."
            )
