"""What the coordinate trees share: points that are rearranged in place, and cuts along an axis."""

from typing import cast

import numpy as np

from hpwcore import Ints, Space
from hpwcore.kernels import Normed, dimension, inline, larger, pointer, smaller


def movable_points(space: Space) -> tuple[Normed, Ints]:
    """A copy of the points that a tree may rearrange, and the row of each."""
    view = cast(Normed, space.view())
    return view._replace(points=view.points.copy()), np.arange(len(space), dtype=np.int32)


@inline
def extent(space: Normed, axis: int, start: int, stop: int) -> tuple[float, float]:
    """The least and the greatest coordinate on one axis."""
    d = dimension(space)
    values = pointer(space.points, axis)
    low = high = values[start * d]
    for item in range(start + 1, stop):
        low, high = smaller(low, values[item * d]), larger(high, values[item * d])
    return low, high


@inline
def midpoint(low: float, high: float) -> float:
    """A cut that `low` lies below and `high` does not, even if they are neighbouring doubles."""
    middle = low + 0.5 * (high - low)
    return middle if middle > low else high


@inline
def partition(space: Normed, order: Ints, axis: int, cut: float, start: int, stop: int) -> int:
    """Move the points below the cut to the front; return where the others begin.

    Every point is swapped, which is cheaper than a jump that is mispredicted half of the time.
    """
    d, points, rows, middle = dimension(space), pointer(space.points, 0), pointer(order, 0), start
    for item in range(start, stop):
        below = points[item * d + axis] < cut
        for k in range(d):
            points[item * d + k], points[middle * d + k] = points[middle * d + k], points[item * d + k]
        rows[item], rows[middle] = rows[middle], rows[item]
        middle += below
    return middle
