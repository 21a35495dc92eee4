"""The p-norms."""

import math
from typing import Any

import attrs

from hpwcore import Metric, Space, VectorSpace
from hpwcore.bounds import number_above


def _as_power(p: Any) -> float:
    return math.inf if p == math.inf else number_above(p, 0, "p")


@attrs.frozen
class Minkowski(Metric):
    """The p-norm distance, `(sum |x - y|^p)^(1/p)`.

    For p < 1 it breaks the triangle inequality, and only the `exact` builder is sure to accept it.
    """

    p: float = attrs.field(default=2.0, converter=_as_power)
    takes = "points"

    @property
    def provides(self) -> frozenset[str]:
        if self.p < 1:
            return frozenset()
        return frozenset({"coordinates", "euclidean"} if self.p == 2 else {"coordinates"})

    def bind(self, data: Any) -> Space:
        if self.p >= 1:
            return VectorSpace(data, self.p)
        from hpwplugins.metrics.nonmetrics import power_space

        return power_space(data, self.p, 1 / self.p)


@attrs.frozen
class Euclidean(Minkowski):
    """Straight-line distance: the 2-norm."""

    p: float = attrs.field(default=2.0, init=False)


@attrs.frozen
class Manhattan(Minkowski):
    """The sum of the coordinates' absolute differences: the 1-norm."""

    p: float = attrs.field(default=1.0, init=False)


@attrs.frozen
class Chebyshev(Minkowski):
    """The largest absolute difference in any coordinate: the maximum norm."""

    p: float = attrs.field(default=math.inf, init=False)
