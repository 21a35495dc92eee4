"""What an acceptance test needs to know of a node, packed into one record: in the plane, one cache line.

A record starts with CLIMB and DESCENT. With coordinates, the representative and the two corners of the
tight box follow. Without, the representative's label, the ball centre's label and the radius do.
"""

from typing import Any, NamedTuple

import numpy as np

from hpwcore.arrays import Floats, Ints
from hpwcore.budget import require_memory
from hpwcore.execution import Run
from hpwcore.hierarchy import Hierarchy
from hpwcore.kernels.intrinsics import Pointer, pointer
from hpwcore.kernels.jit import generic, implements, inline, kernel
from hpwcore.kernels.lanes import ALL_LANES, gather, greater, roots, spread
from hpwcore.kernels.views import (
    SAFE_SQUARES,
    Normed,
    Opaque,
    View,
    between,
    box_diameter,
    box_gap,
    dimension,
    distance,
    is_flat,
    larger,
    smaller,
)

CLIMB = 0
"""U: the longest climb from a point of the node to its representative."""
DESCENT = 1
"""D: the longest route from the representative to a point of the node. A lower bound until it is settled."""
_REPRESENTATIVE, _CENTER, _RADIUS = 2, 3, 4
_CACHE_LINE = 64


class Clusters(NamedTuple):
    """A record for each node of a hierarchy, and the space in which to read it."""

    space: View
    records: Floats


def describe_clusters(hierarchy: Hierarchy, run: Run, *, cells: bool = False, bounded: bool = True) -> Clusters:
    """The records of all nodes.

    With `cells`, they hold the tree's own cells in place of tight boxes. Without `bounded` they are left
    blank, for a test that brings its own geometry and would only pay for ours.
    """
    tree, coordinates = hierarchy.tree, hierarchy.space.coordinates
    d = 1 if coordinates is None else coordinates.shape[1]
    records = _aligned(len(hierarchy), _REPRESENTATIVE + 3 * d)
    clusters = Clusters(hierarchy.view(run), records)
    if not bounded:
        return clusters
    if coordinates is None:
        balls = tree.balls(run)
        records[:, _CENTER] = hierarchy.labels[balls.center[hierarchy.source]]
        records[:, _RADIUS] = balls.radius[hierarchy.source]
    hierarchy.schedule.children_first(lambda nodes: _describe(clusters, nodes, hierarchy.first, hierarchy.after), run)
    if cells and tree.cells is not None:
        records[:, _REPRESENTATIVE + d :] = np.hstack(tree.cells)[hierarchy.source]
    return clusters


def _aligned(count: int, width: int) -> Floats:
    require_memory(8 * count * width, "The tree's boxes", "Use fewer points or dimensions.")
    buffer = np.empty(count * width + _CACHE_LINE // 8)
    skip = -buffer.ctypes.data % _CACHE_LINE // 8
    return buffer[skip : skip + count * width].reshape(count, width)


@generic
def _width(space: Normed) -> int:
    return _REPRESENTATIVE + 3 * dimension(space)


@implements(_width, Opaque)
def _ball_width(space: Opaque) -> int:
    return _RADIUS + 1


@inline
def record(clusters: Clusters, node: int) -> Pointer[float]:
    """A node's record."""
    found: Pointer[float] = pointer(clusters.records, node * _width(clusters.space))  # type: ignore[arg-type]
    return found


@generic
def link(space: Any, a: Pointer[float], b: Pointer[float]) -> float:
    """The distance between the representatives of two records."""
    return between(space, pointer(a, _REPRESENTATIVE), pointer(b, _REPRESENTATIVE))


@implements(link, Opaque)
def _ball_link(space: Opaque, a: Pointer[float], b: Pointer[float]) -> float:
    return distance(space, int(a[_REPRESENTATIVE]), int(b[_REPRESENTATIVE]))


@generic
def gap(space: Any, a: Pointer[float], b: Pointer[float]) -> float:
    """A lower bound on the distance from any point of one record's node to any point of the other's."""
    low, high = _REPRESENTATIVE + dimension(space), _REPRESENTATIVE + 2 * dimension(space)
    return box_gap(space, pointer(a, low), pointer(a, high), pointer(b, low), pointer(b, high))


@implements(gap, Opaque)
def _ball_gap(space: Opaque, a: Pointer[float], b: Pointer[float]) -> float:
    return larger(distance(space, int(a[_CENTER]), int(b[_CENTER])) - a[_RADIUS] - b[_RADIUS], 0.0)


@generic
def diameter(space: Any, a: Pointer[float]) -> float:
    """An upper bound on the distance between two points of a record's node."""
    d = dimension(space)
    return box_diameter(space, pointer(a, _REPRESENTATIVE + d), pointer(a, _REPRESENTATIVE + 2 * d))


@implements(diameter, Opaque)
def _ball_diameter(space: Opaque, a: Pointer[float]) -> float:
    return 2.0 * a[_RADIUS]


@inline
def detour(a: Pointer[float], b: Pointer[float], ascent: int) -> float:
    """The most that a route between two nodes spends inside them, in either direction.

    `ascent` is CLIMB, or DESCENT for BuildPath, which reaches a representative by a descent in reverse.
    """
    return larger(a[ascent] + b[DESCENT], b[ascent] + a[DESCENT])


@generic
def within_stretch(space: Any, a: Pointer[float], b: Pointer[float], extra: float, stretch: float) -> bool:
    """Whether `extra + link <= stretch * gap`, in a form that overflow can only make false."""
    return extra + link(space, a, b) - stretch * gap(space, a, b) <= 0.0


@implements(within_stretch, Opaque)
def _within_stretch_sparingly(
    space: Opaque, a: Pointer[float], b: Pointer[float], extra: float, stretch: float
) -> bool:
    if extra == 0.0:
        return True
    least = gap(space, a, b)
    # The link is at least the gap, which often decides the matter without a second distance.
    return extra + least <= stretch * least and extra + link(space, a, b) - stretch * least <= 0.0


@generic
def screen_stretch(space: Any, records: Floats, pairs: Pointer[int], ascent: int, stretch: float) -> tuple[int, int]:
    """`within_stretch` of the `detour`, for WIDTH pairs at once: a bit for each that passes, and each undecided."""
    if not is_flat(space):
        return 0, ALL_LANES
    table, width, a, b, d = pointer(records, 0), _width(space), pairs, pointer(pairs, 1), dimension(space)
    links = gaps = zero = spread(0.0)
    for axis in range(d):
        own, low, high = _REPRESENTATIVE + axis, _REPRESENTATIVE + d + axis, _REPRESENTATIVE + 2 * d + axis
        step = gather(table, width, a, own) - gather(table, width, b, own)
        ahead = gather(table, width, a, low) - gather(table, width, b, high)
        side = greater(greater(ahead, gather(table, width, b, low) - gather(table, width, a, high)), zero)
        links, gaps = links + step * step, gaps + side * side
    there = gather(table, width, a, ascent) + gather(table, width, b, DESCENT)
    back = gather(table, width, b, ascent) + gather(table, width, a, DESCENT)
    passed = greater(there, back) + roots(links) - spread(stretch) * roots(gaps) <= zero
    # No gap exceeds its link, so this keeps both sums of squares clear of underflow and overflow.
    decided = (spread(SAFE_SQUARES[0]) <= gaps) & (links <= spread(SAFE_SQUARES[1]))
    return passed & decided, ALL_LANES ^ decided


@implements(screen_stretch, Opaque)
def _no_screen(space: Opaque, records: Floats, pairs: Pointer[int], ascent: int, stretch: float) -> tuple[int, int]:
    return 0, ALL_LANES


@inline
def settle_descent(clusters: Clusters, node: int, far: int) -> float:
    """Account for an edge from a node's representative to its descendant `far`; return the edge's length."""
    own, other = record(clusters, node), record(clusters, far)
    length = link(clusters.space, own, other)
    own[DESCENT] = larger(larger(own[DESCENT], record(clusters, node + 1)[DESCENT]), length + other[DESCENT])
    return length


@generic
def _start_record(space: Any, own: Pointer[float], label: int) -> None:
    d = dimension(space)
    point = pointer(space.points, label * d)
    for k in range(d):
        own[_REPRESENTATIVE + k] = own[_REPRESENTATIVE + d + k] = own[_REPRESENTATIVE + 2 * d + k] = point[k]


@implements(_start_record, Opaque)
def _start_ball(space: Opaque, own: Pointer[float], label: int) -> None:
    own[_REPRESENTATIVE] = label


@generic
def _enclose(space: Any, own: Pointer[float], child: Pointer[float]) -> None:
    d = dimension(space)
    for low in range(_REPRESENTATIVE + d, _REPRESENTATIVE + 2 * d):
        own[low], own[low + d] = smaller(own[low], child[low]), larger(own[low + d], child[low + d])


@implements(_enclose, Opaque)
def _ball_is_given(space: Opaque, own: Pointer[float], child: Pointer[float]) -> None:
    pass


@kernel
def _describe(clusters: Clusters, nodes: Ints, first: Ints, after: Ints) -> None:
    for k in range(len(nodes)):
        node = nodes[k] + 0
        own = record(clusters, node)
        _start_record(clusters.space, own, first[node] + 0)
        climb = descent = 0.0
        child = node + 1
        while child < after[node]:
            other = record(clusters, child)
            length = 0.0 if child == node + 1 else link(clusters.space, own, other)
            climb, descent = larger(climb, other[CLIMB] + length), larger(descent, length)
            _enclose(clusters.space, own, other)
            child = after[child]
        own[CLIMB], own[DESCENT] = climb, descent
