"""`ArrayTable`: a table whose columns are NumPy arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import cell_text
from hpwcore.reading.tables.table import Kind, Loaded, Table


class ArrayTable(Table):
    """A table of one-dimensional arrays of equal length. Rows count from 0, and durations are in seconds."""

    typed = True

    def __init__(
        self, origin: str, columns: Sequence[NDArray[Any]], header: list[str] | None = None, index: int | None = None
    ) -> None:
        size = self.sample_size(len(columns))
        sample = [list(row) for row in zip(*(_texts(column[:size]) for column in columns), strict=True)]
        super().__init__(origin, len(columns), header, sample)
        self._columns, self.index = columns, index

    def count_rows(self) -> int:
        return len(self._columns[0])

    def last_row(self) -> list[str]:
        whole = len(self._columns[0]) == self.count_rows()  # a subclass may hold only its first rows
        return [_texts(column[-1:])[0] for column in self._columns] if whole else []

    def load(self, numbers: Sequence[int], texts: Sequence[int] = (), *, gaps: bool = False) -> Loaded:
        values = np.empty((self.count_rows(), len(numbers)))
        for position, column in enumerate(numbers):
            with np.errstate(all="ignore"):
                values[:, position] = self._numbers(column, gaps)
        return Loaded(values, [_texts(self._columns[column]) for column in texts], "row {}".format)

    def _numbers(self, column: int, gaps: bool) -> NDArray[Any]:
        cells = self._columns[column]
        if cells.dtype.kind == "m":
            self.note("durations in seconds")
            return _seconds(cells)
        if cells.dtype.kind in "biuf":
            return np.ma.filled(cells.astype(np.float64), np.nan) if np.ma.is_masked(cells) else cells
        if cells.dtype.kind == "c":
            raise InputError(f"Column {self.title(column)} is complex. Give its real and imaginary parts as two.")
        return self.convert(_texts(cells), [column], "row {}".format, gaps=gaps)

    def _kind(self, column: int) -> Kind:
        return "number" if self._columns[column].dtype.kind in "biufcm" else super()._kind(column)


def _seconds(durations: NDArray[Any]) -> NDArray[Any]:
    try:
        return np.asarray(durations / np.timedelta64(1, "s"))
    except TypeError as error:
        raise InputError("Durations in months or years have no fixed length. Give them in days or less.") from error


def _texts(cells: NDArray[Any]) -> list[str]:
    if cells.dtype.kind == "M":
        return list(map(cell_text, cells))
    values = (_seconds(cells) if cells.dtype.kind == "m" else cells).tolist()
    # NaN marks a missing cell, which must not become the name "nan".
    return ["" if isinstance(value, float) and value != value else cell_text(value) for value in values]
