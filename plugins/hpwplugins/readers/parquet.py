"""Parquet tables, through pyarrow."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore import READ_LIMITS, ArrayTable, Dataset, Match, Reader, ReadOptions, Source, Table, table_dataset
from hpwplugins.readers.archives import damage_reported

_PANDAS_INDEX = "__index_level_0__"


class ParquetReader(Reader):
    """A Parquet table. A column of equally long numeric lists, such as embeddings, counts as that many."""

    extensions = (".parquet", ".pq")

    def recognize(self, source: Source) -> Match:
        # A header or a word can start with PAR1 too.
        if source.content.startswith(b"PAR1") and (source.content.endswith(b"PAR1") or not source.is_text):
            return Match.CONTENT
        return Match.NO if source.is_text else super().recognize(source)

    def table(self, source: Source) -> Table:
        """The file's table."""
        import pyarrow as arrow
        from pyarrow import parquet

        with damage_reported("Parquet file"):
            buffer = arrow.py_buffer(source.content)
            file = parquet.ParquetFile(buffer)
            READ_LIMITS.check_width(file.metadata.num_columns)
            READ_LIMITS.check_unpacked(_unpacked_size(file), source.stored_size, "write it without compression")
            # As a dictionary, one long string that a million rows share is held once.
            shared = [column.path for column in file.schema if column.physical_type == "BYTE_ARRAY"]
            table = parquet.ParquetFile(buffer, read_dictionary=shared).read(use_threads=False)
            table.validate(full=True)
            named = [pair for name, column in zip(table.column_names, table.columns, strict=True)
                     for pair in _columns(arrow, name, column.combine_chunks())]  # fmt: skip
            indexes = (table.schema.pandas_metadata or {}).get("index_columns", [])
            index = next((at for at, (name, _) in enumerate(named) if name in indexes), None)
        header = ["" if name == _PANDAS_INDEX else name.strip() for name, _ in named]
        return ArrayTable("Parquet", [column for _, column in named], header, index)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return table_dataset(self.table(source), options)


def _unpacked_size(file: Any) -> int:
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    # Group by group: pyarrow aborts the process on some damaged column headers, so those are left alone.
    return sum(max(group.total_byte_size, 8 * group.num_rows * group.num_columns) for group in groups)


def _columns(arrow: Any, name: str, column: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    kind = column.type
    if arrow.types.is_dictionary(kind):
        words = np.array([*column.dictionary.to_pylist(), None], dtype=object)
        yield name, words[column.indices.cast(arrow.int64()).fill_null(-1).to_numpy()]
    elif arrow.types.is_list(kind) or arrow.types.is_large_list(kind) or arrow.types.is_fixed_size_list(kind):
        lengths = column.value_lengths().unique().to_pylist()
        values = column.flatten().to_numpy(zero_copy_only=False)
        if len(lengths) == 1 and lengths[0] and values.dtype.kind in "iuf":
            READ_LIMITS.check_width(lengths[0])
            yield from ((f"{name}_{at}", axis) for at, axis in enumerate(values.reshape(len(column), -1).T))
        else:
            yield name, np.full(len(column), None)
    else:
        yield name, column.to_numpy(zero_copy_only=False)
