"""The largest pairs of a decomposition, each as two balls and the one edge that serves all routes between them."""

import numpy as np
from matplotlib import colormaps

from hpwcore.network import Network
from hpwcore.pictures.figure.sheet import Sheet
from hpwcore.pictures.placing.clusters import ball_outline
from hpwcore.pictures.placing.layout import Layout

DEFAULT_PAIRS = 8


def draw_pairs(sheet: Sheet, layout: Layout, network: Network, count: int) -> None:
    """Draw the `count` pairs that cover the most routes. All of them would hide each other."""
    pairs = network.pairs
    covered = pairs.sizes.prod(axis=1, dtype=np.int64)
    shown = np.argsort(-covered, kind="stable")[:count]
    colors, points = colormaps["tab10"](np.arange(len(shown)) % 10), layout.points
    balls = [ball_outline(network, layout, points[side]) for pair in shown.tolist() for side in pairs[pair]]
    edges = [layout.surface.join(points[[a]], points[[b]]) for a, b in pairs.representatives[shown].tolist()]
    sheet.lines(balls, "pair-sides", colors=colors.repeat(2, axis=0), linewidths=1.0, alpha=0.8, zorder=3)
    sheet.lines(edges, "pair-edges", colors=colors, linewidths=1.8, zorder=4)
    sheet.key("side of a pair", sheet.theme.muted, linewidth=1.0)
    sheet.key("the pair's edge", sheet.theme.muted, linewidth=1.8)
    if len(shown) < len(pairs):
        sheet.notes.append(
            f"The {len(shown):,} largest of {len(pairs):,} pairs are drawn, each in its own colour. "
            f"They cover {covered[shown].sum() / covered.sum():.0%} of all routes."
        )
