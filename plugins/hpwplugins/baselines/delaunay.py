"""The Delaunay triangulation: Qhull's result if exact arithmetic confirms it, and otherwise one in integers."""

from typing import Self

import attrs
import numpy as np

from hpwcore import BackendError, Floats, Guarantee, Longs, Run, Space, require_memory
from hpwcore.baselines import Baseline, Spanner, require_edges
from hpwplugins.baselines.copies import Places
from hpwplugins.baselines.incremental import triangulate
from hpwplugins.baselines.predicates import Predicates

SPANNING_RATIO = 1.998
_BYTES_A_POINT = 1500


@attrs.frozen
class Delaunay(Baseline):
    """The Delaunay triangulation, whose triangles have no point inside their circumcircles.

    Points on a common circle have several such triangulations, and one of them is returned.
    """

    needs = frozenset({"plane"})

    def for_stretch(self, stretch: float | None) -> Self:
        if stretch is not None and stretch < SPANNING_RATIO:
            raise BackendError(
                f"A stretch of {stretch} is out of reach: the Delaunay triangulation's proven ratio is "
                f"{SPANNING_RATIO}. Leave the stretch out, or use the baseline theta, yao or path-greedy."
            )
        return self

    def connect(self, space: Space, run: Run) -> Spanner:
        places = places_to_triangulate(space, run)
        edges = triangle_sides(Predicates(places.points), run)[:, :2]
        basis = "Published for the Delaunay triangulation (Xia); exact arithmetic confirms that this is one."
        return Spanner(places.edges(edges), Guarantee(SPANNING_RATIO, SPANNING_RATIO, basis=basis))


def places_to_triangulate(space: Space, run: Run) -> Places:
    """The distinct points, once it is known that their triangulation fits the budget."""
    require_edges(len(space) - 1, run)
    require_memory(len(space) * _BYTES_A_POINT, "The Delaunay triangulation", "Use fewer points.")
    return Places.of(space)


def triangle_sides(exact: Predicates, run: Run) -> Longs:
    """Each side of each triangle, as its two ends and the opposite corner; points on one line have -1 for that.

    The points must be distinct, and sorted by x and then by y.
    """
    everyone = np.arange(len(exact.points))
    if not exact.turns(*np.broadcast_arrays(0, len(everyone) - 1, everyone)).any():
        return np.column_stack([everyone[:-1], everyone[1:], np.full(len(everyone) - 1, -1)])
    found = run.call(_qhull, exact.points)
    triangles = found if found is not None and _is_delaunay(exact, found) else triangulate(exact, run)
    return np.column_stack([np.roll(triangles, -shift, axis=1).ravel() for shift in range(3)])


def _qhull(points: Floats) -> Longs | None:
    """Counterclockwise triangles, to Qhull's precision; None if it gives up."""
    from scipy import spatial

    low, high = points.min(axis=0), points.max(axis=0)
    try:
        # Q0 makes it give up where it would merge facets, which takes quadratic time on a circle.
        found = spatial.Delaunay((points - (low + (high - low) / 2)) / (high - low).max(), qhull_options="Qbb Qz Q0")
    except spatial.QhullError:
        return None
    return np.asarray(found.simplices, np.int64)


def _is_delaunay(exact: Predicates, triangles: Longs) -> bool:
    """Whether the triangles use every point and tile a convex polygon, with no point in a neighbour's circle."""
    if not np.array_equal(np.unique(triangles), np.arange(len(exact.points))) or (exact.turns(*triangles.T) <= 0).any():
        return False
    # The side opposite each corner, as the triangle runs along it.
    apexes, tails, heads = (np.roll(triangles, -shift, axis=1).ravel() for shift in range(3))
    n = len(exact.points)
    sides = tails * n + heads
    order = np.argsort(sides)
    twins = order[np.minimum(np.searchsorted(sides[order], heads * n + tails), len(sides) - 1)]
    inner = sides[twins] == heads * n + tails
    if not np.diff(sides[order]).all() or not _is_convex_ring(exact, tails[~inner], heads[~inner]):
        return False
    once = inner & (tails < heads)
    return not (exact.encircles(apexes[once], tails[once], heads[once], apexes[twins[once]]) > 0).any()


def _is_convex_ring(exact: Predicates, tails: Longs, heads: Longs) -> bool:
    following = np.full(len(exact.points), -1)
    following[tails] = heads
    if np.count_nonzero(following >= 0) != len(tails):
        return False
    # The points are sorted, so a ring that goes around once turns from falling to rising at one point.
    onward = following[heads]
    laps = np.count_nonzero((tails > heads) & (heads < onward))
    return bool(laps == 1 and (exact.turns(tails, heads, onward) >= 0).all())
