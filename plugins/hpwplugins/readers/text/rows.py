"""A table over rows of text cells. It is slower than `bulk.py`, but reports every fault with its line."""

import collections
import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from hpwcore import InputError, Loaded, Table, is_missing, is_number, is_quantity, parse_number
from hpwplugins.readers.text.cell_rows import COMMENT_MARKS, Found, Row, is_comment
from hpwplugins.readers.text.layout import Layout, find_layout
from hpwplugins.readers.text.triangles import find_triangle


class RowTable(Table):
    """A table made of rows of text cells.

    `rows` is a function that yields the rows from the start at each call, or a table that was already found. `unit` is
    the word for a row's number in messages, such as "line". `is_verbatim` is true if the rows are as in the file.
    """

    def __init__(
        self,
        origin: str,
        rows: Callable[[], Iterator[Row]] | Found,
        *,
        unit: str = "line",
        header: bool | None = None,
        decimal: str | None = None,
        usual_decimal: str | None = None,
        spaced: bool = False,
    ) -> None:
        rows = rows if isinstance(rows, Found) else find_triangle(rows) or rows
        self.is_verbatim = not isinstance(rows, Found)
        if isinstance(rows, Found):
            layout, rows = _layout_of(rows), rows.rows.__iter__
        else:
            layout = find_layout(rows(), header, spaced)
        sample = [(row.cells + [""] * layout.width)[: layout.width] for row in layout.rows]
        super().__init__(origin, layout.width, layout.header, sample)
        self.first_line = layout.rows[0].line
        self._rows, self._unit, self._spaced = rows, unit, spaced
        self._decimal, self._usual_decimal = decimal, usual_decimal
        self._named = not all(is_number(row[0]) for row in sample[1:] or sample)
        self._wordy = not any(is_quantity(cell) for row in sample for cell in row)
        self.preamble, self.notes = layout.preamble, layout.notes
        if layout.header and is_number(layout.header[0]):
            self.notes.append("the first row taken as the header")
        if (
            self.is_verbatim
            and layout.width > 1
            and len(layout.rows) > 1
            and self._counts_the_rest(layout.rows[0].cells)
        ):
            self.sample, self.first_line = sample[1:], layout.rows[1].line
            self.notes.append("the count of rows skipped")
        if layout.skipped:
            self.notes.append(f"{layout.skipped} title {unit}{'s' if layout.skipped > 1 else ''} skipped")

    def count_rows(self) -> int:
        return sum(1 for _ in self._data())

    def count_rows_up_to(self, most: int) -> int:
        return sum(1 for _ in itertools.islice(self._data(), most))

    def last_row(self) -> list[str]:
        return (self._last().cells + [""] * self.width)[: self.width]

    def last_place(self) -> str:
        return f"{self._unit} {self._last().line}"

    def convert(
        self, cells: list[str], columns: Sequence[int], where: Callable[[int], str], *, gaps: bool = False
    ) -> NDArray[np.float64]:
        return self._convert(cells, columns, where, gaps)

    def load(self, numbers: Sequence[int], texts: Sequence[int] = (), *, gaps: bool = False) -> Loaded:
        # A short row may only leave off trailing text; between spaces, nothing shows which cell is gone.
        numeric = [column for column, kind in enumerate(self.kinds) if kind == "number"]
        fewest = max([0, *numbers, *numeric, *(self.filled if self._spaced else ())]) + 1
        if gaps and self._spaced and [*numbers] == [self.width - 1] and {0, 1} <= {*texts}:  # an empty length
            fewest = self.width - 1
        lines: list[int] = []
        cells: list[str] = []
        columns: list[list[str]] = [[] for _ in texts]
        comments: list[Row] = []
        for line, row in self._data(comments):
            if len(row) != self.width:
                row = self._fit(line, row, fewest)
            lines.append(line)
            cells += [row[column] for column in numbers]
            for column, kept in zip(texts, columns, strict=True):
                kept.append(row[column])
        if comments:
            first = f"{self._unit} {comments[0].line}, {comments[0].cells[0][:40]!r}"
            self.note(f"comments among the rows skipped ({len(comments):,}, from {first})")

        def where(row: int) -> str:
            return f"{self._unit} {lines[row]}"

        values = self._convert(cells, numbers, where, gaps)
        return Loaded(values.reshape(len(lines), len(numbers)), columns, where)

    def _counts_the_rest(self, cells: list[str]) -> bool:
        if not self.header and len(cells) == 2 < self.width and all(map(str.isdecimal, cells)):  # vertices and edges
            return cells[1] == str(self.count_rows() - 1)
        alone = not self.header and len(cells) == 1 and cells[0].isdigit()
        # The empty row of a triangle without its diagonal is not among the rows.
        return alone and int(cells[0][:19]) in {(rows := self.count_rows()) - 1, *{rows} & {self.width}}

    def _last(self) -> Row:
        return collections.deque(self._data(), 1)[0]

    def _data(self, comments: list[Row] | None = None) -> Iterator[Row]:
        for row in self._rows():
            if row.line < self.first_line:
                continue
            marked = self.is_verbatim and row.cells[0].startswith(COMMENT_MARKS)
            if not (marked and is_comment(row.cells, self.width, self._spaced, self._named, self._wordy)):
                yield row
            elif comments is not None:
                comments.append(row)

    def _fit(self, line: int, row: list[str], fewest: int) -> list[str]:
        if len(row) >= fewest and not any(row[self.width :]):
            return (row + [""] * self.width)[: self.width]
        remedy = "Fill in what is missing" if len(row) < fewest else "Quote any value that holds the separator"
        raise InputError(
            f"At {self._unit} {line}, the row that starts with {row[0][:40]!r} has {len(row)} "
            f"field{'s' if len(row) > 1 else ''}, not {self.width}. "
            f"{remedy}, remove that row, or make it a comment with #."
        )

    def _convert(
        self, cells: list[str], numbers: Sequence[int], where: Callable[[int], str], gaps: bool
    ) -> NDArray[np.float64]:
        if self._decimal != "," and "_" not in "".join(cells):
            with contextlib.suppress(ValueError):
                values = np.fromiter(
                    map(float, [cell or "nan" for cell in cells] if gaps else cells), np.float64, len(cells)
                )
                if gaps or np.isfinite(values).all():
                    return values
        decimal = self._decimal or self._find_decimal(cells, lambda at: where(at // len(numbers)))
        values = np.empty(len(cells))
        for at, cell in enumerate(cells):
            value = parse_number(cell, decimal)
            if value is None or value - value != 0:
                if not (gaps and is_missing(cell)):
                    raise self.bad_cell(where(at // len(numbers)), numbers[at % len(numbers)], cell)
                value = np.nan
            values[at] = value
        return values

    def _find_decimal(self, cells: list[str], where: Callable[[int], str]) -> str:
        """The decimal mark that the cells prove: `1,5` proves a comma, while `1,500` proves nothing."""
        commas = [at for at, cell in enumerate(cells) if "," in cell]
        if not commas:
            return "."

        def proof(mark: str, other: str) -> int | None:
            marked = (at for at, cell in enumerate(cells) if mark in cell and parse_number(cell, other) is None)
            return next((at for at in marked if parse_number(cells[at], mark) is not None), None)

        point, comma = proof(".", ","), proof(",", ".")
        if point is not None and comma is not None:
            raise InputError(
                f"At {where(point)}, {cells[point]!r} has a decimal point, and at {where(comma)}, "
                f"{cells[comma]!r} has a decimal comma. Use one mark throughout."
            )
        if point is not None or comma is not None:
            return "." if comma is None else ","
        doubtful = next((at for at in commas if parse_number(cells[at]) is not None), None)
        if doubtful is None or self._usual_decimal:
            return self._usual_decimal or "."
        raise InputError(
            f"At {where(doubtful)}, the comma in {cells[doubtful]!r} could mark decimals or thousands. "
            "Give --format csv:decimal=comma or --format csv:decimal=point"
        )


def _layout_of(found: Found) -> Layout:
    if not found.rows:
        raise InputError("There is a header, but no rows of data below it. Give at least one item.")
    width = len(found.header or found.rows[0].cells)
    return Layout(found.header, width, found.rows[: Table.sample_size(width)], 0, found.preamble, [])
