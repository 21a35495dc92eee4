"""Boxes and balls around the nodes of any tree."""

import math

import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore._util.schedule import Schedule
from hpwcore.kernels.compiler.intrinsics import Pointer, pointer, select
from hpwcore.kernels.compiler.jit import kernel, outline, wide
from hpwcore.kernels.compiler.views import View, distance, larger, smaller

# A cluster's centre is sought in a few passes over evenly spaced items. More passes or items gain little.
_PASSES, _SAMPLE = 6, 64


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


def find_balls(
    view: View, start: Ints, stop: Ints, given: Ints | None, schedule: Schedule, run: Run
) -> tuple[Ints, Floats]:
    """A centre and a measured radius for each node. Centres, found or `given`, are positions in the view."""
    centers, passes = (start.copy(), _PASSES) if given is None else (given, 0)
    radii = np.zeros(len(start))

    def work(nodes: Ints) -> None:
        _center_nodes(view, nodes, start, stop, passes, np.empty(2 * _SAMPLE), centers, radii)

    schedule.in_any_order(work, run)
    return centers, radii


@outline
def _survey(
    space: View, origin: int, low: int, high: int, stride: int, floor: Pointer[float]
) -> tuple[float, int, int, float]:
    """Measure the distances from `origin` to a sample of a cluster's items.

    Returns the largest distance, the item at that distance, the likeliest centre, and a lower bound on its radius.

    `floor` is, for each item, its largest distance to an origin so far: a lower bound on its own radius.
    """
    radius, farthest, least, likeliest, k = 0.0, low, math.inf, low, 0
    for item in range(low, high, stride):
        length = distance(space, origin, item)
        floor[k] = bound = math.inf if item == origin else larger(floor[k], length)
        radius, farthest = larger(length, radius), select(length > radius, item, farthest)
        least, likeliest, k = smaller(bound, least), select(bound < least, item, likeliest), k + 1
    return radius, farthest, likeliest, least


@kernel
def _center_nodes(
    space: View, nodes: Ints, start: Ints, stop: Ints, passes: int, floor: Floats, centers: Ints, radii: Floats
) -> None:
    for node in nodes:
        low, high, origin = wide(start[node]), wide(stop[node]), wide(centers[node])
        stride = max(1, (high - low) // _SAMPLE)
        for k in range((high - low - 1) // stride + 1):
            floor[k] = 0.0
        radii[node] = math.inf
        for step in range(passes):
            radius, farthest, likeliest, least = _survey(space, origin, low, high, stride, pointer(floor, 0))
            if radius < radii[node]:
                centers[node], radii[node] = origin, radius
            if least >= radii[node]:
                break
            # Two far items come first; then candidates alternate with the items farthest from them.
            origin = likeliest if step >= 2 and step % 2 == 0 else farthest
        if stride > 1 or not passes:
            radii[node] = 0.0
            for item in range(low, high):
                radii[node] = larger(radii[node], distance(space, wide(centers[node]), item))
