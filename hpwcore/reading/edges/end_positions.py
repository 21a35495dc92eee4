"""Where the two ends of each pair lie, if the table says so: by a position for each end, or by a line between them."""

import re

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.base.metrics import takes
from hpwcore.reading.cells.geometry_cells import line_ends
from hpwcore.reading.cells.headers import key_of
from hpwcore.reading.datasets.crs import map_dataset
from hpwcore.reading.edges.end_words import FROM, TO
from hpwcore.reading.points.positions import angles_at, axis_sets, every_degree_set
from hpwcore.reading.tables.angles import load_angles
from hpwcore.reading.tables.geometry import geometry_columns, holds_points
from hpwcore.reading.tables.table import Table

_END = "|".join(["[012abijuv]", *FROM, *TO])
_AXIS_OF_AN_END = re.compile(rf"(?P<axis>[xyz])(?P<end>{_END})|(?P<before>{_END})(?P<after>[xyz])")


def end_axes(table: Table) -> list[list[int]]:
    """The x, y and any z of each end, as under `x1,y1,x2,y2` or `src_x,src_y`; none unless both ends have them."""
    by_end: dict[str, dict[str, int]] = {}
    for column, title in enumerate(table.header or ()):
        if (found := _AXIS_OF_AN_END.fullmatch(key_of(title))) and table.kinds[column] == "number":
            by_end.setdefault(found["end"] or found["before"], {})[found["axis"] or found["after"]] = column
    sets = [[axes[axis] for axis in sorted(axes)] for axes in by_end.values() if {"x", "y"} <= axes.keys()]
    return next((each for each in (sets, axis_sets(table)) if len(each) == 2 and len(each[0]) == len(each[1])), [])


def has_end_positions(table: Table) -> bool:
    """Whether `load_end_positions` has something to load."""
    return len(every_degree_set(table)) == 2 or bool(end_axes(table) or _line_columns(table))


def load_end_positions(table: Table, options: ReadOptions) -> tuple[Floats, bool]:
    """Both ends of every row as an (m, 2, d) array, and whether they are latitude and longitude."""
    if len(sets := every_degree_set(table)) == 2:
        angles = [angle for pair in sets for angle in angles_at(table, *pair)]
        return load_angles(table, angles, []).numbers.reshape(-1, 2, 2), True
    if axes := end_axes(table):
        return table.load([*axes[0], *axes[1]], gaps=True).numbers.reshape(-1, 2, len(axes[0])), False
    column = _line_columns(table)[0]
    declared = table.geometries.get(column)
    ends = line_ends(list(declared.load()) if declared else table.load([], [column]).texts[0])
    known = np.isfinite(ends).all(axis=2)
    stated = ReadOptions(metric=options.metric if options.shape == "points" else None)
    placed = map_dataset(ends[known], declared.crs if declared else None, stated, origin=table.origin)
    ends[known] = placed.data
    return ends, "degrees" in takes(placed.metric)


def _line_columns(table: Table) -> list[int]:
    return [column for column in geometry_columns(table) if not holds_points(table, column)]
