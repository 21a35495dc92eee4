"""`distance` in each kind of view: inlined, compiled elsewhere, or Python."""

import math

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore._util.execution import Stopped
from hpwcore.kernels.compiler.intrinsics import Pointer, call_address, call_python, count_one, pointer, select
from hpwcore.kernels.compiler.jit import generic, implements, inline, kernel, outline, wide
from hpwcore.kernels.compiler.view_types import Normed as Normed
from hpwcore.kernels.compiler.view_types import Opaque as Opaque
from hpwcore.kernels.compiler.view_types import Plane, Solid
from hpwcore.kernels.compiler.view_types import View as View

# Between these, a sum of squares has lost nothing to underflow or overflow.
SAFE_SQUARES = (1e-280, 1e280)
# Past this chord asin magnifies rounding errors.
_LONG_CHORD = 1.99


def directed(view: View) -> View:
    """The view in which `distance(i, j)` is measured from i to j."""
    return view._replace(directed=True) if isinstance(view, Opaque) else view


@generic
def dimension(space: Normed) -> int:
    """The number of coordinates."""
    return int(space.points.shape[1])


@implements(dimension, Plane)
def _two(space: Plane) -> int:
    return 2


@implements(dimension, Solid)
def _three(space: Solid) -> int:
    return 3


@generic
def _power(space: Normed) -> float:
    return space.p


@implements(_power, Plane)
@implements(_power, Solid)
def _squares(space: Normed) -> float:
    return 2.0


@inline
def is_flat(space: Normed) -> bool:
    """Whether the distance is the plain Euclidean one."""
    return _power(space) == 2.0 and space.radius == 0.0


@inline
def larger(x: float, y: float) -> float:
    """`max` in one instruction, for numbers that are not NaN."""
    return x if x > y else y


@inline
def smaller(x: float, y: float) -> float:
    """`min` in one instruction, for numbers that are not NaN."""
    return x if x < y else y


@outline
def _scaled_norm(
    d: int,
    p: float,
    low_a: Pointer[float],
    high_a: Pointer[float],
    low_b: Pointer[float],
    high_b: Pointer[float],
) -> float:
    """`box_norm` for any p and any magnitude: powers are taken of numbers between 0 and 1."""
    longest = total = 0.0
    for k in range(d):
        side = larger(larger(low_a[k] - high_b[k], low_b[k] - high_a[k]), 0.0)
        longest = larger(longest, side)
        total += side
    if p == 1.0 or longest == 0.0:
        return total
    if p == math.inf or longest == math.inf:
        return longest
    total = 0.0
    for k in range(d):
        share = larger(larger(low_a[k] - high_b[k], low_b[k] - high_a[k]), 0.0) / longest
        total += share * share if p == 2.0 else math.pow(share, p)
    return longest * (math.sqrt(total) if p == 2.0 else math.pow(total, 1.0 / p))


@inline
def box_norm(
    space: Normed,
    low_a: Pointer[float],
    high_a: Pointer[float],
    low_b: Pointer[float],
    high_b: Pointer[float],
) -> float:
    """The norm of the shortest vector from one box to another; on a sphere, that is a chord."""
    if _power(space) == 2.0:
        squares = 0.0
        for k in range(dimension(space)):
            side = larger(larger(low_a[k] - high_b[k], low_b[k] - high_a[k]), 0.0)
            squares += side * side
        if SAFE_SQUARES[0] < squares < SAFE_SQUARES[1]:
            return math.sqrt(squares)
    return _scaled_norm(dimension(space), _power(space), low_a, high_a, low_b, high_b)


@inline
def box_gap(
    space: Normed,
    low_a: Pointer[float],
    high_a: Pointer[float],
    low_b: Pointer[float],
    high_b: Pointer[float],
) -> float:
    """A lower bound on the distance from any point of one box to any point of another."""
    norm = box_norm(space, low_a, high_a, low_b, high_b)
    return 2.0 * space.radius * math.asin(0.5 * smaller(norm, _LONG_CHORD)) if space.radius > 0.0 else norm


@inline
def box_diameter(space: Normed, low: Pointer[float], high: Pointer[float]) -> float:
    """An upper bound on the distance between two points of a box."""
    norm = box_norm(space, low, low, high, high)
    if space.radius > 0.0:
        return space.radius * (2.0 * math.asin(0.5 * norm) if norm < _LONG_CHORD else math.pi)
    return norm


@outline
def _arc(d: int, chord: float, x: Pointer[float], y: Pointer[float]) -> float:
    if chord < _LONG_CHORD:
        return 2.0 * math.asin(0.5 * chord)
    # Nearly antipodal: measure from the antipode, where asin is well conditioned.
    squares = 0.0
    for k in range(d):
        squares += (x[k] + y[k]) * (x[k] + y[k])
    return math.pi - 2.0 * math.asin(0.5 * math.sqrt(squares))


@inline
def between(space: Normed, x: Pointer[float], y: Pointer[float]) -> float:
    """The distance between two points."""
    norm = box_norm(space, x, x, y, y)
    return space.radius * _arc(dimension(space), norm, x, y) if space.radius > 0.0 else norm


@generic
def distance(space: View, i: int, j: int) -> float:
    """The distance between the items at two positions of a view."""
    raise NotImplementedError


@implements(distance, Normed)
def _normed_distance(space: Normed, i: int, j: int) -> float:
    d = dimension(space)
    return between(space, pointer(space.points, i * d), pointer(space.points, j * d))


@implements(distance, Opaque)
def _opaque_distance(space: Opaque, i: int, j: int) -> float:
    if i == j:
        return 0.0
    if space.stop[0]:
        raise Stopped
    rows = pointer(space.rows, 0)
    in_order = (rows[i] < rows[j]) | space.directed
    i, j = select(in_order, i, j), select(in_order, j, i)
    count_one(pointer(space.tally, 0))
    if space.address:
        low, high = (i, j) if space.moved else (wide(rows[i]), wide(rows[j]))
        value: float = call_address(space.address, pointer(space.reals, 0), pointer(space.integers, 0), low, high)
        if 0.0 <= value < math.inf:
            return value
    # For a compiled function this is reached on a bad value only, which the callback then reports.
    return float(call_python(space.callback, rows[i], rows[j]))


@kernel
def call_compiled(address: int, reals: Floats, integers: Longs, row_a: int, row_b: int) -> float:
    """A compiled distance function's own answer, unchecked."""
    return float(call_address(address, pointer(reals, 0), pointer(integers, 0), row_a, row_b))


@kernel
def measure(space: View, firsts: Ints, seconds: Ints, distances: Floats) -> None:
    """Fill in the distance of each pair of positions."""
    for k in range(len(distances)):
        distances[k] = distance(space, wide(firsts[k]), wide(seconds[k]))
