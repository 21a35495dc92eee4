"""Draws a plot as SVG, which stands alone or goes inline in the report. It needs no plotting library."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from hpwcore.exports.quoting import xml_text
from hpwcore.study.axes import Axis, number
from hpwcore.study.columns import COLUMNS, Row
from hpwcore.study.plots import Plot, Point, Series, pareto_front, series_of

# Okabe and Ito's colours for colour-blind readers, without the yellow; markers tell the rest apart.
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"
_MARKERS = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0z",
    "m-3.5 -3.5h7v7h-7z",
    "m0 -5l4.5 8h-9z",
    "m0 -5l5 5l-5 5l-5 -5z",
    "m0 5l4.5 -8h-9z",
)
_GREY, _FRONT = "#777", 'fill="none" stroke="#000" stroke-opacity="0.1" stroke-width="9" stroke-linejoin="round"'
_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 520, 70, 504, 36, 290
_LEGEND_TOP, _LINE, _LETTER = _BOTTOM + 60, 18, 6.6


def escape(text: object) -> str:
    """Text for HTML or XML, in an element or an attribute."""
    return xml_text(str(text)).replace('"', "&quot;")


def draw(plot: Plot, rows: Iterable[Row]) -> str:
    """The plot of these rows."""
    series = series_of(plot, rows)
    points = [point for one in series for point in one.points]
    if not points:
        return _document(plot, [_text(_WIDTH / 2, 70, "No finished run has these figures.")], 100)
    x = Axis([point.x for point in points], plot.log_x, _LEFT, _RIGHT)
    y = Axis([point.y for point in points], plot.log_y, _BOTTOM, _TOP)
    parts = list(_frame(plot, x, y))
    keys = [(one.label, _line(one, [(0, 0), (24, 0)]) + _marker(one, 12, 0)) for one in series]
    if plot.pareto and (front := pareto_front(series)):
        steps = "".join(f"H{x.place(point.x)}V{y.place(point.y)}" for point in front)
        parts.append(f'<path class="front" d="M{x.place(front[0].x)} {_TOP}{steps}H{_RIGHT}" {_FRONT}/>')
        keys.append(("Pareto front", f'<path d="M0 0H24" {_FRONT}/>'))
    if any(point.lost for point in points):
        keys.append(("loses messages", f'<path d="M12 0{_MARKERS[0]}" fill="#fff" stroke="{_GREY}"/>'))
    parts += [_line(one, [(x.place(point.x), y.place(point.y)) for point in one.points]) for one in series]
    parts += [_marker(one, x.place(point.x), y.place(point.y), point) for one in series for point in one.points]
    legend, bottom = _legend(keys)
    return _document(plot, parts + legend, bottom)


def _document(plot: Plot, parts: list[str], height: int) -> str:
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" width="{_WIDTH}" '
            f'height="{height}" role="img" aria-label="{escape(plot.title)}" font-family="sans-serif" font-size="12">',
            f'<rect width="{_WIDTH}" height="{height}" fill="#fff"/>',
            _text(_WIDTH / 2, 20, plot.title, extra=' font-size="13" font-weight="bold"'),
            *filter(None, parts),
            "</svg>\n",
        ]
    )


def _frame(plot: Plot, x: Axis, y: Axis) -> Iterator[str]:
    grid = [f"M{x.place(tick)} {_TOP}V{_BOTTOM}" for tick in x.ticks()]
    grid += [f"M{_LEFT} {y.place(tick)}H{_RIGHT}" for tick in y.ticks()]
    yield f'<path d="{"".join(grid)}" stroke="#e8e8e8"/>'
    yield f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="{_GREY}"/>'
    yield from (_text(x.place(tick), _BOTTOM + 16, label) for tick, label in zip(x.ticks(), x.labels(), strict=True))
    yield from (
        _text(_LEFT - 6, y.place(tick) + 4, label, "end") for tick, label in zip(y.ticks(), y.labels(), strict=True)
    )
    yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 35, COLUMNS[plot.x].title + " (log scale)" * x.log)
    y_title = plot.y_title or (COLUMNS[plot.y[0]].title if len(plot.y) == 1 else "")
    yield _text(-(_TOP + _BOTTOM) / 2, 16, y_title + " (log scale)" * y.log, extra=' transform="rotate(-90)"')


def _legend(keys: list[tuple[str, str]]) -> tuple[list[str], int]:
    """The keys in as many columns as fit, and the height that they reach."""
    room = _WIDTH - 40
    columns = max(1, int(room // (42 + _LETTER * max(len(label) for label, _ in keys))))
    lines = -(-len(keys) // columns)
    parts = [
        f'<g transform="translate({30 + column * room // columns} {_LEGEND_TOP + line * _LINE})">'
        f"{sample}{_text(30, 4, label, 'start')}</g>"
        for (label, sample), (column, line) in zip(keys, itertools.product(range(columns), range(lines)), strict=False)
    ]
    return parts, _LEGEND_TOP + lines * _LINE


def _line(series: Series, places: Sequence[tuple[float, float]]) -> str:
    if len(places) == 1:  # a lone guarantee has no marker to show it
        ((x, y),) = places
        places = [(x - 10, y), (x + 10, y)] if series.dashed else []
    dashes = ' stroke-dasharray="2 3"' if series.style is None else ' stroke-dasharray="6 4"' * series.dashed
    path = "L".join(f"{x:g} {y:g}" for x, y in places)
    return path and f'<path d="M{path}" fill="none" stroke="{_colour(series)}" stroke-width="1.5"{dashes}/>'


def _marker(series: Series, x: float, y: float, point: Point | None = None) -> str:
    if series.dashed or series.style is None:
        return ""
    shape, colour = _MARKERS[series.style % len(_MARKERS)], _colour(series)
    lost = all(one.lost for one in series.points) if point is None else point.lost
    tip = "" if point is None else f"<title>{escape(point.note)}: {number(point.x)}, {number(point.y)}</title>"
    return f'<path d="M{x} {y}{shape}" fill="{"#fff" if lost else colour}" stroke="{colour}">{tip}</path>'


def _colour(series: Series) -> str:
    return "#000" if series.style is None else _COLOURS[series.style % len(_COLOURS)]


def _text(x: float, y: float, text: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{extra}>{escape(text)}</text>'
