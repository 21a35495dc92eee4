"""`symmetrize`: one distance for each pair of a matrix, a frame or a graph."""

from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.reading.base.interface import ReadOptions, check_symmetrize
from hpwcore.reading.datasets.directions import (
    as_square,
    check_square,
    combine,
    reverse_lengths,
    shortest_arcs,
    two_way_graph,
)
from hpwcore.reading.datasets.gaps import UNMEASURED, find_sentinels
from hpwcore.reading.datasets.matrix_signs import padded_half
from hpwcore.reading.matrices.matrix_table import load_square
from hpwcore.reading.memory.frames import frame_table, is_frame


def symmetrize(data: Any, how: str) -> Any:
    """A new float64 matrix with the `"min"`, `"mean"` or `"max"` of each pair's two directions.

    A missing entry takes the value of the opposite direction, and is NaN if that is missing too. Masked entries, NaN,
    infinity, -1, sentinels such as 2147483647, and the zeros that pad a triangle all count as missing. It takes O(n²)
    time, or O(m log m) for a sparse matrix with m entries.

    Args:
        data: A square array. Or a labelled frame, whose columns are paired with its rows by name, in the order
            of the rows. Or a sparse matrix, which gives a CSR matrix: there an arc without a reverse keeps its
            length, repeated arcs count as their shortest, and stored zeros stay edges.

    Raises:
        InputError: The data are not a square of numbers.

    >>> symmetrize([[0, 2147483647], [8, 0]], "mean").tolist()
    [[0.0, 8.0], [8.0, 0.0]]
    """
    from scipy import sparse

    check_symmetrize(how)
    if sparse.issparse(data):
        check_square(data.shape)
        arcs, n = data.tocoo(), data.shape[0]
        lengths = arcs.data.astype(np.float64)
        kept = ~_are_gaps(lengths)
        keys, lengths = shortest_arcs((arcs.row.astype(np.int64) * n + arcs.col)[kept], lengths[kept])
        return two_way_graph(keys, combine(lengths, reverse_lengths(keys, lengths, n), how), n)
    matrix = load_square(frame_table(data), ReadOptions(symmetrize=how)).matrix if is_frame(data) else as_square(data)
    gaps = _are_gaps(matrix)
    if len(matrix) > 2 and (half := padded_half(matrix, gaps | (matrix == 0))) is not None:
        gaps |= half
    matrix = np.where(gaps, np.nan, matrix)
    merged = combine(matrix, matrix.T, how)
    merged[np.diag(gaps.diagonal())] = 0
    return merged


def _are_gaps(lengths: Floats) -> Any:
    return np.isnan(lengths) | np.isin(lengths, [np.inf, UNMEASURED, *find_sentinels(lengths)])
