"""scikit-learn's metrics. Those that are a norm in disguise run as coordinates, the rest through Python."""

import functools
import math
from typing import Any

import numpy as np

from hpwcore import BackendError, CallableSpace, Floats, InputError, Metric, Space, VectorSpace, as_points
from hpwplugins.metrics.norms import Minkowski
from hpwplugins.metrics.sphere import Haversine

_NORMS = {
    "euclidean": 2,
    "l2": 2,
    "manhattan": 1,
    "cityblock": 1,
    "l1": 1,
    "chebyshev": math.inf,
    "infinity": math.inf,
}
_WHITENED = ("seuclidean", "mahalanobis")
_OTHERS = ("canberra", "hamming", "jaccard", "matching", "rogerstanimoto", "sokalmichener", "sokalsneath")
_NAMES = sorted([*_NORMS, "minkowski", "p", *_WHITENED, "haversine", *_OTHERS])


class Scikit(Metric):
    """`sklearn.metrics.DistanceMetric.get_metric(name)`, for the names that are true metrics.

    `p` is for `minkowski`. `seuclidean` and `mahalanobis` take the variances or covariance from the data.
    `haversine` keeps scikit-learn's convention: radians in, and the unit sphere.
    """

    def __init__(self, name: str, p: float | None = None) -> None:
        if name not in _NAMES:
            raise BackendError(
                f"{name!r} is not one of scikit-learn's true metrics. Choose from: {', '.join(_NAMES)}. For a "
                'distance that breaks the triangle inequality, pass a function, with wspd="exact".'
            )
        if p is not None and name not in ("minkowski", "p"):
            raise BackendError(f"Only sklearn:name=minkowski takes p, not {name}. Leave it out.")
        self.name, self.p = name, p
        self._norm = Minkowski(_NORMS.get(name, 2 if p is None else p))

    @property
    def provides(self) -> frozenset[str]:
        if self.name == "haversine":
            return Haversine().provides
        return frozenset() if self.name in _OTHERS else self._norm.provides

    def bind(self, data: Any) -> Space:
        points = as_points(data)
        if self.name == "haversine":
            return VectorSpace(Haversine().bind(np.degrees(points)).coordinates, radius=1.0, data=points)
        if self.name in _WHITENED:
            return VectorSpace(self._whitened(points), data=points)
        if self.name not in _OTHERS:
            return self._norm.bind(points)
        from sklearn.metrics import DistanceMetric

        function = functools.partial(_one_distance, DistanceMetric.get_metric(self.name))
        return CallableSpace(list(points[:, np.newaxis]), function, "proven", points)

    def _whitened(self, points: Floats) -> Floats:
        if len(points) == 1:
            return points
        covariance = np.atleast_2d(np.cov(points.T))
        try:
            root = np.linalg.cholesky(covariance if self.name == "mahalanobis" else np.diag(covariance.diagonal()))
        except np.linalg.LinAlgError as error:
            raise InputError(f"{self.name} needs independent columns that vary. Remove the others.") from error
        return np.linalg.solve(root, (points - points.mean(axis=0)).T).T


def _one_distance(metric: Any, x: Floats, y: Floats) -> float:
    # Some boolean metrics give 0/0 for two rows of zeros.
    value = float(metric.pairwise(x, y)[0, 0])
    return 0.0 if math.isnan(value) and np.array_equal(x, y) else value
