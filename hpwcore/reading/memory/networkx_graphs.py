"""A NetworkX graph as a checked dataset, for the formats that NetworkX parses."""

import itertools
import numbers
import re
import warnings
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.errors import InputError
from hpwcore.plugin.spec import parse_spec
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import cell_text, parse_number, quoted
from hpwcore.reading.datasets.graphs import graph_dataset
from hpwcore.reading.datasets.items import counted, listed
from hpwcore.reading.datasets.nodes import numbered_nodes
from hpwcore.reading.datasets.stated_metric import UNIT_LENGTHS, with_positions
from hpwcore.reading.edges.edge_lengths import is_named_as_length, is_rate, length_candidates
from hpwcore.reading.memory.mappings import records_table
from hpwcore.reading.tables.quantities import load_lengths
from hpwcore.reading.tables.table import Table
from hpwcore.records.dataset import Dataset, Positions

_AXES = (("lat", "lon"), ("lat", "lng"), ("latitude", "longitude"), ("x", "y", "z"), ("x", "y"))


def networkx_dataset(graph: Any, options: ReadOptions, origin: str) -> Dataset:
    """The graph, with lengths from the attribute in `--columns`, else `weight`, `length` or the only other one."""
    if options.name_column is not None:
        raise InputError("A graph names its vertices itself. Leave out --name-column.")
    nodes = numbered_nodes(graph)
    number = {node: row for row, node in enumerate(nodes)}
    edges = list(graph.edges(data=True))

    def where(edge: int) -> str:
        return f"the edge from {quoted(str(edges[edge][0]))} to {quoted(str(edges[edge][1]))}"

    attribute = None if options.shape == "points" else _length_attribute([each for _, _, each in edges], options)
    lengths, notes = np.ones(len(edges)), [UNIT_LENGTHS]
    if attribute is None:
        unused = list(dict.fromkeys(quoted(str(key)) for _, _, each in edges for key in each))
        notes += [f"not used: {listed(unused)}"] if unused else []
    else:
        lengths, notes = _lengths([each.get(attribute, 1) for _, _, each in edges], attribute)
        if bare := [edge for edge, (_, _, each) in enumerate(edges) if attribute not in each]:
            notes.append(f"{counted(len(bare), 'edge')} without it given length 1, such as {where(bare[0])}")
            warnings.warn(f"Lengths are from {attribute!r}, and {notes[-1]}.", stacklevel=2)
    dataset = graph_dataset(
        len(nodes),
        [number[source] for source, _, _ in edges],
        [number[target] for _, target, _ in edges],
        lengths,
        origin=origin,
        directed=graph.is_directed(),
        names=[str(node) for node in nodes],
        symmetrize=options.symmetrize,
        notes=notes,
        where=where,
        gaps=True,
    )
    return with_positions(dataset, _positions([graph.nodes[node] for node in nodes], graph.graph.get("crs")), options)


def networkx_metric(graph: Any) -> str:
    """The metric that `build` suggests. With no `weight` or `length`, one attribute such as `latency` will do."""
    records = [each for _, _, each in graph.edges(data=True)]
    if any("weight" in each or "length" in each for each in records):
        return METRIC_FOR["edges"]
    named = [key for key in _quantities(records) if key.isidentifier() and is_named_as_length(key)]
    usable = len(named) == 1 and all(isinstance(each.get(named[0]), numbers.Real) for each in records)
    return f"{METRIC_FOR['edges']}:weight={named[0]}" if usable else METRIC_FOR["edges"]


def _length_attribute(records: list[dict[Any, Any]], options: ReadOptions) -> Any:
    keys = {str(key): key for record in records for key in record}
    weight = parse_spec(options.metric)[1].get("weight") if options.metric else None
    if weight is not None and not options.columns:
        options = attrs.evolve(options, columns=[str(weight)])
    if options.columns:
        if len(options.columns) > 1 or options.columns[0] not in keys:
            known = listed([*map(quoted, keys)]) or "none"
            raise InputError(
                f"For a graph, --columns takes the one attribute that is the length. The edges have: {known}."
            )
        return keys[options.columns[0]]
    for usual in "weight", "length":
        found = [key for name, key in sorted(keys.items(), reverse=True) if name.lower() == usual]
        if found and not is_rate(_sample(records, found[:1]), 2):
            return found[0]
    candidates = _quantities(records)
    if len(candidates) > 1:
        raise InputError(
            f"The attributes {listed(candidates)} could each be the length. Choose one, as in --columns {candidates[0]}"
        )
    return keys.get(candidates[0]) if candidates else None


def _quantities(records: list[dict[Any, Any]]) -> list[str]:
    """The attributes that could be the length."""
    if not any(records):
        return []
    table = _sample(records)
    return [table.title(column) for column in length_candidates(table, [0, 1])]


def _sample(records: list[dict[Any, Any]], keys: list[Any] | None = None) -> Table:
    """The first edges that have attributes, or the given ones, as a table after two columns for the ends."""
    chosen = records if keys is None else ({key: each[key] for key in keys if key in each} for each in records)
    sample = itertools.islice(filter(None, chosen), 200)
    return records_table([{" source": 0, " target": 0, **each} for each in sample], "")


def _positions(nodes: list[dict[Any, Any]], crs: object) -> Positions | None:
    """The vertices' coordinates, with NaN for none: from `lat` and `lon`, from `x`, `y` and any `z`, or from `pos`."""
    stated = [_coordinates(each) for each in nodes]
    for axes in _AXES:
        points = np.array([[parse_number(cell_text(node.get(axis))) for axis in axes] for node in stated], np.float64)
        placed = np.isfinite(points).all(axis=1)
        if placed.all() or (placed.any() and len(axes) == 2):
            on_map = axes[0] == "x" and str(crs).lower().endswith("epsg:4326")  # as OSMnx writes
            points = points[:, 1::-1].copy() if on_map else points
            degrees = on_map or axes[0] != "x"
            return None if degrees and (np.abs(points) > (90, 360)).any() else Positions(points, degrees)
    return None


def _coordinates(attributes: dict[Any, Any]) -> dict[str, Any]:
    """A vertex's attributes in lower case, with the numbers in `pos` as x, y and z."""
    named = {str(key).casefold(): value for key, value in attributes.items()}
    position = named.get("pos")
    values = re.findall(r"[^\s,()\[\]!]+", position) if isinstance(position, str) else position
    return dict(zip("xyz", values, strict=False)) | named if isinstance(values, list | tuple | np.ndarray) else named


def _lengths(values: list[Any], attribute: Any) -> tuple[Floats, list[str]]:
    table = records_table([{attribute: value} for value in values], "")
    return load_lengths(table, [0], []).numbers[:, 0], [f"lengths from the attribute {table.title(0)}", *table.notes]
