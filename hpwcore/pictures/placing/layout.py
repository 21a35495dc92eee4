"""A position on the page for every vertex of any network."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore.errors import InputError
from hpwcore.model.spaces import VectorSpace
from hpwcore.network import Network
from hpwcore.pictures.journey import FEW_NAMES
from hpwcore.pictures.placing.embedding import landmark_scaling, principal_components, relaxed, spread
from hpwcore.pictures.placing.globe import map_for, unit_vectors
from hpwcore.pictures.placing.surfaces import Line, Surface

# Coordinates are drawn as they are if their span is in this range, and is at least this share of their magnitude.
_PLAIN_SPANS = (1e-12, 1e12)
_PLAIN_SHARE = 1e-9
_THIN = 1e-6
_MOST_RELAXED_ARCS = 300_000


@attrs.frozen(eq=False, slots=False)
class Layout:
    """The positions of a network's vertices in a picture, as `project` returns them.

    Attributes:
        surface: What the network is drawn on: a plane, a line or a map.
        points: Each row's place on that surface: two coordinates, or a unit vector on a map.
        note: A sentence on how the positions came about; empty if they are the coordinates themselves.
        origin: If the coordinates are drawn undistorted, `points` is `(coordinates - origin) / unit`. Else None.
        is_metric: Whether the coordinates are the metric's own, so that the metric's balls can be drawn true.
    """

    surface: Surface
    points: Floats
    note: str
    origin: Floats | None = None
    unit: float = 1.0
    is_metric: bool = attrs.field(default=True, kw_only=True)

    @functools.cached_property
    def positions(self) -> Floats:
        """The (n, 2) position of each row, in the data coordinates of the Axes that `plot` returns."""
        return self.surface.place(self.points)


class _Places(NamedTuple):
    """Coordinates to draw by.

    Attributes:
        sphere: None unless they are unit vectors. Then it is text for the map's caption, empty for places on Earth.
    """

    coordinates: Floats
    sphere: str | None
    is_metric: bool


def project(network: Network) -> Layout:
    """Lay a network out in two dimensions, as `plot` and `view` draw it.

    The items' coordinates, or else their `positions`, are drawn as they are, as a map, or by their principal
    components. Items without either are placed by multidimensional scaling of their distances.
    """
    places = _places(network)
    return _by_distances(network) if places is None else _by_coordinates(places)


def project_with_leavers(network: Network, old: Network, old_rows: Ints, left: Ints) -> Layout:
    """A layout of the network's rows, and after them of the rows of `old` that have `left`.

    Args:
        old_rows: For each row of the network, its row in `old`, or -1.
    """
    places, earlier = _places(network), _places(old)
    if places and earlier and (places.sphere, places[0].shape[1]) == (earlier.sphere, earlier[0].shape[1]):
        return _by_coordinates(places._replace(coordinates=np.vstack([places[0], earlier[0][left]])))
    layout, stayed = project(network), np.flatnonzero(old_rows >= 0)
    if not len(left):
        return layout
    if not len(stayed):
        raise InputError(
            "The two networks have no vertex in common, and no coordinates of one kind, so one picture cannot hold "
            "both. Check that their names agree, or plot each on its own."
        )
    from scipy.spatial import KDTree

    # Each leaver keeps its offset from the nearest vertex that stayed, turned and scaled as the whole picture was.
    then, now = project(old).points, layout.points[stayed]
    anchors = then[old_rows[stayed]]
    turn = np.linalg.lstsq(anchors - anchors.mean(axis=0), now - now.mean(axis=0), rcond=None)[0]
    nearest = KDTree(anchors).query(then[left])[1]
    placed = now[nearest] + (then[left] - anchors[nearest]) @ turn
    if places is not None and places.sphere is not None:
        placed /= np.linalg.norm(placed, axis=1, keepdims=True)
    points = np.vstack([layout.points, placed])
    is_crowded = places is None and _is_spread(network) and len(left) <= FEW_NAMES
    return attrs.evolve(layout, points=spread(points) if is_crowded else points)


def _is_spread(network: Network) -> bool:
    """Whether to push crowded vertices apart: a few named hosts should each show, even those at one site."""
    return network.names is not None and 2 < network.n_points <= FEW_NAMES


def _places(network: Network) -> _Places | None:
    space, given = network.overlay.space, network.positions
    if space is not None and space.coordinates is not None:
        if isinstance(space, VectorSpace) and space.radius and space.coordinates.shape[1] == 3:
            what = "" if np.shape(space.data)[1:] == (2,) else " of the vectors' directions"
            return _Places(space.coordinates, what, is_metric=True)
        return _Places(space.coordinates, None, is_metric=True)
    if given is None:
        return None
    if given.degrees:
        return _Places(unit_vectors(*given.points.T), "", is_metric=False)
    return _Places(given.points, None, is_metric=False)


def _by_coordinates(places: _Places) -> Layout:
    coordinates, dimensions = places.coordinates, places.coordinates.shape[1]
    if places.sphere is not None:
        globe = map_for(coordinates)
        layout = Layout(globe, globe.turn(coordinates), f"{globe.title}{places.sphere}; edges follow great circles.")
    elif dimensions > 2:
        placed, share = principal_components(coordinates)
        return _distorted(placed, f"Two principal components of {dimensions} dimensions, {share:.0%} of the variance.")
    else:
        padded = np.pad(coordinates, [(0, 0), (0, 2 - dimensions)])
        layout = _undistorted(padded, Line() if dimensions == 1 else Surface())
    return attrs.evolve(layout, is_metric=places.is_metric)


def _by_distances(network: Network) -> Layout:
    space, measure, measured = network.overlay.space, _distances(network), dict[int, Floats]()
    placed = landmark_scaling(network.n_points, lambda row: measured.setdefault(row, measure(row)))
    how = "shortest paths, as the metric is not stored" if space is None else "distances"
    if space is not None and space.links is not None and space.links.nnz <= _MOST_RELAXED_ARCS:
        placed, how = relaxed(placed, space.links, measured), f"{how}, fitted to the input's edges"
    if _is_spread(network):
        placed, how = spread(placed), f"{how}, with crowds spread out"
    return _distorted(placed, f"Positions by landmark MDS of the {how}: lengths are not to scale.")


def _undistorted(points: Floats, surface: Surface) -> Layout:
    span, magnitude = float(np.ptp(points, axis=0).max()), float(np.abs(points).max())
    extent = span or magnitude or 1.0
    if _PLAIN_SPANS[0] < extent < _PLAIN_SPANS[1] and extent > _PLAIN_SHARE * magnitude:
        return Layout(surface, points, "", np.zeros(2))
    origin, unit = points.min(axis=0), span or 1.0
    digits = min(4 + max(round(math.log10(magnitude) - math.log10(unit)), 0), 17) if span else 6
    corner = ", ".join(f"{value:.{digits}g}" for value in origin[: 1 if isinstance(surface, Line) else 2])
    return Layout(surface, (points - origin) / unit, f"Measured from ({corner}) in units of {unit:.3g}.", origin, unit)


def _distorted(points: Floats, note: str) -> Layout:
    width, height = np.ptp(points, axis=0)
    surface, points = (Line(), points * [1, 0]) if height < _THIN * width else (Surface(), points)
    return Layout(surface, points, note, is_metric=False)


def _distances(network: Network) -> Callable[[int], Floats]:
    space, rows = network.overlay.space, np.arange(network.n_points)
    if space is not None:
        return lambda row: space.distances(row, rows)
    from scipy.sparse.csgraph import dijkstra

    graph = network.to_scipy()

    def shortest(row: int) -> Floats:
        lengths: Floats = dijkstra(graph, indices=row)
        # A baseline need not be connected.
        lengths[np.isinf(lengths)] = lengths[np.isfinite(lengths)].max()
        return lengths

    return shortest
