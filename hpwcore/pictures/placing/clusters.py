"""The top of a network's tree, and outlines around its clusters."""

from typing import Self

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints, Longs
from hpwcore.construction.plan import backend_of, provided_by
from hpwcore.errors import HpwError, InputError
from hpwcore.model.spaces import VectorSpace
from hpwcore.model.tree import Boxes
from hpwcore.network import Network
from hpwcore.pictures.placing.globe import Globe
from hpwcore.pictures.placing.layout import Layout
from hpwcore.pictures.placing.surfaces import Line, separated

_INTERVAL_HEIGHT = 0.08
_RING = np.column_stack([turn(np.linspace(0, 2 * np.pi, 97)) for turn in (np.cos, np.sin)])


@attrs.frozen(eq=False)
class Clusters:
    """The largest nodes of the tree, in preorder. A parent outsizes its children, so they form a tree too.

    Attributes:
        parent: Each one's parent among these, -1 for the root.
        total: How many nodes of their kind the whole tree has.
    """

    network: Network
    first: Ints
    last: Ints
    parent: Longs
    depth: Longs
    total: int

    @classmethod
    def largest(cls, network: Network, count: int, *, leaves: bool) -> Self:
        """At most `count` nodes, with or without those of a single point."""
        if network.nodes is None:
            raise InputError(
                "This network has no tree: baselines, given and greedy links, and the balls router keep none. "
                "Draw only points, edges and names."
            )
        first, last = network.nodes
        total = len(first) if leaves else int((last > first).sum())
        kept = np.sort(np.argsort(first - last, kind="stable")[: min(count, total)])
        first, last = first[kept], last[kept]
        parent, depth = np.full((2, len(kept)), -1)
        ancestors: list[int] = []
        for node in range(len(kept)):
            while ancestors and last[ancestors[-1]] < first[node]:
                ancestors.pop()
            parent[node], depth[node] = ancestors[-1] if ancestors else -1, len(ancestors)
            ancestors.append(node)
        return cls(network, first, last, parent, depth, total)

    def __len__(self) -> int:
        return len(self.first)

    def members(self, layout: Layout, node: int) -> Floats:
        """The points of one cluster."""
        return layout.points[self.network.vertices[self.first[node] : self.last[node] + 1]]

    def inherits(self) -> Longs:
        """The nodes that pass their representative on to their parent."""
        return np.flatnonzero(self.first[1:] == self.first[self.parent[1:]]) + 1

    def path_name(self) -> str:
        """The legend's name for a chain of inheriting nodes: "heavy" only if it always takes the largest child."""
        sizes = self.last - self.first + 1
        chosen = np.zeros(len(self), sizes.dtype)
        chosen[self.parent[self.inherits()]] = sizes[self.inherits()]
        is_heavy = "light-depth" in provided_by(self.network, "chooser") and (sizes <= chosen[self.parent])[1:].all()
        return "heavy path" if is_heavy else "chosen path"

    def extent(self, noun: str) -> str:
        """A sentence for the caption, if nodes were left out."""
        return f"Only the {len(self):,} largest of {self.total:,} {noun} are drawn." if len(self) < self.total else ""


def cell_outlines(clusters: Clusters, layout: Layout) -> tuple[list[Floats], str]:
    """A box for each cluster, and what kind of box it is. On a map, which has no boxes, a ball."""
    if isinstance(layout.surface, Globe):
        return ball_outlines(clusters, layout)
    cells = _own_cells(clusters, layout)
    if cells is not None:
        kind, boxes = f"{clusters.network.backends['tree'].name} cells", list(zip(*cells, strict=True))
    else:
        kind = "tight boxes" if layout.is_metric else "tight boxes of the drawn positions"
        members = (clusters.members(layout, node) for node in range(len(clusters)))
        boxes = [(points.min(axis=0), points.max(axis=0)) for points in members]
    outlines = []
    for (left, bottom), (right, top) in boxes:
        if isinstance(layout.surface, Line):
            bottom = -_INTERVAL_HEIGHT * (right - left)
        outlines.append(np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]))
    return outlines, kind


def ball_outlines(clusters: Clusters, layout: Layout) -> tuple[list[Floats], str]:
    """A ball for each cluster, and what kind of ball it is."""
    outlines = [ball_outline(clusters.network, layout, clusters.members(layout, node)) for node in range(len(clusters))]
    return outlines, "balls" if layout.is_metric else "circles around the drawn positions"


def ball_outline(network: Network, layout: Layout, points: Floats) -> Floats:
    """The least ball around the most central of some points that holds them all."""
    surface, space = layout.surface, network.overlay.space
    center = points[surface.lengths(points, surface.middle(points)[None]).argmin()]
    if isinstance(surface, Globe):
        return surface.circle(center, surface.lengths(points, center[None]).max())
    p = space.p if layout.is_metric and isinstance(space, VectorSpace) else 2.0
    return separated((center + _norms(points - center, p).max() * _RING / _norms(_RING, p)[:, None])[None])


def _norms(vectors: Floats, p: float) -> Floats:
    longest = np.abs(vectors).max(axis=1, keepdims=True)
    norms: Floats = longest[:, 0] * np.linalg.norm(vectors / np.where(longest > 0, longest, 1), p, axis=1)
    return norms


def _own_cells(clusters: Clusters, layout: Layout) -> Boxes | None:
    """The tree's cells, from running its backend again, as a network stores none. None if the clusters differ."""
    network = clusters.network
    space = network.overlay.space
    if layout.origin is None or not layout.is_metric or space is None or "cells" not in provided_by(network, "tree"):
        return None
    try:
        tree = backend_of(network, "tree").build(space, network.overlay.run()).checked()
    except HpwError:
        return None
    large = np.flatnonzero(tree.sizes >= (clusters.last - clusters.first).min(initial=len(space)) + 1)
    found = {}
    for node in large.tolist():
        labels = network.labels[tree.rows(node)]
        if np.ptp(labels) + 1 == len(labels):
            found[int(labels.min()), int(labels.max())] = node
    nodes = [found.get(key, -1) for key in zip(clusters.first.tolist(), clusters.last.tolist(), strict=True)]
    if tree.cells is None or -1 in nodes:
        return None
    corners = (np.pad(corner[nodes], [(0, 0), (0, 2 - corner.shape[1])]) for corner in tree.cells)
    return Boxes(*((corner - layout.origin) / layout.unit for corner in corners))
