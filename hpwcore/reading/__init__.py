"""Turns files and data frames into a `Dataset`. The formats themselves are plugins, which may import these names.

`dispatch.py` finds a file's reader. A reader of a tabular format makes a `Table` (`tables/`), and `decide/` weighs the
evidence that it holds `points/`, `matrices/`, `edges/` or words. Every reading ends in `datasets/`, which checks the
result and describes it. `memory/` takes the same path for Python objects.
"""

from hpwcore.reading.base.interface import Match, Reader, ReadOptions
from hpwcore.reading.base.limits import READ_LIMITS
from hpwcore.reading.base.source import Source
from hpwcore.reading.cells.cells import cell_text, is_missing, is_number, parse_number
from hpwcore.reading.cells.geometry_cells import geometry_type
from hpwcore.reading.cells.headers import is_header
from hpwcore.reading.datasets.crs import map_dataset
from hpwcore.reading.datasets.graphs import graph_dataset
from hpwcore.reading.datasets.items import points_dataset, words_dataset
from hpwcore.reading.datasets.matrices import matrix_dataset
from hpwcore.reading.datasets.nodes import numbered_nodes
from hpwcore.reading.datasets.stated_metric import has_unit_lengths
from hpwcore.reading.decide.decision import table_dataset
from hpwcore.reading.dispatch import from_frame, read, readers_for
from hpwcore.reading.memory.objects import as_dataset, object_dataset
from hpwcore.reading.memory.symmetry import symmetrize
from hpwcore.reading.tables.array_table import ArrayTable
from hpwcore.reading.tables.arrow import ArrowTable, arrow_table
from hpwcore.reading.tables.geometry_column import GeometryColumn
from hpwcore.reading.tables.quantities import is_quantity
from hpwcore.reading.tables.table import Loaded, Table

__all__ = [
    "READ_LIMITS",
    "ArrayTable",
    "ArrowTable",
    "GeometryColumn",
    "Loaded",
    "Match",
    "ReadOptions",
    "Reader",
    "Source",
    "Table",
    "arrow_table",
    "as_dataset",
    "cell_text",
    "from_frame",
    "geometry_type",
    "graph_dataset",
    "has_unit_lengths",
    "is_header",
    "is_missing",
    "is_number",
    "is_quantity",
    "map_dataset",
    "matrix_dataset",
    "numbered_nodes",
    "object_dataset",
    "parse_number",
    "points_dataset",
    "read",
    "readers_for",
    "symmetrize",
    "table_dataset",
    "words_dataset",
]
