"""A compiled metric: Euclidean distance in a box whose opposite faces are joined."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hpwcore import BackendError, CompiledSpace, InputError, Metric, as_points

# Up to this period a sum of squares cannot overflow; above this sum it has lost nothing to underflow.
_LONGEST_PERIOD, _SAFE_SQUARES = 1e100, 1e-280


class Torus(Metric):
    """The distance to the nearest periodic image. Points outside the box are wrapped into it.

    Args:
        period: The side of the box, or one side for each axis: `(4, 3)` in Python, `period=4x3` in a spec.
    """

    def __init__(self, period: float | str | Sequence[float] = 1.0) -> None:
        try:
            sides = np.array(period.split("x") if isinstance(period, str) else period, np.float64, ndmin=1)
        except (TypeError, ValueError):
            sides = np.empty(0)
        if sides.ndim != 1 or not sides.size or not ((sides > 0) & (sides <= _LONGEST_PERIOD)).all():
            raise BackendError(
                f"The period must be above 0 and at most {_LONGEST_PERIOD:g}, not {period!r}. "
                "Give one number, or one for each axis, as in torus:period=4x3."
            )
        self.period, self._sides = period, sides

    def bind(self, data: Any) -> CompiledSpace:
        points = as_points(data)
        n, d = points.shape
        if len(self._sides) not in (1, d):
            raise InputError(f"There are {len(self._sides)} periods for {d} columns. Give one, or one for each.")
        sides = np.broadcast_to(self._sides, d)
        reals = np.concatenate([sides, np.mod(points, sides).ravel()])
        return CompiledSpace(n, _in_the_plane if d == 2 else _in_any_dimension, reals, [d], "proven", points, width=d)


# `reals` holds the d sides and then the points. The way round is `(side - high) + low`, not `side - (high - low)`,
# which would cancel for two close points on either side of a seam.


def _in_any_dimension(reals: Any, integers: Any, i: int, j: int) -> float:
    d, length = integers[0], 0.0
    for axis in range(d):
        x, y = reals[(i + 1) * d + axis], reals[(j + 1) * d + axis]
        step = min(abs(x - y), (reals[axis] - max(x, y)) + min(x, y))
        squares = length * length + step * step
        length = math.sqrt(squares) if squares > _SAFE_SQUARES else math.hypot(length, step)
    return length


def _in_the_plane(reals: Any, integers: Any, i: int, j: int) -> float:
    """The common case, without a loop or an unpredictable branch."""
    xi, yi, xj, yj = reals[2 * i + 2], reals[2 * i + 3], reals[2 * j + 2], reals[2 * j + 3]
    dx = min(abs(xi - xj), (reals[0] - max(xi, xj)) + min(xi, xj))
    dy = min(abs(yi - yj), (reals[1] - max(yi, yj)) + min(yi, yj))
    squares = dx * dx + dy * dy
    return math.sqrt(squares) if squares > _SAFE_SQUARES else math.hypot(dx, dy)
