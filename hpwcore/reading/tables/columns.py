"""Which columns of a table could be coordinates, and which one names the rows."""

import itertools
import re
from collections.abc import Collection, Sequence

from hpwcore.errors import InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import are_codes
from hpwcore.reading.cells.headers import exact_role, key_of, mentions
from hpwcore.reading.tables.table import Table

_MEASUREMENT = re.compile(r"[+-]?\d+[.,]\d+\D{0,4}")
_SAVED_INDEX = re.compile(
    r"Unnamed: 0(?:\.\d+)*(?:_[xy])?|level_\d|_duplicated_0|index|__index_level_\d+__|__UNNAMED__0|\.\.\.\d+|row_nr"
)
_COUNTER = re.compile(r"index|idx|no|nr|row(?:id|names|no|nr|index)?|fid|objectid")
_NAMELESS = re.compile(r"|#|Unnamed: \d+")


def name_column(table: Table, options: ReadOptions, taken: Collection[int]) -> int | None:
    """The column that names the rows: that of `--name-column`, else the best of those not taken."""
    return default_name(table, taken) if options.name_column is None else stated_name(table, options)


def stated_name(table: Table, options: ReadOptions) -> int | None:
    """The column of `--name-column`."""
    return None if options.name_column is None else table.find(options.name_column, "--name-column")


def default_name(table: Table, taken: Collection[int]) -> int | None:
    """The column that best names the rows: a name, else an id, else any text, else row numbers."""
    free = sorted({*table.filled} - {*taken} - {*table.geometries})
    header = table.header or [""] * table.width
    index = [] if table.index is None or table.index in taken else [table.index]
    ids = [c for c in free if mentions(header[c], "id") and table.is_distinct(c)]
    counters = [c for c in (*index, *ids) if _COUNTER.fullmatch(key_of(header[c])) and counts_rows(table, c)]
    if {*ids} - {*counters}:
        index, ids = ([c for c in each if c not in counters] for each in (index, ids))
    candidates = itertools.chain(
        # Filtering or sorting a frame leaves unnamed row numbers behind, which should not displace names.
        (c for c in index if header[c] or table.kinds[c] == "text"),
        (c for c in free if header[c].casefold() == "name"),
        (c for c in free if exact_role(header[c]) == "name"),
        (c for c in free if mentions(header[c], "name") and table.is_distinct(c)),
        ids,
        (c for c in free if table.kinds[c] == "text" or _holds_codes(table, c)),
        (c for c in free if is_label(table, c) or (c == 0 and counts_rows(table, c))),
        index,
    )
    return next(candidates, None)


def is_label(table: Table, column: int) -> bool:
    """Whether the header marks a column as a name, an id, or an index that pandas or R left."""
    if column == table.index or not table.header:
        return column == table.index
    cell = table.header[column]
    if is_saved_index(cell) or exact_role(cell) in ("name", "id"):
        return True
    # R reads its own nameless row numbers back as X.
    if cell in ("X", "X.1") and table.width > 2 and "Y" not in table.header and counts_rows(table, column):
        return "x" in table.header or "y" not in table.header
    if all(map(_NAMELESS.fullmatch, itertools.islice(table.header, column + 1))):
        named = sum(not _NAMELESS.fullmatch(title) for title in table.header[column : column + 8])
        return named > 1 or ((column == 0 or named > 0) and not table.is_fractional(column))
    # A `refractive_index` of 1.33 is a measurement.
    return (mentions(cell, "name") or mentions(cell, "id")) and not table.is_fractional(column)


def is_saved_index(title: str) -> bool:
    """Whether a header is what pandas, polars or R call an index once it has been saved and read again."""
    return _SAVED_INDEX.fullmatch(title) is not None


def counts_rows(table: Table, column: int) -> bool:
    """Whether a column runs 0, 1, 2, ... or 1, 2, 3, ..."""
    cells = table.cells(column)
    return len(cells) > 1 and any(cells == [str(start + row) for row in range(len(cells))] for start in (0, 1))


def numeric_columns(table: Table, name: int | None) -> list[int]:
    """The columns that could be coordinates: those of numbers that are no name, id, index or code."""
    free = [c for c in range(table.width) if c != name and c not in table.geometries and not is_label(table, c)]
    numeric = [c for c in free if table.kinds[c] == "number" and c not in table.levels]
    # A spoilt column is taken too, so that its fault is reported rather than a dimension lost.
    numeric = sorted(numeric + [c for c in free if numeric and _is_spoilt(table, c, needed=len(numeric) == 1)])
    plain = [c for c in numeric if not _holds_codes(table, c)]
    # Where every column is padded with zeros, they are fixed-width coordinates rather than codes.
    return plain if len(plain) > 1 or any(map(table.is_fractional, plain)) else numeric


def column_notes(table: Table, used: Collection[int], name: int | None) -> list[str]:
    """Notes for the description: the column that names the rows, and the columns that were not used."""
    present = {*table.filled, *(column for column, title in enumerate(table.header or ()) if title)}
    unused = sorted(present - {*used, name})
    notes = [] if name is None else [f"names from column {table.title(name)}"]
    return notes + ([f"not used: {table.titles(unused)}"] if unused else [])


def as_degrees(table: Table, lat: int, lon: int) -> str:
    """The flag that marks two columns as degrees."""
    return f"--columns lat={table.flag_value(lat)},lon={table.flag_value(lon)}"


def several_sets(table: Table, sets: Sequence[Sequence[int]]) -> InputError:
    """The error for a header that offers a choice of coordinates."""
    flags = " or ".join(f"--columns {table.flag_value(*each)}" for each in sets[:4])
    return InputError(f"The header names several sets of coordinates. Choose one, with {flags}")


def _is_spoilt(table: Table, column: int, needed: bool) -> bool:
    """Whether a column is a damaged axis: text such as `1.5 km`, or, if a second axis is `needed`, an empty column."""
    if table.kinds[column] == "empty":
        return needed and bool(table.header and table.header[column])
    return table.kinds[column] == "text" and any(map(_MEASUREMENT.fullmatch, table.cells(column)))


def _holds_codes(table: Table, column: int) -> bool:
    return are_codes([cell for cell in table.cells(column) if cell])
