"""scikit-learn's metrics. Those that reduce to a norm or an arc length run compiled, and the rest call Python."""

import functools
import math
import sys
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
_DEPENDENT = 1e-12
_NAMES = sorted([*_NORMS, "minkowski", "p", *_WHITENED, "haversine", *_OTHERS])


class Scikit(Metric):
    """`sklearn.metrics.DistanceMetric.get_metric(name)`, for the names that are true metrics.

    `p` is for `minkowski`. `seuclidean` and `mahalanobis` take the variances or covariance from the data.
    `haversine` keeps scikit-learn's convention: radians in, and the unit sphere.
    """

    takes = "points"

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
            _require_radians(points)
            return VectorSpace(Haversine().bind(np.degrees(points)).coordinates, radius=1.0, data=points)
        if self.name in _WHITENED:
            return VectorSpace(self._whitened(points), data=points)
        if self.name not in _OTHERS:
            return self._norm.bind(points)
        from sklearn.metrics import DistanceMetric

        if self.name == "canberra" and np.abs(points).max() > sys.float_info.max / 2:
            raise InputError("canberra's sums would pass the largest double (1.8e308). Divide the data by a constant.")
        function = functools.partial(_one_distance, DistanceMetric.get_metric(self.name))
        return CallableSpace(list(points[:, np.newaxis]), function, "proven", points, symmetric=True)

    def _whitened(self, points: Floats) -> Floats:
        """Coordinates in which the metric is the Euclidean one."""
        if (points == points[0]).all():
            return points
        # Neither metric depends on the columns' scales, and near 1 no square overflows.
        shifted = points / 2 - points[0] / 2
        scales = np.abs(shifted).max(axis=0)
        if not scales.all():
            raise InputError(
                f"{self.name} divides by each column's spread, and column {np.argmin(scales)} is constant. Remove it."
            )
        scaled: Floats = shifted / scales
        scaled /= scaled.std(axis=0, ddof=1)
        if self.name == "seuclidean":
            return scaled
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(scaled.T)))
        if variances[0] < _DEPENDENT * variances[-1]:
            raise InputError(
                "mahalanobis needs independent columns, and more rows than columns. "
                "Remove the columns that follow from the others."
            )
        # A matrix product may round two equal rows differently, and copies must stay copies.
        distinct, pile = np.unique(scaled, axis=0, return_inverse=True)
        whitened: Floats = (distinct @ (axes / np.sqrt(variances)))[pile.reshape(-1)]
        return whitened


def _require_radians(points: Floats) -> None:
    if points.shape[1] == 2 and (beyond := (np.abs(points) > (math.pi / 2, 2 * math.pi)).any(axis=1)).any():
        row = np.argmax(beyond)
        raise InputError(
            f"Row {row} is {points[row].tolist()}, but scikit-learn's haversine takes radians, in the column order "
            'latitude, longitude. For degrees, use metric="haversine".'
        )


def _one_distance(metric: Any, x: Floats, y: Floats) -> float:
    # Some boolean metrics give 0/0 for two rows of zeros.
    value = float(metric.pairwise(x, y)[0, 0])
    return 0.0 if math.isnan(value) and np.array_equal(x, y) else value
