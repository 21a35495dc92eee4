"""Tests on the values of a square array that show whether it is a distance matrix, and what is missing from it."""

import math

import numpy as np

from hpwcore._util.arrays import Flags, Floats
from hpwcore.reading.datasets.directions import differ
from hpwcore.reading.datasets.gaps import UNMEASURED, find_sentinels

# Tables up to this wide are so often points that a square shape is little evidence.
USUAL_DIMENSIONS = 3
_ITEMS_CHECKED = 40


def items_down(matrix: Floats) -> Flags:
    """The items whose row and column hold one negative value throughout, as those of a host that was down do."""
    negative = matrix < 0
    down = np.zeros(len(matrix), bool)
    for item in np.flatnonzero(negative.sum(axis=0) + negative.sum(axis=1) >= max(len(matrix) - 1, 2)):
        entries = np.delete([matrix[item], matrix[:, item]], item, axis=1)
        down[item] = entries[np.isfinite(entries)].max(initial=-1) < 0
    for item in np.flatnonzero(down):
        entries = np.array([matrix[item, ~down], matrix[~down, item]])
        if len(np.unique(entries[np.isfinite(entries)])) != 1:
            return np.zeros(len(matrix), bool)
    return down


def without_marks(corner: Floats) -> Floats:
    """A copy in which NaN replaces infinity, sentinels, and the rows and columns of items that were down."""
    corner = np.where(np.isin(corner, find_sentinels(corner)) | np.isinf(corner), np.nan, corner)
    down = items_down(corner)
    corner[down], corner[:, down] = np.nan, np.nan
    return corner


def is_mirrored(corner: Floats) -> bool:
    """Whether a square is symmetric up to rounding, with its missing entries placed symmetrically too."""
    sizes = np.abs(corner)
    same_signs = (np.sign(corner) == np.sign(corner.T)) | (np.isnan(corner) & np.isnan(corner.T))
    return bool(same_signs.all()) and not differ(sizes, sizes.T).any()


def is_hollow(matrix: Floats, *, named: bool = False) -> bool:
    """Whether the diagonal is 0, missing, or far below the other entries, as noise and self-latencies are.

    If the items are `named`, the square is known to be a matrix, and a diagonal entry need only be the least in its
    row and column.
    """
    diagonal = np.abs(np.nan_to_num(matrix.diagonal()))
    if not diagonal.any() or (matrix.diagonal() == UNMEASURED).all():
        return True
    others = (matrix > 0) & ~np.eye(len(matrix), dtype=bool)
    if not others.any():
        return False
    rows = np.flatnonzero(others.any(axis=1))[:_ITEMS_CHECKED]
    typical = np.quantile(matrix[rows][others[rows]], 0.5, method="lower")
    nearest = np.minimum(*(np.min(matrix, axis, where=others, initial=np.inf) for axis in (0, 1)))
    if named and (diagonal <= nearest).all() and (diagonal < typical).all():
        return True
    return bool(((diagonal <= typical / 1000) | ((diagonal <= nearest / 2) & (diagonal <= typical / 10))).all())


def padded_half(matrix: Floats, padding: Flags) -> Flags | None:
    """A mask of the triangle that holds only `padding` while the other holds distances. None if there is none."""
    upper = ~np.tri(len(matrix), dtype=bool)
    for half in upper, upper.T:
        if np.all(padding, where=half) and np.any(matrix > 0, where=half.T):
            return half
    return None


def condensed_size(count: int) -> int | None:
    """The n for which `count` is n(n-1)/2, if there is one."""
    n = (1 + math.isqrt(1 + 8 * count)) // 2
    return n if count and n * (n - 1) // 2 == count else None


def is_condensed_metric(values: Floats) -> bool:
    """Whether values read as `pdist` lists them keep the triangle inequality, and are not sorted."""
    n = condensed_size(len(values))
    if n is None or n < 3 or not 0 <= values.min() <= values.max() < np.inf:
        return False
    low, high = np.triu_indices(min(n, _ITEMS_CHECKED), 1)
    corner = np.zeros((min(n, _ITEMS_CHECKED),) * 2)
    corner[low, high] = corner[high, low] = values[low * (2 * n - low - 3) // 2 + high - 1] / (values.max() or 1)
    steps = np.diff(values[:1000])
    in_order = bool((steps >= 0).all() or (steps <= 0).all()) if n > USUAL_DIMENSIONS else np.ptp(steps) == 0
    # Distances that were rounded to three digits still pass.
    return bool((corner[:, None] <= corner[:, :, None] + corner + 0.01).all()) and not in_order
