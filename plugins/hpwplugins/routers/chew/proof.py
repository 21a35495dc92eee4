"""Whether the published bound applies: it is proven for the Delaunay triangulation of points in general position."""

from typing import Any

import numpy as np

from hpwcore import Floats, Graph, Ints

# Below these shares, rounding could decide whether four points lie on a circle, or on which side of a line one lies.
_ON_A_CIRCLE, _ON_A_LINE = 1e-12, 1e-13


def why_unproven(points: Floats, graph: Graph) -> str | None:
    """Why the bound is not proven for this graph, or None if it is. The coordinates must be below 1."""
    from scipy import spatial

    places, first, place_of = np.unique(points, axis=0, return_index=True, return_inverse=True)
    try:
        # Q0 makes Qhull give up where it would merge facets, which takes quadratic time on a circle.
        mesh = spatial.Delaunay(places - places.mean(axis=0), qhull_options="Qbb Qz Q0")
        corners_of_the_hull = len(spatial.ConvexHull(mesh.points).vertices)
    except spatial.QhullError:
        return "the points lie on one line or circle, or nearly so"
    a, b, c = (places[mesh.simplices[:, corner]] @ [1, 1j] for corner in range(3))
    heights = np.abs(((b - a).conj() * (c - a)).imag) / np.abs([b - a, c - b, a - c]).max(axis=0)
    if corners_of_the_hull != len(mesh.convex_hull) or heights.min() <= _ON_A_LINE * np.ptp(places, axis=0).max():
        return "three neighbouring points lie on one line, or nearly so"
    if not _are_circles_clear(places @ [1, 1j], mesh.simplices, mesh.neighbors):
        return "four neighbouring points lie on one circle, or nearly so"
    # The first row at a place stands for it, and its copies are joined to that row alone.
    sides = first[np.column_stack([mesh.simplices.ravel(), np.roll(mesh.simplices, 1, axis=1).ravel()])]
    expected = np.concatenate([sides, np.column_stack([first[place_of], np.arange(len(points))])])
    expected = np.unique(np.sort(expected[expected[:, 0] != expected[:, 1]]), axis=0)
    is_delaunay = np.array_equal(expected, np.unique(np.sort(graph.edges()), axis=0))
    return None if is_delaunay else "this graph is not the Delaunay triangulation of its points"


def _are_circles_clear(places: Any, triangles: Ints, beside: Ints) -> bool:
    """Whether the two angles that face each inner edge add up to clearly less than a half turn."""
    corners = places[triangles]
    angles = np.abs(np.angle((np.roll(corners, 1, axis=1) - corners) / (np.roll(corners, 2, axis=1) - corners)))
    triangle, corner = np.nonzero(beside >= 0)
    other = beside[triangle, corner]
    facing = angles[other, (beside[other] == triangle[:, np.newaxis]).argmax(axis=1)]
    return bool((angles[triangle, corner] + facing < np.pi - _ON_A_CIRCLE).all())
