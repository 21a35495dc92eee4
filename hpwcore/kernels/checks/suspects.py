"""Finds, in one pass over the tables, vertices that may lose messages: a sample of routes would miss most.

Importing this imports numba.
"""

import numpy as np
from numpy.typing import NDArray

from hpwcore._util.arrays import Flags, Ints
from hpwcore._util.execution import Run
from hpwcore.kernels.compiler.intrinsics import pointer
from hpwcore.kernels.compiler.jit import kernel, wide
from hpwcore.kernels.routing.lengths import search
from hpwcore.records.tables import Tables

_Sums = NDArray[np.uint64]
_ROWS_A_CALL = 1 << 14


def find_suspects(tables: Tables, run: Run) -> Ints:
    """The labels that the pairs do not match exactly once with every other label, or whose `up` is wrong.

    The tables must be sorted and symmetric. Each label gets a random 64-bit weight. If the pairs are right, the weights
    of the labels that it is paired with add up to the weights of all the other labels.
    """
    n = len(tables.up)
    weights = np.random.default_rng(0).integers(0, 2**64, n, np.uint64)
    below = np.concatenate([np.zeros(1, np.uint64), np.cumsum(weights)])
    steps, reach = np.zeros(n + 1, np.uint64), np.arange(n, dtype=np.int32)
    run.serial().map_slices(
        lambda rows: _add_partners(tables, rows.start, rows.stop, below, steps, reach), n, _ROWS_A_CALL
    )
    suspect = np.cumsum(steps[:-1]) != below[-1:] - weights
    _mark_stray_climbs(tables.up, reach, np.empty(n, np.int32), suspect)
    return np.flatnonzero(suspect).astype(np.int32)


@kernel
def _add_partners(tables: Tables, begin: int, end: int, below: _Sums, steps: _Sums, reach: Ints) -> None:
    """Add up each label's partners' weights, stored in `steps` as differences between consecutive labels.

    `reach[v]` becomes the last label of the largest cluster that v represents in a pair.
    """
    offsets, entries, _ = tables
    for v in range(begin, end):
        for slot in range(offsets[v], offsets[v + 1]):
            w, far_last = wide(entries[slot, 0]), entries[slot, 1]
            if w < v:
                continue
            own_last = entries[search(pointer(entries, 0), offsets[w], offsets[w + 1], v), 1]
            own, far = below[own_last + 1] - below[v], below[far_last + 1] - below[w]
            steps[v] += far
            steps[own_last + 1] -= far
            steps[w] += own
            steps[far_last + 1] -= own
            reach[v], reach[w] = max(reach[v], own_last), max(reach[w], far_last)


@kernel
def _mark_stray_climbs(up: Ints, reach: Ints, around: Ints, suspect: Flags) -> None:
    """Mark each label whose `up` is not a lower label inside every paired cluster that it lies within."""
    height = 0
    for v in range(len(up)):
        while height and reach[around[height - 1]] < v:
            height -= 1
        if height and not around[height - 1] <= up[v] < v:
            suspect[v] = True
        around[height] = v
        height += 1
