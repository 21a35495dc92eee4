"""A study's `[[plots]]`, and the columns of its `[summary]`."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import attrs

from hpwcore import bounds
from hpwcore.errors import InputError
from hpwcore.measures import Column
from hpwcore.study.columns import COLUMNS, is_numeric
from hpwcore.study.grid.section import Section, flag, one_of, text

TABULATED = "edges_per_point", "max_degree", "weight_over_mst", "spanning_ratio", "max_stretch", "max_hops"
"""What `summary.tex` shows by default, besides the columns of the study's own measures."""

CURVES: dict[str, tuple[str, str, Callable[[float], float]]] = {
    "lower-bound": ("separation", "1 + 4/s", bounds.lower_bound),
    "hop-bound": ("n_points", "2 lg n + 1", lambda n: 2 * math.log2(n) + 1),
}
"""The formulas that a plot can add: the column that each is a function of, its label, and the function."""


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


def parse_plot(table: Any, datasets: Collection[str], backends: Collection[str], columns: Mapping[str, Column]) -> Plot:
    """One entry of `[[plots]]`."""
    section = Section(table, attrs.fields_dict(Plot))
    figure = _figure_among(columns)
    x, y = section.get("x", figure, ""), section.each("y", figure)
    if not (x and y):
        raise InputError('A plot needs x and y, as in x = "n_points" and y = "n_edges".')
    name = section.get("name", text, f"{y[0]}-{x}")
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise InputError(f"The name {name!r} becomes a file's. Keep to letters, digits, - and _, and use title.")
    curves = section.each("curves", lambda curve: one_of(curve, CURVES, "curve"))
    for curve in curves:
        if CURVES[curve][0] != x:
            raise InputError(f'The curve {curve} needs x = "{CURVES[curve][0]}".')
    return Plot(
        name,
        section.get("title", text, name),
        x,
        y,
        section.each("by", lambda column: one_of(column, columns, "column")),
        section.each("datasets", lambda dataset: one_of(dataset, datasets, "dataset")),
        section.each("backends", lambda backend: one_of(backend, backends, "backend")),
        curves,
        section.get("pareto", flag, False),
        section.get("log_x", flag, None),
        section.get("log_y", flag, None),
        section.get("y_title", text, ""),
    )


def parse_summary(table: Any, columns: Mapping[str, Column]) -> list[str]:
    """The columns of `summary.tex`."""
    default = [*TABULATED, *(name for name in columns if name not in COLUMNS and is_numeric(columns[name]))]
    section = Section(table, ["columns"])
    if not (chosen := section.each("columns", _figure_among(columns), default)):
        raise InputError("columns: The list is empty. Name a column, or leave the key out.")
    if grid := [name for name in chosen if columns[name].group == "run"]:
        raise InputError(f"columns: {grid[0]} names a run, and is no figure of one. Leave it out.")
    return chosen


def _figure_among(columns: Mapping[str, Column]) -> Callable[[Any], str]:
    numeric = [name for name, column in columns.items() if is_numeric(column)]
    return lambda name: one_of(name, numeric, "numeric column")
