"""Turns whatever a Python caller has into a `Dataset`."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.construction.metric_input import MetricSpec, looked_up
from hpwcore.errors import BackendError, InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.base.metrics import USUAL_METRIC
from hpwcore.reading.datasets.directions import check_square
from hpwcore.reading.datasets.graphs import graph_dataset
from hpwcore.reading.datasets.nodes import is_networkx, node_names
from hpwcore.reading.datasets.parts import require_connected, settle_parts
from hpwcore.reading.datasets.stated_metric import measures_edges, under_metric
from hpwcore.reading.decide.decision import table_dataset
from hpwcore.reading.memory.bare_arrays import as_adjacency, holds_distances, tidied
from hpwcore.reading.memory.frames import frame_table, geometries_table, is_frame, is_geometries
from hpwcore.reading.memory.mappings import (
    PAIR_HEADER,
    is_named_rows,
    is_records,
    mapping_table,
    records_table,
    rows_table,
)
from hpwcore.reading.memory.networkx_graphs import networkx_dataset, networkx_metric
from hpwcore.records.dataset import Dataset


def as_dataset(data: Any, metric: str | Callable[..., Any] | None = None, *, largest_part: bool = False) -> Dataset:
    """Convert the input of `build` into a `Dataset`.

    Frames, dictionaries and records are read as a file's table is. A bare array is points, unless it has the
    values of a distance matrix. Anything else is left as it is, for the metric to check.

    Args:
        metric: The stated metric, as a spec; or the caller's own function, which gets the items as they are.
        largest_part: Of a graph in several parts, keep the largest.

    Raises:
        InputError: The input is a path, has two likely readings, or is a graph in several parts.
    """
    if isinstance(data, str) or hasattr(data, "__fspath__"):
        raise InputError(f"To build from a file, read it first: hpw.build(hpw.read({str(data)!r})).")
    if callable(metric):
        return data if isinstance(data, Dataset) else Dataset(data, node_names(data))
    metric = None if metric is None else looked_up(metric)
    try:
        options = ReadOptions(metric=metric)
    except BackendError:  # the options of a metric object, such as an array, need not spell a spec
        assert isinstance(metric, MetricSpec)
        options = ReadOptions(metric=MetricSpec.of(metric.partition(":")[0], metric.takes, metric.metric()))
    if isinstance(data, Dataset):
        dataset = (
            under_metric(data, options.metric) if data.positions and measures_edges(options.metric, data) else data
        )
    elif (
        is_frame(data)
        or ((metric is None or options.shape) and (_is_keyed(data) or is_geometries(data)))
        or (is_networkx(data) and options.shape == "points")
    ):
        dataset = under_metric(object_dataset(data, options), options.metric)
    else:
        dataset = _as_it_is(data, options)
    if metric is not None and options.shape not in ("edges", "matrix") and not measures_edges(options.metric, dataset):
        return dataset
    if largest_part:
        return settle_parts(dataset, keep_largest=True)
    require_connected(dataset)
    return dataset


def is_readable(data: Any) -> bool:
    """Whether `object_dataset` takes this."""
    return is_frame(data) or is_geometries(data) or _is_keyed(data) or is_networkx(data) or _is_sparse(data)


def object_dataset(data: Any, options: ReadOptions, origin: str | None = None) -> Dataset:
    """Read a data frame, a dictionary, a list of records, a NetworkX graph or a sparse matrix, as a file is read.

    Args:
        options: For a NetworkX graph, `columns` names the edge attribute that holds the length.
        origin: The format of the file that the object was parsed from, if it was.

    Raises:
        InputError: As for `table_dataset`.
    """
    if is_networkx(data):
        return networkx_dataset(data, options, origin or "NetworkX graph")
    if _is_sparse(data):
        return _sparse_dataset(data, options, origin or "SciPy sparse matrix")
    if is_frame(data):
        return table_dataset(frame_table(data), options)
    if is_geometries(data):
        return table_dataset(geometries_table(data), options)
    if not _is_keyed(data):
        raise InputError(f"Expected a data frame, a dictionary or a graph, not a {type(data).__name__}.")
    if isinstance(data, Mapping):
        table, shape = mapping_table(data, origin or "dictionary")
    else:
        table, shape = (records_table if is_records(data) else rows_table)(data, origin or "records"), None
    table.in_memory = origin is None
    if shape == "matrix" and table.header != [*PAIR_HEADER] and options.shape in (None, "edges"):
        return table_dataset(table, options, shape)
    if shape and not options.shape:
        options = attrs.evolve(options, metric=USUAL_METRIC[shape])
    return table_dataset(table, options)


def _is_keyed(data: Any) -> bool:
    return (isinstance(data, Mapping) and not _is_sparse(data)) or is_records(data) or is_named_rows(data)


def _is_sparse(data: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(data))


def _sparse_dataset(matrix: Any, options: ReadOptions, origin: str) -> Dataset:
    options.refuse_columns("A sparse matrix")
    check_square(matrix.shape)
    arcs = matrix.tocoo()
    return graph_dataset(
        matrix.shape[0], arcs.row, arcs.col, arcs.data,
        origin=origin, directed=None, symmetrize=options.symmetrize, gaps=True,
        where=lambda arc: f"entry [{arcs.row[arc]}, {arcs.col[arc]}]",
    )  # fmt: skip


def _as_it_is(data: Any, options: ReadOptions) -> Dataset:
    if _is_sparse(data) or is_networkx(data):
        return Dataset(data, node_names(data), networkx_metric(data) if is_networkx(data) else METRIC_FOR["edges"])
    if isinstance(data, list | tuple) and data and all(isinstance(item, str) for item in data):
        return Dataset(data, None, METRIC_FOR["words"])
    if options.shape == "edges":
        return as_adjacency(data, options.symmetrize)
    if options.shape == "matrix" or (options.metric is None and holds_distances(data)):
        return Dataset(tidied(data, options.symmetrize), None, METRIC_FOR["matrix"])
    return Dataset(data)
