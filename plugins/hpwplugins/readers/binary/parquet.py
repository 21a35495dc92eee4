"""Parquet tables, through pyarrow."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from hpwcore import (
    READ_LIMITS,
    ArrowTable,
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    Table,
    table_dataset,
)
from hpwplugins.readers.shared.archives import damage_reported

_WHAT = "Parquet file"
_REMEDY = "write it without compression"
_BATCH_VALUES = 1 << 17
# The least that an entry of a list counts for against the limit: the size of a half-precision number.
_ENTRY_BYTES = 2


class ParquetReader(Reader):
    """Reads a Parquet or GeoParquet table. A column of lists of k numbers, such as embeddings, counts as k columns."""

    extensions = (".parquet", ".pq", ".geoparquet")

    def recognize(self, source: Source) -> Match:
        # A header or a word can start with PAR1 too.
        if source.content.startswith(b"PAR1") and (source.content.endswith(b"PAR1") or not source.is_text):
            return Match.CONTENT
        return Match.NO if source.is_text else super().recognize(source)

    def table(self, source: Source) -> Table:
        """The file's table."""
        with damage_reported(_WHAT):
            file = _File(source)
            return ArrowTable("Parquet", file.schema, file.n_rows, file.batches, file.reserve)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options)


class _File:
    """A Parquet file that is decoded a few fields and rows at a time."""

    def __init__(self, source: Source) -> None:
        import pyarrow as arrow
        from pyarrow import parquet

        self._stored = source.stored_size
        buffer = arrow.py_buffer(source.content)
        try:
            file = parquet.ParquetFile(buffer)
        except OSError as error:
            if "LogicalType" not in str(error):
                raise
            raise InputError(
                f"The file has a type of column, such as GEOMETRY, that pyarrow {arrow.__version__} does not know. "
                "Upgrade it with: pip install --upgrade pyarrow"
            ) from error
        except NotImplementedError:  # the writer's own schema has a type unknown to Arrow; Parquet's will do
            before, _, after = source.content.rpartition(b"ARROW:schema")
            file = parquet.ParquetFile(buffer := arrow.py_buffer(before + b"OTHER:schema" + after))
        READ_LIMITS.check_width(file.metadata.num_columns)
        groups = [file.metadata.row_group(at) for at in range(file.metadata.num_row_groups)]
        self.n_rows = sum(group.num_rows for group in groups)
        self._check(max(sum(group.total_byte_size for group in groups), 8 * self.n_rows))
        self._largest_group = max((group.total_byte_size for group in groups), default=0)
        self._inspect(file, groups)
        self.schema = _with_geometry_types(file)
        # As a dictionary, one long string that a million rows share is held once.
        self._file = parquet.ParquetFile(buffer, metadata=file.metadata, read_dictionary=self._shared)

    def _inspect(self, file: Any, groups: list[Any]) -> None:
        """Find how many values each column holds, and how its strings are encoded."""
        columns = list(file.schema)
        varying = [at for at, c in enumerate(columns) if c.max_repetition_level or c.physical_type == "BYTE_ARRAY"]
        if varying:  # A scan raises on a damaged column header, where `group.column` would abort the process.
            file.reader.scan_contents(varying)
        chunks = {at: [group.column(at) for group in groups] for at in varying}
        self._values = [
            sum(chunk.num_values for chunk in chunks[at]) if at in chunks else self.n_rows * max(1, column.length // 8)
            for at, column in enumerate(columns)
        ]
        self._check(_ENTRY_BYTES * max(self._values, default=0))
        encodings = {at: {name for chunk in chunks[at] for name in chunk.encodings} for at in varying}
        self._prefixed = {at for at in varying if "DELTA_BYTE_ARRAY" in encodings[at]}
        self._shared = [
            at
            for at in varying
            if columns[at].physical_type == "BYTE_ARRAY"
            and columns[at].logical_type.type != "DECIMAL"
            and any("DICTIONARY" in name for name in encodings[at])
            and not any("DELTA" in name for name in encodings[at])
        ]
        self._leaves: list[range] = []
        for field in file.schema_arrow:
            start = self._leaves[-1].stop if self._leaves else 0
            self._leaves.append(range(start, start + _count_leaves(field.type)))

    def reserve(self, size: int) -> None:
        """Refuse a load of `size` bytes of doubles if it would pass the limit even in the smallest numeric type."""
        self._check(size // 8 * _ENTRY_BYTES)

    def batches(self, fields: Sequence[int]) -> Iterator[Sequence[Any]]:
        """The fields, in batches of a bounded size."""
        leaves = [leaf for field in fields for leaf in self._leaves[field]]
        values = sum(self._values[leaf] for leaf in leaves)
        rows = max(_BATCH_VALUES, 256 * len(leaves)) * self.n_rows // max(values, 1)
        prefixed = not self._prefixed.isdisjoint(leaves)
        if prefixed:  # each string may repeat the whole of the one before it
            rows = min(rows, READ_LIMITS.allowance(self._stored) // max(self._largest_group, 1))
        groups, size = range(self._file.metadata.num_row_groups), 0
        # A batch cannot span two row groups if it has a dictionary inside a list.
        for group in groups:
            reader = self._file.reader.iter_batches(max(rows, 1), [group], leaves, use_threads=False)
            while (batch := _next_batch(reader)) is not None:
                size += batch.nbytes * prefixed
                self._check(size)
                yield batch.columns

    def _check(self, size: int) -> None:
        READ_LIMITS.check_unpacked(size, self._stored, _REMEDY)


def _next_batch(reader: Iterator[Any]) -> Any:
    with damage_reported(_WHAT):
        if (batch := next(reader, None)) is not None:
            for array in batch.columns:
                array.validate()
                if hasattr(array, "indices"):
                    type(array).from_arrays(array.indices, array.dictionary)  # checks their range
        return batch


def _count_leaves(kind: Any) -> int:
    kind = getattr(kind, "storage_type", kind)
    return sum(_count_leaves(kind.field(at).type) for at in range(kind.num_fields)) or 1


def _with_geometry_types(file: Any) -> Any:
    """The Arrow schema, with Parquet's own GEOMETRY and GEOGRAPHY columns marked as GeoArrow's."""
    schema = file.schema_arrow
    for column in file.schema:
        logical = json.loads(column.logical_type.to_json()) if str(column.logical_type).startswith("Geo") else None
        if logical and (at := schema.get_field_index(column.path)) >= 0:
            crs = logical.get("crs") or "OGC:CRS84"
            if isinstance(crs, str) and crs.startswith("projjson:"):
                crs = {**(schema.metadata or {}), **(file.metadata.metadata or {})}[
                    crs.removeprefix("projjson:").encode()
                ].decode()
            marks = {"crs": crs.removeprefix("srid:") if isinstance(crs, str) else crs}
            marked = {"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": json.dumps(marks)}
            schema = schema.set(at, schema.field(at).with_metadata(marked))
    return schema
