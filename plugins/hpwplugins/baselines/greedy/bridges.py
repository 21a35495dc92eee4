"""Which points a search from v shows that v will never need an edge to, without reaching them.

A vertex w with a path from v *bridges* the way to q if it is nearer to q than v is, and

    path(v, w) + stretch * d(w, q) <= stretch * d(v, q).

The pair of w and q comes earlier, so it has a path within the stretch by the turn of v and q, and then so have
they. In Euclidean space w bridges all that lies within a hyperbola around the ray from v through w. On a sphere
the same test holds of directions in the tangent plane at v, as flattening around v shortens no distance.
"""

import math
from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Ints, Longs
from hpwcore.kernels import Normed, dimension, distance, inline, outline, wide

_BRIDGES = 64
# "Nearer" must be true beyond rounding, or two pairs might each leave it to the other.
_NEARER = 1 - 1e-13
_COSINE_MARGIN = 1e-7
# Unit vectors may be 1e-12 off the sphere.
_ARC_MARGIN = 1e-10
_FOUND, _LAST_USED = 0, 1


class Bridges(NamedTuple):
    """The few vertices of one search that have proved useful. The last row of `headings` is scratch space.

    A bridge covers the points beyond a distance g whose angle from its heading has a cosine of at least
    `cosine + bend / g`.
    """

    vertices: Ints
    reach: Floats
    headings: Floats
    cosine: Floats
    bend: Floats
    counts: Longs


def new_bridges(dimensions: int) -> Bridges:
    """Room for the bridges of one search at a time."""
    headings, cone = np.empty((_BRIDGES + 1, dimensions)), (np.empty(_BRIDGES), np.empty(_BRIDGES))
    return Bridges(np.empty(_BRIDGES, np.int32), np.empty(_BRIDGES), headings, *cone, np.zeros(2, np.int64))


@inline
def forget(bridges: Bridges) -> None:
    """Start on another search."""
    bridges.counts[_FOUND] = bridges.counts[_LAST_USED] = 0


@inline
def is_full(bridges: Bridges) -> bool:
    """Whether no other can be remembered."""
    return bool(bridges.counts[_FOUND] == _BRIDGES)


@inline
def is_bridge(stretch: float, reach: float, rest: float, direct: float) -> bool:
    """The test itself, for a vertex that has a path of `reach`, and lies `rest` from the far end."""
    return rest < direct * _NEARER and reach + stretch * rest <= stretch * direct


@inline
def _aim(space: Normed, v: int, w: int, apart: float, headings: Floats, slot: int) -> None:
    """Write the unit vector in which w lies from v."""
    points, d = space.points, dimension(space)
    if space.radius == 0.0:
        for k in range(d):
            headings[slot, k] = (points[w, k] - points[v, k]) / apart
        return
    outward = squares = 0.0
    for k in range(d):
        outward += (points[w, k] - points[v, k]) * points[v, k]
    for k in range(d):
        headings[slot, k] = points[w, k] - points[v, k] - outward * points[v, k]
        squares += headings[slot, k] ** 2
    for k in range(d):
        headings[slot, k] /= math.sqrt(squares)


@outline
def remember(space: Normed, bridges: Bridges, stretch: float, v: int, w: int, reach: float) -> None:
    """Add w, which has a path of this length from v."""
    slot, apart = bridges.counts[_FOUND], distance(space, v, w)
    bridges.counts[_FOUND], bridges.counts[_LAST_USED] = slot + 1, slot
    bridges.vertices[slot], bridges.reach[slot] = w, reach
    _aim(space, v, w, apart, bridges.headings, slot)
    cosine = (reach / stretch + _ARC_MARGIN * space.radius) / apart + _COSINE_MARGIN
    bridges.cosine[slot], bridges.bend[slot] = cosine, max(0.0, 0.5 * apart * (1.0 - cosine * cosine))


@inline
def covers_point(space: Normed, bridges: Bridges, stretch: float, q: int, direct: float) -> bool:
    """Whether one of them bridges the way to q."""
    slot = bridges.counts[_LAST_USED]
    for _ in range(bridges.counts[_FOUND]):
        if is_bridge(stretch, bridges.reach[slot], distance(space, wide(bridges.vertices[slot]), q), direct):
            bridges.counts[_LAST_USED] = slot
            return True
        slot = slot - 1 if slot else bridges.counts[_FOUND] - 1
    return False


@inline
def covers_ball(space: Normed, bridges: Bridges, v: int, centre: int, apart: float, radius: float) -> bool:
    """Whether one of them bridges the way to every point of a ball whose centre is `apart` from v."""
    radius += _ARC_MARGIN * space.radius
    if not bridges.counts[_FOUND] or radius >= apart or space.p != 2.0:
        return False
    # The ball lies within an angle of its centre's heading, and beyond `apart - radius`.
    sine, nearness = radius / apart, 1.0 / (apart - radius)
    if space.radius > 0.0:
        if apart + radius >= math.pi * space.radius:
            return False
        sine = math.sin(radius / space.radius) / math.sin(apart / space.radius)
    cosine, headings = math.sqrt(1.0 - sine * sine), bridges.headings
    _aim(space, v, centre, apart, headings, _BRIDGES)
    for slot in range(bridges.counts[_FOUND]):
        along = 0.0
        for k in range(dimension(space)):
            along += headings[slot, k] * headings[_BRIDGES, k]
        # The cosine of a sum of two angles, with its square root squared away.
        spare = along * cosine - bridges.cosine[slot] - bridges.bend[slot] * nearness
        if (spare > 0.0) & (spare * spare >= (1.0 - along * along) * sine * sine):
            return True
    return False
