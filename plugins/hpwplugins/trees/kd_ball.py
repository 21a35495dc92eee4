"""The default tree for coordinates."""

from typing import NamedTuple

import attrs

from hpwcore import HierarchicalTree, Ints, Run, Space, Tree
from hpwcore.kernels import Normed, dimension, grow_tree, implements, pointer, sampled_median, select, split
from hpwplugins.trees.coordinates import extent, midpoint, movable_points, partition


@attrs.frozen
class KdBall(HierarchicalTree):
    """Cuts each cluster's tight box across the middle of its widest side.

    A large cluster that keeps shedding only a few points, as a chain of scales does, is cut near its
    median now and then, so that the build takes O(d n log n) time on such inputs too.
    """

    needs = frozenset({"coordinates"})

    def build(self, space: Space, run: Run) -> Tree:
        splitter = _WidestSide(*movable_points(space))
        return Tree(space, splitter.order, *grow_tree(splitter, len(space), run))


class _WidestSide(NamedTuple):
    space: Normed
    order: Ints


@implements(split, _WidestSide)
def _cut_widest_side(splitter: _WidestSide, node: int, start: int, stop: int, stalled: bool) -> int:
    if stop - start == 2:
        return start + 1
    space, d = splitter.space, dimension(splitter.space)
    widest, low, high = 0, 0.0, 0.0
    for axis in range(d):
        least, greatest = extent(space, axis, start, stop)
        wider = greatest - least > high - low
        widest, low, high = (
            select(wider, axis, widest),
            select(wider, least, low),
            select(wider, greatest, high),
        )
    if low == high:
        return start
    cut = sampled_median(pointer(space.points, start * d + widest), d, stop - start) if stalled else low
    return partition(space, splitter.order, widest, cut if cut > low else midpoint(low, high), start, stop)
