"""Draws one panel of a chart on matplotlib axes, and lists the keys of the chart's legend."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from hpwcore.study.summary import SHORTFALLS
from hpwcore.study.writing.charts import Chart, Point, Series, pareto_front
from hpwcore.study.writing.text import number, writable

# Okabe and Ito's colours for colour-blind readers come first, with olive for their yellow.
_COLOURS = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #333333 #999933 #7f3fbf #882255 #8c510a #8a8a8a".split()  # noqa: SIM905
_MARKERS = "os^DvPX<>*pd"
_FRONT: dict[str, Any] = {"color": "#e2e2e2", "linewidth": 7}
_HOLLOW: dict[str, Any] = {"markerfacecolor": "white"}
# An axis whose values span more than this factor is logarithmic, or the lower lines would crowd together.
_WIDE = 5
# Where a logarithmic axis has ticks in each decade, by the factor that its values span at most.
_LOG_TICKS = {20: (1, 2, 3, 5), 200: (1, 2, 5), 3000: (1, 3)}
# Beyond these, matplotlib's margins and ticks overflow.
_LEAST, _MOST = 1e-100, 1e100


class Key(NamedTuple):
    """An entry of a legend. `look` holds the properties of a matplotlib line."""

    label: str
    look: dict[str, Any]
    style: int | None = None


def keys_of(chart: Chart) -> list[Key]:
    """One legend for all the panels."""
    keys = {(one.label, one.style): Key(one.label, _look(one), one.style) for one in chart.series}
    others = [Key("Pareto front", _FRONT)] if chart.plot.pareto and pareto_front(chart.series) else []
    points = [point for one in chart.series for point in one.points]
    occurring = any(point.missed for point in points), any(point.lost for point in points)
    if faults := [words for words, occurs in zip(SHORTFALLS.values(), occurring, strict=True) if occurs]:
        others.append(Key("\nor ".join(faults), {"color": "#777777", "marker": "o", "ls": "", **_HOLLOW}))
    return [*keys.values(), *others]


def fill(axes: Axes, chart: Chart, panel: int) -> dict[str, list[Point]]:
    """Draw a panel, and return the points of each group of markers by its id. An id starts with its line's style."""
    series, tips = chart.panels[panel][1], {}
    everywhere = [point for one in chart.series for point in one.points]
    here = [point for one in series for point in one.points]
    _scale(axes, "x", [p.x for p in here], [p.x for p in everywhere], chart.plot.log_x, chart.x_title)
    _scale(axes, "y", [p.y for p in here], [p.y for p in everywhere], chart.plot.log_y, chart.y_title)
    for index, one in enumerate(series):
        look, name = _look(one), f"line-{one.style}-{panel}-{index}"
        if len(one.points) > 1 or one.dashed:
            # A lone guarantee has no length to show it.
            line: dict[str, Any] = {"marker": "_" if len(one.points) == 1 else "", "markersize": 16}
            axes.plot(*_places(one.points), **look | line, gid=name)
        if one.dashed:
            continue
        _bars(axes, one.points, look["color"], name)
        for hollow in False, True:
            if group := [point for point in one.points if (point.lost or point.missed) == hollow]:
                tips[gid := f"{name}-{hollow}"] = group
                axes.plot(
                    *_places(group), **look | (_HOLLOW if hollow else {}), ls="", gid=gid, clip_on=False, zorder=3
                )
    if chart.plot.pareto and (front := pareto_front(series)):
        right, top = axes.get_xlim()[1], axes.get_ylim()[1]
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
        xs, ys = _places(front)
        axes.step([xs[0], *xs, right], [top, *ys, ys[-1]], where="post", gid="front", zorder=1.8, **_FRONT)
    return tips


def _bars(axes: Axes, points: Sequence[Point], colour: str, name: str) -> None:
    xs, ys = _places(points)
    errors: dict[str, Any] = {}
    for key, places, bars in ("xerr", xs, [p.x_bar for p in points]), ("yerr", ys, [p.y_bar for p in points]):
        lengths = np.abs([[_bounded(end) for end in ends] for ends in zip(*bars, strict=True)] - np.array(places))
        if lengths.any():
            errors[key] = lengths
    if errors:
        for part in axes.errorbar(xs, ys, **errors, fmt="none", ecolor=colour, lw=0.9, capsize=2.5).get_children():
            part.set_gid(name)


def _scale(
    axes: Axes, name: str, values: Sequence[float], everywhere: Sequence[float], log: bool | None, title: str
) -> None:
    """All panels agree on whether an axis is logarithmic, and each has the range of its own values."""
    least, most = _bounded(min(everywhere)), _bounded(max(everywhere))
    log = least > 0 and most > 1.5 * least and (most > _WIDE * least if log is None else log)
    label = writable(title) + (" (log scale)" if log else "")
    axes.set(**{f"{name}scale": "log" if log else "linear", f"{name}label": label})
    axis, least, most = getattr(axes, f"{name}axis"), _bounded(min(values)), _bounded(max(values))
    if log and most > 5 * least:
        steps = next((steps for span, steps in _LOG_TICKS.items() if most < span * least), (1,))
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=9))
    else:
        whole = all(value % 1 == 0 for value in values)
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=3))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(lambda value, _: number(value + 0.0, 9))


def _look(series: Series) -> dict[str, Any]:
    if series.style is None:
        return {"color": "black", "ls": ":"}
    # When the colours start again, the markers are shifted by one, so that no pair of the two comes back.
    lap, place = divmod(series.style, len(_COLOURS))
    colour, marker = _COLOURS[place], _MARKERS[(place + lap) % len(_MARKERS)]
    return {"color": colour, "ls": "--"} if series.dashed else {"color": colour, "marker": marker}


def _places(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [_bounded(point.x) for point in points], [_bounded(point.y) for point in points]


def _bounded(value: float) -> float:
    return float(np.sign(float(value)) * min(max(abs(value), _LEAST), _MOST))
