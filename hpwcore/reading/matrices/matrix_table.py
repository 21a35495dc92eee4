"""Reads a table as a distance matrix, with names along either side, both or neither."""

import collections
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore._util.budget import require_memory
from hpwcore.errors import InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.datasets.items import listed
from hpwcore.reading.datasets.matrices import matrix_dataset
from hpwcore.reading.datasets.matrix_signs import USUAL_DIMENSIONS, condensed_size, is_hollow, padded_half
from hpwcore.reading.matrices.matrix_layout import describes_rows, find_matrix_layout, match_labels
from hpwcore.reading.tables.columns import column_notes, stated_name
from hpwcore.reading.tables.quantities import holds_rates, load_lengths
from hpwcore.reading.tables.stray_rows import is_total
from hpwcore.reading.tables.table import Table
from hpwcore.records.dataset import Dataset

Place = Callable[[int, int], str]


class Square(NamedTuple):
    """A matrix whose rows and columns are the same items in the same order, before its entries are checked."""

    matrix: Floats
    names: list[str] | None
    notes: list[str]
    where: Place | None = None


def read_matrix(table: Table, options: ReadOptions) -> Dataset:
    """The table as a matrix: a square, a triangle, or one column of condensed distances."""
    matrix, names, notes, where = load_square(table, options)
    return matrix_dataset(
        matrix, origin=table.origin, names=names, symmetrize=options.symmetrize, notes=notes + table.notes, where=where,
        options=options,
    )  # fmt: skip


def load_square(table: Table, options: ReadOptions) -> Square:
    """The table's distances, with its columns paired with its rows by name, else by position."""
    if options.columns:
        raise InputError("A distance matrix uses all its columns. Leave out --columns.")
    layout = find_matrix_layout(table, stated_name(table, options))
    label, columns = layout.label, layout.columns
    if layout.matched and label is not None:
        columns = _item_columns(table, label, columns)
    if not columns:
        raise InputError("No column holds distances. Give a square of numbers, or rows of: source target distance")
    if options.shape != "matrix" and (rates := [column for column in columns if holds_rates(table, column)]):
        raise InputError(
            f"Column {table.title(rates[0])} holds speeds such as Mbps, which grow as a link gets better. "
            "Convert them to times or costs, or give --metric precomputed to take them as distances all the same."
        )
    loaded = load_lengths(table, columns, [] if label is None else [label])
    matrix = loaded.numbers
    down = loaded.texts[0] if loaded.texts and any(loaded.texts[0]) else None
    across = [table.header[column] for column in columns] if table.header else None
    notes = column_notes(table, columns, label if down else None)
    if across and not down:
        notes.append("names from the header")

    def where(row: int, column: int) -> str:
        return f"At {loaded.where(row)}, the distance in column {table.title(columns[column])}"

    if down and across and down != across:
        across = match_labels(down, across)
        if not {*down}.isdisjoint(across) and (layout.matched or not _merely_numbers(down, across)):
            return _by_name(matrix, down, across, notes, where, lenient=options.symmetrize is not None)
    if min(matrix.shape) == 1 < matrix.size and matrix.shape != (1, USUAL_DIMENSIONS):
        return Square(_from_condensed(matrix.ravel()), None, ["condensed form"])
    if not down and len(matrix) == len(columns) - 1 and any(blank := [np.isnan(matrix[:, at]).all() for at in (0, -1)]):
        # A triangle without its diagonal has an empty row, which was skipped.
        matrix = np.pad(matrix, ((0, 1) if blank[0] else (1, 0), (0, 0)), constant_values=np.nan)
        return Square(matrix, across, notes)
    if len(matrix) != len(columns):
        raise _not_square(matrix, "Add what is missing")
    if not (down or across) and (whole := _with_diagonal(matrix)) is not None:
        return Square(whole, None, [*notes, "a triangle without its diagonal"])
    return Square(matrix, down or across, notes, where)


def is_numbered(labels: Sequence[str], prefix: str, start: int) -> bool:
    """Whether labels just count, as `0, 1, 2` and `V1, V2, V3` do."""
    return all(label == f"{prefix}{number}" for number, label in enumerate(labels, start))


def _merely_numbers(down: list[str], across: list[str]) -> bool:
    """Whether the headers of a square only count its columns, and meet the rows' ids by chance."""
    counting = any(is_numbered(across, prefix, start) for prefix in ("", "V") for start in (0, 1))
    return counting and len(down) == len(across) and {*down} != {*across}


def _item_columns(table: Table, label: int, columns: list[int]) -> list[int]:
    """The columns that are items: those that a row is named for, and any others of distances."""
    header = table.header or []
    doubtful = [c for c in columns if describes_rows(table, c) or is_total(header[c]) or not any(table.cells(c))]
    if not doubtful:
        return columns
    rows = table.load([], [label]).texts[0]
    known = {*rows}
    named = {c for c, name in enumerate(match_labels(rows, header)) if name in known}
    for column in doubtful:
        if column not in named and is_total(header[column]):
            raise InputError(f"Column {table.title(column)} is a total, not an item. Remove that column.")
    blank = [c for c in doubtful if c not in named and not describes_rows(table, c)]
    filled = [c for c, cells in zip(blank, table.load([], blank).texts, strict=True) if any(cells)] if blank else []
    return sorted({*columns} - ({*doubtful} - named - {*filled}))


def _by_name(
    matrix: Floats, down: list[str], across: list[str], notes: list[str], where: Place, *, lenient: bool
) -> Square:
    """Pair the columns with the rows by label, in the order of the rows. If `lenient`, a side may lack some labels."""
    for side, labels in ("rows", down), ("columns", across):
        if len({*labels}) < len(labels):
            if len(down) == len(across) and is_hollow(matrix):  # as when pandas reads a repeated header as A.1
                return Square(matrix, down, notes, where)
            twice = collections.Counter(labels).most_common(1)[0][0]
            raise InputError(f"Two {side} of the matrix are named {quoted(twice)}. Give each item its own name.")
    if {*down} == {*across}:
        position = {name: column for column, name in enumerate(across)}
        order = [position[name] for name in down]
        return Square(matrix[:, order], down, notes, lambda row, column: where(row, order[column]))
    names = _all_labels(down, across)
    require_memory(8 * len(names) ** 2, f"A matrix of {len(names):,} items", "List the known pairs as edges.")
    number = {name: item for item, name in enumerate(names)}
    whole = np.full((len(names),) * 2, np.nan)
    whole[np.ix_([number[name] for name in down], [number[name] for name in across])] = matrix
    if padded_half(whole, np.isnan(whole)) is not None and not _are_respelt(matrix, down, across):
        return Square(whole, names, notes)
    if not lenient:
        raise _mismatch(matrix, down, across)
    if _are_respelt(matrix, down, across):
        return Square(matrix, down, [*notes, "columns with other names paired with the rows by position"], where)
    one_sided = [quoted(name) for name in sorted({*down} ^ {*across}, key=number.__getitem__)]
    return Square(whole, names, [*notes, f"only a row or only a column for {listed(one_sided)}"])


def _all_labels(down: list[str], across: list[str]) -> list[str]:
    """The row labels, then the other column labels. A lower triangle's first item has no row, but comes first."""
    if across[1:] == down[: len(across) - 1] and across[0] not in down:
        return [across[0], *down]
    return list(dict.fromkeys([*down, *across]))


def _are_respelt(matrix: Floats, down: list[str], across: list[str]) -> bool:
    """Whether rows and columns spell the same items differently: where their labels differ, the diagonal is 0."""
    if len(down) != len(across):
        return False
    rows, headers = {*down}, {*across}
    odd = [at for at in range(len(down)) if down[at] != across[at]]
    return all(down[at] not in headers and across[at] not in rows and matrix[at, at] == 0 for at in odd)


def _mismatch(matrix: Floats, down: list[str], across: list[str]) -> InputError:
    remedy = "Give rows and columns the same names, or pair what there is with --symmetrize min (or mean, or max)"
    one_sided = {*down} ^ {*across}
    if len(down) != len(across):
        lone = next(name for name in [*across, *down] if name in one_sided)
        return _not_square(matrix, f"{quoted(lone)} has no {'column' if lone in down else 'row'}. {remedy}")
    row, column = (next(name for name in side if name in one_sided) for side in (down, across))
    return InputError(f"The matrix has the row {quoted(row)} where it has the column {quoted(column)}. {remedy}.")


def _not_square(matrix: Floats, remedy: str) -> InputError:
    return InputError(
        f"A distance matrix must be square, and this one has {len(matrix):,} rows of {matrix.shape[1]:,} "
        f"numbers. {remedy}. If the rows are points, give --format points"
    )


def _with_diagonal(triangle: Floats) -> Floats | None:
    """If the square holds a triangle without its diagonal, the full matrix, which has one more item. Else None."""
    if len(triangle) < 2 or is_hollow(triangle):
        return None
    half = padded_half(triangle, np.isnan(triangle) | (triangle == 0))
    if half is None or (len(triangle) > 2 and np.ptp(triangle.diagonal()) == 0):
        return None
    lower = bool(half[0, -1])
    return np.pad(triangle, ((1, 0), (0, 1)) if lower else ((0, 1), (1, 0)), constant_values=triangle[half][0])


def _from_condensed(distances: Floats) -> Floats:
    from scipy.spatial.distance import squareform

    if condensed_size(len(distances)) is None:
        raise InputError(
            f"A condensed matrix has n(n-1)/2 entries, and {len(distances):,} is no such number. "
            "Save the result of pdist, or the square matrix."
        )
    return np.asarray(squareform(distances))
