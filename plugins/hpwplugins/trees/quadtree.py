"""The compressed quadtree, built directly and in any dimension.

It is grown as a binary tree, one axis at a time, so no node needs 2^d slots. A node that has the same
cell as its parent is only a step of the parent's split, and is dissolved into it afterwards.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from hpwcore import Boxes, Flags, Floats, HierarchicalTree, InputError, Ints, Run, Space, Tree, require_memory
from hpwcore.bounds import number_above
from hpwcore.kernels import Normed, dimension, grow_tree, implements, inline, split
from hpwplugins.trees.coordinates import extent, midpoint, movable_points, partition


def _as_side(side: float | None) -> float | None:
    return None if side is None else number_above(side, 0, "side")


@attrs.frozen
class Quadtree(HierarchicalTree):
    """Halves a cube along every axis, skipping the levels at which nothing is separated.

    Attributes:
        origin: The root cell's lowest corner, one number or one an axis. By default the data's.
        side: The root cell's side. By default the least that holds the data.
    """

    origin: float | Sequence[float] | None = None
    side: float | None = attrs.field(default=None, converter=_as_side)
    needs = frozenset({"coordinates"})
    provides = frozenset({"cells"})

    def build(self, space: Space, run: Run) -> Tree:
        view, order = movable_points(space)
        n, d = view.points.shape
        require_memory(64 * n * d, "The quadtree's cells", "Use fewer points or dimensions, or the kd-ball tree.")
        lower, upper = np.empty((2, 2 * n - 1, d))
        splitter = _Cells(view, order, lower, upper, np.ones(2 * n - 1, np.bool_))
        splitter.lower[0], splitter.upper[0] = self._root_cell(view.points)
        start, stop, after = grow_tree(splitter, n, run)
        leaves, keep = stop - start == 1, splitter.own_cell
        splitter.lower[leaves] = splitter.upper[leaves] = view.points
        keep[0] = True
        renumbered = np.concatenate([[0], np.cumsum(keep)]).astype(np.int32)
        cells = Boxes(splitter.lower[keep], splitter.upper[keep])
        return Tree(space, order, start[keep], stop[keep], renumbered[after[keep]], cells)

    def _root_cell(self, points: Floats) -> tuple[Floats, Floats]:
        least, greatest = (np.array([end(column) for column in points.T]) for end in (np.min, np.max))
        try:
            lower = least if self.origin is None else np.broadcast_to(np.asarray(self.origin, float), least.shape)
        except (TypeError, ValueError) as error:
            raise InputError(f"origin must be one number or {len(least)}, not {self.origin!r}.") from error
        with np.errstate(over="ignore", invalid="ignore"):
            # Rounding may leave lower + side just short of the greatest point, or overflow.
            fitted = np.clip(lower + (greatest - lower).max(), greatest, np.finfo(float).max)
            upper = fitted if self.side is None else lower + self.side
            if not ((lower <= least) & (greatest <= upper) & np.isfinite(upper - lower)).all():
                raise InputError(
                    f"The quadtree's root cell must be finite and hold the points, which run from {least} to "
                    f"{greatest}. Change origin and side, or leave them out."
                )
        return lower, upper


class _Cells(NamedTuple):
    space: Normed
    order: Ints
    lower: Floats
    upper: Floats
    own_cell: Flags


@inline
def _halve(lower: float, upper: float, value: float) -> tuple[float, float]:
    """The half of an interval that holds the value. One too short to halve shrinks to the value itself."""
    middle = midpoint(lower, upper)
    if middle == upper:
        return value, value
    return (lower, middle) if value < middle else (middle, upper)


@implements(split, _Cells)
def _cut_cell(cells: _Cells, node: int, start: int, stop: int, stalled: bool) -> int:
    space, lower, upper = cells.space, cells.lower, cells.upper
    # Find the axis on which the fewest halvings bring a cut between the points.
    cut_axis, levels = -1, math.inf
    for axis in range(dimension(space)):
        least, greatest = extent(space, axis, start, stop)
        low, high, level = lower[node, axis], upper[node, axis], 0
        while least < greatest and level < levels:
            if least < midpoint(low, high) <= greatest:
                cut_axis, levels = axis, level
            else:
                (low, high), level = _halve(low, high, least), level + 1
        if levels == 0:
            break
    for axis in range(dimension(space)):
        value = space.points[start, axis]
        if cut_axis < 0:
            lower[node, axis] = upper[node, axis] = value
        else:
            for _ in range(int(levels)):
                lower[node, axis], upper[node, axis] = _halve(lower[node, axis], upper[node, axis], value)
    cells.own_cell[node] = levels > 0
    middle = (start + stop + 1) // 2
    if cut_axis >= 0:
        cut = midpoint(lower[node, cut_axis], upper[node, cut_axis])
        middle = partition(space, cells.order, cut_axis, cut, start, stop)
    for child in node + 1, node + 2 * (middle - start):
        for axis in range(dimension(space)):
            lower[child, axis], upper[child, axis] = lower[node, axis], upper[node, axis]
    return middle
