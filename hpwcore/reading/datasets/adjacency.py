"""Adjacency matrices, in which 0 stands for no edge rather than for a distance."""

from collections.abc import Sequence

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.datasets.graphs import graph_dataset
from hpwcore.reading.datasets.matrix_signs import USUAL_DIMENSIONS, is_mirrored
from hpwcore.records.dataset import Dataset

ASK_IF_ADJACENCY = (
    "If it is an adjacency matrix, in which 0 means no edge, give --metric graph; to keep the zeros as distances, give "
    '--metric precomputed (in Python, metric="graph" or metric="precomputed").'
)
_ZEROS_CHECKED = 200
# Two items whose distance was rounded down to 0 have rows that differ by far less than this share of a usual entry.
_BEYOND_ROUNDING = 0.25
# A measured matrix may have a few faulty zeros, but not in this share of all pairs.
_MANY = 0.05


def adjacency_dataset(
    matrix: Floats, origin: str, names: Sequence[str] | None, symmetrize: str | None, notes: Sequence[str] = ()
) -> Dataset:
    """The graph of an adjacency matrix, with an edge for each entry that is neither 0 nor missing."""
    tails, heads = np.nonzero(np.nan_to_num(matrix))
    return graph_dataset(
        len(matrix), tails, heads, matrix[tails, heads],
        origin=origin, directed=None, names=names, symmetrize=symmetrize, gaps=True,
        notes=[*notes, "an adjacency matrix, with 0 for no edge"],
        where=lambda arc: f"entry [{tails[arc]}, {heads[arc]}]",
    )  # fmt: skip


def may_be_undirected(corner: Floats) -> bool:
    """Whether a matrix's top left corner could be that of an undirected graph's adjacency matrix.

    It must be symmetric, and hold both zeros and positive entries off the diagonal.
    """
    beside = corner[~np.eye(len(corner), dtype=bool)]
    return len(corner) > USUAL_DIMENSIONS and beside.min() == 0 < beside.max() and is_mirrored(corner)


def check_zeros(matrix: Floats, names: Sequence[str] | None) -> list[str]:
    """Refuse a matrix with many zeros that cannot be distances. For a few, return a note for the description.

    Items at distance 0 are copies of each other, so a zero between two items whose rows differ is no distance.
    """
    zero = matrix == 0
    lows, highs = np.nonzero(np.triu(zero & zero.T, 1)) if zero.sum() > zero.trace() else ((), ())
    if not len(lows):
        return []
    checked = np.unique(np.linspace(0, len(lows) - 1, _ZEROS_CHECKED).astype(int))
    # The larger direction counts, since an arc may be listed in one direction only.
    first, second = (np.fmax(matrix[ends[checked]], matrix.T[ends[checked]]) for ends in map(np.array, (lows, highs)))
    known = np.isfinite(first) & np.isfinite(second)
    first, second = np.where(known, first, 0), np.where(known, second, 0)
    if not (stated := np.maximum(first, second)).any():
        return []
    false = np.abs(first - second).max(axis=1) > _BEYOND_ROUNDING * np.median(stated[stated != 0])
    # In a star whose edges have one length, the leaves are just like copies of one item.
    if not false.any() and np.ptp(stated[stated != 0]) > 0:
        return []
    at = checked[false.argmax()]
    pair = " and ".join(quoted(names[item]) if names else f"row {item}" for item in (lows[at], highs[at]))
    if false.mean() * len(lows) < _MANY * len(matrix) * (len(matrix) - 1) / 2:
        return [f"0 kept as a distance, as between {pair}; if it means no edge, give --metric graph"]
    raise InputError(f"The matrix has many zeros between items whose rows differ, such as {pair}. {ASK_IF_ADJACENCY}")
