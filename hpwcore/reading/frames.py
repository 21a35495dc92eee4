"""Data frames, read like files. They are recognised by their methods, so pandas is never imported."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from hpwcore.dataset import Dataset
from hpwcore.errors import InputError
from hpwcore.reading.cells import cell_text
from hpwcore.reading.edge_table import is_edge_list
from hpwcore.reading.interface import ReadOptions
from hpwcore.reading.metrics import Shape, under_metric
from hpwcore.reading.point_table import word_column
from hpwcore.reading.shapes import stated_shape, table_dataset
from hpwcore.reading.table import ArrayTable

_ORIGIN = "data frame"


def is_frame(data: Any) -> bool:
    """Whether something has the parts of a pandas DataFrame."""
    return all(hasattr(data, part) for part in ("columns", "index", "iloc"))


def from_frame(
    frame: Any,
    *,
    columns: str | Sequence[str | int] | None = None,
    name_column: str | int | None = None,
    symmetrize: str | None = None,
    metric: str | None = None,
) -> Dataset:
    """Read a pandas DataFrame by its column names, as `read` does a file.

    Numeric columns with default or unknown labels are coordinates, in order. An index other than the
    default names the rows. A square frame whose index equals its columns is a distance matrix.
    """
    if not is_frame(frame):
        raise InputError(f"Expected a pandas DataFrame, not a {type(frame).__name__}. Convert it first.")
    return under_metric(_read(frame, ReadOptions(columns, name_column, symmetrize, metric)), metric)


def _read(frame: Any, options: ReadOptions) -> Dataset:
    arrays = [np.asarray(frame.iloc[:, position]) for position in range(len(frame.columns))]
    header = None if _is_default(frame.columns) else _texts(frame.columns)
    index = None if _is_default(frame.index) else _texts(frame.index)
    table = ArrayTable(_ORIGIN, arrays, header)
    shape = stated_shape(table, options) or _shape(table, index, options)
    if index is None or shape == "edges" or (shape == "matrix" and table.kinds[0] == "text"):
        return table_dataset(table, options, shape)
    if shape == "matrix":
        labelled = ArrayTable(_ORIGIN, [np.array(index, dtype=object), *arrays], ["index", *_texts(frame.columns)])
        return table_dataset(labelled, options, shape)
    if options.name_column == frame.index.name and options.name_column not in (header or ()):
        options = attrs.evolve(options, name_column=None)
    dataset = table_dataset(table, options, shape)
    # Filtering or sorting leaves unnamed row numbers behind, which should not displace a column of names.
    left_over = frame.index.name is None and np.asarray(frame.index).dtype.kind in "iu"
    if options.name_column is not None or (left_over and dataset.names):
        return dataset
    kept = [part for part in dataset.description.split("; ") if not part.startswith("names from ")]
    return attrs.evolve(dataset, names=index, description="; ".join([*kept, "names from the index"]))


def _shape(table: ArrayTable, index: list[str] | None, options: ReadOptions) -> Shape:
    if index and table.header and not options.columns and sorted(index) == sorted(table.header):
        return "matrix"
    if is_edge_list(table, options):
        return "edges"
    return "points" if word_column(table, options) is None else "words"


def _is_default(labels: Any) -> bool:
    values = np.asarray(labels)
    return values.dtype.kind in "iu" and np.array_equal(values, np.arange(len(values)))


def _texts(labels: Any) -> list[str]:
    return [cell_text(label) for label in labels.tolist()]
