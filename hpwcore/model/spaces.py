"""Items bound to a metric. A `Metric` returns one of the three kinds here; every kernel serves all three."""

import abc
import math
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from hpwcore._util.arrays import Floats, Ints, as_points, as_vertex, as_vertices, require_items
from hpwcore._util.execution import Run
from hpwcore.errors import InputError, PluginError

if TYPE_CHECKING:
    from hpwcore.kernels.compiler.view_types import Normed, Opaque, View

Triangle = Literal["proven", "unknown", "broken"]
"""What is known of the triangle inequality. Unless it is proven, the pipeline searches for a violation."""

_BATCH = 1 << 16
_PLAIN_NUMBERS, _LARGEST = frozenset({float, int, np.float64}), sys.float_info.max
# Room for a route's climb, crossing and descent to be added up without overflow.
_HEADROOM = 4.0


class Space(abc.ABC):
    """n items and the distances between them, by row number.

    Attributes:
        data: What `Metric.bind` needs to make this space again, or None. It is saved with a network
            if it is a numeric array, a SciPy sparse matrix or a list of strings.
        triangle: `"proven"`, `"unknown"` or `"broken"`.
        symmetric: Whether the distance is known not to depend on the direction. If not, builds and `verify` test it.
        coordinates: The (n, d) points in which boxes bound distances, or None.
        in_python: Whether distances come from Python code, which then runs on the caller's thread.
        links: None if any two items may be linked. Else the allowed links with their own lengths, as a symmetric
            SciPy CSR array with sorted rows and no diagonal. A distance is then a shortest path over them.
        has_gaps: Whether the items came as a matrix in which the pairs that are no `links` were left open.
        first_gap: The row, the column and the value of one such pair.
    """

    data: Any
    triangle: Triangle
    coordinates: Floats | None = None
    in_python = False
    symmetric = False
    links: Any = None
    has_gaps = False
    first_gap: tuple[int, int, float] | None = None

    @abc.abstractmethod
    def __len__(self) -> int: ...

    @abc.abstractmethod
    def view(self, order: Ints | None = None, run: Run | None = None) -> "View":
        """The space for kernels, with row `order[k]` at position k. Valid while the space lives.

        With an order, the items may be copied: make one view, and keep it.
        """

    @property
    def evaluations(self) -> int | None:
        """How many distances have been computed; None for coordinates, where counting would cost more."""
        return None

    def distances(self, rows_a: Any, rows_b: Any, run: Run | None = None) -> Floats:
        """The distances between rows, which broadcast against each other like numpy arrays.

        Raises:
            InputError: If there is no such row, or the metric returns what is no finite number from 0 up.
        """
        from hpwcore.kernels.compiler.views import measure

        broadcast = np.broadcast_arrays(as_vertices(rows_a, len(self)), as_vertices(rows_b, len(self)))
        firsts, seconds = (rows.flatten() for rows in broadcast)
        found = np.empty(len(firsts))
        run = run or Run(inline=self.in_python or len(found) <= _BATCH)
        view = self.view(run=run)
        run.map_slices(lambda part: measure(view, firsts[part], seconds[part], found[part]), len(found), _BATCH)
        return found.reshape(broadcast[0].shape)

    def distance(self, row_a: int, row_b: int) -> float:
        """The distance between two rows. For many, one call of `distances` is far faster."""
        return float(self.distances(row_a, row_b))


class VectorSpace(Space):
    """Points under the p-norm, p >= 1. With a `radius`, unit vectors under arc length on a sphere that large.

    Args:
        points: An (n, d) array, which is copied.
        data: The caller's data, when `points` were derived from them.

    Raises:
        InputError: If the points are not finite, lie too far apart to add up lengths, or are not on the sphere.
    """

    coordinates: Floats
    triangle: Triangle = "proven"
    symmetric = True

    def __init__(self, points: Any, p: float = 2.0, radius: float = 0.0, data: Any = None) -> None:
        self.coordinates = as_points(points)
        self.p, self.radius = float(p), float(radius)
        self.data = self.coordinates if data is None else data
        if not (self.p >= 1 and 0 <= self.radius < math.inf):
            raise InputError(f"A VectorSpace needs p >= 1 and a radius >= 0, not p={p} and radius={radius}.")
        if self.radius and (self.p != 2 or not np.allclose(np.square(self.coordinates).sum(1), 1, 1e-12, 0)):
            raise InputError("Points on a sphere must be unit vectors, with p=2. Divide each by its length.")
        self._require_finite_span()

    def __len__(self) -> int:
        return len(self.coordinates)

    def view(self, order: Ints | None = None, run: Run | None = None) -> "Normed":
        from hpwcore.kernels.compiler.view_types import Normed, Plane, Solid

        points = self.coordinates if order is None else self.coordinates.take(order, axis=0)
        kind = {(2.0, 2): Plane, (2.0, 3): Solid}.get((self.p, points.shape[1]), Normed)
        return kind(points, self.p, self.radius)

    def _require_finite_span(self) -> None:
        points = self.coordinates
        if (float(points.max()) - float(points.min())) * _HEADROOM * points.shape[1] < math.inf:
            return
        with np.errstate(all="ignore"):
            sides = points.max(axis=0) - points.min(axis=0)
            span = sides.max() and sides.max() * np.linalg.norm(sides / sides.max(), self.p)
            if not np.isfinite(span * _HEADROOM):
                raise InputError(
                    "The points span too much: route lengths would pass the largest double (1.8e308). "
                    "Divide the coordinates by a constant."
                )


class _OpaqueSpace(Space):
    """A space known only through a function of two row numbers."""

    def __init__(self, n: int, triangle: Triangle, data: Any) -> None:
        from hpwcore.kernels.compiler.intrinsics import TALLY_SHAPE

        require_items(n)
        self.triangle, self.data = triangle, data
        self._rows = np.arange(n, dtype=np.int32)
        self._tally = np.zeros(TALLY_SHAPE, np.int64)
        self._reals, self._integers = np.empty(0), np.empty(0, np.int64)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # joblib may unpickle arrays as read-only maps, and kernels write to the tally.
        arrays = "_rows", "_tally", "_reals", "_integers"
        vars(self).update(state, **{name: np.require(state[name], requirements=["C", "A", "W"]) for name in arrays})

    def __len__(self) -> int:
        return len(self._rows)

    @abc.abstractmethod
    def __call__(self, row_a: int, row_b: int) -> float:
        """The function's value for two rows in this order, checked. Kernels call this for Python's help."""

    def _address(self) -> int:
        return 0

    def view(self, order: Ints | None = None, run: Run | None = None) -> "Opaque":
        from hpwcore.kernels.compiler.view_types import Opaque

        rows = self._rows if order is None else order
        stop = np.zeros(1, np.bool_) if run is None else run.stop
        return Opaque(rows, self._address(), False, self._reals, self._integers, id(self), self._tally, stop)

    @property
    def evaluations(self) -> int:
        return int(self._tally.sum())

    def probe(self, row_a: int, row_b: int) -> float:
        """Evaluate the function itself, even for equal rows or the higher row first, as kernels never do."""
        self._tally[-1, 0] += 1
        return self(row_a, row_b)


class CallableSpace(_OpaqueSpace):
    """Any items, under a Python function of two of them. The function sees only the given items.

    Args:
        function: It must return a finite number from 0 up. It runs on the caller's thread alone.
        triangle: With `data` and `symmetric`, as in `Space`.
    """

    in_python = True

    def __init__(
        self,
        items: Sequence[Any],
        function: Callable[[Any, Any], float],
        triangle: Triangle = "unknown",
        data: Any = None,
        *,
        symmetric: bool = False,
    ) -> None:
        self.items, self.function, self.symmetric = list(items), function, symmetric or self.symmetric
        super().__init__(len(self.items), triangle, data)

    def __call__(self, row_a: int, row_b: int) -> float:
        value = self.function(self.items[row_a], self.items[row_b])
        if type(value) in _PLAIN_NUMBERS and 0 <= value < _LARGEST:
            return value
        return _checked(value, row_a, row_b)


class CompiledSpace(_OpaqueSpace):
    """n items under `function(reals, integers, i, j)`, which numba compiles and all cores call at once.

    The function gets the two arrays as flat pointers, without bounds checks, and two row numbers.
    It must be defined at the top level of a module, so that it can be cached and pickled.

    Args:
        width: Give it if `reals` ends with this many numbers for each item, and the function uses i and j only
            to find those. Near items are then moved together in memory, which is faster.
    """

    def __init__(
        self,
        n: int,
        function: Callable[..., float],
        reals: Any = (),
        integers: Any = (),
        triangle: Triangle = "unknown",
        data: Any = None,
        *,
        width: int = 0,
        symmetric: bool = False,
    ) -> None:
        super().__init__(n, triangle, data)
        self.function, self._width, self.symmetric = function, width, symmetric or self.symmetric
        self._reals = np.require(reals, np.float64, ["C", "A", "W"]).reshape(-1)
        self._integers = np.require(integers, np.int64, ["C", "A", "W"]).reshape(-1)
        if not (isinstance(width, int) and 0 <= n * width <= len(self._reals)):
            raise PluginError(f"width must be an integer from 0 to {len(self._reals) // n}, not {width!r}.")

    def view(self, order: Ints | None = None, run: Run | None = None) -> "Opaque":
        view = super().view(order, run)
        if order is None or not self._width:
            return view
        settings, items = np.split(self._reals, [len(self._reals) - len(self) * self._width])
        moved = items.reshape(len(self), self._width).take(order, axis=0)
        return view._replace(moved=True, reals=np.concatenate([settings, moved.ravel()]))

    def __call__(self, row_a: int, row_b: int) -> float:
        from hpwcore.kernels.compiler.views import call_compiled

        rows = as_vertex(row_a, len(self)), as_vertex(row_b, len(self))
        return _checked(call_compiled(self._address(), self._reals, self._integers, *rows), *rows)

    def _address(self) -> int:
        from hpwcore.kernels.compiler.jit import compile_distance

        return compile_distance(self.function)[0]


def _checked(value: Any, row_a: int, row_b: int) -> float:
    try:
        number = math.nan if isinstance(value, str | bytes | complex) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0.0 <= number < math.inf:
        raise InputError(
            f"The metric returned {value!r} for rows {row_a} and {row_b}. "
            "A distance must be a finite number, 0 or more: mend the metric or those rows."
        )
    return number
