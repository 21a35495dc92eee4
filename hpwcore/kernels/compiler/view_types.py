"""A space as kernels see it: a named tuple whose first field has a row for each item."""

from typing import NamedTuple

from hpwcore._util.arrays import Flags, Floats, Ints, Longs


class Normed(NamedTuple):
    """Points under a p-norm or, when `radius` is positive, unit vectors under arc length."""

    points: Floats
    p: float
    radius: float


class Plane(Normed):
    """Two Euclidean dimensions, known to the compiler."""


class Solid(Normed):
    """Three Euclidean dimensions, known to the compiler."""


class Opaque(NamedTuple):
    """Items whose distance a function gives: the compiled one at `address` or, without one, Python's `callback`.

    Both take row numbers, unless the items' `reals` were `moved` to their positions. They get the lower row
    first, so that rounding cannot make a distance depend on the direction, unless the view is `directed`.
    """

    rows: Ints
    address: int
    moved: bool
    reals: Floats
    integers: Longs
    callback: int
    tally: Longs
    stop: Flags
    directed: bool = False


View = Normed | Opaque
