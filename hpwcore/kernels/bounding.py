"""Boxes and balls around the nodes of any tree."""

from typing import TYPE_CHECKING

import numpy as np

from hpwcore.arrays import Floats, Ints, inverse
from hpwcore.execution import Run
from hpwcore.kernels.jit import kernel, outline
from hpwcore.kernels.views import View, distance, larger, smaller

if TYPE_CHECKING:
    from hpwcore.tree import Tree

# Passes over a cluster in the search for its centre. More buy little, and each costs n log n distances.
_PASSES = 6


def tight_boxes(points: Floats, start: Ints, after: Ints) -> tuple[Floats, Floats]:
    """The smallest box around each node, given the points leaf by leaf."""
    lower, upper = points[start], points[start]
    _enclose_children(after, lower, upper)
    return lower, upper


@kernel
def _enclose_children(after: Ints, lower: Floats, upper: Floats) -> None:
    for node in range(len(after) - 1, -1, -1):
        child = node + 1
        while child < after[node]:
            for axis in range(lower.shape[1]):
                lower[node, axis] = smaller(lower[node, axis], lower[child, axis])
                upper[node, axis] = larger(upper[node, axis], upper[child, axis])
            child = after[child]


def find_balls(tree: "Tree", run: Run) -> tuple[Ints, Floats]:
    """A centre row and a measured radius for each node."""
    view = tree.space.view(tree.order, run)
    centers = tree.start.copy() if tree.center is None else inverse(tree.order)[tree.center]
    passes = _PASSES if tree.center is None else 1
    radii = np.zeros(len(tree))

    def work(nodes: Ints) -> None:
        floor = np.empty((tree.stop[nodes] - tree.start[nodes]).max())
        _center_nodes(view, nodes, tree.start, tree.stop, passes, floor, centers, radii)

    tree.schedule.in_any_order(work, run)
    return tree.order[centers], radii


@outline
def _survey(space: View, origin: int, start: int, stop: int, floor: Floats) -> tuple[float, int, int]:
    """Measure a cluster from `origin`: its radius there, the farthest item, and the likeliest centre.

    `floor` is, for each item, its largest distance to an origin so far: a lower bound on its own radius.
    """
    radius, farthest, likeliest = 0.0, start, start
    for item in range(start, stop):
        length = distance(space, origin, item)
        floor[item - start] = larger(floor[item - start], length)
        if length > radius:
            radius, farthest = length, item
    if start <= origin < stop:
        floor[origin - start] = radius
    for item in range(start, stop):
        if floor[item - start] < floor[likeliest - start]:
            likeliest = item
    return radius, farthest, likeliest


@kernel
def _center_nodes(
    space: View,
    nodes: Ints,
    start: Ints,
    stop: Ints,
    passes: int,
    floor: Floats,
    centers: Ints,
    radii: Floats,
) -> None:
    for node in nodes:
        low, high, origin = start[node] + 0, stop[node] + 0, centers[node] + 0
        for item in range(high - low):
            floor[item] = 0.0
        radii[node] = np.inf
        for step in range(passes):
            radius, farthest, likeliest = _survey(space, origin, low, high, floor)
            if radius < radii[node]:
                centers[node], radii[node] = origin, radius
            if floor[likeliest - low] >= radii[node]:
                break
            # Two far items come first; then candidates alternate with the items farthest from them.
            origin = likeliest if step >= 2 and step % 2 == 0 else farthest
