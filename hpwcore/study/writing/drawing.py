"""Draws a plot with matplotlib, as SVG that stands alone or goes inline in the report."""

import io
import itertools
import re
import textwrap
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib.style
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hpwcore.study.columns import COLUMNS, Row
from hpwcore.study.grid.plots import Plot, Point, Series, pareto_front, series_of
from hpwcore.study.writing.text import escape, number, writable

# Okabe and Ito's colours for colour-blind readers, with olive for their yellow; markers tell the rest apart.
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#999933"
_MARKERS = "os^DvPX"
_FRONT: dict[str, Any] = {"color": "black", "alpha": 0.1, "linewidth": 7}
_STYLE = {
    "svg.fonttype": "none",  # text stays text
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # every text repeats this list
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.2,
    "lines.markersize": 5.5,
}
# In inches. The margins are fixed, since a layout engine would draw each plot twice.
_WIDTH, _LEFT, _RIGHT, _ABOVE, _HEIGHT, _BELOW, _LINE, _LETTER = 6.4, 0.9, 0.25, 0.4, 3.0, 0.55, 0.19, 0.072
_LONGEST_LINE = 75
_WIDE = 20
# Beyond these, matplotlib's margins and ticks overflow.
_LEAST, _MOST = 1e-100, 1e100


def draw(plot: Plot, rows: Iterable[Row]) -> str:
    """The plot of these rows. Each measured point has a tip that names its run."""
    series = series_of(plot, rows)
    # Plots on one page must not share the names of their clip paths.
    style = {**_STYLE, "svg.hashsalt": ascii((plot, series))}
    with matplotlib.style.context(["default", style]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")  # the browser draws text
        figure = Figure((_WIDTH, 1.0))
        figure.suptitle(_wrapped(plot.title, 60), fontsize=10, fontweight="bold")
        if series:
            tips = _fill(figure, plot, series)
        else:
            tips = {}
            figure.text(0.5, 0.35, "No finished run has these figures.", ha="center")
        svg = io.StringIO()
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    return _annotated(svg.getvalue(), plot.title, tips)


def _fill(figure: Figure, plot: Plot, series: list[Series]) -> dict[str, list[Point]]:
    """Draw everything, and return the points of each group of markers, by its id."""
    axes, tips = figure.add_axes((0, 0, 1, 1)), {}
    points = [point for one in series for point in one.points]
    y_title = plot.y_title or (COLUMNS[plot.y[0]].title if len(plot.y) == 1 else "")
    _scale(axes, "x", [point.x for point in points], plot.log_x, COLUMNS[plot.x].title)
    _scale(axes, "y", [point.y for point in points], plot.log_y, y_title)
    keys = []
    for index, one in enumerate(series):
        look, marked = _look(one), not one.dashed
        if len(one.points) > 1 or not marked:
            # A lone guarantee has no length to show it.
            line: dict[str, Any] = {"marker": "_" * (len(one.points) == 1), "markersize": 16}
            axes.plot(*_places(one.points), **look | line)
        for lost in (False, True) if marked else ():
            if group := [point for point in one.points if point.lost == lost]:
                tips[name := f"points-{index}-{lost}"] = group
                axes.plot(*_places(group), **look | _hollow(lost), ls="", gid=name, clip_on=False, zorder=3)
        keys.append((one.label, Line2D([], [], **look | _hollow(all(point.lost for point in one.points)))))
    if plot.pareto and (front := pareto_front(series)):
        right, top = axes.get_xlim()[1], axes.get_ylim()[1]
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
        xs, ys = _places(front)
        axes.step([xs[0], *xs, right], [top, *ys, ys[-1]], where="post", gid="front", zorder=1.8, **_FRONT)
        keys.append(("Pareto front", Line2D([], [], **_FRONT)))
    if any(point.lost for point in points):
        keys.append(("loses messages", Line2D([], [], color="#777777", marker="o", linestyle="", **_hollow(True))))
    _lay_out(figure, axes, keys, _wrapped(plot.title, 60).count("\n"))
    return tips


def _scale(axes: Axes, name: str, values: Sequence[float], log: bool | None, title: str) -> None:
    """Unless told, an axis is logarithmic if its values range widely."""
    least, most = _bounded(min(values)), _bounded(max(values))
    log = least > 0 and most > 1.5 * least and (most > _WIDE * least if log is None else log)
    axes.set(**{f"{name}scale": "log" if log else "linear", f"{name}label": writable(title) + " (log scale)" * log})
    axis = getattr(axes, f"{name}axis")
    if log and most > 5 * least:
        steps = (1, 2, 5) if most < 200 * least else (1, 3) if most < 3000 * least else (1,)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=9))
    else:
        whole = all(value % 1 == 0 for value in values)
        axis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=3))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(lambda value, _: number(value + 0.0, 9))


def _lay_out(figure: Figure, axes: Axes, keys: list[tuple[str, Line2D]], more_title_lines: int) -> None:
    """The legend goes under the axes, in as many columns as fit, and the figure grows to hold it."""
    labels = [_wrapped(label, _LONGEST_LINE) for label, _ in keys]
    longest = max(len(line) for label in labels for line in label.split("\n"))
    columns = max(1, int((_WIDTH - 0.2) // (0.55 + _LETTER * longest)))
    legend = _LINE * -(-sum(label.count("\n") + 1 for label in labels) // columns) + 0.1
    height = _ABOVE + _LINE * more_title_lines + _HEIGHT + _BELOW + legend
    figure.set_figheight(height)
    figure.texts[0].set_y(1 - 0.1 / height)
    axes.set_position((_LEFT / _WIDTH, (legend + _BELOW) / height, 1 - (_LEFT + _RIGHT) / _WIDTH, _HEIGHT / height))
    options: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, legend / height),
        "borderaxespad": 0,
        "frameon": False,
    }
    shown = figure.legend([key for _, key in keys], ["-"] * len(keys), ncols=columns, columnspacing=1.2, **options)
    # Set afterwards, as a legend drops a label that starts with an underscore.
    for text, label in zip(shown.get_texts(), labels, strict=True):
        text.set_text(label)


def _annotated(svg: str, title: str, tips: dict[str, list[Point]]) -> str:
    """The bare `svg` element with a tip in each marker, which matplotlib has no word for."""

    def with_tips(group: re.Match[str]) -> str:
        *markers, rest = re.split(r"(?<=<use )([^>]*)/>", group[0])
        texts = (f"{escape(point.note)}: {number(point.x)}, {number(point.y)}" for point in tips[group[1]])
        parts = zip(markers[::2], markers[1::2], texts, strict=True)
        return "".join(itertools.starmap("{}{}><title>{}</title></use>".format, parts)) + rest

    svg = re.sub(r'<g id="(points-[^"]+)">.*?</g>', with_tips, svg[svg.index("<svg ") :], flags=re.DOTALL)
    # The numbered ids of groups would repeat from plot to plot.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg.replace('<g id="front"', '<g class="front"'))
    svg = re.sub(r"(\n *)?<[^<>]*>", _compact, svg)
    return svg.replace("<svg ", f'<svg role="img" aria-label="{escape(title)}" ', 1)


def _compact(tag: re.Match[str]) -> str:
    """A tag without its indent, and with lengths cut to a hundredth of a point."""
    return re.sub(r"(?<=\.\d\d)\d+", "", " ".join(tag[0].split()))


def _look(series: Series) -> dict[str, Any]:
    if series.style is None:
        return {"color": "black", "ls": ":"}
    colour, marker = _COLOURS[series.style % len(_COLOURS)], _MARKERS[series.style % len(_MARKERS)]
    return {"color": colour, "ls": "--"} if series.dashed else {"color": colour, "marker": marker}


def _hollow(lost: bool) -> dict[str, Any]:
    return {"markerfacecolor": "white"} if lost else {}


def _places(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [_bounded(point.x) for point in points], [_bounded(point.y) for point in points]


def _bounded(value: float) -> float:
    return value and min(max(value, _LEAST), _MOST)


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(writable(text), width)
