"""The router and its scheme, in which an address is a position and a table lists the neighbours' positions."""

import math
from typing import NamedTuple

import attrs
import numpy as np

from hpwcore import BackendError, Bits, Floats, Guarantee, Ints, Overlay, Router, Run, Scheme
from hpwcore.bounds import label_bits
from hpwplugins.routers.chew.proof import why_unproven
from hpwplugins.routers.chew.walk import LOST, Rings, next_hop, walk_many

ROUTING_RATIO = 5.90
_MOST_POINTS_FOLLOWED = 2_500
_ROUTES_A_TASK = 1 << 11
_BITS_A_POINT = 128
Point = tuple[float, float]


@attrs.frozen(slots=False)
class Chew(Router):
    """Chew's algorithm, for the baseline `delaunay`.

    Its bound is published for points in general position. On others, such as a grid, every route is followed once to
    confirm the bound, which is refused beyond 2,500 points.
    """

    needs = frozenset({"plane"})

    @staticmethod
    def rehearsals() -> list[dict[str, str]]:
        """The only graph on which this router runs."""
        return [{"baseline": "delaunay"}]

    def prepare(self, overlay: Overlay, proven: Guarantee, run: Run) -> Scheme:
        scheme = ChewScheme(overlay)
        if (doubt := why_unproven(scheme.rings.points, overlay.graph)) is None:
            basis = "Chew's routing ratio is published for this triangulation (Bonichon et al.)."
        else:
            _follow_every_route(scheme, overlay, doubt, run)
            basis = f"Every route was followed, since Chew's published ratio does not apply: {doubt}."
        scheme.guarantee = attrs.evolve(proven, stretch=ROUTING_RATIO, hops=None).noting(basis)
        return scheme


class Header(NamedTuple):
    """The target's label and position, and the position of the source, which the source itself fills in."""

    target: int
    end: Point
    start: Point | None = None


class Neighbourhood(NamedTuple):
    """All that a vertex knows: its position, and its neighbours' labels and positions in counterclockwise order."""

    point: Point
    labels: Ints
    points: Floats


class ChewScheme(Scheme):
    """Positions are scaled by a power of two, so that no product of them overflows."""

    exhaustive_limit = 5_000

    def __init__(self, overlay: Overlay) -> None:
        points, graph = overlay.require_space("Chew's routing").coordinates, overlay.graph
        assert points is not None
        self._exponent = math.frexp(np.abs(points).max())[1]
        points, owners = np.ldexp(points[overlay.order], -self._exponent), graph.owners()
        steps = points[graph.neighbours] - points[owners]
        angles = np.where(steps.any(axis=1), np.arctan2(steps[:, 1], steps[:, 0]), -math.inf)
        self.rings = Rings(points, graph.offsets.astype(np.int64), graph.neighbours[np.lexsort((angles, owners))])
        # Each hop is in another triangle, of which there are fewer than 2 n; one more at each end reaches a copy.
        self.hop_limit = self._limit = 2 * len(points) + 1

    def address(self, vertex: int) -> Header:
        return Header(vertex, self._point(vertex))

    def table(self, vertex: int) -> Neighbourhood:
        points, offsets, neighbours = self.rings
        labels = neighbours[offsets[vertex] : offsets[vertex + 1]]
        return Neighbourhood(self._point(vertex), labels, points[labels])

    def step(self, table: Neighbourhood, header: Header) -> tuple[int | None, Header]:
        header, degree = header._replace(start=header.start or table.point), len(table.labels)
        # The kernel sees a network of the neighbours, and after them this vertex, the source and the target.
        points = np.concatenate([table.points, np.array([table.point, header.start, header.end])])
        known = Rings(points, np.array([0] * (degree + 1) + [degree]), np.arange(degree, dtype=np.int32))
        hop = next_hop(known, degree, degree + 1, degree + 2)
        if header.target in table.labels:
            return header.target, header
        return (None if hop == LOST else int(table.labels[hop])), header

    def bits(self) -> Bits:
        address = label_bits(len(self.rings.points)) + _BITS_A_POINT
        return Bits(np.diff(self.rings.offsets) * address + _BITS_A_POINT, address, _BITS_A_POINT)

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        lengths, hops = np.empty(len(sources)), np.empty(len(sources), np.int32)

        def work(part: slice) -> None:
            walk_many(self.rings, sources[part], targets[part], self._limit, lengths[part], hops[part])

        run.map_slices(work, len(sources), _ROUTES_A_TASK)
        return np.ldexp(lengths, self._exponent), hops

    def _point(self, vertex: int) -> Point:
        return self.rings.points.item(vertex, 0), self.rings.points.item(vertex, 1)


def _follow_every_route(scheme: ChewScheme, overlay: Overlay, doubt: str, run: Run) -> None:
    n, space = len(overlay), overlay.require_space("Chew's routing")
    problem = f"Chew's routing ratio of {ROUTING_RATIO:.2f} is not proven here, since {doubt}"
    remedy = "Use the baseline delaunay and move the points at random by a little, or use the router balls."
    if n > _MOST_POINTS_FOLLOWED:
        raise BackendError(f"{problem}, and {n:,} points are too many to follow every route. {remedy}")
    run.begin("Following every route")
    for first in range(0, n, step := max(1, 16 * _ROUTES_A_TASK // n)):
        run.report(first, n)
        targets = range(first, min(first + step, n))
        lengths = scheme.route_to_each(overlay, targets, run.child(quiet=True))[0]
        direct = space.distances(overlay.order[np.newaxis], overlay.order[targets, np.newaxis])
        if (failed := ~(lengths / ROUTING_RATIO <= direct)).any():
            target, source = np.argwhere(failed)[0]
            rows = f"from row {overlay.order[source]} to row {overlay.order[targets[target]]}"
            raise BackendError(f"{problem}, and the route {rows} is lost or breaks it. {remedy}")
