"""The layers of a plot. Each function draws one, and adds its entries to the legend and the caption."""

import math

import numpy as np
from matplotlib.colors import to_rgba_array

from hpwcore._util.arrays import Floats, Ints
from hpwcore.network import Network
from hpwcore.pictures.figure.sheet import MOST_VECTOR_MARKS, Sheet
from hpwcore.pictures.journey import spare_edges
from hpwcore.pictures.placing.clusters import Clusters
from hpwcore.pictures.placing.layout import Layout

MOST_EDGES = 300_000
MOST_POINTS = 200_000

# The share of the frame that edges may cover with ink, and the range of one edge's opacity.
_INK = 0.2
_FAINTEST, _BOLDEST = 0.14, 0.55
# Up to this many edges, all are drawn, with at least this opacity.
_FEW_EDGES, _FAINTEST_OF_FEW = 5_000, 0.04
_BATCHES = 2_000
_SPARE_DASHES = (0, (4, 3))


def draw_points(sheet: Sheet, layout: Layout) -> None:
    """A dot for each vertex, the smaller the more there are."""
    shown = layout.positions[sheet.shows(layout.positions)]
    count = len(shown)
    if count > MOST_POINTS:
        shown = np.random.default_rng(0).choice(shown, MOST_POINTS, replace=False)
        sheet.notes.append(f"A random {MOST_POINTS:,} of {count:,} points are drawn.")
    diameter = np.clip(0.16 * math.sqrt(sheet.size.prod() / max(len(shown), 1)), 0.4, 4.5)
    sheet.dots(shown, diameter, sheet.theme.point, zorder=5, gid="points", rasterized=count > MOST_VECTOR_MARKS)


def draw_edges(sheet: Sheet, layout: Layout, network: Network, *, spares_apart: bool = True) -> None:
    """The network's edges, with any spare ones dashed."""
    spare, theme = spare_edges(network) & spares_apart, sheet.theme
    _draw_within_ink(sheet, layout, network.edges[~spare])
    if spare.any():
        curves = batched_curves(layout, network.edges[spare])
        width = float(np.clip(6 / spare.sum() ** 0.33, 0.3, 0.8))
        sheet.lines(curves, "spares", colors=theme.cell, linewidths=width, linestyles=[_SPARE_DASHES], alpha=0.6)
        sheet.key("spare link", theme.cell, linewidth=0.8, linestyle=_SPARE_DASHES)
    if unlisted := network.stats.unlisted_edges:
        sheet.notes.append(f"Edges that the input graph lacks, and that stand for paths in it: {unlisted:,}.")


def batched_curves(layout: Layout, ends: Ints) -> list[Floats]:
    """A curve for each pair of rows in `ends`, in order. Curves share paths, since matplotlib is slow with many."""
    batches = np.array_split(ends, min(len(ends), _BATCHES)) if len(ends) else []
    return [layout.surface.join(*layout.points[batch.T]) for batch in batches]


def _draw_within_ink(sheet: Sheet, layout: Layout, ends: Ints) -> None:
    """Edges within a budget of ink: long ones fade first, and those too faint to see are thinned out."""
    random, surface = np.random.default_rng(0), layout.surface
    total, shown = len(ends), sheet.shows(layout.positions)
    if not shown.all():
        ends = ends[shown[ends].any(axis=1)]
    count = len(ends)
    if count > MOST_EDGES:
        ends = ends[random.choice(count, MOST_EDGES, replace=False)]
    lengths = surface.lengths(layout.points[ends[:, 0]], layout.points[ends[:, 1]]) * sheet.scale[0]
    width = float(np.clip(12 / max(len(ends), 1) ** 0.33, 0.3, 0.9))
    opacity = _opacities(lengths, _INK * sheet.size.prod() / width, float(np.hypot(*sheet.size)))
    if count <= _FEW_EDGES:
        kept, opacity = np.arange(count), opacity.clip(min=_FAINTEST_OF_FEW)
    else:
        kept, opacity = np.flatnonzero(random.random(len(ends)) * _FAINTEST < opacity), opacity.clip(min=_FAINTEST)
    kept = kept[np.argsort(opacity[kept], kind="stable")]
    curves = batched_curves(layout, ends[kept])
    colors = to_rgba_array([sheet.theme.edge] * len(curves))
    colors[:, 3] = [batch.mean() for batch in np.array_split(opacity[kept], len(curves))] if curves else []
    sheet.lines(curves, "edges", colors=colors, linewidths=width, zorder=2, rasterized=len(kept) > MOST_VECTOR_MARKS)
    if count < total:
        sheet.notes.append("Edges with no end in the frame are left out.")
    if len(kept) < count:
        sheet.notes.append(f"Edges are faded and thinned out by length: {len(kept):,} are drawn.")
    elif (opacity < _BOLDEST).any():
        sheet.notes.append("Long edges are faded.")


def _opacities(lengths: Floats, ink: float, longest: float) -> Floats:
    """Each edge's opacity: full up to some length, and falling beyond it, so that all the edges together use `ink`."""
    ordered = np.sort(lengths.clip(max=longest))
    spent = _BOLDEST * (np.cumsum(ordered) + ordered * np.arange(len(ordered))[::-1])
    full = int(np.searchsorted(spent, ink))
    if full == len(ordered):
        return np.full(len(lengths), _BOLDEST)
    knee = (ink / _BOLDEST - ordered[:full].sum()) / (len(ordered) - full)
    opacities: Floats = _BOLDEST * (knee / np.maximum(lengths, knee))
    return opacities


def draw_outlines(sheet: Sheet, clusters: Clusters, outlines: list[Floats], kind: str, name: str) -> None:
    """Boxes or balls, the thinner the deeper in the tree."""
    widths = np.maximum(1.3 * 0.8**clusters.depth, 0.4)
    sheet.lines(outlines, name, colors=sheet.theme.cell, linewidths=widths, alpha=0.8, zorder=3)
    sheet.key(kind, sheet.theme.cell, linewidth=1)
    sheet.notes.append(clusters.extent("clusters"))


def draw_tree(sheet: Sheet, layout: Layout, clusters: Clusters) -> None:
    """Each node at its cluster's centre of mass, so that a heavy path runs down to its representative."""
    surface = layout.surface
    middles = np.array([surface.middle(clusters.members(layout, node)) for node in range(len(clusters))])
    links = [surface.join(middles[[node]], middles[[clusters.parent[node]]]) for node in range(1, len(clusters))]
    draw_links(sheet, clusters, links)
    sheet.notes.append("Tree nodes stand at their clusters' centres of mass.")


def draw_links(sheet: Sheet, clusters: Clusters, links: list[Floats]) -> None:
    """The curve from each node but the root to its parent, bold along heavy paths."""
    theme, heavy = sheet.theme, clusters.inherits()
    light = np.setdiff1d(np.arange(1, len(clusters)), heavy)
    sizes = clusters.last - clusters.first + 1
    bold = np.clip(30 / math.sqrt(len(clusters)), 0.7, 1.5) * (1 + 1.5 * np.sqrt(sizes[heavy] / sizes[0]))
    sheet.lines([links[node - 1] for node in light], "light-edges", colors=theme.muted, linewidths=0.6, zorder=3)
    sheet.lines([links[node - 1] for node in heavy], "heavy-paths", colors=theme.heavy, linewidths=bold, zorder=4)
    sheet.key(clusters.path_name(), theme.heavy, linewidth=2.2)
    sheet.key("other tree edge", theme.muted, linewidth=0.6)
    sheet.notes.append(clusters.extent("tree nodes"))
