"""Arrays and lists of numbers that are passed to `build`. They are points, unless their values are distances."""

import contextlib
from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.errors import InputError
from hpwcore.reading.datasets.adjacency import ASK_IF_ADJACENCY, adjacency_dataset, check_zeros, may_be_undirected
from hpwcore.reading.datasets.gaps import find_sentinels
from hpwcore.reading.datasets.matrices import matrix_dataset
from hpwcore.reading.datasets.matrix_signs import (
    USUAL_DIMENSIONS,
    condensed_size,
    is_condensed_metric,
    is_hollow,
    is_mirrored,
    without_marks,
)
from hpwcore.records.dataset import Dataset

_CORNER = 200


def holds_distances(data: Any) -> bool:
    """Whether the values are those of a distance matrix. Raises `InputError` if they could as well be points."""
    if (numbers := _square_or_line(data)) is None:
        return False
    n = len(numbers)
    if numbers.size == n:
        if n <= USUAL_DIMENSIONS or not is_condensed_metric(numbers.ravel()):
            return False
    else:
        corner = without_marks(numbers[:_CORNER, :_CORNER])
        apart = ~(corner <= 0)
        mostly_apart = 2 * np.count_nonzero(apart | apart.T) > len(corner) * (len(corner) - 1)
        mostly_positive = np.count_nonzero(corner > 0) > 3 * np.count_nonzero(corner < 0)
        if may_be_undirected(corner):
            check_zeros(numbers, None)
        if not (is_hollow(corner) and (n > USUAL_DIMENSIONS or is_mirrored(corner))):
            return False
        # With no more entries than rows, these are more likely the corners of a simplex than one-way arcs.
        if not (corner < 0).any() and (is_mirrored(corner) or np.count_nonzero(numbers) > n):
            check_zeros(numbers, None)
        if mostly_positive and not mostly_apart and n > USUAL_DIMENSIONS and is_mirrored(corner):
            raise InputError(f"The matrix is symmetric, and most of its entries are 0. {ASK_IF_ADJACENCY}")
        if not (mostly_apart and mostly_positive):
            return False
        if n >= USUAL_DIMENSIONS:
            return True
    raise InputError(
        "These numbers could be distances, as pdist or squareform gives them, or points. "
        'Give metric="precomputed" or metric="euclidean".'
    )


def tidied(data: Any, symmetrize: str | None) -> Any:
    """A matrix without its noise and sentinels. A fault, or an item that was down, is left for the metric to report."""
    if (numbers := _square_or_line(data)) is None:
        return data
    if numbers.ndim == 1:
        sentinels = find_sentinels(numbers)
        return np.where(np.isin(numbers, sentinels), np.nan, numbers) if sentinels else data
    with contextlib.suppress(InputError):
        matrix = matrix_dataset(numbers, origin="", symmetrize=symmetrize).data
        # The vertices are the caller's rows, so none may be left out.
        if len(matrix) == len(numbers):
            infinite = np.isinf(numbers) & np.isinf(numbers.T) & np.isnan(matrix)
            return np.where(infinite, numbers, matrix) if infinite.any() else matrix
    return data


def as_adjacency(data: Any, symmetrize: str | None) -> Dataset:
    """The graph of a dense square. Anything else is left for the metric to refuse."""
    numbers = _square_or_line(data)
    if numbers is None or numbers.shape != (len(numbers),) * 2:
        return Dataset(data)
    return adjacency_dataset(numbers, "array", None, symmetrize)


def _square_or_line(data: Any) -> Floats | None:
    """The data as floats, if they have the shape of a square or a condensed matrix."""
    with contextlib.suppress(TypeError, ValueError, LookupError, OverflowError):
        shape = data.shape if hasattr(data, "shape") else (len(data), *np.shape(data[0]))
        fits = shape == (len(data),) * 2 or (shape[1:] in ((), (1,)) and condensed_size(len(data)))
        if fits and (array := np.asanyarray(data)).dtype.kind in "biuf":
            return np.asarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
    return None
