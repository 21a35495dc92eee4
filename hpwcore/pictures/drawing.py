"""Puts the layers of a plot together. Importing this imports matplotlib."""

import itertools
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hpwcore.network import Network
from hpwcore.pictures.backdrop import draw_backdrop, frame_around
from hpwcore.pictures.clusters import Clusters, ball_outlines, cell_outlines
from hpwcore.pictures.globe import Globe
from hpwcore.pictures.journey import Journey
from hpwcore.pictures.layers import draw_edges, draw_names, draw_outlines, draw_points, draw_tree
from hpwcore.pictures.layout import project
from hpwcore.pictures.route_layer import draw_route
from hpwcore.pictures.sheet import Sheet
from hpwcore.pictures.surfaces import Line
from hpwcore.pictures.themes import Theme

DEFAULT_CLUSTERS = {"cells": 400, "balls": 30, "tree": 600}
# In inches. The first is a guess at the title, the legend and the caption.
_TEXT_HEIGHT, _PADDING = 1.1, 0.14
_OUTLINES = {"cells": cell_outlines, "balls": ball_outlines}


def new_axes(theme: Theme, width: float, aspect: float) -> Axes:
    """The one Axes of a new figure, which pyplot knows nothing of."""
    height = width * min(aspect, 1.0) + _TEXT_HEIGHT
    figure = Figure((width, height), facecolor=theme.paper, layout="constrained")
    FigureCanvasAgg(figure)
    figure.get_layout_engine().set(w_pad=_PADDING, h_pad=_PADDING)  # type: ignore[union-attr, call-arg]
    # About where the layout will put it, which is what marks and names are sized by.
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
    *,
    clusters: int | None,
    zoom: bool,
    width: float,
) -> Sheet:
    """Draw the layers, bottom first, and the route over them."""
    tops = {
        layer: Clusters.largest(network, clusters or count, leaves=layer == "tree")
        for layer, count in DEFAULT_CLUSTERS.items()
        if layer in layers
    }
    layout = project(network)
    surface, points = layout.surface, layout.points
    outlines = {layer: outline(tops[layer], layout) for layer, outline in _OUTLINES.items() if layer in tops}
    path = journey.route.path if journey else []
    hops = [surface.join(points[[start]], points[[end]]) for start, end in itertools.pairwise(path)]

    marks = [*hops, layout.positions[[*path, journey.target]] if journey and zoom else layout.positions]
    if not zoom and "cells" in outlines and not isinstance(surface, Globe):
        marks += outlines["cells"][0][:1]
    if not zoom and isinstance(surface, Line):
        marks.append(surface.join(points[[points[:, 0].argmin()]], points[[points[:, 0].argmax()]]))
    frame = frame_around(layout, np.concatenate(marks), zoom=zoom)
    across, up = np.ptp(frame, axis=0)
    sheet = Sheet(ax or new_axes(theme, width, up / across), theme, frame)

    draw_backdrop(sheet, layout)
    if "edges" in layers:
        draw_edges(sheet, layout, network)
    if journey is not None:
        draw_route(sheet, network, journey, layout.positions, hops)
    for layer, (curves, kind) in outlines.items():
        draw_outlines(sheet, tops[layer], curves, kind, layer)
    if "tree" in layers:
        draw_tree(sheet, layout, tops["tree"])
    if "points" in layers:
        draw_points(sheet, layout)
    if "names" in layers:
        draw_names(sheet, layout.positions, network, set(path))
    return sheet
