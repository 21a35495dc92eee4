"""The tree as a diagram: the root on top, and the leaves in a row in the order of their labels."""

import numpy as np
from matplotlib.axes import Axes

from hpwcore.pictures.figure.layers import draw_links
from hpwcore.pictures.figure.names import write_route
from hpwcore.pictures.figure.route_layer import draw_route, route_tags
from hpwcore.pictures.figure.sheet import Sheet
from hpwcore.pictures.journey import Journey
from hpwcore.pictures.placing.clusters import Clusters
from hpwcore.pictures.placing.surfaces import ARCH_HEIGHT, Line
from hpwcore.pictures.themes import Theme

_ROUTE_DEPTH = 0.35


def draw_diagram(ax: Axes, theme: Theme, clusters: Clusters, journey: Journey | None) -> Sheet:
    """Draw each node above its representative, so that heavy paths are vertical, and any route below the leaves."""
    network, n = clusters.network, clusters.network.n_points
    sizes = clusters.last - clusters.first + 1
    nodes = np.column_stack([clusters.first, np.log2(sizes) / np.log2(max(n, 2))])
    margin = 0.02 * n + 0.5
    frame = np.array([[-margin, -0.04 - (_ROUTE_DEPTH + 0.04 if journey else 0)], [n - 1 + margin, 1.06]])
    sheet = Sheet(ax, theme, frame)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1], aspect="auto", facecolor=theme.paper, yticks=[])
    ax.spines[:].set_visible(False)
    ax.locator_params("x", integer=True, min_n_ticks=1)
    ax.tick_params(color=theme.grid, labelcolor=theme.muted, labelsize=7)
    draw_links(sheet, clusters, [nodes[[node, clusters.parent[node]]] for node in range(1, len(clusters))])
    diameter = np.clip(0.9 * sheet.size[0] / len(clusters), 1, 4.5)
    sheet.dots(nodes, diameter, theme.point, zorder=5, gid="nodes")
    sheet.notes.insert(0, "A node stands above its representative's label, at a height of the logarithm of its size.")
    if journey is not None:
        leaves = np.column_stack([network.labels, np.zeros(n)])
        stops = leaves[journey.route.path]
        spans = np.abs(np.diff(stops[:, 0]))
        depths = _ROUTE_DEPTH * np.sqrt(spans / spans.max(initial=1)) / (ARCH_HEIGHT * spans)
        hops = [Line().join(stops[[k]], stops[[k + 1]]) * [1, -depth] for k, depth in enumerate(depths)]
        draw_route(sheet, journey, leaves, hops)
        write_route(sheet, leaves, route_tags(network, journey), journey.ends)
    return sheet
