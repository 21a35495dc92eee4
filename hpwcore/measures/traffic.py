"""Demands between vertices: read from a matrix or a list, and then fitted to a network's rows."""

import collections
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import is_number
from hpwcore.reading.cells.headers import folded
from hpwcore.reading.dispatch import open_with_reader
from hpwcore.reading.matrices.matrix_layout import match_labels
from hpwcore.reading.memory.frames import frame_table, is_frame
from hpwcore.reading.tables.table import Table
from hpwcore.records.names import VertexFinder
from hpwcore.registry import Registry, default_registry

if TYPE_CHECKING:
    from hpwcore.network import Network

_FORMS = "Give a square matrix, or rows of source,target,demand under that header."
_HEADERS = (
    ("source", "src", "from", "origin"),
    ("target", "dst", "to", "dest", "destination"),
    ("demand", "traffic", "weight", "volume"),
)


class Traffic(NamedTuple):
    """Messages between rows. Each ordered pair stands once, its two rows differ, and its demand is above 0."""

    sources: Ints
    targets: Ints
    demands: Floats


@attrs.frozen(eq=False)
class Demand:
    """Traffic as it was given, before it is known which network it is for.

    Attributes:
        sources: For each demand, a place in `vertices`; likewise `targets`.
        vertices: Names or row numbers. A `range` stands for the side of a bare matrix, which must cover all rows.
        origin: What to call the traffic in a message.
    """

    sources: Any
    targets: Any
    demands: Floats
    vertices: Sequence[Any]
    origin: str = "The traffic"

    def fit(self, net: "Network") -> Traffic:
        """The traffic by row. Demands of one pair are added up, and those of a vertex to itself are left out.

        Raises:
            InputError: If a vertex is not the network's, or no demand is left.
        """
        from scipy import sparse

        n, size = net.n_points, len(self.vertices)
        if not isinstance(self.vertices, range):
            finder = VertexFinder(n, net.names)
            try:
                rows = np.array([finder.row(vertex, digits=net.names is None) for vertex in self.vertices], np.int32)
            except InputError as error:
                raise InputError(f"{self.origin} does not fit the network. {error}") from error
        elif size == n:
            rows = np.arange(n, dtype=np.int32)
        else:
            raise InputError(
                f"{self.origin} is a matrix of {size:,} by {size:,}, but the network has {n:,} vertices. "
                "Give a row and a column for each, or rows of source,target,demand under that header."
            )
        sources, targets = rows[self.sources], rows[self.targets]
        if not (kept := (sources != targets) & (self.demands > 0)).any():
            raise InputError(f"{self.origin} has no demand between two different vertices. Give at least one.")
        # Only shares matter, and these cannot overflow when they are added up.
        shares = self.demands[kept] / self.demands[kept].max()
        summed = sparse.csr_array((shares, (sources[kept], targets[kept])), shape=(n, n)).tocoo()
        return Traffic(summed.row.astype(np.int32), summed.col.astype(np.int32), summed.data)


def read_traffic(given: Any, *, registry: Registry | None = None) -> Demand:
    """The demands in a file, a data frame, an array, a sparse matrix, or a dictionary `{(source, target): demand}`.

    A file or a frame is a square matrix, with or without names, or has the three columns source, target and demand.
    In a matrix, a row holds the demands from one source, and an empty cell is no demand.

    Raises:
        InputError: If it has another form, or a demand is negative or no finite number.
    """
    if isinstance(given, Demand):
        return given
    is_file = isinstance(given, str | os.PathLike)
    origin = f"The traffic in {os.fsdecode(given)}" if is_file else "The traffic"
    try:
        if is_file:
            demand = _of_table(_file_table(os.fsdecode(given), registry or default_registry()))
        else:
            demand = _of_table(frame_table(given)) if is_frame(given) else _of_object(given)
    except InputError as error:
        # A table's own advice names a flag that applies to data, and not to traffic.
        reason = str(error).replace(", or choose other columns with --columns", "")
        raise InputError(f"{origin} cannot be read. {reason}") from error
    if (wrong := ~((demand.demands >= 0) & (demand.demands < np.inf))).any():
        k = int(wrong.argmax())
        raise InputError(
            f"{origin} has the demand {demand.demands[k]:g} from {demand.vertices[demand.sources[k]]!r} "
            f"to {demand.vertices[demand.targets[k]]!r}. Give finite numbers from 0 up."
        )
    return attrs.evolve(demand, origin=origin)


def _file_table(path: str, registry: Registry) -> Table:
    source, reader = open_with_reader(path, None, registry)
    if not callable(reader.table):
        reader, _ = registry.create("reader", "csv")
    table: Table = reader.table(source)
    if table.header is None and table.width > 3 and not all(map(is_number, filter(None, table.sample[0]))):
        # Names such as 007 have kept the reader from seeing the header of a matrix.
        table = registry.create("reader", "matrix:header=true")[0].table(source)
    return table


def _of_object(given: Any) -> Demand:
    from scipy import sparse

    if isinstance(given, Mapping) and not sparse.issparse(given):
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in given):
            raise InputError("A dictionary must have the form {(source, target): demand}.")
        return _of_list([pair[0] for pair in given], [pair[1] for pair in given], _as_numbers(list(given.values())))
    matrix = given if sparse.issparse(given) else _as_numbers(given)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"It has the shape {matrix.shape}. Give a square matrix, with a row for each vertex.")
    entries = sparse.coo_array(matrix)
    return Demand(entries.row, entries.col, _as_numbers(entries.data), range(matrix.shape[0]))


def _as_numbers(given: Any) -> Floats:
    try:
        if np.iscomplexobj(given):
            raise TypeError("they are complex")
        numbers: Floats = np.ma.filled(np.asanyarray(given, np.float64), 0.0)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The demands are not numbers ({error}). {_FORMS}") from error
    return numbers


def _of_list(sources: Sequence[Any], targets: Sequence[Any], demands: Floats) -> Demand:
    if demands.ndim != 1:
        raise InputError("Give one number for each pair of vertices.")
    place = {vertex: k for k, vertex in enumerate(dict.fromkeys([*sources, *targets]))}
    ends = (np.array([place[vertex] for vertex in side], np.int64) for side in (sources, targets))
    return Demand(next(ends), next(ends), demands, list(place))


def _of_table(table: Table) -> Demand:
    header, n_rows = table.header or [""] * table.width, table.count_rows()
    columns = [column for column in range(table.width) if column != table.index]
    if table.header:  # a separator at the end of each line makes a column without a header or a cell
        columns = [column for column in columns if header[column] or column in table.filled]
    # A matrix with names has them twice: in its header, and in its index or its first column.
    label, others = (columns[0], columns[1:]) if table.index is None else (table.index, columns)
    across = [header[column] for column in others]
    if table.header and not {*match_labels(table.cells(label), across)}.isdisjoint(table.cells(label)):
        down = table.load([], [label]).texts[0]
        return _of_named_matrix(down, match_labels(down, across), _matrix_in(table, others))
    is_square = n_rows == len(columns) and all(table.kinds[column] != "text" for column in columns)
    only_counts = table.header is None or all(header[column] == str(k) for k, column in enumerate(columns))
    if is_square and only_counts:
        return _of_object(_matrix_in(table, columns))
    if listed := _columns_of_list(header, columns):
        loaded = table.load(listed[2:], listed[:2])
        return _of_list(loaded.texts[0], loaded.texts[1], loaded.numbers[:, 0])
    if not is_square:
        raise InputError(f"It has {n_rows:,} rows of {len(columns):,} columns. {_FORMS}")
    names = [header[column] for column in columns]
    return _of_named_matrix(names, names, _matrix_in(table, columns))


def _columns_of_list(header: list[str], columns: list[int]) -> list[int] | None:
    """The source, the target and the demand: by their headers, and the rest in order if none is left over."""
    found = [next((column for column in columns if folded(header[column]) in words), None) for words in _HEADERS]
    rest = [column for column in columns if column not in found]
    if None in found and len(rest) != found.count(None):
        return None
    return [rest.pop(0) if column is None else column for column in found]


def _matrix_in(table: Table, columns: list[int]) -> Floats:
    """An empty cell is no demand, but a spreadsheet's error such as #DIV/0! is not taken for one."""
    loaded = table.load(columns, gaps=True)
    gaps = np.isnan(loaded.numbers)
    gapped = [columns[k] for k in np.flatnonzero(gaps.any(axis=0))]
    for column, cells in zip(gapped, table.load([], gapped).texts if gapped else [], strict=True):
        for row, cell in enumerate(cells):
            if cell.startswith("#"):
                raise table.bad_cell(loaded.where(row), column, cell)
    return np.where(gaps, 0.0, loaded.numbers)


def _of_named_matrix(down: list[str], across: list[str], matrix: Floats) -> Demand:
    for names in down, across:
        name, count = collections.Counter(names).most_common(1)[0]
        if count > 1:
            raise InputError(f"The name {name!r} stands {count} times on one side of the matrix. Give it once.")
    rows, columns = matrix.nonzero()
    return Demand(rows, len(down) + columns, matrix[rows, columns], [*down, *across])
