"""Names for the array types that stages exchange, and the checks that let a kernel trust them."""

import operator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hpwcore.errors import InputError, PluginError

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Flags = NDArray[np.bool_]

MAX_POINTS = 2**30 - 1
"""Labels, and the 2n - 1 nodes of a tree, are numbered in 32 bits."""

_Scalar = TypeVar("_Scalar", bound=np.generic)


def read_only(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """A view through which a caller cannot change what kernels rely on."""
    view = array.view()
    view.flags.writeable = False
    return view


def inverse(permutation: Ints) -> Ints:
    """The inverse permutation: for each number, its index in `permutation`."""
    positions = np.empty(len(permutation), np.int32)
    positions[permutation] = np.arange(len(permutation), dtype=np.int32)
    return positions


def as_vertex(value: Any, n: int, what: str = "vertex") -> int:
    """A caller's vertex number or label, checked."""
    try:
        number = -1 if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = -1
    if not 0 <= number < n:
        raise InputError(f"There is no {what} {value!r}: give an integer from 0 to {n - 1}.")
    return number


def as_vertices(values: Any, n: int) -> Ints:
    """A caller's vertex numbers, checked, as a fresh array of the same shape."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError("Vertices must be a flat sequence of integers.") from error
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= n):
        for value in array.flat:
            as_vertex(value.item() if isinstance(value, np.generic) else value, n)
    return array.astype(np.int32, order="C")


def as_indices(values: Any, what: str, low: int, high: int, length: int | None = None) -> Ints:
    """A backend's flat array of integers in `low <= value < high`, in the layout that kernels expect."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise PluginError(f"{what} must be a flat array of integers.") from error
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise PluginError(f"{what} must be a flat array of integers, not {array.dtype} of shape {array.shape}.")
    if length is not None and len(array) != length:
        raise PluginError(f"{what} must have {length} entries, not {len(array)}.")
    if array.size and (array.min() < low or array.max() >= high):
        index = int(np.argmax((array < low) | (array >= high)))
        raise PluginError(f"{what}[{index}] is {array[index]}, but must be from {low} to {high - 1}.")
    return np.require(array, np.int32, ["C", "A", "W", "E"])


def as_points(data: Any) -> Floats:
    """Return a float64 copy of the points, one per row. A flat sequence is taken as points on a line.

    Raises:
        InputError: If there are no points, or a value is masked, not finite, or not a real number.
    """
    remedy = "Give an (n, d) array of numbers, or a metric that suits the items."
    try:
        if np.ma.is_masked(data):
            data = np.ma.filled(data.astype(np.float64), np.nan)
        array = np.asarray(data)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"they are of type {array.dtype}")
        points = np.array(array, np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The data are not coordinates ({error}). {remedy}") from error
    if points.ndim == 1:
        points = points.reshape(-1, 1)
    if points.ndim != 2 or (len(points) and not points.shape[1]):
        raise InputError(f"The data have shape {points.shape}. {remedy}")
    require_items(len(points))
    if not np.isfinite(points).all():
        row, column = np.argwhere(~np.isfinite(points))[0]
        raise InputError(f"Row {row} has {points[row, column]} in column {column}. Mend or remove that row.")
    return points


def require_items(n: int) -> None:
    """Refuse an empty input, and one too large to number."""
    if n == 0:
        raise InputError("There are no points. Give at least one.")
    if n > MAX_POINTS:
        raise InputError(f"There are {n:,} points, and the limit is {MAX_POINTS:,}. Give fewer.")
