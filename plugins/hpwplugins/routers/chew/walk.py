"""One hop of Chew's algorithm, and whole routes.

Turn the plane so that the source lies at 0 and the target at 1 on the x axis. Of the triangles at the current vertex,
take the one through which the segment leaves farthest to the right. The message goes around that triangle's
circumcircle to the next corner: clockwise if it is on the arc that leads over the top from the circle's leftmost point
to the segment, and otherwise counterclockwise.
"""

import math
from typing import NamedTuple

from hpwcore import Floats, Ints, Longs
from hpwcore.kernels import kernel, outline, wide

LOST = -1


class Rings(NamedTuple):
    """Each vertex's neighbours in counterclockwise order, after any that are copies of it."""

    points: Floats
    offsets: Longs
    neighbours: Ints


@outline
def _coincide(points: Floats, u: int, v: int) -> bool:
    return bool(points[u, 0] == points[v, 0] and points[u, 1] == points[v, 1])


@outline
def _turned(points: Floats, v: int, source: int, target: int) -> tuple[float, float]:
    """A vertex in the turned plane. Dividing last keeps y exactly 0 for a grid point on the segment."""
    dx, dy = points[target, 0] - points[source, 0], points[target, 1] - points[source, 1]
    x, y = points[v, 0] - points[source, 0], points[v, 1] - points[source, 1]
    return (dx * x + dy * y) / (dx * dx + dy * dy), (dx * y - dy * x) / (dx * dx + dy * dy)


@outline
def _hop(rings: Rings, v: int, source: int, target: int) -> int:
    points, start, stop = rings.points, wide(rings.offsets[v]), wide(rings.offsets[v + 1])
    nearest = LOST
    for slot in range(start, stop):
        w = wide(rings.neighbours[slot])
        if w == target or (nearest == LOST and _coincide(points, w, target)):
            nearest = w
    if nearest != LOST or stop - start == 1:
        return nearest if nearest != LOST else wide(rings.neighbours[start])
    while start < stop and _coincide(points, v, wide(rings.neighbours[start])):
        start += 1
    x, y = _turned(points, v, source, target)
    hop, farthest = LOST, 0.0
    for slot in range(start, stop):
        below, above = wide(rings.neighbours[slot - 1 if slot > start else stop - 1]), wide(rings.neighbours[slot])
        (ax, ay), (bx, by) = _turned(points, above, source, target), _turned(points, below, source, target)
        if hop == LOST and y == 0.0 == ay and x < ax < 1.0:
            hop = above  # along a straight part of the hull, where no triangle has a corner below the segment
        # A vertex on the segment counts as above it.
        crossing = bx + (ax - bx) * by / (by - ay) if by < 0.0 <= ay else math.inf
        ax, ay, bx, by = ax - x, ay - y, bx - x, by - y
        if bx * ay > by * ax and farthest < crossing < 1.0:
            # The circle's centre as seen from v, times a positive number.
            centre_x = ay * (bx * bx + by * by) - by * (ax * ax + ay * ay)
            centre_y = bx * (ax * ax + ay * ay) - ax * (bx * bx + by * by)
            on_upper_arc = centre_y <= 0.0 if centre_x > 0.0 else y >= 0.0
            hop, farthest = above if on_upper_arc else below, crossing
    return hop


@kernel
def next_hop(rings: Rings, v: int, source: int, target: int) -> int:
    """The neighbour to which v passes a message, or `LOST`."""
    return _hop(rings, v, source, target)


@kernel
def walk_many(rings: Rings, sources: Ints, targets: Ints, limit: int, lengths: Floats, hops: Ints) -> None:
    """The length and the hops of each route. A message that has made `limit` hops is lost."""
    points = rings.points
    for k in range(len(sources)):
        source, target = wide(sources[k]), wide(targets[k])
        v, length, count = source, 0.0, 0
        while v != target:
            w = _hop(rings, v, source, target) if count < limit else LOST
            if w == LOST:
                length = math.inf
                break
            v, length, count = (
                w,
                length + math.hypot(points[w, 0] - points[v, 0], points[w, 1] - points[v, 1]),
                count + 1,
            )
        lengths[k], hops[k] = length, count
