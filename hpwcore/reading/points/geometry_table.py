"""A table whose positions stand in one column, as geometries or as pairs of numbers."""

import functools

from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.points.positions import degree_sets
from hpwcore.reading.tables.columns import column_notes, name_column, several_sets
from hpwcore.reading.tables.evidence import Evidence, Strength
from hpwcore.reading.tables.geometry import geometry_columns, holds_points, pair_columns, read_geometry
from hpwcore.reading.tables.table import Table
from hpwcore.records.dataset import Dataset


def geometry_evidence(table: Table, options: ReadOptions) -> Evidence | None:
    """The evidence that one column holds the positions."""
    geometries = geometry_columns(table)
    if not (columns := geometries or pair_columns(table)):
        return None
    column = columns[0]
    # A named latitude and longitude say more than text that states no coordinate system.
    if column not in table.geometries and degree_sets(table):
        return None
    # Lines, areas and bare pairs rank below columns that the header names, but above other numeric columns.
    strength = Strength.DECLARED if geometries and holds_points(table, column) else Strength.SHOWN
    return Evidence(
        "positions in one column",
        strength,
        f"column {table.title(column)} holds {'geometries' if geometries else 'pairs of numbers'}",
        f"--columns {table.flag_value(column)}",
        functools.partial(_read_only_one, table, options, columns),
    )


def read_geometry_column(table: Table, options: ReadOptions, column: int) -> Dataset:
    """The table's rows as the points in one column."""
    name = name_column(table, options, [*geometry_columns(table), *pair_columns(table)])
    return read_geometry(table, column, name, options, [*column_notes(table, [column], name), *table.notes])


def _read_only_one(table: Table, options: ReadOptions, columns: list[int]) -> Dataset:
    points = [[column] for column in columns if holds_points(table, column)]
    # A format that declares several geometries also says which is the main one.
    if len(points) > 1 and columns[0] not in table.geometries:
        raise several_sets(table, points)
    return read_geometry_column(table, options, columns[0])
