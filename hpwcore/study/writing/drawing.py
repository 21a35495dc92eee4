"""Draws a chart with matplotlib: as a whole figure in SVG or PDF, or as HTML with an SVG for each panel."""

import contextlib
import io
import itertools
import re
import textwrap
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.text import Text

from hpwcore.study.writing.axes import Key, fill, keys_of
from hpwcore.study.writing.charts import Chart, Point
from hpwcore.study.writing.text import escape, number, writable

_STYLE = {
    "svg.fonttype": "none",  # text stays text
    "pdf.fonttype": 42,  # TrueType, since publishers refuse Type 3 fonts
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
_WIDTH, _LEFT, _RIGHT, _BELOW, _LINE, _LETTER = 6.4, 0.85, 0.2, 0.55, 0.19, 0.072
_PAGE_WIDTH, _PAGE_HEIGHT = 5.2, 3.2
_LONGEST_LABEL = 75
_EMPTY = "No finished run has these figures."


def as_svg(chart: Chart) -> str:
    """The whole figure. Each measured point has a tip that names its run."""
    with _styled(chart):
        return _svg(*_whole(chart, chart.plot.title), chart.plot.title)


def as_pdf(chart: Chart) -> bytes:
    """The whole figure, for a paper. It has a title only if the plot was given one."""
    with _styled(chart):
        figure, _ = _whole(chart, "" if chart.plot.title == chart.plot.name else chart.plot.title)
        # A browser finds a font for any letter, but a PDF has only ours.
        known = font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap().keys() | {ord("\n")}
        for text in figure.findobj(Text):
            text.set_text("".join(sign if ord(sign) in known else f"(U+{ord(sign):04X})" for sign in text.get_text()))
        pdf = io.BytesIO()
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return pdf.getvalue()


def as_html(chart: Chart) -> str:
    """A `figure` element. Its headings, legend and caption are the page's own text, so they fit any screen."""
    parts = [f'<figure class="{"wide" if len(chart.panels) > 1 else ""}"><h3>{escape(chart.plot.title)}</h3>']
    if not chart.panels:
        return f'{parts[0]}<svg class="empty"><text x="50%" y="50%">{_EMPTY}</text></svg></figure>'
    parts.append('<div class="panels">')
    for index, (heading, _) in enumerate(chart.panels):
        with _styled(chart):
            figure = Figure((_PAGE_WIDTH, _PAGE_HEIGHT))
            width, height = _PAGE_WIDTH - _LEFT - _RIGHT, _PAGE_HEIGHT - _BELOW - 0.1
            axes = figure.add_axes(_box(figure, _LEFT, _BELOW, width, height))
            # At the edge, which leaves room for the larger numbers that a phone gets.
            axes.yaxis.set_label_coords((0.21 - _LEFT) / width, 0.5)
            axes.xaxis.set_label_coords(0.5, (0.18 - _BELOW) / height)
            svg = _svg(figure, fill(axes, chart, index), f"{chart.plot.title}: {heading}")
        parts.append(f"<div><h4>{escape(heading)}</h4>{svg}</div>")
    parts.append(f'</div><p class="legend">{"".join(map(_html_key, keys_of(chart)))}</p>')
    return "".join([*parts, f"<figcaption>{escape(chart.caption)}</figcaption></figure>"])


@contextlib.contextmanager
def _styled(chart: Chart) -> Iterator[None]:
    # Plots on one page must not share the names of their clip paths.
    with matplotlib.style.context(["default", {**_STYLE, "svg.hashsalt": ascii(chart)}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")  # the browser draws text
        yield


def _whole(chart: Chart, title: str) -> tuple[Figure, dict[str, list[Point]]]:
    """From the top: the title, the panels two abreast, the legend and the caption."""
    abreast, keys = 2 if len(chart.panels) > 1 else 1, keys_of(chart)
    title, caption = _wrapped(title, 66), _wrapped(chart.caption or _EMPTY, 108)
    headings = [_wrapped(heading, 72 // abreast) for heading, _ in chart.panels]
    labels = ["\n".join(_wrapped(line, _LONGEST_LABEL) for line in key.label.split("\n")) for key in keys]
    longest = max((len(line) for label in labels for line in label.split("\n")), default=0)
    legend_columns = max(1, int((_WIDTH - 0.2) // (0.55 + _LETTER * longest)))

    axes_height = 3.0 if abreast == 1 else 2.0
    panel_height = _LINE * max(map(_lines, headings), default=0) + 0.12 + axes_height + _BELOW
    legend_top = 0.15 * _lines(caption) + 0.15 + _LINE * -(-sum(map(_lines, labels)) // legend_columns)
    panels_top = legend_top + panel_height * -(-len(chart.panels) // abreast)
    height = panels_top + (_LINE * _lines(title) + 0.12 if title else 0)

    figure = Figure((_WIDTH, height))
    tips: dict[str, list[Point]] = {}
    figure.text(0.5, 1 - 0.08 / height, title, ha="center", va="top", fontsize=10, fontweight="bold")
    figure.text(0.5, 0.06 / height, caption, ha="center", va="bottom", fontsize=7.5, color="#444444")
    for index, heading in enumerate(headings):
        row, column = divmod(index, abreast)
        left, bottom = column * _WIDTH / abreast + _LEFT, panels_top - (row + 1) * panel_height + _BELOW
        axes = figure.add_axes(_box(figure, left, bottom, _WIDTH / abreast - _LEFT - _RIGHT, axes_height))
        axes.set_title(heading, fontsize=9)
        tips |= fill(axes, chart, index)
    if keys:
        legend = figure.legend(
            [Line2D([], [], **key.look) for key in keys],
            ["-"] * len(keys),
            ncols=legend_columns,
            columnspacing=1.2,
            loc="upper center",
            bbox_to_anchor=(0.5, legend_top / height),
            borderaxespad=0,
            frameon=False,
        )
        # Set afterwards, as a legend drops a label that starts with an underscore.
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
    return figure, tips


def _box(figure: Figure, left: float, bottom: float, width: float, height: float) -> tuple[float, float, float, float]:
    across, up = figure.get_size_inches()
    return left / across, bottom / up, width / across, height / up


def _svg(figure: Figure, tips: dict[str, list[Point]], title: str) -> str:
    """The bare `svg` element with a tip in each marker, which matplotlib has no word for."""

    def with_tips(group: re.Match[str]) -> str:
        *markers, rest = re.split(r"(?<=<use )([^>]*)/>", group[0])
        texts = (f"{escape(point.note)}: {number(point.x)}, {number(point.y)}" for point in tips[group[1]])
        parts = zip(markers[::2], markers[1::2], texts, strict=True)
        return "".join(itertools.starmap("{}{}><title>{}</title></use>".format, parts)) + rest

    stream = io.StringIO()
    figure.savefig(stream, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    svg = stream.getvalue()
    svg = re.sub(r'<g id="(line-[^"]+-(?:True|False))">.*?</g>', with_tips, svg[svg.index("<svg ") :], flags=re.DOTALL)
    svg = re.sub(r'<g id="line-(\d+)-[^"]*"', r'<g data-line="\1"', svg.replace('<g id="front"', '<g class="front"'))
    # The numbered ids of the other groups would repeat from plot to plot.
    svg = re.sub(r"(\n *)?<[^<>]*>", _compact, re.sub(r'<g id="[^"]*"', "<g", svg))
    return svg.replace("<svg ", f'<svg role="img" aria-label="{escape(title)}" ', 1)


def _compact(tag: re.Match[str]) -> str:
    """A tag without its indent, and with lengths cut to a hundredth of a point."""
    return re.sub(r"(?<=\.\d\d)\d+", "", " ".join(tag[0].split()))


def _html_key(key: Key) -> str:
    """A sample of the line, and its label. The key of a backend's line is a button that picks the line out."""
    look, marker = key.look, ""
    stroke = {"": "none", "--": "dashed", ":": "dotted", "-": "solid"}[look.get("ls", "-")]
    if "markerfacecolor" in look:
        marker = '<b class="hollow"></b>'
    elif "marker" in look:
        shape: Any = MarkerStyle(look["marker"])
        (outline,) = shape.get_path().to_polygons(shape.get_transform().frozen().scale(70, -70).translate(50, 50))
        marker = f'<b style="clip-path:polygon({",".join(f"{x:.0f}% {y:.0f}%" for x, y in outline)})"></b>'
    sample = f'<i style="color:{look["color"]};border-top:{look.get("linewidth", 2)}px {stroke}">{marker}</i>'
    if key.style is None:
        return f"<span>{sample}{escape(key.label)}</span>"
    return f'<button data-line="{key.style}" aria-pressed="false">{sample}{escape(key.label)}</button>'


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(writable(text), width, break_on_hyphens=False)


def _lines(text: str) -> int:
    return text.count("\n") + 1
