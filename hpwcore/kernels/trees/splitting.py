"""Grows a binary tree from the top, on all cores. A backend supplies only `split`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore._util.schedule import task_size
from hpwcore.kernels.compiler.intrinsics import Pointer
from hpwcore.kernels.compiler.jit import generic, kernel, outline, wide

# A large cluster has stalled once this many splits in a row have each cut off less than an eighth of its items.
_PATIENCE = 8
_LARGE = 1024
_SAMPLE = 31
_ROUND_WORTH = 1 << 16


@generic
def split(splitter: Any, node: int, start: int, stop: int, stalled: bool) -> int:
    """Rearrange the items at positions `start:stop` into two groups; return where the second begins.

    Returning `start` or `stop` splits the items into equal halves. The children of `node` are numbered `node + 1` and
    `node + 2 * (middle - start)`, where `middle` is the result. If `stalled` is true, split evenly: recent splits have
    cut off only a few items each, which takes quadratic time on points that span many scales.
    """
    raise NotImplementedError


def grow_tree(splitter: Any, n: int, run: Run) -> tuple[Ints, Ints, Ints]:
    """Build a binary tree over n items by calling `split` on each node. Returns a `Tree`'s `start`, `stop`, `after`."""
    start, stop, after = (np.empty(2 * n - 1, np.int32) for _ in range(3))
    strikes = np.empty(2 * n - 1, np.uint8)
    start[0], stop[0], after[0], strikes[0] = 0, n, 2 * n - 1, 0

    def work(span: tuple[int, int]) -> None:
        _split_nodes(splitter, span[0], span[1], start, stop, after, strikes)

    # Each level above the subtrees is a round of tasks, which costs more than splitting a few thousand points.
    size = max(task_size(len(after)), min(len(after) // (4 * run.workers), _ROUND_WORTH))
    frontier, subtrees = [0], []
    while frontier:
        subtrees += [(node, int(after[node])) for node in frontier if after[node] - node <= size]
        large = [node for node in frontier if after[node] - node > size]
        run.map(work, [(node, node + 1) for node in large])
        frontier = [child for node in large for child in (node + 1, int(after[node + 1]))]
    run.map(work, sorted(subtrees, key=lambda span: span[0] - span[1]))
    return start, stop, after


@kernel
def _split_nodes(
    splitter: Any, begin: int, end: int, start: Ints, stop: Ints, after: Ints, strikes: NDArray[np.uint8]
) -> None:
    # A subtree of k leaves has 2k - 1 nodes, so each node's number is known before it is reached.
    for node in range(begin, end):
        low, high = wide(start[node]), wide(stop[node])
        if high - low == 1:
            continue
        stalled = strikes[node] >= _PATIENCE and high - low > _LARGE
        middle = split(splitter, node, low, high, stalled)
        if not low < middle < high:
            middle = (low + high + 1) // 2
        left, right = node + 1, node + 2 * (middle - low)
        start[left], stop[left], after[left] = low, middle, right
        start[right], stop[right], after[right] = middle, high, after[node]
        strikes[left] = strikes[right] = _PATIENCE - 2 if stalled else 0
        if high - low > _LARGE and 8 * min(middle - low, high - middle) < high - low:
            strikes[left] = strikes[right] = min(strikes[node] + 1, _PATIENCE)


@outline
def sampled_median(values: Pointer[float], stride: int, count: int) -> float:
    """Estimate the median of `count` values that lie `stride` apart, from 31 evenly spaced ones."""
    step = stride * (count // _SAMPLE)
    for candidate in range(_SAMPLE):
        below = equal = 0
        for other in range(_SAMPLE):
            below += values[other * step] < values[candidate * step]
            equal += values[other * step] == values[candidate * step]
        if below <= _SAMPLE // 2 < below + equal:
            return values[candidate * step]
    return values[0]
