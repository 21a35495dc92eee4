"""Decides what a table holds. Each interpretation, or reading, reports its evidence, and `weigh` chooses one."""

import attrs

from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.base.metrics import USUAL_METRIC, Shape, takes
from hpwcore.reading.decide.word_table import read_words, words_evidence
from hpwcore.reading.edges.edge_table import edges_evidence, read_edges, read_pairs_as_matrix
from hpwcore.reading.edges.end_positions import has_end_positions
from hpwcore.reading.edges.ends import find_ends
from hpwcore.reading.matrices.matrix_evidence import matrix_evidence
from hpwcore.reading.matrices.matrix_table import read_matrix
from hpwcore.reading.points.degree_table import degrees_evidence
from hpwcore.reading.points.geometry_table import geometry_evidence, read_geometry_column
from hpwcore.reading.points.point_table import points_evidence, read_chosen
from hpwcore.reading.tables.evidence import Evidence, Strength, weigh
from hpwcore.reading.tables.geometry import geometry_columns, pair_columns
from hpwcore.reading.tables.stray_rows import refuse_lone_header, refuse_total
from hpwcore.reading.tables.table import Table
from hpwcore.records.dataset import Dataset


def table_dataset(table: Table, options: ReadOptions, shape: Shape | None = None) -> Dataset:
    """Read a table as points, degrees, geometries, edges, a matrix or words.

    The first 200 rows at most choose the reading; only the columns that it needs are then loaded.

    Args:
        options: The user's flags.
        shape: `"points"`, `"edges"`, `"matrix"` or `"words"`, where that is known. Otherwise the stated metric
            or `--columns` decides, and failing those, the header and the cells do.

    Raises:
        InputError: A cell is bad, two readings fit, or the evidence for the best one is weak. The message then
            names each reading and its flag.
    """
    shape = shape or _shape_for_metric(table, options)
    if shape == "words":
        return read_words(table, options)
    refuse_lone_header(table, shape)
    refuse_total(table)
    if shape == "edges" and _is_adjacency_matrix(table, options):
        return read_matrix(table, attrs.evolve(options, metric=USUAL_METRIC["edges"]))
    if shape == "edges":
        return read_edges(table, options)
    if shape == "matrix":
        return (read_pairs_as_matrix if _lists_pairs(table, options) else read_matrix)(table, options)
    if options.columns:
        return _read_columns(table, options, shape)
    positions = [
        geometry_evidence(table, options),
        degrees_evidence(table, options),
        points_evidence(table, options, stated=shape == "points"),
    ]
    if shape == "points":
        return weigh(positions)
    return weigh(
        [edges_evidence(table, options), *positions, matrix_evidence(table, options), words_evidence(table, options)]
    )


def _shape_for_metric(table: Table, options: ReadOptions) -> Shape | None:
    if "words" in takes(options.metric) and len(options.columns or table.filled) == 1:
        return "words"  # 0110 is four positions, not one number
    if options.shape == "points" and options.name_column is None and _places_both_ends(table, options):
        return "edges"  # which the metric then measures
    return options.shape


def _is_adjacency_matrix(table: Table, options: ReadOptions) -> bool:
    """Whether a table that is known to hold a graph holds it as a square."""
    return not options.columns and _shown(matrix_evidence(table, options)) and not _lists_pairs(table, options)


def _places_both_ends(table: Table, options: ReadOptions) -> bool:
    """Whether the rows are pairs, with a position for each end or a line between them."""
    if not has_end_positions(table) or any("=" in each for each in options.columns or ()):
        return False
    ends = find_ends(table, among=[table.find(each, "--columns") for each in options.columns or ()][:2])
    return ends is not None and ends.strength >= Strength.SHOWN


def _lists_pairs(table: Table, options: ReadOptions) -> bool:
    """Whether distances come one pair a row, and not as a square."""
    if options.columns:
        return len(options.columns) == 3
    matrix = matrix_evidence(table, options)
    ends = find_ends(table)
    return ends is not None and (matrix is None or ends.strength > matrix.strength)


def _read_columns(table: Table, options: ReadOptions, shape: Shape | None) -> Dataset:
    """The table under the reading that suits the columns of `--columns`."""
    columns = [table.find(each, "--columns") for each in options.columns or () if "=" not in each]
    if len(columns) == 1 == len(options.columns or ()):
        if columns[0] in (*geometry_columns(table), *pair_columns(table)):
            return read_geometry_column(table, options, columns[0])
        if shape is None and table.kinds[columns[0]] == "text":
            return read_words(table, options)
    if shape is None and len(columns) in (2, 3):
        ends = find_ends(table, among=columns[:2])
        if ends is not None and ends.strength >= Strength.SHOWN:
            return read_edges(table, options)
    return read_chosen(table, options)


def _shown(evidence: Evidence | None) -> bool:
    return evidence is not None and evidence.strength >= Strength.SHOWN
