"""Merges the distances from u to v and from v to u into one symmetric distance."""

from typing import Any

import numpy as np

from hpwcore._util.arrays import Flags, Floats, Longs
from hpwcore.errors import InputError

# The last few digits of a float32, in which the two directions of a computed matrix often differ.
ROUNDING = 1e-6


def combine(forward: Floats, backward: Floats, how: str) -> Floats:
    """The `"min"`, `"mean"` or `"max"` of two directions. Where one is NaN, the other counts alone."""
    if how != "mean":
        return np.fmin(forward, backward) if how == "min" else np.fmax(forward, backward)
    alone = (forward == backward) | np.isnan(forward) | np.isnan(backward)
    return np.where(alone, np.fmin(forward, backward), forward / 2 + backward / 2)  # halves cannot overflow


def differ(forward: Floats, backward: Floats) -> Flags:
    """Where two directions differ by more than rounding. Whole numbers are exact, and NaN differs from nothing."""
    apart = np.abs(forward - backward)
    whole = forward % 1 + backward % 1 == 0
    return np.greater(apart, np.where(whole, 1e-12, ROUNDING) * forward)


def as_square(data: Any) -> Floats:
    """The data as a square float64 array, which may be the caller's own. A masked entry is NaN."""
    try:
        matrix: Floats = np.ma.filled(np.asanyarray(data, dtype=np.float64), np.nan).view(np.ndarray)
    except (TypeError, ValueError) as error:
        raise InputError(f"A distance matrix holds rows of numbers ({error}). Give a square array.") from error
    check_square(matrix.shape)
    return matrix


def check_square(shape: tuple[int, ...]) -> None:
    """Refuse any other shape."""
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise InputError(
            f"A distance matrix must be square, and this one has the shape {shape}. "
            "Give one row and one column for each item."
        )


def shortest_arcs(keys: Longs, lengths: Floats) -> tuple[Longs, Floats]:
    """The distinct keys in order, each with its least length. The arc from u to v has the key u * n + v."""
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return keys[order[starts]], np.minimum.reduceat(lengths[order], starts)


def reverse_lengths(keys: Longs, lengths: Floats, n: int) -> Floats:
    """For sorted arcs, the length of each one's reverse; NaN where there is none."""
    reverse = _reversed(keys, n)
    at = np.searchsorted(keys, reverse).clip(max=len(keys) - 1)
    return np.where(keys[at] == reverse, lengths[at], np.nan)


def two_way_graph(keys: Longs, lengths: Floats, n: int) -> Any:
    """A CSR matrix with each arc in both directions."""
    from scipy import sparse

    # SciPy's own arithmetic would add repeated arcs up, and drop the edges of length zero.
    keys, lengths = shortest_arcs(np.concatenate([keys, _reversed(keys, n)]), np.concatenate([lengths, lengths]))
    return sparse.csr_matrix((lengths, np.divmod(keys, n)), shape=(n, n))


def _reversed(keys: Longs, n: int) -> Longs:
    return keys % n * n + keys // n
