"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore import (
    READ_LIMITS,
    ArrayTable,
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    Table,
    graph_dataset,
    table_dataset,
)
from hpwplugins.readers.shared.archives import damage_reported, member_names, open_archive

Arrays = dict[str, NDArray[Any]]

_NPY = b"\x93NUMPY"
_SPARSE_PARTS = {"format", "shape", "data"}


class NumpyReader(Reader):
    """Reads a NumPy file of points, a distance matrix, strings or records, or a SciPy sparse matrix as a graph.

    Args:
        array: The array to take from an .npz that holds several.
    """

    extensions = (".npy", ".npz")
    signatures = (_NPY,)

    def __init__(self, array: str | None = None) -> None:
        self._array = None if array is None else str(array)

    def recognize(self, source: Source) -> Match:
        names = member_names(source)
        return Match.CONTENT if names and all(n.endswith(".npy") for n in names) else super().recognize(source)

    def table(self, source: Source) -> Table:
        """The file's array as a table."""
        return self._table(_load(source))

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        arrays = _load(source)
        if arrays.keys() >= _SPARSE_PARTS:
            return _sparse_graph(arrays, options)
        return table_dataset(self._table(arrays), options)

    def _table(self, arrays: Arrays) -> Table:
        if arrays.keys() >= _SPARSE_PARTS:
            raise InputError("This is a SciPy sparse matrix, which is read as a graph. Leave out --format.")
        if self._array is not None and self._array not in arrays:
            raise InputError(f"There is no array {self._array!r}. The file holds: {', '.join(arrays)}.")
        wide = [key for key, array in arrays.items() if array.ndim > 1 or array.dtype.names]
        if self._array is None and len(arrays) > 1:
            if not wide and len({array.shape for array in arrays.values()}) == 1:
                return ArrayTable("NumPy arrays", [_column(a) for a in arrays.values()], list(arrays))
            if len(wide) != 1:
                raise InputError(
                    f"The file holds the arrays {', '.join(map(repr, arrays))}. "
                    f"Choose one, as in --format npy:array={(wide or list(arrays))[0]}"
                )
        key = self._array or (wide or list(arrays))[0]
        array = arrays[key]
        origin = f"NumPy array {key!r}" if key else "NumPy array"
        if array.ndim not in (1, 2) or not array.size:
            raise InputError(f"The array has the shape {array.shape}. Save n items as (n,) or (n, d).")
        if array.dtype.names:
            return ArrayTable(origin, [_column(array[field]) for field in array.dtype.names], [*array.dtype.names])
        READ_LIMITS.check_width(array.size // len(array))
        columns = [_column(column) for column in array.reshape(len(array), -1).T]
        texts = [a for k, a in arrays.items() if k != key and a.dtype.kind in "US" and a.shape == (len(array),)]
        if len(texts) == 1:
            return ArrayTable(origin, [texts[0], *columns], ["name", *map(str, range(len(columns)))])
        return ArrayTable(origin, columns)


def _column(array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim != 1 or array.dtype.kind not in "biufUSMm":
        raise InputError(
            f"A column has the type {array.dtype} and the shape {array.shape}. Save one real number or string a cell."
        )
    return array


def _load(source: Source) -> Arrays:
    with damage_reported("NumPy file"):
        if source.content.startswith(_NPY):
            return {"": _parse(source.content)}
        archive = open_archive(source, "save it without compression")
        arrays = {name.removesuffix(".npy"): _parse(archive.read(name)) for name in archive.namelist()}
    if not arrays:
        raise InputError("The archive holds no arrays. Save at least one.")
    return arrays


def _parse(content: bytes) -> NDArray[Any]:
    stream = io.BytesIO(content)
    npy = np.lib.format
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError(
            "The array holds Python objects, and loading those could run code. "
            "Save it as numbers or strings: array.astype(float) or array.astype(str)."
        )
    # NumPy allocates what the header declares before it reads any of it.
    declared, present = math.prod(shape) * max(dtype.itemsize, 1), len(content) - stream.tell()
    if declared > present:
        raise InputError(
            f"The header declares {declared:,} bytes of data, but only {present:,} follow. Get a whole copy."
        )
    array = npy.read_array(io.BytesIO(content), allow_pickle=False)
    for text in [array[field] for field in array.dtype.names or ()] or [array]:
        if text.dtype.kind == "U" and text.size:
            codes = np.frombuffer(text.tobytes(), text.dtype.byteorder + "u4")
            if (codes > 0x10FFFF).any():
                raise ValueError("a string holds a character outside Unicode")
    return array


def _sparse_graph(arrays: Arrays, options: ReadOptions) -> Dataset:
    options.refuse_columns("A sparse matrix")
    with damage_reported("SciPy sparse matrix"):
        rows, columns = map(int, arrays["shape"])
        if rows != columns:
            raise InputError(
                f"A sparse matrix is read as a graph, so it must be square, not {rows:,} by {columns:,}. "
                "Save points as a dense array."
            )
        if arrays["data"].dtype.kind not in "biuf":
            raise InputError(f"The lengths have the type {arrays['data'].dtype}. Save real numbers.")
        arcs = _arcs(arrays, rows)
    return graph_dataset(
        rows, arcs.row, arcs.col, arcs.data,
        origin="SciPy sparse matrix", directed=None, symmetrize=options.symmetrize, gaps=True,
        where=lambda arc: f"entry [{arcs.row[arc]}, {arcs.col[arc]}]",
    )  # fmt: skip


def _arcs(arrays: Arrays, n: int) -> Any:
    from scipy import sparse

    layout, data = arrays["format"].astype(str).item(), arrays["data"]
    if n > 2 * data.size + 1000:
        raise InputError(f"The matrix declares {n:,} vertices but has only {data.size:,} entries. Connect them.")
    if layout == "coo":
        ends = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        return sparse.coo_matrix((data, tuple(ends)), shape=(n, n))
    if layout == "dia":
        return sparse.dia_matrix((data, arrays["offsets"]), shape=(n, n)).tocoo()
    make = {"csr": sparse.csr_matrix, "csc": sparse.csc_matrix, "bsr": sparse.bsr_matrix}[layout]
    matrix = make((data, arrays["indices"], arrays["indptr"]), shape=(n, n))
    # SciPy's compiled conversions trust these arrays, and its own check skips a matrix without entries.
    if (np.diff(matrix.indptr) < 0).any():
        raise ValueError("its row pointers decrease")
    matrix.check_format(full_check=True)
    return matrix.tocoo()
