"""What an acceptance test needs to know of a node, packed into one record: in the plane, one cache line.

A record starts with CLIMB and DESCENT. With coordinates, the representative and the two corners of the
tight box follow. Without, the representative's label, the ball centre's label, the radius, and the distance
between those two items do.
"""

from typing import Any, NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.budget import require_memory
from hpwcore._util.execution import Run
from hpwcore.kernels.compiler.intrinsics import Pointer, pointer
from hpwcore.kernels.compiler.jit import generic, implements, inline, kernel, wide
from hpwcore.kernels.compiler.views import (
    Normed,
    Opaque,
    View,
    between,
    box_diameter,
    box_gap,
    dimension,
    distance,
    larger,
    smaller,
)
from hpwcore.model.hierarchy import Hierarchy

CLIMB = 0
"""U: the longest climb from a point of the node to its representative."""
DESCENT = 1
"""D: the longest route from the representative to a point of the node. A lower bound until it is settled."""
REPRESENTATIVE, CENTER, RADIUS, OFF_CENTER = 2, 3, 4, 5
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
    d = 0 if coordinates is None else coordinates.shape[1]
    records = _aligned(len(hierarchy), REPRESENTATIVE + 3 * d if d else OFF_CENTER + 1)
    clusters = Clusters(hierarchy.view(run), records)
    if not bounded:
        return clusters
    if coordinates is None:
        balls = tree.balls(run)
        records[:, CENTER] = hierarchy.labels[balls.center[hierarchy.source]]
        records[:, RADIUS] = balls.radius[hierarchy.source]
    hierarchy.schedule.children_first(lambda nodes: _describe(clusters, nodes, hierarchy.first, hierarchy.after), run)
    if cells and tree.cells is not None:
        records[:, REPRESENTATIVE + d :] = np.hstack(tree.cells)[hierarchy.source]
    return clusters


def _aligned(count: int, width: int) -> Floats:
    require_memory(8 * count * width, "The tree's boxes", "Use fewer points or dimensions.")
    buffer = np.empty(count * width + _CACHE_LINE // 8)
    skip = -buffer.ctypes.data % _CACHE_LINE // 8
    return buffer[skip : skip + count * width].reshape(count, width)


@generic
def record_width(space: Any) -> int:
    """Numbers in a record."""
    return REPRESENTATIVE + 3 * dimension(space)


@implements(record_width, Opaque)
def _ball_width(space: Opaque) -> int:
    return OFF_CENTER + 1


@inline
def record(clusters: Clusters, node: int) -> Pointer[float]:
    """A node's record."""
    found: Pointer[float] = pointer(clusters.records, node * record_width(clusters.space))
    return found


@generic
def link(space: Any, a: Pointer[float], b: Pointer[float]) -> float:
    """The distance between the representatives of two records."""
    return between(space, pointer(a, REPRESENTATIVE), pointer(b, REPRESENTATIVE))


@implements(link, Opaque)
def _ball_link(space: Opaque, a: Pointer[float], b: Pointer[float]) -> float:
    return distance(space, int(a[REPRESENTATIVE]), int(b[REPRESENTATIVE]))


@generic
def gap(space: Any, a: Pointer[float], b: Pointer[float]) -> float:
    """A lower bound on the distance from any point of one record's node to any point of the other's."""
    low, high = REPRESENTATIVE + dimension(space), REPRESENTATIVE + 2 * dimension(space)
    return box_gap(space, pointer(a, low), pointer(a, high), pointer(b, low), pointer(b, high))


@implements(gap, Opaque)
def _ball_gap(space: Opaque, a: Pointer[float], b: Pointer[float]) -> float:
    return larger(distance(space, int(a[CENTER]), int(b[CENTER])) - a[RADIUS] - b[RADIUS], 0.0)


@inline
def scaled_square_of_gap(space: Normed, a: Pointer[float], b: Pointer[float], scale: float) -> float:
    """`(scale * gap) ** 2` under the Euclidean distance. It takes no root, and the scale keeps it in range."""
    low, high, squares = REPRESENTATIVE + dimension(space), REPRESENTATIVE + 2 * dimension(space), 0.0
    for k in range(dimension(space)):
        side = scale * larger(larger(a[low + k] - b[high + k], b[low + k] - a[high + k]), 0.0)
        squares += side * side
    return squares


@inline
def box_centre(space: Normed, a: Pointer[float], axis: int) -> float:
    """One coordinate of the centre of a record's box."""
    low = REPRESENTATIVE + dimension(space) + axis
    return 0.5 * a[low] + 0.5 * a[low + dimension(space)]


@generic
def diameter(space: Any, a: Pointer[float]) -> float:
    """An upper bound on the distance between two points of a record's node."""
    d = dimension(space)
    return box_diameter(space, pointer(a, REPRESENTATIVE + d), pointer(a, REPRESENTATIVE + 2 * d))


@implements(diameter, Opaque)
def _ball_diameter(space: Opaque, a: Pointer[float]) -> float:
    return 2.0 * a[RADIUS]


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
        own[REPRESENTATIVE + k] = own[REPRESENTATIVE + d + k] = own[REPRESENTATIVE + 2 * d + k] = point[k]


@implements(_start_record, Opaque)
def _start_ball(space: Opaque, own: Pointer[float], label: int) -> None:
    own[REPRESENTATIVE], own[OFF_CENTER] = label, distance(space, label, int(own[CENTER]))


@generic
def _enclose(space: Any, own: Pointer[float], child: Pointer[float]) -> None:
    d = dimension(space)
    for low in range(REPRESENTATIVE + d, REPRESENTATIVE + 2 * d):
        own[low], own[low + d] = smaller(own[low], child[low]), larger(own[low + d], child[low + d])


@implements(_enclose, Opaque)
def _ball_is_given(space: Opaque, own: Pointer[float], child: Pointer[float]) -> None:
    pass


@kernel
def _describe(clusters: Clusters, nodes: Ints, first: Ints, after: Ints) -> None:
    for k in range(len(nodes)):
        node = wide(nodes[k])
        own = record(clusters, node)
        _start_record(clusters.space, own, wide(first[node]))
        climb = descent = 0.0
        child = node + 1
        while child < after[node]:
            other = record(clusters, child)
            length = 0.0 if child == node + 1 else link(clusters.space, own, other)
            climb, descent = larger(climb, other[CLIMB] + length), larger(descent, length)
            _enclose(clusters.space, own, other)
            child = after[child]
        own[CLIMB], own[DESCENT] = climb, descent
