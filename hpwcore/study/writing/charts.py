"""Turns a study's rows into what a plot shows: a panel for each dataset, lines, points with bars, and a caption.

Nothing here draws. A `Charts` object serves all plots of a study, so that a backend looks the same in each.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hpwcore.measures import Column
from hpwcore.study.columns import COLUMNS, VIOLATED, Row
from hpwcore.study.grid.plots import CURVES, Plot
from hpwcore.study.summary import SETTING, grouped, is_sampled, measured, shortfalls, spread_of

_DATASET, _BACKEND, _GOALS = SETTING[:2], SETTING[2:4], SETTING[4:]
# A guarantee is drawn dashed, in the colour of the figure that it bounds.
_BOUNDED = {"guaranteed_stretch": "max_stretch", "guaranteed_spanning": "spanning_ratio", "guaranteed_hops": "max_hops"}
_MOST_NAMES = 4


class Point(NamedTuple):
    """One or more runs. Each bar is its lower and its upper end.

    If a run `lost` messages, its stretch and hops flatter it. One that `missed` passed the stretch that was asked
    for, or its own guarantee.
    """

    x: float
    y: float
    note: str = ""
    lost: bool = False
    missed: bool = False
    runs: int = 0
    x_bar: tuple[float, float] = (0, 0)
    y_bar: tuple[float, float] = (0, 0)


class Series(NamedTuple):
    """Points from left to right. `style` picks a colour and a marker; a formula has none."""

    label: str
    points: list[Point]
    style: int | None
    dashed: bool = False


class Chart(NamedTuple):
    """A plot with its data. Each panel has a heading that says which data it shows."""

    plot: Plot
    panels: list[tuple[str, list[Series]]]
    x_title: str
    y_title: str
    caption: str

    @property
    def series(self) -> list[Series]:
        """Those of all panels."""
        return [one for _, series in self.panels for one in series]


class Charts:
    """Makes the charts of one study, whose rows have these columns."""

    def __init__(self, rows: Sequence[Row], columns: Mapping[str, Column] = COLUMNS) -> None:
        self._rows, self._columns = rows, columns
        # The first variant of each backend comes before all others, as the early styles are the easiest to tell apart.
        firsts = [runs[0] for runs in grouped(rows, ["backend"]).values()]
        self._places = {backend: place for place, backend in enumerate(grouped([*firsts, *rows], _BACKEND))}

    def of(self, plot: Plot, rows: Iterable[Row] | None = None) -> Chart:
        """The chart of a plot, from all rows or from some."""
        chosen = [
            row | {"dataset_variant": _without_n(row["dataset_variant"])} if plot.x == "n_points" else row
            for row in (self._rows if rows is None else rows)
            if (not plot.datasets or row["dataset"] in plot.datasets)
            and (not plot.backends or row["backend"] in plot.backends)
        ]
        by = plot.by or (SETTING if plot.x == "n_points" else _DATASET + _BACKEND)
        # Datasets get panels, unless they are all that the plot is told to compare.
        apart = [column for column in by if column in _DATASET] if set(by) - set(_DATASET) else []
        telling = [column for column in by if column not in apart and len(grouped(chosen, [column])) > 1]
        styles, usable = self._styles(plot, chosen, telling), measured(chosen)
        panels = [
            (data_heading(runs, [run["n_points"] for run in runs if plot.x != "n_points"]), series)
            for runs in grouped(usable, apart).values()
            if (series := self._series(plot, runs, telling, styles))
        ]
        y_title = plot.y_title or (self._columns[plot.y[0]].title if len(plot.y) == 1 else "")
        chart = Chart(plot, panels, self._columns[plot.x].title, y_title, "")
        return chart._replace(caption=self._caption(chart, chosen)) if panels else chart

    def _styles(self, plot: Plot, rows: list[Row], telling: list[str]) -> dict[tuple[Any, str], int]:
        """A backend's first line takes the backend's own style. Any other line takes one that no backend has."""
        styles: dict[tuple[Any, str], int] = {}
        taken: list[int] = []
        for line, runs in grouped(rows, telling).items():
            place = self._place(runs)
            for figure in dict.fromkeys(_BOUNDED.get(y, y) for y in plot.y):
                styles[line, figure] = place + taken.count(place) * (len(self._places) + 1)
                taken.append(place)
        return styles

    def _place(self, runs: list[Row]) -> int:
        """A line that joins a backend's variants looks like its first, and one that joins backends like none."""
        variants = list(grouped(runs, _BACKEND))
        if len(variants) == 1:
            return self._places[variants[0]]
        names = {name for name, _ in variants}
        return next((place for (name, _), place in self._places.items() if {name} == names), len(self._places))

    def _series(
        self, plot: Plot, rows: list[Row], telling: list[str], styles: Mapping[tuple[Any, str], int]
    ) -> list[Series]:
        found = []
        for line, runs in grouped(rows, telling).items():
            for y in plot.y:
                words = [_words(runs[0], telling), self._columns[y].title if len(plot.y) > 1 else ""]
                label = ": ".join(filter(None, words)) or _some(run["backend"] for run in runs)
                if points := self._points(runs, plot.x, y):
                    found.append(Series(label, points, styles[line, _BOUNDED.get(y, y)], y in _BOUNDED))
        if xs := [point.x for series in found for point in series.points]:
            for _, formula, function in map(CURVES.__getitem__, plot.curves):
                along = np.geomspace(min(xs), max(xs), 48).tolist()
                found.append(Series(formula, [Point(x, function(x)) for x in along], None, True))
        return found

    def _points(self, rows: list[Row], x: str, y: str) -> list[Point]:
        # On an axis of the grid, all that share a position are one point. Otherwise only the seeds of a run are.
        together = [x] if x in (*_GOALS, "n_points") else SETTING
        points = []
        for runs in grouped((row for row in rows if None not in (row[x], row[y])), together).values():
            if all(math.isfinite(run[x]) and math.isfinite(run[y]) for run in runs):
                note = _words(runs[0], [column for column in SETTING if len(grouped(runs, [column])) == 1])
                lost = any(shortfalls(run)["loses_messages"] for run in runs)
                missed = any(shortfalls(run)["misses_stretch"] or run["status"] == VIOLATED for run in runs)
                (at_x, x_bar), (at_y, y_bar) = self._estimate(runs, x), self._estimate(runs, y)
                points.append(Point(at_x, at_y, note, lost, missed, len(runs), x_bar, y_bar))
        return sorted(points)

    def _estimate(self, runs: list[Row], column: str) -> tuple[float, tuple[float, float]]:
        """Where a point lies on one axis, and the ends of its bar."""
        spread: Any = spread_of(runs, column)
        if self._columns[column].kind == "worst":
            return spread.max, (spread.min, spread.max)
        low, high = spread.mean - (spread.std or 0), spread.mean + (spread.std or 0)
        return spread.mean, (spread.min if low <= 0 < spread.min else low, high)  # a logarithmic axis has no 0

    def _caption(self, chart: Chart, rows: list[Row]) -> str:
        """What a point stands for, and what the plot leaves out."""
        plot, usable = chart.plot, measured(rows)
        shown = [name for name in (plot.x, *plot.y) if name not in (*_GOALS, "n_points")]
        counts = sorted({point.runs for one in chart.series for point in one.points} - {0})
        shared = _words(usable[0], [name for name in _BACKEND + _GOALS if len(grouped(usable, [name])) == 1])
        sentences = [f"All runs: {shared}." if shared else ""]
        if counts == [1]:
            sentences.append("Each marker is one run.")
        else:
            sentences.append(f"Each marker stands for {_range(counts)} runs.")
            for kind, meaning in (
                ("number", "their mean, with a bar of one standard deviation each way"),
                ("worst", "their worst case, with a bar down to the least"),
            ):
                if titles := [self._columns[name].title for name in shown if self._columns[name].kind == kind]:
                    sentences.append(f"{', '.join(titles)}: {meaning}.")
        columns = [self._columns[name] for name in shown]
        if sampled := [column.title for column in columns if any(is_sampled(row, column) for row in usable)]:
            sentences.append(f"Not measured on all pairs: {', '.join(sampled)}.")
        if any(not math.isfinite(row[name] or 0) for row in usable for name in shown):
            sentences.append("Markers with an infinite figure are left out.")
        return " ".join(filter(None, sentences))


def pareto_front(series: Iterable[Series]) -> list[Point]:
    """The measured points, from left to right, that no other beats on both axes. Lower is better."""
    front: list[Point] = []
    for point in sorted(point for one in series if not one.dashed for point in one.points if not point.lost):
        if not front or point.y < front[-1].y:
            front.append(point)
    return front


def data_heading(rows: Sequence[Row], sizes: Iterable[int | None]) -> str:
    """Which data these rows are about, and how many points they have."""
    known = sorted({size for size in sizes if size is not None})
    names = _some(_words(row | {"dataset_variant": _without_n(row["dataset_variant"])}, _DATASET) for row in rows)
    return f"{names}: {_range(known)} points" if known else names


def _some(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _MOST_NAMES} more" if len(distinct) > _MOST_NAMES else ""
    return ", ".join(distinct[:_MOST_NAMES]) + more


def _range(counts: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{count:,}" for count in (counts[0], counts[-1])))


def _words(row: Row, columns: Iterable[str]) -> str:
    given = [(column, row[column]) for column in columns if row[column] not in (None, "")]
    return " ".join(value if isinstance(value, str) else f"{column}={value:g}" for column, value in given)


def _without_n(variant: str) -> str:
    return " ".join(word for word in variant.split() if not word.startswith("n="))
