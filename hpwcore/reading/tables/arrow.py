"""Arrow data as a table, read in batches: Parquet, Feather, map layers, and pyarrow and polars frames."""

import contextlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from hpwcore.errors import InputError
from hpwcore.reading.base.limits import READ_LIMITS
from hpwcore.reading.tables.array_table import ArrayTable
from hpwcore.reading.tables.arrow_columns import Part, parts_of
from hpwcore.reading.tables.arrow_geometry import geometry_column, primary_geometry
from hpwcore.reading.tables.table import Loaded

Batches = Callable[[Sequence[int]], Iterable[Sequence[Any]]]
"""Takes the numbers of some fields, and yields batches of rows: in each, one Arrow array per requested field."""

_SAMPLE_ROWS = 200
_BATCH_ROWS = 1 << 14
_GEOMETRY_BYTES = 400
_PANDAS_INDEX = "__index_level_"


class ArrowTable(ArrayTable):
    """A table of Arrow fields, of which only the first rows are read until the columns have been chosen.

    A list or tensor of numbers counts as that many columns. GeoParquet, GeoArrow and WKB fields are geometries.

    Args:
        origin: The name of the format, for the description.
        schema: A `pyarrow.Schema`, with any metadata of pandas and GeoParquet.
        n_rows: The number of rows.
        batches: Takes the numbers of some fields, and yields batches of rows with one Arrow array per field.
        reserve: Is called with the number of bytes that a load will take, and may raise to refuse it.
    """

    def __init__(
        self, origin: str, schema: Any, n_rows: int, batches: Batches, reserve: Callable[[int], None] = lambda _: None
    ) -> None:
        READ_LIMITS.check_width(len(schema))
        self._n_rows, self._batches, self._reserve = n_rows, batches, reserve
        self._parts: list[Part] = []
        heads, geometries = [], {}
        for at, (field, head) in enumerate(zip(schema, _first_rows(batches, len(schema)), strict=False)):
            if geometry := geometry_column(schema, field, head, lambda at=at: self._arrays(at)):  # type: ignore[misc]
                geometries[len(self._parts)] = geometry
            for part, cells in parts_of(at, field.name, head, is_geometry=geometry is not None):
                self._parts.append(part)
                heads.append(cells)
            READ_LIMITS.check_width(len(heads))
        titles = [part.title for part in self._parts]
        indexes = [at for at, title in enumerate(titles) if title in _index_names(schema)]
        header = ["" if title.startswith(_PANDAS_INDEX) else title.strip() for title in titles]
        super().__init__(origin, heads, header, indexes[0] if len(indexes) == 1 else None)
        self.levels = indexes if len(indexes) > 1 else ()
        self.geometries = dict(sorted(geometries.items(), key=lambda each: titles[each[0]] != primary_geometry(schema)))

    def count_rows(self) -> int:
        return self._n_rows

    def load(self, numbers: Sequence[int], texts: Sequence[int] = (), *, gaps: bool = False) -> Loaded:
        self._reserve(8 * self._n_rows * (len(numbers) + 3 * len(texts)))  # texts pass through several lists
        values = np.empty((self._n_rows, len(numbers)))
        plain = {at: self._parts[column] for at, column in enumerate(numbers) if self._parts[column].is_number}
        self._fill(values, plain)
        others = [at for at in range(len(numbers)) if at not in plain]
        if not (columns := [*(numbers[at] for at in others), *texts]):
            return Loaded(values, [], "row {}".format)
        rest = ArrayTable(self.origin, [self._whole(c) for c in columns], [self.title(c) for c in columns])
        loaded = rest.load(range(len(others)), range(len(others), len(columns)), gaps=gaps)
        values[:, others] = loaded.numbers
        self.notes += [note for note in rest.notes if note not in self.notes]
        return Loaded(values, loaded.texts, loaded.where)

    def _fill(self, values: Any, parts: dict[int, Part]) -> None:
        """Copy numeric parts into their columns of `values`, one batch at a time."""
        groups: dict[Part, tuple[list[int], list[int]]] = {}
        for at, part in parts.items():
            columns, positions = groups.setdefault(part.whole, ([], []))
            columns.append(at)
            positions.append(part.position)
        fields = sorted({whole.field for whole in groups})
        for start, arrays in self._numbered(fields) if fields else ():
            by_field = dict(zip(fields, arrays, strict=True))
            for whole, (columns, positions) in groups.items():
                block = whole.numbers(by_field[whole.field], start)
                values[start : start + len(block), columns] = block[:, positions]

    def _whole(self, column: int) -> Any:
        part = self._parts[column]
        return np.concatenate([part.cells(array, start) for start, (array,) in self._numbered([part.field])])

    def _arrays(self, field: int) -> Iterator[Any]:
        self._reserve(_GEOMETRY_BYTES * self._n_rows)
        return (array for _, (array,) in self._numbered([field]))

    def _numbered(self, fields: list[int]) -> Iterator[tuple[int, Sequence[Any]]]:
        """The batches, each with its first row."""
        start = 0
        for arrays in self._batches(fields):
            if start + len(arrays[0]) <= self._n_rows:
                yield start, arrays
            start += len(arrays[0])
        if start != self._n_rows:
            raise InputError(f"The table declares {self._n_rows:,} rows, but has {start:,}. Get a whole copy.")


def arrow_table(origin: str, table: Any) -> ArrowTable:
    """Wrap a `pyarrow.Table` for `table_dataset`. `origin` names the format, for the description."""

    def batches(fields: Sequence[int]) -> Iterator[Sequence[Any]]:
        return (batch.columns for batch in table.select(list(fields)).to_batches(_BATCH_ROWS) if batch.num_rows)

    return ArrowTable(origin, table.schema, table.num_rows, batches)


def _first_rows(batches: Batches, n_fields: int) -> list[Any]:
    import pyarrow as arrow

    runs, rows = [], 0
    for arrays in batches(range(n_fields)) if n_fields else ():
        runs.append([array.slice(0, _SAMPLE_ROWS - rows) for array in arrays])
        if (rows := rows + len(arrays[0])) >= _SAMPLE_ROWS:
            break
    return [arrow.concat_arrays(each) if each[1:] else each[0] for each in zip(*runs, strict=True)]


def _index_names(schema: Any) -> list[Any]:
    with contextlib.suppress(ValueError, TypeError, LookupError, RecursionError):
        return list(json.loads(schema.metadata[b"pandas"])["index_columns"])
    return []
