"""Checks a distance matrix, and repairs its missing entries, its rounding noise and an absent triangle."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hpwcore._util.arrays import Flags, Floats
from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.errors import InputError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.datasets.adjacency import adjacency_dataset, check_zeros
from hpwcore.reading.datasets.directions import ROUNDING, as_square, combine, differ
from hpwcore.reading.datasets.gaps import UNMEASURED, find_sentinels, sentinel_notes
from hpwcore.reading.datasets.items import counted, describe, listed
from hpwcore.reading.datasets.matrix_signs import is_hollow, items_down, padded_half
from hpwcore.records.dataset import Dataset

_ROWS_A_PASS = 256


def matrix_dataset(
    matrix: ArrayLike,
    *,
    origin: str,
    names: Sequence[str] | None = None,
    symmetrize: str | None = None,
    notes: Sequence[str] = (),
    where: Callable[[int, int], str] | None = None,
    options: ReadOptions | None = None,
) -> Dataset:
    """A dataset of a distance matrix, which must be square and not negative, and is made symmetric.

    An entry is missing if it is NaN, infinite, masked, or a sentinel such as 2147483647; with `symmetrize`, also if it
    is -1. An empty triangle is filled from the other one. With `symmetrize`, any other missing entry takes the value
    of the opposite direction, and stays NaN if that is missing too. An item whose row and column hold one negative
    value throughout is left out. A diagonal that is far below the other entries is set to 0.

    It takes O(n²) time. `origin`, `names` and `notes` are as for `points_dataset`.

    Args:
        where: Takes a row and a column, and returns the words that open an error message about that entry.
        options: The user's flags. If their metric takes a graph, the matrix is read as an adjacency matrix, in which
            0 means no edge. If they name no metric, a matrix that looks like an adjacency matrix is refused.

    Raises:
        InputError: An entry is negative, the diagonal is large, or two directions differ.
    """
    if options and options.shape == "edges":
        return adjacency_dataset(as_square(matrix), origin, names, symmetrize, notes)
    entries = _Entries(as_square(matrix), names, where)
    entries.mark_gaps(symmetrize is not None)
    if options and options.metric is None:
        entries.notes += check_zeros(entries.data, entries.names)
    entries.clear_diagonal()
    entries.refuse_negatives()
    entries.make_symmetric(symmetrize)
    return checked_matrix(entries.data, origin, entries.names, [*notes, *entries.notes])


def checked_matrix(data: Floats, origin: str, names: Sequence[str] | None, notes: Sequence[str]) -> Dataset:
    """The dataset of a matrix that is known to be symmetric, with its gaps counted."""
    if missing := int(np.isnan(data).sum()) // 2:
        if missing == len(data) * (len(data) - 1) // 2:
            raise InputError("Every distance in the matrix is missing. Fill in those that are known.")
        notes = [*notes, f"{counted(missing, 'pair')} with no distance left as {'gaps' if missing > 1 else 'a gap'}"]
    content = f"distance matrix of {counted(len(data), 'item')}"
    return Dataset(
        np.ascontiguousarray(data), names, METRIC_FOR["matrix"], describe(origin, content, METRIC_FOR["matrix"], notes)
    )


class _Entries:
    """A matrix that is being repaired. `data` may be the caller's array, so it is replaced and never modified."""

    def __init__(self, data: Floats, names: Sequence[str] | None, where: Callable[[int, int], str] | None) -> None:
        self.data, self.names, self._where = data, names, where
        self.notes: list[str] = []
        self._given, self._rows = data, np.arange(len(data))

    def mark_gaps(self, unmeasured_too: bool) -> None:
        sentinels = find_sentinels(self.data)
        self._replace(np.isinf(self.data), np.nan)
        for value in sentinels:
            self._replace(self.data == value, np.nan)
        if (unmeasured := self.data == UNMEASURED).any() and (half := padded_half(self.data, unmeasured)) is not None:
            self._replace(half, np.nan)
        self._leave_out(items_down(self.data))
        if unmeasured_too and self._replace(self.data == UNMEASURED, np.nan):
            sentinels.append(UNMEASURED)
        self.notes += sentinel_notes(sentinels)

    def clear_diagonal(self) -> None:
        diagonal = self.data.diagonal()
        if not diagonal.any():
            return
        sizes = np.abs(np.nan_to_num(diagonal))
        if not is_hollow(self.data, named=self.names is not None):
            item = int(sizes.argmax())
            raise InputError(
                f"{self._entry(item, item)}, but an item is at distance 0 from itself. "
                "Set the diagonal to 0; if these are similarities, convert them to distances. "
                "If the rows are points, give --format points"
            )
        if sizes.any():
            self.notes.append(f"a diagonal of up to {diagonal[sizes.argmax()]:.3g} taken as 0")
        self._replace(np.eye(len(self.data), dtype=bool), 0)

    def refuse_negatives(self) -> None:
        if not (negative := self.data < 0).any():
            return
        if (wrong := self.data < -ROUNDING / 10 * np.nanmax(self.data)).any():
            row, column = _first(wrong)
            is_mark = self.data[row, column] == UNMEASURED
            remedy = (
                "If it means no measurement, give --symmetrize min (or mean, or max)." if is_mark else "Correct it."
            )
            raise InputError(f"{self._entry(row, column)}, and none can be negative. {remedy}")
        self._replace(negative, 0)

    def make_symmetric(self, how: str | None) -> None:
        data, gaps = self.data, np.isnan(self.data)
        one_way = gaps & ~gaps.T
        if not one_way.any() and ((data == data.T) | gaps).all():
            return
        if len(data) > 2 and not one_way.any() and (half := padded_half(data, gaps | (data == 0))) is not None:
            if how is None:
                raise InputError(
                    f"{self._entry(*_first(half.T & (data > 0)))}: half of the matrix is zero. "
                    "To mirror the other, give --symmetrize max"
                )
            self._replace(half, np.nan)
            self.notes.append("one triangle mirrored")
        elif padded_half(data, gaps) is not None:
            self.notes.append("one triangle mirrored")
        elif how is None:
            self._require_agreement(one_way)
        else:
            filled = int(one_way.sum())
            self.notes += [
                f"symmetrized by {how}",
                *([f"{counted(filled, 'gap')} filled from the reverse"] if filled > 0 else []),
            ]
        merged = np.empty(data.shape)
        for start in range(0, len(data), _ROWS_A_PASS):
            rows = slice(start, start + _ROWS_A_PASS)
            merged[rows] = combine(self.data[rows], self.data.T[rows], how or "mean")
        self.data = merged

    def _require_agreement(self, one_way: Flags) -> None:
        data = self.data
        if one_way.any():
            row, column = _first(one_way)
            given = self._given[self._rows[row], self._rows[column]]
            state = "missing" if np.isnan(given) else f"{given:.15g}, which stands for no route"
            raise InputError(
                f"{self._place(row, column)} is {state}, though its reverse is {data[column, row]:.15g}. "
                "To take the reverse for each such gap, give --symmetrize min (or mean, or max)."
            )
        noise = 1e-12 * np.nanmax(data)
        for row in range(len(data)):
            if (wrong := differ(data[row], data[:, row]) & (np.abs(data[row] - data[:, row]) > noise)).any():
                column = int(wrong.argmax())
                raise InputError(
                    f"The matrix is not symmetric. {self._entry(row, column)}, but the reverse is "
                    f"{data[column, row]:.15g}. Say which to keep with --symmetrize min (or mean, or max)."
                )

    def _leave_out(self, down: Flags) -> None:
        if not down.any():
            return
        item, other = int(down.argmax()), int(down.argmin())
        value = np.fmin(self.data[item, other], self.data[other, item])
        which = [quoted(self.names[row]) if self.names else f"row {row}" for row in np.flatnonzero(down).tolist()]
        self.notes.append(f"{counted(len(which), 'item')} with {value:g} for every distance left out: {listed(which)}")
        self._rows = np.flatnonzero(~down)
        # Unnamed items keep the numbers that they had.
        self.names = [self.names[row] if self.names else str(row) for row in self._rows.tolist()]
        self.data = self.data[np.ix_(self._rows, self._rows)]

    def _replace(self, entries: Flags, value: float) -> bool:
        if found := bool(entries.any()):
            self.data = np.where(entries, value, self.data)
        return found

    def _place(self, row: int, column: int) -> str:
        return self._where(self._rows[row], self._rows[column]) if self._where else self._pair(row, column)

    def _pair(self, row: int, column: int) -> str:
        if self.names:
            return f"The distance from {quoted(self.names[row])} to {quoted(self.names[column])}"
        return f"The distance at [{row}, {column}]"

    def _entry(self, row: int, column: int) -> str:
        return f"{self._pair(row, column)} is {self.data[row, column]:.15g}"


def _first(entries: Flags) -> tuple[int, int]:
    return divmod(int(entries.argmax()), len(entries))
