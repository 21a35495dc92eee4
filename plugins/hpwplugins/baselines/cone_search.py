"""Finds each point's neighbour in one cone after another, in a k-d tree.

A node is skipped when its extreme points lie outside the cone. Boxes would not do: those of a slanted row of
points all overlap the empty cone beside it, and the search would take quadratic time.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Ints, Longs, Run, VectorSpace
from hpwcore.kernels import inline, kernel, larger, outline, wide
from hpwplugins.cones import Cones, is_farther, is_left, make_cones
from hpwplugins.trees.kd_ball import KdBall

_NONE = -1
_LEFTMOST, _RIGHTMOST, _FOREMOST = range(3)
_POINTS_A_TASK = 1 << 12


class _Index(NamedTuple):
    """A binary tree in preorder over points in the order of its leaves.

    `extremes` has three points for each node: the leftmost across the first side of the current cone,
    the rightmost across its second side, and the first along its bisector.
    """

    start: Ints
    after: Ints
    parent: Ints
    leaves: Ints
    lower: Floats
    upper: Floats
    extremes: Ints


def neighbours_by_cone(points: Floats, count: int, by_distance: bool, run: Run) -> Iterator[Longs]:
    """For each cone, the arcs from distinct points to the nearest point in it, or the first along its bisector."""
    quiet = Run(run.workers)
    tree = KdBall().build(VectorSpace(points), quiet)
    cones, leaves = make_cones(points[tree.order], count), np.flatnonzero(tree.sizes == 1).astype(np.int32)
    index = _Index(tree.start, tree.after, tree.parent, leaves, *tree.boxes(), np.empty((len(tree), 3), np.int32))
    found = np.empty(len(points), np.int32)
    # In a shuffled order, the first few cones are a fair sample of the graph's size.
    for done, cone in enumerate(np.random.default_rng(0).permutation(count).tolist(), 1):

        def work(part: slice, cone: int = cone) -> None:
            _search(cones, index, cone, by_distance, part.start, np.empty(len(tree), np.int32), found[part])

        quiet.call(_find_extremes, cones, index, cone)
        quiet.map_slices(work, len(points), _POINTS_A_TASK)
        run.report(done, count)
        tails = np.flatnonzero(found != _NONE)
        yield tree.order[np.column_stack([tails, found[tails]])].astype(np.int64)


@kernel
def _find_extremes(cones: Cones, index: _Index, cone: int) -> None:
    extremes = index.extremes
    for node in range(len(extremes) - 1, -1, -1):
        for kind in range(3):
            if index.after[node] == node + 1:
                extremes[node, kind] = index.start[node]
                continue
            p, q = wide(extremes[node + 1, kind]), wide(extremes[index.after[node + 1], kind])
            ahead = is_farther(cones, cone, p, q) if kind == _FOREMOST else is_left(cones, cone + kind, p, q)
            extremes[node, kind] = q if ahead == (kind == _LEFTMOST) else p


@outline
def _gap(cones: Cones, index: _Index, p: int, node: int) -> float:
    """The distance from p to a node's box."""
    x, y = cones.points[p, 0], cones.points[p, 1]
    dx = larger(larger(index.lower[node, 0] - x, x - index.upper[node, 0]), 0.0)
    dy = larger(larger(index.lower[node, 1] - y, y - index.upper[node, 1]), 0.0)
    # Scaling by a power of two keeps ties, as hypot might not.
    scale = 2.0**-600 if dx + dy > 1e100 else 2.0**600 if dx + dy < 1e-100 else 1.0
    return math.sqrt((dx * scale) ** 2 + (dy * scale) ** 2) / scale


@inline
def _beats(cones: Cones, index: _Index, cone: int, by_distance: bool, p: int, node: int, rival: int) -> bool:
    """Whether the best that a node could offer p comes before the best that its rival could."""
    if by_distance:
        gap, rival_gap = _gap(cones, index, p, node), _gap(cones, index, p, rival)
        if gap != rival_gap:
            return gap < rival_gap
    return is_farther(cones, cone, wide(index.extremes[node, _FOREMOST]), wide(index.extremes[rival, _FOREMOST]))


@kernel
def _search(cones: Cones, index: _Index, cone: int, by_distance: bool, begin: int, stack: Ints, found: Ints) -> None:
    after, extremes = index.after, index.extremes
    for p in range(begin, begin + len(found)):
        # Work outward from p's own leaf, so that near nodes come first.
        best, searched, height = _NONE, wide(index.leaves[p]), 0
        while height or searched:
            if height:
                height -= 1
                node = wide(stack[height])
            else:
                parent = wide(index.parent[searched])
                node, searched = wide(after[searched]) if searched == parent + 1 else parent + 1, parent
            if (
                not is_left(cones, cone, p, wide(extremes[node, _LEFTMOST]))
                or is_left(cones, cone + 1, p, wide(extremes[node, _RIGHTMOST]))
                or (best != _NONE and not _beats(cones, index, cone, by_distance, p, node, best))
            ):
                continue
            if after[node] == node + 1:
                best = node
                continue
            near, far = node + 1, wide(after[node + 1])
            if _beats(cones, index, cone, by_distance, p, far, near):
                near, far = far, near
            stack[height], stack[height + 1], height = far, near, height + 2
        found[p - begin] = _NONE if best == _NONE else index.start[best]
