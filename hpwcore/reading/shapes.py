"""Decides whether a table holds points, a distance matrix, edges or words."""

from typing import Literal

import numpy as np

from hpwcore.dataset import Dataset
from hpwcore.errors import InputError
from hpwcore.reading.edge_table import is_edge_list, may_be_edges, read_edges
from hpwcore.reading.interface import ReadOptions
from hpwcore.reading.matrix_table import is_matrix, read_matrix
from hpwcore.reading.point_table import read_points, read_words, word_column
from hpwcore.reading.table import Table

Shape = Literal["points", "matrix", "edges", "words"]

_READ = {"points": read_points, "matrix": read_matrix, "edges": read_edges, "words": read_words}


def table_dataset(table: Table, options: ReadOptions, shape: Shape | None = None) -> Dataset:
    """Read a table as the given shape or, by default, as the one that its header and cells show."""
    return _READ[shape or _find_shape(table, options)](table, options)


def _find_shape(table: Table, options: ReadOptions) -> Shape:
    if not options.columns and is_matrix(table):
        return "matrix"
    if is_edge_list(table, options):
        return "edges"
    if word_column(table, options) is not None:
        return "words"
    if not (options.columns or options.name_column or table.header or table.typed):
        _refuse_possible_edges(table)
    return "points"


def _refuse_possible_edges(table: Table) -> None:
    if table.width > 4 or {*table.kinds} != {"number"}:
        return
    ends = (1, 2) if table.width == 4 else range(min(2, table.width))
    if not all(cell.isdigit() for column in ends for cell in table.cells(column)):
        return
    values = table.load(range(table.width)).numbers
    if np.isfinite(values).all() and may_be_edges(values):
        raise InputError(
            "With no header, these rows could be edges between numbered vertices, or points. "
            "Give --format edges or --format points"
        )
