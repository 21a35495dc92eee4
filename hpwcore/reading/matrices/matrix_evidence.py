"""Finds evidence that a table is a distance matrix, in its labels or in its values."""

import functools

import numpy as np

from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.headers import exact_role, is_header, mentions
from hpwcore.reading.datasets.adjacency import may_be_undirected
from hpwcore.reading.datasets.matrix_signs import (
    USUAL_DIMENSIONS,
    condensed_size,
    is_condensed_metric,
    is_hollow,
    is_mirrored,
    padded_half,
)
from hpwcore.reading.matrices.matrix_layout import MatrixLayout, corner_of, find_matrix_layout
from hpwcore.reading.matrices.matrix_table import is_numbered, read_matrix
from hpwcore.reading.tables.columns import is_saved_index
from hpwcore.reading.tables.evidence import Evidence, Strength
from hpwcore.reading.tables.table import Table

_Finding = tuple[Strength, str]
_BY_CHANCE = 10


def matrix_evidence(table: Table, options: ReadOptions) -> Evidence | None:
    """The evidence for a matrix: from the table's labels, or else from its values."""
    layout = find_matrix_layout(table)
    read = functools.partial(read_matrix, table, options)
    if found := _by_labels(table, layout) or _by_values(table, layout, options):
        return Evidence("a distance matrix", *found, table.shape_flag("matrix"), read)
    if found := _as_condensed(table, layout):
        flag = table.shape_flag("matrix") if table.in_memory else "--metric precomputed"
        return Evidence("condensed distances", *found, flag, read)
    return None


def _by_labels(table: Table, layout: MatrixLayout) -> _Finding | None:
    across = [(table.header or [])[column] for column in layout.columns] if layout.matched else []
    across = [title for title in across if not is_saved_index(title) and exact_role(title) not in ("lat", "lon")]
    # pandas numbers the rows and columns of any array alike, so those labels are no evidence.
    if len(across) < 2 or is_numbered(across, "", 0):
        return None
    if (len(table.sample) > 1 and not is_header(across)) or _is_square(table, layout):
        return Strength.MATCHED, "its rows are named like its columns"
    return None


def _by_values(table: Table, layout: MatrixLayout, options: ReadOptions) -> _Finding | None:
    if len(layout.columns) < 2 or len(table.sample) < 2:
        return None
    corner = corner_of(table, layout.columns)
    if not (corner > 0).any():
        # The corner of a large adjacency matrix may well be empty.
        is_large = len(corner) < len(layout.columns) and (corner == 0).all() and _is_square(table, layout)
        return (Strength.SHOWN, "it is square, with zeros on its diagonal") if is_large else None
    hollow, mirrored = is_hollow(corner), is_mirrored(corner)
    varied = len(np.unique(corner)) > USUAL_DIMENSIONS
    wide = len(layout.columns) > USUAL_DIMENSIONS
    if wide and hollow and mirrored and varied and _is_square(table, layout):
        return Strength.MATCHED, "it is square, and symmetric around a zero diagonal"
    if is_header(table.header or ()):
        return None
    if wide and hollow and mirrored and varied:
        return Strength.SHOWN, "it is symmetric around a zero diagonal"  # even with rows missing, which is reported
    if len(corner) > 2 and padded_half(corner, np.isnan(corner)) is not None:
        return Strength.SHOWN, "it is a triangle"
    if not _is_square(table, layout):
        return None
    if wide and (
        hollow or may_be_undirected(corner) or (varied and (mirrored or len(np.unique(corner.diagonal())) == 1))
    ):
        return Strength.SHOWN, "it is square, and symmetric or constant on its diagonal"
    if hollow and not (corner < 0).any():
        sure = len(corner) == USUAL_DIMENSIONS and (mirrored or options.symmetrize)
        return Strength.SHOWN if sure else Strength.DOUBTFUL, "it is square, with a zero diagonal"
    if wide and varied and not (corner < 0).any() and padded_half(corner, corner == 0) is not None:
        return Strength.DOUBTFUL, "it is a triangle padded with zeros"
    return (Strength.DOUBTFUL, "it is square, and --symmetrize is given") if options.symmetrize else None


def _as_condensed(table: Table, layout: MatrixLayout) -> _Finding | None:
    """Whether one bare column, or row, holds n(n-1)/2 values that form a metric."""
    if len(layout.columns) == 1:
        if (layout.label is not None and table.kinds[layout.label] == "text") or not table.values(layout.columns[0]):
            return None
    elif len(table.sample) > 1 or table.header or len(table.filled) != len(layout.columns):
        return None
    if (
        any(table.kinds[column] == "text" for column in layout.columns)
        or min(table.values(layout.columns[0]), default=0) < 0
    ):
        return None
    values = table.load(layout.columns, gaps=True).numbers.ravel()
    if not is_condensed_metric(values):
        return None
    reason = f"its {len(values):,} values form a metric on {condensed_size(len(values)):,} items, as those of pdist do"
    # A few values often form a metric by chance, and one short row is usually a point.
    few = len(values) <= USUAL_DIMENSIONS * (1 if len(layout.columns) == 1 else 2)
    title = table.header[layout.columns[0]] if table.header else ""
    if title not in ("", "0", "d") and not mentions(title, "length"):
        few = len(values) <= _BY_CHANCE
    return Strength.FAINT if few else Strength.DOUBTFUL, reason


def _is_square(table: Table, layout: MatrixLayout) -> bool:
    return table.count_rows_up_to(len(layout.columns) + 1) == len(layout.columns)
