"""Draws the pictures of docs/how-it-works.md from its own network: `python -m tests.docs.draw_how_it_works`."""

import io
import itertools

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

import hpwcore as hpw
from hpwcore.pictures.figure.palette import reduce_palette
from hpwcore.pictures.themes import LIGHT
from tests.support.examples import ROOT, blocks

PAGE = {}
exec(next(blocks((ROOT / "docs" / "how-it-works.md").read_text(encoding="utf-8"))).text, PAGE)
NET, POINTS = PAGE["net"], PAGE["points"]
CLUSTERS = list(zip(*np.array(NET.nodes).tolist(), strict=True))


def panels(name, *drawings, size=(6.4, 3.3)):
    figure = Figure((size[0] * len(drawings), size[1]), layout="constrained")
    for ax, draw in zip(figure.subplots(1, len(drawings), squeeze=False)[0], drawings, strict=True):
        ax.set_axis_off()
        draw(ax)
    figure.savefig(picture := io.BytesIO(), dpi=100)
    (ROOT / "docs" / "images" / f"how-{name}.png").write_bytes(reduce_palette(picture.getvalue(), 48))


def disc(ax, at, text, color=LIGHT.point):
    ax.scatter(*at, 330, color, zorder=5)
    ax.text(*at, text, color="white", size=12, weight="bold", ha="center", va="center_baseline", zorder=6)


def tag(ax, at, text, color=LIGHT.text):
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    ax.text(*at, text, color=color, size=11, ha="center", va="center", bbox=box, zorder=4)


def plane(ax, links=(), title=None):
    ax.set(xlim=(-1, 13), ylim=(-1, 6), aspect="equal", title=title)
    for ends in links:
        ax.plot(*POINTS[list(ends)].T, color=LIGHT.edge, linewidth=1, alpha=0.6)
    for name, point in zip(NET.names, POINTS, strict=True):
        disc(ax, point, name)


def ring(ax, rows, color, margin=0.5):
    low, high = POINTS[rows].min(axis=0), POINTS[rows].max(axis=0)
    ax.add_patch(FancyBboxPatch(low, *(high - low), boxstyle=f"round,pad={margin}", fill=False, color=color))


def arrow(ax, start, end, color):
    style = {"arrowstyle": "-|>", "color": color, "linewidth": 2.5, "shrinkA": 9, "shrinkB": 9}
    ax.annotate("", POINTS[end], POINTS[start], arrowprops=style, zorder=3)


def boxes(ax):
    plane(ax)
    for first, last in CLUSTERS:
        if last > first:
            ring(ax, NET.vertices[first : last + 1], LIGHT.cell, 0.3 + 0.24 * np.log2(last - first + 0.5))


def tree(ax, heavy=False, labels=False):
    def place(first, last):
        return (first + last) / 2, np.sqrt(last - first)

    ax.set(xlim=(-0.6, 7.6), ylim=(-0.65, 2.9))
    for at, child in enumerate(CLUSTERS):
        if parent := next((each for each in CLUSTERS[:at][::-1] if each[1] >= child[1]), None):
            is_heavy = heavy and parent[0] == child[0]
            line = np.transpose([place(*parent), place(*child)])
            ax.plot(*line, color=LIGHT.heavy if is_heavy else LIGHT.muted, linewidth=4 if is_heavy else 1)
        members = PAGE["named"](sorted(NET.vertices[child[0] : child[1] + 1]))
        if child[0] < child[1]:
            tag(ax, place(*child), f"[{child[0]}, {child[1]}]" if labels else members)
            continue
        disc(ax, place(*child), members)
        if labels:
            tag(ax, (child[0], -0.42), str(child[0]))


def two_pairs(ax):
    plane(ax, title="Two of the pairs, each with its link")
    largest = sorted(NET.pairs, key=lambda pair: -len(pair[0]) * len(pair[1]))[:2]
    for (a, b), color, margin in zip(largest, (LIGHT.crossing, LIGHT.descent), (0.5, 0.7), strict=True):
        ring(ax, a, color, margin)
        ring(ax, b, color, margin)
        ax.plot(*POINTS[[a[0], b[0]]].T, color=color, linewidth=2.5)


def table(ax):
    plane(ax, NET.edges)
    owner = NET.names.index("G")
    for first, last in NET.table(owner).entries.tolist():
        hop = NET.vertices[first]
        arrow(ax, owner, hop, LIGHT.crossing)
        middle = (POINTS[owner] + POINTS[hop]) / 2
        aside = (0, 0) if last > first else (0.75, 0.4) if POINTS[hop][0] > POINTS[owner][0] else (-0.8, -0.15)
        tag(ax, middle + aside, f"[{first}, {last}]", LIGHT.crossing)
    for row, label in enumerate(NET.labels):
        tag(ax, POINTS[row] + (0, 0.7 if row in (1, 3, 4, owner) else -0.7), str(label), LIGHT.muted)


def route(ax):
    plane(ax, NET.edges)
    legs = (
        ("climb", LIGHT.climb, (-0.7, -0.35)),
        ("cross", LIGHT.crossing, (0, -0.5)),
        ("descend", LIGHT.descent, (-1.1, -0.2)),
    )
    for ends, (leg, color, aside) in zip(itertools.pairwise(NET.route("B", "F").path), legs, strict=True):
        arrow(ax, *ends, color)
        tag(ax, POINTS[list(ends)].mean(axis=0) + aside, leg, color)


def with_route(net, name):
    def draw(ax):
        plane(ax, net.edges, f"{name}: {net.n_edges} links, {net.n_entries} entries")
        for ends in itertools.pairwise(net.route("F", "H").path):
            arrow(ax, *ends, LIGHT.crossing)

    return draw


def main():
    panels("points", plane)
    panels("tree", boxes, tree, size=(5.2, 3.0))
    panels("heavy-paths", lambda ax: tree(ax, heavy=True))
    panels("labels", lambda ax: tree(ax, heavy=True, labels=True))
    panels("pairs", two_pairs, lambda ax: plane(ax, NET.edges, "All links"), size=(5.2, 3.0))
    panels("table", table)
    panels("route", route)
    relay = hpw.build(PAGE["data"], stretch=2, wspd="relay")
    panels("relay", with_route(NET, "The default"), with_route(relay, "relay"), size=(5.2, 3.0))


if __name__ == "__main__":
    main()
