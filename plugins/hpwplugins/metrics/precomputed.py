"""Distances given as a matrix."""

import math
import sys
from typing import Any, Literal

import attrs
import numpy as np

from hpwcore import CompiledSpace, Floats, InputError, Metric, symmetrize

# Two directions that differ by less, as sums taken in two orders do, count as one.
ROUNDING = 1e-10
# A route may be four times its direct distance, and must still be a finite number.
LONGEST = sys.float_info.max / 4
_ROWS_A_PASS = 256


@attrs.frozen
class Precomputed(Metric):
    """A square matrix, or its upper triangle as from `scipy.spatial.distance.pdist`.

    Attributes:
        symmetrize: How to merge two directions that differ; by default that is an error.
    """

    symmetrize: Literal["min", "mean", "max"] | None = attrs.field(
        default=None, validator=attrs.validators.in_((None, "min", "mean", "max"))
    )
    provides = frozenset({"measured"})

    def bind(self, data: Any) -> CompiledSpace:
        from scipy.spatial.distance import squareform

        matrix = _as_floats(data)
        if matrix.ndim == 1:
            n = (1 + math.isqrt(1 + 8 * len(matrix))) // 2
            if n * (n - 1) // 2 != len(matrix) or n == 1:
                raise InputError(
                    f"A condensed matrix has n(n-1)/2 entries, and {len(matrix)} is no such number. "
                    "Give the result of pdist, or the square matrix."
                )
            condensed = matrix.copy()
            if not (condensed.min() >= 0 and condensed.max() <= LONGEST):
                _require_distances(squareform(condensed))
        else:
            _require_distances(matrix)
            if self.symmetrize is not None:
                matrix = symmetrize(matrix, self.symmetrize)
            _require_symmetric(matrix)
            n, condensed = len(matrix), squareform(matrix, checks=False)
        return CompiledSpace(n, _look_up, condensed, [n], data=condensed if n > 1 else np.zeros((1, 1)))


def _look_up(reals: Any, integers: Any, i: int, j: int) -> float:
    low, high = min(i, j), max(i, j)
    return 0.0 if i == j else float(reals[low * (2 * integers[0] - low - 3) // 2 + high - 1])


def _as_floats(data: Any) -> Floats:
    try:
        if np.iscomplexobj(data):
            raise TypeError("they are complex")
        matrix: Floats = np.ma.filled(np.asanyarray(data, np.float64), np.nan).view(np.ndarray)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f'The data are not a matrix of numbers ({error}). For a sparse matrix of edges, use metric="graph".'
        ) from error
    if matrix.size == 0:
        raise InputError("The matrix is empty. Give at least one item.")
    if matrix.ndim != 1 and (matrix.ndim != 2 or len(matrix) != matrix.shape[1]):
        raise InputError(
            f"A distance matrix must be square, not of shape {matrix.shape}. "
            'If the rows are points, use a metric such as "euclidean".'
        )
    return matrix


def _require_distances(matrix: Floats) -> None:
    if not (matrix.min() >= 0 and matrix.max() < math.inf):
        i, j = np.argwhere(~((matrix >= 0) & (matrix < math.inf)))[0]
        raise InputError(
            f"Entry [{i}, {j}] (row {i}, column {j}) is {matrix[i, j]:g}. "
            "Distances must be finite and not negative: mend it, or remove that item."
        )
    if matrix.max() > LONGEST:
        i, j = np.argwhere(matrix > LONGEST)[0]
        raise InputError(
            f"Entry [{i}, {j}] is {matrix[i, j]:g}, so route lengths would pass the largest double (1.8e308). "
            'Divide the matrix by a constant; if that entry means "no edge", use metric="graph".'
        )
    if (diagonal := matrix.diagonal()).any():
        i = np.argmax(diagonal)
        raise InputError(
            f"Entry [{i}, {i}] on the diagonal is {diagonal[i]:g}, but an item is at distance 0 from itself. "
            "Clear the diagonal (numpy.fill_diagonal); if these are similarities, convert them to distances."
        )


def _require_symmetric(matrix: Floats) -> None:
    for start in range(0, len(matrix), _ROWS_A_PASS):
        there, back = matrix[start : start + _ROWS_A_PASS], matrix.T[start : start + _ROWS_A_PASS]
        if (differs := np.abs(there - back) > ROUNDING * there).any():
            row, j = np.argwhere(differs)[0]
            i = start + row
            raise InputError(
                f"The matrix is not symmetric: entry [{i}, {j}] is {matrix[i, j]:.15g} but [{j}, {i}] is "
                f'{matrix[j, i]:.15g}. Use --symmetrize min, mean or max, or metric="precomputed:symmetrize=mean".'
            )
