"""Distances given as a matrix."""

import math
from typing import Any, Literal

import attrs
import numpy as np

from hpwcore import CompiledSpace, Floats, InputError, Metric, require_memory, symmetrize
from hpwplugins.metrics.lengths import LONGEST, ROUNDING, require_finite_paths

_ROWS_A_PASS = 256
# The square matrix and its mask, and for a link two rows, a column and a length.
_BYTES_AN_ENTRY = 9 + 28


@attrs.frozen
class Precomputed(Metric):
    """A square matrix, or its upper triangle as from `scipy.spatial.distance.pdist`.

    An entry that is NaN, infinite or masked is a gap: those two items cannot be linked. A matrix with gaps is a
    graph, whose `links` are the other entries, and whose distances are the shortest paths over them.

    Attributes:
        symmetrize: How to merge two directions that differ; by default that is an error. A gap then takes the
            value of its reverse.
    """

    symmetrize: Literal["min", "mean", "max"] | None = attrs.field(
        default=None, validator=attrs.validators.in_((None, "min", "mean", "max"))
    )
    takes = "matrix"
    provides = frozenset({"measured", "condensed"})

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
        if not condensed.max(initial=0) < math.inf:
            return _with_gaps(condensed)
        return CompiledSpace(n, _look_up, condensed, [n], data=condensed if n > 1 else np.zeros((1, 1)), symmetric=True)


def _with_gaps(condensed: Floats) -> CompiledSpace:
    from scipy import sparse
    from scipy.spatial.distance import squareform

    from hpwplugins.metrics.graph_space import GraphSpace

    require_memory(2 * _BYTES_AN_ENTRY * len(condensed), "The matrix's links", "List the measured pairs as edges.")
    matrix = squareform(condensed)
    known = matrix < math.inf
    i, j = divmod(int(np.argmin(known)), len(matrix))
    np.fill_diagonal(known, False)
    links = sparse.csr_array((matrix[known], tuple(ends.astype(np.int32) for ends in known.nonzero())), matrix.shape)
    require_finite_paths(links, "The graph that the matrix's gaps leave")
    return GraphSpace(links, condensed, (i, j, float(matrix[i, j])))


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
    if not (matrix.min() >= 0 and matrix.max() <= LONGEST):
        if (negative := matrix < 0).any():
            raise InputError(
                f"{_entry(matrix, *np.argwhere(negative)[0])}. Distances must not be negative: mend it, "
                "or write NaN if these two cannot be linked."
            )
        if (huge := (matrix > LONGEST) & (matrix < math.inf)).any():
            i, j = np.argwhere(huge)[0]
            raise InputError(
                f"Entry [{i}, {j}] is {matrix[i, j]:g}, so route lengths would pass the largest double (1.8e308). "
                'Divide the matrix by a constant; if that entry means "no edge", write NaN, or use metric="graph".'
            )
    # An item that was not measured against itself leaves a gap on the diagonal, which says nothing.
    if (diagonal := np.nan_to_num(matrix.diagonal(), posinf=0)).any():
        i = np.argmax(diagonal)
        raise InputError(
            f"Entry [{i}, {i}] on the diagonal is {diagonal[i]:g}, but an item is at distance 0 from itself. "
            "Clear the diagonal (numpy.fill_diagonal); if these are similarities, convert them to distances."
        )


def _require_symmetric(matrix: Floats) -> None:
    remedy = 'Use --symmetrize min, mean or max, or metric="precomputed:symmetrize=mean".'
    for start in range(0, len(matrix), _ROWS_A_PASS):
        there, back = matrix[start : start + _ROWS_A_PASS], matrix.T[start : start + _ROWS_A_PASS]
        if not there.max() < math.inf and (one_way := ~(there < math.inf) & (back < math.inf)).any():
            row, j = np.argwhere(one_way)[0]
            raise InputError(
                f"{_entry(matrix, start + row, j)}, but its reverse is {back[row, j]:.15g}. {remedy} The measured "
                "direction then serves both. If these two cannot be linked, leave both entries open."
            )
        with np.errstate(invalid="ignore"):
            differs = (np.abs(there - back) > ROUNDING * there) & (back < math.inf)
        if differs.any():
            row, j = np.argwhere(differs)[0]
            i = start + row
            raise InputError(
                f"The matrix is not symmetric: entry [{i}, {j}] is {matrix[i, j]:.15g} but [{j}, {i}] is "
                f"{matrix[j, i]:.15g}. {remedy}"
            )


def _entry(matrix: Floats, i: int, j: int) -> str:
    return f"Entry [{i}, {j}] (row {i}, column {j}) is {matrix[i, j]:g}"
