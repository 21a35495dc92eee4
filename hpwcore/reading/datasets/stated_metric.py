"""Applies the metric that the user names in place of the one that the reader suggests.

If a metric of points is named for a graph, the result is still a graph: the metric measures each edge between the
positions of its ends.
"""

import attrs
import numpy as np

from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.construction.metric_input import looked_up
from hpwcore.errors import InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.base.metrics import shape_for, takes
from hpwcore.reading.cells.cells import quoted
from hpwcore.records.dataset import Dataset, Positions

UNIT_LENGTHS = "every edge has length 1"
_NOUNS = {"points": "points", "matrix": "a distance matrix", "edges": "a graph", "words": "words"}


def under_metric(dataset: Dataset, spec: str | None) -> Dataset:
    """The dataset under the stated metric, if there is one."""
    if spec is None:
        return dataset
    if dataset.positions and measures_edges(spec, dataset):
        return dataset if dataset.positions.metric == spec else _with_measured_edges(dataset, dataset.positions, spec)
    held, wanted = shape_for(dataset.metric), shape_for(spec)
    if held and wanted and held != wanted:
        unplaced = " whose vertices have no positions" if measures_edges(spec, dataset) else ""
        raise InputError(
            f"The metric {spec} is for {_NOUNS[wanted]}, and this is read as {_NOUNS[held]}{unplaced}. "
            f"Leave out --metric, or give --metric {dataset.metric}"
        )
    description = dataset.description.replace(f"; metric {dataset.metric}", f"; metric {spec}", 1)
    return attrs.evolve(dataset, metric=spec, description=description)


def measures_edges(spec: object, dataset: Dataset) -> bool:
    """Whether a metric of points is named for a graph, and so is to measure the graph's edges."""
    return shape_for(spec) == "points" and shape_for(dataset.metric) == "edges"


def has_unit_lengths(dataset: Dataset) -> bool:
    """Whether the data are a graph for whose edges no lengths were found, so that each has length 1."""
    return UNIT_LENGTHS in dataset.description


def with_positions(graph: Dataset, positions: Positions | None, options: ReadOptions) -> Dataset:
    """Attach the vertices' positions to a graph. NaN stands for an unknown position.

    If the edges have no lengths, the description names the metric that would measure them from these positions.
    """
    if positions is None or options.shape == "points":  # `under_metric` then names a vertex without one
        return attrs.evolve(graph, positions=positions)
    if not np.isfinite(positions.points).all():
        return graph
    metric = METRIC_FOR["degrees" if positions.degrees else "points"]
    offer = f"{UNIT_LENGTHS}, and --metric {metric} would measure it between its ends' positions"
    return attrs.evolve(graph, positions=positions, description=graph.description.replace(UNIT_LENGTHS, offer))


def _with_measured_edges(dataset: Dataset, positions: Positions, spec: str) -> Dataset:
    from scipy import sparse

    points, note = np.asarray(positions.points, np.float64), f"lengths by {spec} between the positions of the ends"
    if (unplaced := ~np.isfinite(points).all(axis=1)).any():
        vertex = int(unplaced.argmax())
        raise InputError(
            f"Vertex {quoted(dataset.names[vertex]) if dataset.names else vertex} has no position, so {spec} cannot "
            "measure its edges. Give it one, or leave out --metric."
        )
    degrees = "degrees" in takes(spec)
    if degrees and not positions.degrees:
        points, note = points[:, 1::-1].copy(), f"{note}, with x as the longitude"
    arcs = dataset.data.tocoo()
    lengths = looked_up(spec).metric().bind(points).distances(arcs.row, arcs.col)
    notes = [each for each in dataset.description.split("; ") if not each.startswith((UNIT_LENGTHS, "lengths "))]
    return attrs.evolve(
        dataset,
        data=sparse.csr_matrix((lengths, (arcs.row, arcs.col)), shape=arcs.shape),
        description="; ".join([*notes, note]),
        positions=Positions(points, degrees or positions.degrees, None, str(spec)),
    )
