"""Puts the layers of a plot together. Importing this imports matplotlib."""

import itertools
from collections.abc import Collection
from typing import Any

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hpwcore._util.arrays import Floats
from hpwcore.network import Network
from hpwcore.pictures.figure.backdrop import draw_backdrop, frame_around
from hpwcore.pictures.figure.change_layer import Comparison, draw_changes
from hpwcore.pictures.figure.layers import draw_edges, draw_outlines, draw_points, draw_tree
from hpwcore.pictures.figure.names import MOST_NAMES, Tag, write_all, write_route, write_what_fits
from hpwcore.pictures.figure.pair_layer import DEFAULT_PAIRS, draw_pairs
from hpwcore.pictures.figure.route_layer import draw_route, route_tags
from hpwcore.pictures.figure.sheet import Sheet
from hpwcore.pictures.journey import FEW_NAMES, Journey, caption
from hpwcore.pictures.placing.clusters import Clusters, ball_outlines, cell_outlines
from hpwcore.pictures.placing.globe import Globe
from hpwcore.pictures.placing.layout import project
from hpwcore.pictures.placing.surfaces import Line
from hpwcore.pictures.themes import Theme

DEFAULT_CLUSTERS = {"cells": 400, "balls": 30, "tree": 600}
# In inches. The first is a guess at the title, the legend and the caption.
_TEXT_HEIGHT, _PADDING = 1.1, 0.14
_OUTLINES = {"cells": cell_outlines, "balls": ball_outlines}


def new_axes(theme: Theme, width: float, aspect: float) -> Axes:
    """The only Axes of a new figure, which is not registered with pyplot."""
    height = width * min(aspect, 1.0) + _TEXT_HEIGHT
    figure = Figure((width, height), facecolor=theme.paper, layout="constrained")
    FigureCanvasAgg(figure)
    figure.get_layout_engine().set(w_pad=_PADDING, h_pad=_PADDING)  # type: ignore[union-attr, call-arg]
    # Start near where the layout will put the Axes, since marks and names are sized before it runs.
    grid = figure.add_gridspec(left=0.03, right=0.97, bottom=0.45 / height, top=1 - 0.65 / height)
    return figure.add_subplot(grid[0])


def fit_height(sheet: Sheet, text_height: float) -> None:
    """Give a figure from `new_axes` the height of its picture and its text."""
    figure: Any = sheet.ax.figure
    ticks = 14 if len(sheet.ax.get_xticks()) else 0
    figure.set_figheight((sheet.size[1] + text_height + ticks) / 72 + 3 * _PADDING)


def draw_network(
    network: Network,
    ax: Axes | None,
    theme: Theme,
    layers: Collection[str],
    journey: Journey | None,
    comparison: Comparison | None,
    *,
    clusters: int | None,
    zoom: bool,
    width: float,
) -> Sheet:
    """Draw the layers, bottom first, and the route or the changes over them."""
    tops = {
        layer: Clusters.largest(network, clusters or count, leaves=layer == "tree")
        for layer, count in DEFAULT_CLUSTERS.items()
        if layer in layers
    }
    whole = project(network) if comparison is None else comparison.layout
    layout = attrs.evolve(whole, points=whole.points[: network.n_points])
    surface, points = layout.surface, layout.points
    outlines = {layer: outline(tops[layer], layout) for layer, outline in _OUTLINES.items() if layer in tops}
    path = journey.route.path if journey else []
    hops = [surface.join(points[[start]], points[[end]]) for start, end in itertools.pairwise(path)]

    focus = [*path, journey.target] if journey else comparison.touched if comparison else []
    marks = [*hops, whole.positions[focus] if zoom and len(focus) else whole.positions]
    if not zoom and "cells" in outlines and not isinstance(surface, Globe):
        marks += outlines["cells"][0][:1]
    if not zoom and isinstance(surface, Line):
        marks.append(surface.join(points[[points[:, 0].argmin()]], points[[points[:, 0].argmax()]]))
    frame = frame_around(layout, np.concatenate(marks), zoom=zoom, roomy="names" in layers and len(points) <= FEW_NAMES)
    across, up = np.ptp(frame, axis=0)
    sheet = Sheet(ax or new_axes(theme, width, up / across), theme, frame)

    draw_backdrop(sheet, layout)
    if "edges" in layers:
        draw_edges(sheet, layout, network, spares_apart=comparison is None)
    if journey is not None:
        draw_route(sheet, journey, layout.positions, hops)
    if comparison is not None:
        draw_changes(sheet, comparison)
    for layer, (curves, kind) in outlines.items():
        draw_outlines(sheet, tops[layer], curves, kind, layer)
    if "tree" in layers:
        draw_tree(sheet, layout, tops["tree"])
    if "pairs" in layers:
        draw_pairs(sheet, layout, network, clusters or DEFAULT_PAIRS)
    if "points" in layers:
        draw_points(sheet, layout)
    _draw_names(sheet, network, whole.positions, journey, comparison, everyone="names" in layers)
    return sheet


def _draw_names(
    sheet: Sheet,
    network: Network,
    positions: Floats,
    journey: Journey | None,
    comparison: Comparison | None,
    *,
    everyone: bool,
) -> None:
    """Name the vertices of the route or the change, and perhaps the others, the best connected first."""
    shows = sheet.shows(positions)
    special = route_tags(network, journey) if journey else comparison.tags(sheet.theme) if comparison else {}
    others = np.flatnonzero(shows[: network.n_points] & everyone)
    others = others[np.argsort(-network.degrees[others], kind="stable")]
    tags = {row: Tag(caption(network, row)) for row in others[:MOST_NAMES].tolist()}
    if everyone and len(others) <= FEW_NAMES and len(special) <= FEW_NAMES:
        write_all(sheet, positions, tags | special, positions)
        return
    named: set[int] = set()
    if journey is not None:
        named = write_route(sheet, positions, special, journey.ends)
    elif len(special) <= FEW_NAMES:
        write_all(sheet, positions, special, positions[list(special)])
        named = set(special)
    rest = {row: tag for row, tag in tags.items() if row not in named}
    write_what_fits(sheet, positions, rest, len(np.setdiff1d(others, list(named))))
