"""Popular distances that break the triangle inequality. The exact builder proves a stretch for them."""

import math
from typing import Any

import attrs
import numpy as np

from hpwcore import CompiledSpace, Floats, Metric, as_points
from hpwplugins.metrics.sphere import directions


@attrs.frozen
class SquaredEuclidean(Metric):
    """The squared Euclidean distance. It breaks the triangle inequality, so it needs the `exact` builder."""

    takes = "points"

    def bind(self, data: Any) -> CompiledSpace:
        return power_space(data, 2.0, 1.0)


@attrs.frozen
class Cosine(Metric):
    """One minus the cosine of the angle between two vectors.

    It breaks the triangle inequality. `angular` is a true metric that ranks pairs in the same order.
    """

    takes = "points"

    def bind(self, data: Any) -> CompiledSpace:
        points = as_points(data)
        # 1 - cos is half the squared chord, which loses nothing to cancellation at small angles.
        return power_space(directions(points) * math.sqrt(0.5), 2.0, 1.0, points)


def power_space(data: Any, inner: float, outer: float, original: Floats | None = None) -> CompiledSpace:
    """Points under `(sum |x - y|^inner)^outer`."""
    points = as_points(data)
    reals = np.concatenate([[inner, outer], points.ravel()])
    kept = points if original is None else original
    return CompiledSpace(
        len(points), _power_sum, reals, [points.shape[1]], "broken", kept, width=points.shape[1], symmetric=True
    )


def _power_sum(reals: Any, integers: Any, i: int, j: int) -> float:
    d, total = integers[0], 0.0
    for k in range(d):
        total += math.pow(abs(reals[2 + i * d + k] - reals[2 + j * d + k]), reals[0])
    return math.pow(total, reals[1])
