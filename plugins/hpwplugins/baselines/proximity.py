"""The Gabriel graph and the relative neighbourhood graph, which join two points if a region between them is empty.

Both lie within the Delaunay triangulation, so only its edges are tested. Both contain a minimum spanning tree, and
neither has a constant spanning ratio.
"""

import abc
from typing import Self

import attrs
import numpy as np

from hpwcore import BackendError, Guarantee, Longs, Run, Space
from hpwcore.baselines import Baseline, Spanner
from hpwplugins.baselines.delaunay import places_to_triangulate, triangle_sides
from hpwplugins.baselines.predicates import Predicates, angle_terms, reach_terms

_CANDIDATES_A_BATCH = 1 << 20
# The search radius around an edge is slightly too large, to allow for rounding and underflow.
_SLACK, _SMALLEST_RADIUS = 1 + 1e-9, 1e-150


class _EmptyRegion(Baseline):
    needs = frozenset({"plane"})

    def for_stretch(self, stretch: float | None) -> Self:
        if stretch is not None:
            raise BackendError(
                "This graph keeps no stretch on all inputs. "
                "Leave the stretch out, or use the baseline delaunay, theta, yao or path-greedy."
            )
        return self

    def connect(self, space: Space, run: Run) -> Spanner:
        places = places_to_triangulate(space, run)
        edges = self._edges(Predicates(places.points), run)
        return Spanner(places.edges(edges), Guarantee(basis="Nothing is proven: its spanning ratio can grow with n."))

    @abc.abstractmethod
    def _edges(self, exact: Predicates, run: Run) -> Longs: ...


@attrs.frozen
class Gabriel(_EmptyRegion):
    """Joins two points if no other lies in or on the circle that has them at the ends of a diameter."""

    def _edges(self, exact: Predicates, run: Run) -> Longs:
        return _gabriel_edges(exact, run)


@attrs.frozen
class RelativeNeighbourhood(_EmptyRegion):
    """Joins two points if no other is nearer to both of them than they are to each other."""

    def _edges(self, exact: Predicates, run: Run) -> Longs:
        from scipy.spatial import KDTree

        edges, points = _gabriel_edges(exact, run), exact.doubles.T
        tree, starts = KDTree(points), points[edges[:, 0]]
        radii = np.maximum(np.hypot(*(points[edges[:, 1]] - starts).T) * _SLACK, _SMALLEST_RADIUS)
        counts = run.call(lambda: tree.query_ball_point(starts, radii, return_length=True))
        batch_of, kept = counts.cumsum() // _CANDIDATES_A_BATCH, np.ones(len(edges), np.bool_)
        for batch in np.split(np.arange(len(edges)), np.flatnonzero(np.diff(batch_of)) + 1) if len(edges) else ():
            run.check()
            run.report(int(batch[0]), len(edges))
            edge, near = batch.repeat(counts[batch]), np.concatenate(tree.query_ball_point(starts[batch], radii[batch]))
            # An end is at exactly the edge's length from the other, which only slow arithmetic could confirm.
            is_third = (edges[edge] != near[:, np.newaxis]).all(axis=1)
            edge, near = edge[is_third], near[is_third]
            a, b = edges[edge].T
            kept[edge[(exact.signs(reach_terms, (a, b, near)) > 0) & (exact.signs(reach_terms, (b, a, near)) > 0)]] = (
                False
            )
        return edges[kept]


def _gabriel_edges(exact: Predicates, run: Run) -> Longs:
    """If any point lies in the disc on a Delaunay edge, then so does a corner of one of the edge's two triangles."""
    sides, n = triangle_sides(exact, run), len(exact.points)
    keys, in_triangle = sides[:, :2].min(axis=1) * n + sides[:, :2].max(axis=1), sides[:, 2] >= 0
    blocked = keys[in_triangle][exact.signs(angle_terms, tuple(sides[in_triangle].T)) <= 0]
    return np.column_stack(np.divmod(np.setdiff1d(keys, blocked), n))
