"""Finds the connected components ("parts") of a graph or of a matrix with gaps, and keeps the largest on request."""

from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Longs
from hpwcore._util.components import disconnected
from hpwcore.reading.base.metrics import shape_for
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.datasets.items import counted, listed
from hpwcore.reading.datasets.nodes import is_networkx, numbered_nodes
from hpwcore.records.dataset import Dataset


def require_connected(dataset: Dataset) -> None:
    """Refuse data in several parts, naming a vertex of each."""
    if (part := _part_of(dataset)) is not None:
        raise disconnected(part, "The graph", lambda row: _name(dataset, row))


def settle_parts(dataset: Dataset, keep_largest: bool) -> Dataset:
    """Count the connected components in the description or, with `keep_largest`, drop all but the largest.

    Of equally large components, the first is kept. Unnamed vertices are then named by their original row numbers.
    """
    dataset = dataset.read_with(largest_part=True) if keep_largest else dataset
    if (part := _part_of(dataset)) is None:
        return dataset
    sizes = np.bincount(part)
    kept = part == part[sizes[part].argmax()]
    if not keep_largest:
        note = f"in {len(sizes):,} parts, of which --largest-part keeps {counted(sizes.max(), 'vertex', 'vertices')}"
        return attrs.evolve(dataset, description=_with_note(dataset, note))
    rows, dropped = np.flatnonzero(kept), np.flatnonzero(~kept).tolist()
    note = (
        f"the largest of {len(sizes):,} parts kept, with {counted(len(rows), 'vertex', 'vertices')}; "
        f"{len(dropped):,} left out: {listed([_name(dataset, row) for row in dropped])}"
    )
    positions = dataset.positions
    return attrs.evolve(
        dataset,
        data=_restricted(dataset.data, rows),
        names=[str(row) if dataset.names is None else dataset.names[row] for row in rows.tolist()],
        description=_with_note(dataset, note),
        positions=positions and positions._replace(points=np.asarray(positions.points)[rows]),
    )


def _part_of(dataset: Dataset) -> Longs | None:
    """Each vertex's part; None where there is one part, or where the data have no links."""
    if shape_for(dataset.metric) not in ("edges", "matrix"):
        return None
    if (links := _links(dataset.data)) is None:
        return None
    from scipy.sparse.csgraph import connected_components

    count, part = connected_components(links, directed=False)
    return part.astype(np.int64) if count > 1 else None


def _links(data: Any) -> Any:
    from scipy import sparse

    if is_networkx(data):
        row = {node: number for number, node in enumerate(numbered_nodes(data))}
        ends = np.array([(row[u], row[v]) for u, v in data.edges()], np.int64).reshape(-1, 2)
        return sparse.coo_matrix((np.ones(len(ends)), ends.T), shape=(len(row),) * 2) if row else None
    if not (sparse.issparse(data) or isinstance(data, np.ndarray)) or data.dtype.kind not in "biuf":
        return None
    if data.ndim != 2 or not 0 < data.shape[0] == data.shape[1]:
        return None
    if sparse.issparse(data):
        return data
    # An item that is linked to all the others joins them.
    known = np.ma.filled(np.isfinite(data), False) if not np.ma.filled(np.isfinite(data[0]), False).all() else None
    return None if known is None else sparse.csr_matrix(known)


def _restricted(data: Any, rows: Longs) -> Any:
    from scipy import sparse

    if is_networkx(data):
        import networkx

        nodes = numbered_nodes(data)
        numbers = {nodes[row]: number for number, row in enumerate(rows)}
        return networkx.relabel_nodes(data.subgraph(numbers), numbers)
    if not sparse.issparse(data):
        return data[np.ix_(rows, rows)]
    # As a list of arcs, since a change of format would add repeated ones up.
    arcs, number = data.tocoo(), np.full(data.shape[0], -1)
    number[rows] = np.arange(len(rows))
    inside = number[arcs.row] >= 0
    ends = number[arcs.row[inside]], number[arcs.col[inside]]
    graph = sparse.coo_matrix((arcs.data[inside], ends), shape=(len(rows),) * 2)
    return graph.tocsr() if data.format == "csr" and data.has_canonical_format else graph


def _name(dataset: Dataset, row: int) -> str:
    return str(row) if dataset.names is None else quoted(str(dataset.names[row]))


def _with_note(dataset: Dataset, note: str) -> str:
    return f"{dataset.description}; {note}" if dataset.description else note
