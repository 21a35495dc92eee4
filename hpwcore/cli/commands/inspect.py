"""`hpw inspect`: how a file is read, without building."""

from typing import Annotated, Any

import numpy as np

from hpwcore.cli.options import AsJson
from hpwcore.cli.output import facts, show, show_json
from hpwcore.cli.reading_flags import (
    Columns,
    DataFile,
    Format,
    LargestPart,
    NameColumn,
    ReadingFlags,
    Symmetrize,
    read_file,
    reading_option,
)
from hpwcore.reading.base.metrics import shape_for
from hpwcore.records.dataset import Dataset
from hpwcore.registry import default_registry

_NAMES_SHOWN = 5


def inspect(
    file: DataFile,
    format: Format = None,
    columns: Columns = None,
    name_column: NameColumn = None,
    symmetrize: Symmetrize = None,
    largest_part: LargestPart = False,
    metric: Annotated[str | None, reading_option("M", "The distance. By default, what the file suggests.")] = None,
    as_json: AsJson = False,
) -> None:
    """Say what build would read from a file: which columns, which metric, and what is left out."""
    if metric is not None:
        default_registry().create("metric", metric)
    dataset = read_file(file, ReadingFlags(format, columns, name_column, symmetrize, largest_part, metric))
    fields = _fields(dataset)
    if as_json:
        show_json(fields)
        return
    content, *notes = dataset.description.split("; ")
    rows = [("Read", content), ("Metric", dataset.metric)]
    notes = [note for note in notes if note != f"metric {dataset.metric}"]
    rows += [("" if at else "Notes", note) for at, note in enumerate(notes)]
    if names := fields["first_names"]:
        rows.append(("Names", ", ".join([*names, *(["..."] if fields["n_points"] > len(names) else [])])))
    show(facts(rows))


def _fields(dataset: Dataset) -> dict[str, Any]:
    data, holds = dataset.data, _holds(dataset)
    return {
        "n_points": data.shape[0] if hasattr(data, "shape") else len(data),
        "metric": str(dataset.metric),
        "holds": holds,
        "dimension": int(np.prod(np.shape(data)[1:])) if holds == "points" else None,
        "n_edges": data.nnz // 2 if hasattr(data, "nnz") else None,
        "first_names": None if dataset.names is None else [str(name) for name in dataset.names[:_NAMES_SHOWN]],
        "description": dataset.description,
    }


def _holds(dataset: Dataset) -> str:
    if shape := shape_for(dataset.metric):
        return shape
    if isinstance(dataset.data, np.ndarray):
        return "points"
    return "words" if isinstance(dataset.data, list) and isinstance(dataset.data[0], str) else "items"
