"""A study's `[[plots]]`, and the series that a plot makes of the rows."""

import collections
import math
import re
import statistics
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from hpwcore import bounds
from hpwcore.errors import InputError
from hpwcore.study.columns import COLUMNS, NUMERIC, OK, VIOLATED, Row
from hpwcore.study.grid.section import Section, flag, one_of, text

_LABELS = "dataset", "dataset_variant", "backend", "backend_variant"
_GOALS = "stretch", "separation"
# A guarantee is drawn dashed, in the colour of the figure that it bounds.
_BOUNDED = {"guaranteed_stretch": "max_stretch", "guaranteed_spanning": "spanning_ratio", "guaranteed_hops": "max_hops"}
_CURVES: dict[str, tuple[str, str, Callable[[float], float]]] = {
    "lower-bound": ("separation", "1 + 4/s", bounds.lower_bound),
    "hop-bound": ("n_points", "2 lg n + 1", lambda n: 2 * math.log2(n) + 1),
}


@attrs.frozen
class Plot:
    """What to draw. Empty `datasets` or `backends` mean all; None for `log_x` or `log_y` lets the data decide."""

    name: str
    title: str
    x: str
    y: Sequence[str]
    by: Sequence[str] = ()
    datasets: Sequence[str] = ()
    backends: Sequence[str] = ()
    curves: Sequence[str] = ()
    pareto: bool = False
    log_x: bool | None = None
    log_y: bool | None = None
    y_title: str = ""


class Point(NamedTuple):
    """One or more runs. If they `lost` messages, their stretch and hops flatter them."""

    x: float
    y: float
    note: str = ""
    lost: bool = False


class Series(NamedTuple):
    """Points from left to right. `style` picks a colour and a marker; a formula has none."""

    label: str
    points: list[Point]
    style: int | None
    dashed: bool = False


def parse_plot(table: Any, datasets: Collection[str], backends: Collection[str]) -> Plot:
    """One entry of `[[plots]]`."""
    section = Section(table, attrs.fields_dict(Plot))
    x, y = section.get("x", _figure, ""), section.each("y", _figure)
    if not (x and y):
        raise InputError('A plot needs x and y, as in x = "n_points" and y = "n_edges".')
    name = section.get("name", text, f"{y[0]}-{x}")
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise InputError(f"The name {name!r} becomes a file's. Keep to letters, digits, - and _, and use title.")
    curves = section.each("curves", lambda curve: one_of(curve, _CURVES, "curve"))
    for curve in curves:
        if _CURVES[curve][0] != x:
            raise InputError(f'The curve {curve} needs x = "{_CURVES[curve][0]}".')
    return Plot(
        name,
        section.get("title", text, name),
        x,
        y,
        section.each("by", lambda column: one_of(column, COLUMNS, "column")),
        section.each("datasets", lambda dataset: one_of(dataset, datasets, "dataset")),
        section.each("backends", lambda backend: one_of(backend, backends, "backend")),
        curves,
        section.get("pareto", flag, False),
        section.get("log_x", flag, None),
        section.get("log_y", flag, None),
        section.get("y_title", text, ""),
    )


def series_of(plot: Plot, rows: Iterable[Row]) -> list[Series]:
    """A series for each group of rows and each y, and then the curves."""
    chosen = [
        row | {"dataset_variant": _without_n(row["dataset_variant"])} if plot.x == "n_points" else row
        for row in rows
        if (not plot.datasets or row["dataset"] in plot.datasets)
        and (not plot.backends or row["backend"] in plot.backends)
    ]
    by = plot.by or (_LABELS + _GOALS if plot.x == "n_points" else _LABELS)
    # Runs without figures still take a colour, so that a backend keeps its own from plot to plot.
    telling = [column for column in by if len({row[column] for row in chosen}) > 1]
    styles: dict[tuple[Any, str], int] = {}
    found = []
    for group, members in _grouped(chosen, telling).items():
        for y in plot.y:
            style = styles.setdefault((group, _BOUNDED.get(y, y)), len(styles))
            label = [_words(members[0], telling), COLUMNS[y].title * (len(plot.y) > 1)]
            if points := _points(members, plot.x, y):
                label_text = ": ".join(filter(None, label)) or members[0]["backend"]
                found.append(Series(label_text, points, style, y in _BOUNDED))
    if xs := [point.x for series in found for point in series.points]:
        for _, formula, function in map(_CURVES.__getitem__, plot.curves):
            along = np.geomspace(min(xs), max(xs), 48).tolist()
            found.append(Series(formula, [Point(x, function(x)) for x in along], None, True))
    return found


def pareto_front(series: Iterable[Series]) -> list[Point]:
    """The measured points, from left to right, that no other beats on both axes. Lower is better."""
    front: list[Point] = []
    for point in sorted(point for one in series if not one.dashed for point in one.points if not point.lost):
        if not front or point.y < front[-1].y:
            front.append(point)
    return front


def _points(rows: list[Row], x: str, y: str) -> list[Point]:
    usable = [row for row in rows if row["status"] in (OK, VIOLATED) and _finite(row[x]) and _finite(row[y])]
    # On an axis of the grid, all that share a position are one point. Otherwise only the seeds of a run are.
    together = [x] if x in (*_GOALS, "n_points") else [*_LABELS, *_GOALS]
    points = []
    for runs in _grouped(usable, together).values():
        shared = [column for column in (*_LABELS, *_GOALS) if len({run[column] for run in runs}) == 1]
        lost = any(run["delivery_rate"] is not None and run["delivery_rate"] < 1 for run in runs)
        points.append(Point(_summary(runs, x), _summary(runs, y), _words(runs[0], shared), lost))
    return sorted(points)


def _summary(runs: list[Row], column: str) -> float:
    values = [float(run[column]) for run in runs]
    return max(values) if COLUMNS[column].kind == "worst" else statistics.mean(values)


def _grouped(rows: Iterable[Row], columns: Sequence[str]) -> dict[tuple[Any, ...], list[Row]]:
    groups = collections.defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in columns)].append(row)
    return groups


def _words(row: Row, columns: Iterable[str]) -> str:
    given = [(column, row[column]) for column in columns if row[column] not in (None, "")]
    return " ".join(value if isinstance(value, str) else f"{column}={value:g}" for column, value in given)


def _without_n(variant: str) -> str:
    return " ".join(word for word in variant.split() if not word.startswith("n="))


def _finite(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def _figure(column: Any) -> str:
    return one_of(column, NUMERIC, "numeric column")
