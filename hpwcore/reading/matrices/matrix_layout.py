"""Finds which columns of a table hold a matrix's labels, and which hold its distances."""

import re
from collections.abc import Sequence

import attrs
import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore.reading.cells.headers import exact_role, folded, is_header
from hpwcore.reading.datasets.matrix_signs import is_hollow, without_marks
from hpwcore.reading.tables.columns import default_name, is_label
from hpwcore.reading.tables.quantities import holds_lengths, is_gap, loose_length
from hpwcore.reading.tables.table import Table

_MOST_LABEL_COLUMNS = 4
_TRUTHS = {"False": 0.0, "True": 1.0}
# R puts an X before a header that starts with a digit.
_AS_R_SPELLS = re.compile(r"X(?=\d)")


@attrs.frozen
class MatrixLayout:
    """The column of row labels, if any; the columns of distances; and whether the labels match their headers."""

    label: int | None
    columns: list[int]
    matched: bool = False


def find_matrix_layout(table: Table, label: int | None = None) -> MatrixLayout:
    """The table laid out as a matrix, with `label` naming the rows if it is given."""
    header = table.header or [""] * table.width
    others = [c for c in range(table.width) if c not in (label, table.index) and c not in table.geometries]
    numeric = [c for c in others if _holds_distances(table, c)]
    texts = sorted({*others} - {*numeric})
    index = [] if table.index is None else [table.index]
    for column in [*index, *texts[:8], *numeric[:_MOST_LABEL_COLUMNS], *numeric[-1:]] if label is None else [label]:
        if table.header and _matches_header(table, column):
            # Only the whole column can tell which headers are items, so that is left for later.
            return MatrixLayout(column, [c for c in others if c != column and header[c]], matched=True)
    numeric = _without_margins(table, numeric)
    # Columns of numbers before the diagonal's start are ids.
    cornered = table.header is not None and numeric[:1] == [0] and not header[0]
    skips = range(cornered, min(_MOST_LABEL_COLUMNS, max(len(numeric) - 2, 0)))
    skips_ids = (k for k in skips if not k or table.header or any(map(table.is_distinct, numeric[:k])))
    skip = next((k for k in skips_ids if _starts_square(table, numeric[k:])), None)
    skip = int(bool(numeric) and numeric[0] == 0 and is_label(table, 0)) if skip is None else skip
    if label is None:
        # A column such as a region names no row, where the header or another column can.
        repeating = [c for c in texts if not table.is_distinct(c)]
        spare = repeating if table.header or repeating != texts else []
        label = default_name(table, [*numeric[skip:], *spare])
        label = numeric[0] if label is None and skip else label
    return MatrixLayout(label, numeric[skip:])


def corner_of(table: Table, columns: Sequence[int]) -> Floats:
    """The square at the top left, as far as the sample goes, with NaN for whatever stands for no distance."""
    size = min(len(columns), len(table.sample))
    cells = [[row[c] for c in columns[:size]] for row in table.sample[:size]]
    corner = np.array([[_TRUTHS.get(cell, loose_length(cell)) for cell in row] for row in cells], np.float64)
    return without_marks(corner.reshape(size, size))


def match_labels(down: Sequence[str], across: Sequence[str]) -> list[str]:
    """The headers, each spelt as the row that it matches, exactly or else but for case and punctuation."""
    rows, headers = {*down}, {*across}
    loose: dict[str, str | None] = {}
    for name in rows - headers:
        loose[folded(name)] = None if folded(name) in loose else name
    loose.pop("", None)
    spelt = [
        name if name in rows else loose.get(folded(name)) or loose.get(folded(_AS_R_SPELLS.sub("", name, 1))) or name
        for name in across
    ]
    return spelt if len({*spelt}) == len(headers) else list(across)


def describes_rows(table: Table, column: int) -> bool:
    """Whether a column that matches no row is about the rows, as a region or an id is, rather than an item."""
    title = (table.header or [])[column]
    if {*table.cells(column)} <= {"True", "False"}:
        return True
    return not _holds_distances(table, column) or is_label(table, column) or exact_role(title) in ("lat", "lon")


def _holds_distances(table: Table, column: int) -> bool:
    return table.kinds[column] != "text" or holds_lengths(table, column) or all(map(is_gap, table.cells(column)))


def _matches_header(table: Table, column: int) -> bool:
    """Whether a column's cells are the headers of other columns: all of them, or some with a diagonal near zero."""
    cells, header = table.cells(column), table.header or []
    if header[column] in cells or not all(cells) or table.is_fractional(column):
        return False
    position = {name: c for c, name in enumerate(match_labels(cells, header)) if c != column}
    meets = [row[position[name]] for name, row in zip(cells, table.sample, strict=True) if name in position]
    if len(meets) == len(cells):
        return table.is_distinct(column) or (table.kinds[column] == "text" and len(cells) < table.width)
    if (
        not meets
        or is_header(header)
        or not table.is_distinct(column)
        or (table.kinds[column] != "text" and not is_label(table, column))
    ):
        return False
    lengths = [abs(loose_length(cell) or 0) for row in table.sample for c, cell in enumerate(row[:100]) if c != column]
    selves = [abs(loose_length(cell) or 0) for cell in meets]
    typical = float(np.median([length for length in lengths if length] or [0]))
    return len(meets) >= min(2, len(cells) - 1) and max(selves) <= typical / 10


def _without_margins(table: Table, columns: list[int]) -> list[int]:
    """Drop empty columns from either side, unless the table is square with them."""

    def is_spare(column: int) -> bool:
        blank = not any(table.cells(column)) and (table.typed or not (table.header and table.header[column]))
        return blank and table.count_rows_up_to(len(columns) + 1) != len(columns)

    for side in -1, 0:
        while len(columns) > 1 and is_spare(columns[side]):
            columns = columns[:-1] if side else columns[1:]
    return columns


def _starts_square(table: Table, columns: list[int]) -> bool:
    corner = corner_of(table, columns)
    return len(corner) > 2 and is_hollow(corner) and table.count_rows_up_to(len(columns) + 1) == len(columns)
