"""Equal cones around a point of the plane, as Theta graphs, Yao graphs and Theta routing all see them.

Cone i of k holds the angles from `2 pi i / k` up to, and without, `2 pi (i + 1) / k`, counted from the x axis.
Every tie falls as it would if the cones were turned clockwise by a hair. The points are then in general
position, as the published proofs assume.
"""

import math
import numbers
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Floats, InputError
from hpwcore.kernels import inline, outline

MAX_CONES = 10_000
# A sum of two products is sure of its sign if it keeps this share of their size, and has not underflowed.
_SURE, _TINY = 1e-15, 1e-290
_SPLITTER = 2.0**27 + 1


class Cones(NamedTuple):
    """Points, and 2k unit vectors: the first side of cone i is number 2i, and its bisector number 2i + 1."""

    points: Floats
    directions: Floats


def cone_count(value: Any) -> int:
    """A caller's number of cones, checked."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not 2 <= int(value) <= MAX_CONES:
        raise InputError(f"cones must be a whole number from 2 to {MAX_CONES:,}, not {value!r}.")
    return int(value)


def make_cones(points: Floats, count: int) -> Cones:
    """`count` cones. Axes and diagonals are exact, and so are quarter turns between directions."""
    quarters, rest = np.divmod(2 * np.arange(2 * count), count)
    cosine, sine = (np.sin(part / count * math.pi / 2) for part in (count - rest, rest))
    turned = np.stack([cosine, -sine, -cosine, sine]), np.stack([sine, cosine, -sine, -cosine])
    return Cones(points, np.column_stack([np.choose(quarters, choices) for choices in turned]))


@inline
def _difference(x: float, y: float) -> tuple[float, float]:
    """`x - y`, and its rounding error (Knuth)."""
    rounded = x - y
    taken = x - rounded
    return rounded, (x - (rounded + taken)) + (taken - y)


@inline
def _product(x: float, y: float) -> tuple[float, float]:
    """`x * y`, and its rounding error (Dekker)."""
    x_high, y_high = _SPLITTER * x - (_SPLITTER * x - x), _SPLITTER * y - (_SPLITTER * y - y)
    x_low, y_low = x - x_high, y - y_high
    return x * y, ((x_high * y_high - x * y) + x_high * y_low + x_low * y_high) + x_low * y_low


@outline
def _ahead_precisely(points: Floats, a: float, b: float, p: int, q: int) -> bool:
    """`_ahead` in twice the precision, so that its answers for different pairs agree with each other."""
    dx, x_error = _difference(points[q, 0], points[p, 0])
    dy, y_error = _difference(points[q, 1], points[p, 1])
    if a == 0.0 or b == 0.0:
        along = a * dx + b * dy
    else:
        longest = abs(dx) + abs(dy)
        scale = 2.0**-600 if longest > 1e100 else 2.0**600 if longest < 1e-100 else 1.0
        (first, first_error), (second, second_error) = _product(a, dx * scale), _product(b, dy * scale)
        along = (first + second) + ((first_error + second_error) + (a * (x_error * scale) + b * (y_error * scale)))
    return along > 0.0 if along != 0.0 else b * dx > a * dy


@inline
def _ahead(points: Floats, a: float, b: float, p: int, q: int) -> bool:
    """Whether q lies beyond p in the direction (a, b); on a tie, whether it lies to the right of p."""
    first, second = a * (points[q, 0] - points[p, 0]), b * (points[q, 1] - points[p, 1])
    if abs(first + second) > _SURE * (abs(first) + abs(second)) + _TINY:
        return bool(first + second > 0.0)
    return _ahead_precisely(points, a, b, p, q)


@inline
def is_left(cones: Cones, cone: int, p: int, q: int) -> bool:
    """Whether q lies on the left of the first side of p's cone, or on that side. Cone k is cone 0."""
    side = 2 * cone if 2 * cone < len(cones.directions) else 0
    return _ahead(cones.points, -cones.directions[side, 1], cones.directions[side, 0], p, q)


@inline
def is_farther(cones: Cones, cone: int, p: int, q: int) -> bool:
    """Whether q comes after p along the cone's bisector."""
    return _ahead(cones.points, cones.directions[2 * cone + 1, 0], cones.directions[2 * cone + 1, 1], p, q)


@inline
def holds(cones: Cones, cone: int, p: int, q: int) -> bool:
    """Whether p's cone holds q. None holds a copy of p."""
    return is_left(cones, cone, p, q) and not is_left(cones, cone + 1, p, q)


@outline
def cone_of(cones: Cones, p: int, q: int) -> int:
    """The cone of p that holds q, which is not a copy of it."""
    points, count = cones.points, len(cones.directions) // 2
    turns = math.atan2(points[q, 1] - points[p, 1], points[q, 0] - points[p, 0]) / (2 * math.pi)
    # The angle only names the nearest side; the predicate decides between the two cones that share it.
    side = int((turns + 1) * count + 0.5) % count
    return side if is_left(cones, side, p, q) else (side + count - 1) % count
