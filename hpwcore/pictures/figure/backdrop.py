"""What lies behind a plot: its frame, and axes or a map's graticule."""

from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from hpwcore._util.arrays import Floats
from hpwcore.pictures.figure.sheet import Sheet
from hpwcore.pictures.placing.globe import Globe, World
from hpwcore.pictures.placing.graticule import GridLine, graticule
from hpwcore.pictures.placing.layout import Layout
from hpwcore.pictures.placing.surfaces import Line

_TICK_FONT = 7


def frame_around(layout: Layout, marks: Floats, *, zoom: bool, roomy: bool = False) -> Floats:
    """The lowest and highest corner of a frame that holds the marks, and is neither empty nor a sliver.

    A `roomy` frame leaves space for names around a cluster at its edge.
    """
    low, high = np.nanmin(marks, axis=0), np.nanmax(marks, axis=0)
    if isinstance(layout.surface, World):
        rim = layout.surface.outline().max(axis=0)
        if (high - low)[0] > 1.4 * rim[0]:
            return np.outer([-1, 1], rim * [1.01, 1.03])
    span, magnitude = float((high - low).max()), float(np.abs([low, high]).max())
    if span <= 1e-12 * magnitude or span < 1e-15:
        span = 0.02 if isinstance(layout.surface, Globe) else max(1.0, 1e-6 * magnitude)
        low, high = low - span / 2, high + span / 2
    least, margin = ([1.0, 0.5], 0.1) if zoom else ([0.7, 0.3], 0.04)
    margin = 0.13 if roomy else margin
    half = np.maximum(high - low, span * np.array(least)) / 2 + margin * span
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


def draw_backdrop(sheet: Sheet, layout: Layout) -> None:
    """Fix the frame, with ticks only where they mean something."""
    ax, theme, surface = sheet.ax, sheet.theme, layout.surface
    ax.set(xlim=sheet.frame[:, 0], ylim=sheet.frame[:, 1], aspect="equal", facecolor=theme.paper)
    ax.tick_params(color=theme.grid, labelcolor=theme.muted, labelsize=_TICK_FONT)
    for axis in ax.xaxis, ax.yaxis:
        axis.get_offset_text().set(color=theme.muted, fontsize=_TICK_FONT)
    ax.spines[:].set_color(theme.grid)
    ax.spines[:].set_visible(layout.origin is not None)
    ax.spines[["top", "right"]].set_visible(False)
    if layout.origin is None:
        ax.set_xticks([])
    if layout.origin is None or isinstance(surface, Line):
        ax.set_yticks([])
        ax.spines["left"].set_visible(False)
    if isinstance(surface, Globe):
        _draw_map(sheet, surface, layout.points)
    sheet.notes.append(layout.note)


def _draw_map(sheet: Sheet, globe: Globe, points: Floats) -> None:
    theme = sheet.theme
    if isinstance(globe, World):
        sheet.ax.add_artist(Polygon(globe.outline(), facecolor=theme.sea, edgecolor=theme.grid, lw=0.8, zorder=0))
    else:
        sheet.ax.set_facecolor(theme.sea)
    lines = graticule(globe, points)
    sheet.lines([line.curve for line in lines], "graticule", colors=theme.grid, linewidths=0.5, zorder=1)
    for parallel in True, False:
        _mark_degrees(sheet, [line for line in lines if line.parallel == parallel], parallel)


def _mark_degrees(sheet: Sheet, lines: list[GridLine], parallel: bool) -> None:
    """Write each line's degrees where it comes into the frame, if there is room."""
    written: list[Floats] = []
    style: dict[str, Any] = {"ha": "left" if parallel else "center", "va": "bottom", "color": sheet.theme.muted}
    for line in sorted(lines, key=lambda line: abs(line.degrees)):
        shown = line.curve[sheet.shows(line.curve)]
        if not len(shown):
            continue
        spot = (shown[0] - sheet.frame[0]) * sheet.scale
        room = np.array([_TICK_FONT * (0.6 * max(len(line.text), 5) + 1.5), 2 * _TICK_FONT])
        near_edge = (spot + room / 2 > sheet.size).any() or spot[int(parallel)] < room[int(parallel)]
        if not near_edge and all((np.abs(spot - other) > room).any() for other in written):
            written.append(spot)
            sheet.ax.annotate(
                line.text, shown[0], (3 * parallel, 2), textcoords="offset points", fontsize=_TICK_FONT - 0.5, **style
            )
