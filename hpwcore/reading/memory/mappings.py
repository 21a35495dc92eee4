"""Dictionaries and records as tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore.errors import InputError
from hpwcore.reading.base.limits import READ_LIMITS
from hpwcore.reading.base.metrics import Shape
from hpwcore.reading.cells.cells import cell_text, is_number
from hpwcore.reading.cells.headers import is_header
from hpwcore.reading.tables.array_table import ArrayTable

PAIR_HEADER = ("from", "to", "distance")
_OF_A_REPLY = ("durations", "times", "distances", "distance_matrix", "matrix")


def is_records(data: Any) -> bool:
    """Whether something is a list of dictionaries, or a NumPy array with named fields."""
    if isinstance(data, np.ndarray):
        return data.dtype.names is not None and data.ndim == 1
    return isinstance(data, list | tuple) and bool(data) and all(isinstance(each, Mapping) for each in data)


def is_named_rows(data: Any) -> bool:
    """Whether something is a list of rows such as `("a", "b", 12.5)`, which hold both names and numbers."""
    if not (isinstance(data, list | tuple) and data and isinstance(data[0], list | tuple)):
        return False
    first = data[0]
    named = any(isinstance(cell, str) and not is_number(cell) for cell in first)
    measured = any(isinstance(cell, float | int | np.number) for cell in first)
    return named and measured and all(isinstance(row, list | tuple) and len(row) == len(first) for row in data)


def rows_table(rows: Sequence[Sequence[Any]], origin: str) -> ArrayTable:
    """A table without a header."""
    return ArrayTable(origin, [_column(column) for column in zip(*rows, strict=True)])


def records_table(records: Any, origin: str, names: Iterable[Any] | None = None) -> ArrayTable:
    """A table with a column for each key of the records, and `names` as its index."""
    if isinstance(records, np.ndarray):
        return ArrayTable(
            origin, [records[field] for field in records.dtype.names or ()], [*(records.dtype.names or ())]
        )
    keys = list(dict.fromkeys(key for record in records for key in record))
    READ_LIMITS.check_width(len(keys))
    columns = [_column([record.get(key) for record in records]) for key in keys]
    return _indexed(origin, columns, [*map(cell_text, keys)], names)


def mapping_table(data: Mapping[Any, Any], origin: str) -> tuple[ArrayTable, Shape | None]:
    """A dictionary as a table, and what it holds unless a metric says otherwise.

    It may map pairs to distances, names to such dictionaries, names to points or records, or headers to columns;
    or be the reply of a routing service.
    """
    values = list(data.values())
    if not values:
        raise InputError("The dictionary is empty. Give at least one item.")
    if all(isinstance(key, tuple) and len(key) == 2 for key in data) and all(map(_is_scalar, values)):
        return _pairs(origin, [(*key, value) for key, value in data.items()]), "matrix"
    if all(isinstance(value, Mapping) for value in values):
        return _nested(data, origin)
    if key := next((key for key in _OF_A_REPLY if _is_square(data.get(key))), None):
        table = rows_table(data[key], origin)
        table.note(f"distances from {key!r}")
        return table, "matrix"
    if any(map(_is_scalar, values)) or len(sizes := {len(value) for value in values}) > 1:
        raise InputError(
            "A dictionary must map names to points, headers to equally long columns, or names to the distances "
            "from them, as in {'a': {'b': 12.5}}. Convert it, or give a metric of your own."
        )
    header, columns = [*map(cell_text, data)], [_column(value) for value in values]
    if is_header(header) or len(values) == 1 or not all(column.dtype.kind in "biuf" for column in columns):
        return ArrayTable(origin, columns, header), None
    if all(isinstance(value, tuple) for value in values) or sizes.pop() <= 3 < len(values):
        return _indexed(origin, list(np.array(columns).T), None, data), None
    raise InputError(
        "The dictionary's values could be columns, or points. Pass pandas.DataFrame(data) for columns, "
        "or pandas.DataFrame(data).T for points."
    )


def _nested(data: Mapping[Any, Mapping[Any, Any]], origin: str) -> tuple[ArrayTable, Shape | None]:
    outer = [*map(cell_text, data)]
    inner = list(dict.fromkeys(key for row in data.values() for key in row))
    if {*outer}.isdisjoint(map(cell_text, inner)):
        if is_header(outer):  # as DataFrame.to_dict() writes it
            return _indexed(
                origin, [_column([each.get(key) for key in inner]) for each in data.values()], outer, inner
            ), None
        if len(outer) > 1 or is_header([*map(cell_text, inner)]):
            return records_table(list(data.values()), origin, data), None
    entries = [(source, target, value) for source, row in data.items() for target, value in row.items()]
    if entries and all(isinstance(value, Mapping) for _, _, value in entries):  # as NetworkX writes a graph
        return records_table([{"source": u, "target": v, **value} for u, v, value in entries], origin), "edges"
    if len(entries) == len(outer) ** 2 == len(inner) ** 2 and any(w == 0 and u != v for u, v, w in entries):
        # As a square, so that the zeros of an adjacency matrix are known for what they are.
        columns = [_column([row[key] for row in data.values()]) for key in inner]
        return _indexed(origin, columns, [*map(cell_text, inner)], outer), "matrix"
    table = _pairs(origin, entries)
    table.first_vertices = outer
    return table, "matrix"


def _pairs(origin: str, entries: Sequence[tuple[Any, Any, Any]]) -> ArrayTable:
    columns = [_column([entry[part] for entry in entries]) for part in range(3)]
    return ArrayTable(origin, columns, [*PAIR_HEADER])


def _indexed(
    origin: str, columns: list[NDArray[Any]], header: list[str] | None, names: Iterable[Any] | None
) -> ArrayTable:
    if names is None:
        return ArrayTable(origin, columns, header)
    return ArrayTable(origin, [*columns, _column(list(names))], header and [*header, "key"], len(columns))


def _column(cells: Any) -> NDArray[Any]:
    if hasattr(cells, "dtype") and np.ndim(cells) == 1:
        array: NDArray[Any] = np.asanyarray(cells)
        return array
    cells = list(cells)
    if all(
        isinstance(cell, float | np.floating) or (isinstance(cell, int | np.integer) and abs(int(cell)) < 2**53)
        for cell in cells
    ):
        return np.array(cells)
    return np.fromiter(cells, object, len(cells))


def _is_square(rows: Any) -> bool:
    return not _is_scalar(rows) and {not _is_scalar(row) and len(row) for row in rows} == {len(rows)}


def _is_scalar(value: Any) -> bool:
    return isinstance(value, str | bytes) or not hasattr(value, "__len__")
