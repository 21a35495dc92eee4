"""Rows and columns, whatever holds them: text, a sheet, a Parquet file or a data frame."""

import abc
import difflib
import functools
import re
from collections.abc import Callable, Sequence
from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from hpwcore.errors import InputError
from hpwcore.reading.base.limits import READ_LIMITS
from hpwcore.reading.base.metrics import USUAL_METRIC, Shape
from hpwcore.reading.cells.cells import are_codes, is_missing, is_number, loose_number, parse_number, quoted
from hpwcore.reading.tables.geometry_column import GeometryColumn

Kind = Literal["number", "text", "empty"]

_SAFE_IN_A_FLAG = re.compile(r"[^\W\d][\w.-]*")
_MOST_LISTED = 8


@attrs.frozen(eq=False)
class Loaded:
    """The result of `Table.load`: some columns of a table, with all their rows.

    Attributes:
        numbers: An (n, k) float64 array of the numeric columns.
        texts: One list of n strings for each text column.
        where: Takes a row and returns its place in the file, such as `"line 7"`.
    """

    numbers: NDArray[np.float64]
    texts: list[list[str]]
    where: Callable[[int], str]

    def rows(self, kept: NDArray[np.bool_]) -> "Loaded":
        """Only the rows in the mask `kept`. `where` still returns their original places in the file."""
        at = np.flatnonzero(kept).tolist()
        return Loaded(self.numbers[at], [[text[row] for row in at] for text in self.texts], lambda r: self.where(at[r]))


class Table(abc.ABC):
    """A table whose columns are chosen from its first rows, and then loaded.

    Attributes:
        origin: The name of the format, for the description.
        header: One name per column, or None.
        sample: The first rows, as text.
        notes: What was skipped or assumed, for the description.
        index: The column that holds a data frame's index, or None. It only ever names the rows.
        levels: The columns that hold the levels of an index with several. They are never guessed as coordinates.
        typed: Whether the format stores numbers as numbers, so that their spelling is no evidence.
        preamble: The titles and comments above the table.
        first_vertices: Names that come first among a graph's vertices, whatever the order of the rows.
        in_memory: Whether the table is a Python object, for which there is no `--format` to give.
    """

    index: int | None = None
    levels: Sequence[int] = ()
    typed = False
    in_memory = False
    first_vertices: Sequence[str] = ()
    preamble: Sequence[str] = ()

    def __init__(self, origin: str, width: int, header: list[str] | None, sample: list[list[str]]) -> None:
        if not sample or not width:
            raise InputError("There are no rows of data. Give at least one item.")
        self.origin, self.width, self.header, self.sample = origin, width, header, sample
        self.notes: list[str] = []
        self.geometries: dict[int, GeometryColumn] = {}

    @staticmethod
    def sample_size(width: int) -> int:
        """How many rows to look at before choosing columns."""
        READ_LIMITS.check_width(width)
        return max(6, min(200, 4000 // max(width, 1)))

    @abc.abstractmethod
    def count_rows(self) -> int:
        """The number of rows of data."""

    @abc.abstractmethod
    def load(self, numbers: Sequence[int], texts: Sequence[int] = (), *, gaps: bool = False) -> Loaded:
        """Load whole columns, some as numbers and some as text.

        A cell in `numbers` that is not a number is an error. With `gaps`, a missing one becomes NaN instead.
        """

    def convert(
        self, cells: list[str], columns: Sequence[int], where: Callable[[int], str], *, gaps: bool = False
    ) -> NDArray[np.float64]:
        """The cells of some columns, given row after row, as numbers. Errors and `gaps` are as for `load`."""
        values = np.empty(len(cells))
        for at, text in enumerate(cells):
            value = parse_number(text) if "," not in text else None
            if value is None and not (gaps and is_missing(text)):
                raise self.bad_cell(where(at // len(columns)), columns[at % len(columns)], text)
            values[at] = np.nan if value is None else value
        return values

    def count_rows_up_to(self, most: int) -> int:
        """The number of rows, or `most` if that is less. This need not read a long file to its end."""
        return min(self.count_rows(), most)

    def last_row(self) -> list[str]:
        """The cells of the last row, or an empty list if finding it would take reading all the others."""
        return self.sample[-1] if self.count_rows_up_to(len(self.sample) + 1) == len(self.sample) else []

    def last_place(self) -> str:
        """Where the last row is."""
        return f"row {self.count_rows() - 1}"

    def note(self, text: str) -> None:
        """Add to the description, unless it is empty or said already."""
        if text and text not in self.notes:
            self.notes.append(text)

    @functools.cached_property
    def kinds(self) -> list[Kind]:
        """What each column holds. A few bad cells leave a column numeric, so that they get reported."""
        return [self._kind(column) for column in range(self.width)]

    @functools.cached_property
    def filled(self) -> list[int]:
        """The columns that hold anything, apart from the index."""
        return [column for column, kind in enumerate(self.kinds) if kind != "empty" and column != self.index]

    def cells(self, column: int) -> list[str]:
        """The sample of one column."""
        return [row[column] for row in self.sample]

    def values(self, column: int) -> list[float]:
        """The numbers in the sample of one column. Use them to judge the column, not as its data."""
        return [value for value in map(loose_number, self.cells(column)) if value is not None]

    def is_fractional(self, column: int) -> bool:
        """Whether the sample of a column has a number that is not whole."""
        return any((loose_number(cell) or 0) % 1 > 0 for cell in self.cells(column))

    def is_distinct(self, column: int) -> bool:
        """Whether no cell repeats in the sample of a column."""
        return len(set(self.cells(column))) == len(self.sample)

    def shape_flag(self, shape: Shape) -> str:
        """What a user gives to say that the table holds points, a matrix, edges or words."""
        return f'metric="{USUAL_METRIC[shape]}"' if self.in_memory else f"--format {shape}"

    def find(self, wanted: str, flag: str) -> int:
        """The column with this header, in any case, or else with this number."""
        header = self.header or []
        for spelling in (str, str.casefold):
            found = [column for column, cell in enumerate(header) if spelling(cell) == spelling(wanted)]
            if len(found) > 1:
                raise InputError(
                    f"Several columns are called {quoted(wanted)}. In {flag}, give the number of one: "
                    f"{' or '.join(map(str, found[:_MOST_LISTED]))}."
                )
            if found:
                return found[0]
        if re.fullmatch(r"[0-9]{1,9}", wanted) and int(wanted) < self.width:
            return int(wanted)
        close = difflib.get_close_matches(wanted, header, n=1)
        raise InputError(
            f"There is no column {quoted(wanted)} for {flag}. "
            + (f"Did you mean {quoted(close[0])}? " if close else "")
            + (f"Choose from {self.titles(range(self.width))}, or give" if header else "With no header, give")
            + f" a number from 0 to {self.width - 1}."
        )

    def title(self, column: int) -> str:
        """A column as a message names it."""
        name = self.header[column] if self.header else ""
        shown = name if name.isprintable() and len(name) <= 40 else quoted(name)
        return shown or ("(index)" if column == self.index else str(column))

    def titles(self, columns: Sequence[int]) -> str:
        """Columns as a message lists them."""
        listed = ", ".join(self.title(column) for column in columns[:_MOST_LISTED])
        return listed + (f" and {len(columns) - _MOST_LISTED:,} more" if len(columns) > _MOST_LISTED else "")

    def headers(self, columns: Sequence[int]) -> tuple[str, ...] | None:
        """The headers of these columns; None unless each has one."""
        found = tuple(self.header[column] if self.header else "" for column in columns)
        return found if all(found) else None

    def flag_value(self, *columns: int) -> str:
        """The columns as a value for `--columns`, which needs no quotes in a shell and which `find` resolves."""
        names = [cell.casefold() for cell in self.header or ()]

        def spell(column: int) -> str:
            name = self.header[column] if self.header else ""
            usable = _SAFE_IN_A_FLAG.fullmatch(name) or (name.isdigit() and str(column) in names)
            return name if usable and names.count(name.casefold()) == 1 else str(column)

        return ",".join(map(spell, columns))

    def bad_cell(self, place: str, column: int, text: str) -> InputError:
        """The error for a cell that should hold a number."""
        problem = f"holds {quoted(text)}, not a finite number" if text else "is empty"
        return InputError(
            f"At {place}, column {self.title(column)} {problem}. "
            "Correct or remove that row, or choose other columns with --columns."
        )

    def _kind(self, column: int) -> Kind:
        filled = [cell for cell in self.cells(column) if cell]
        stated = [cell for cell in filled if not is_missing(cell)]
        if not filled:
            return "empty"
        if not stated:  # different words such as NA and null are names; one throughout is missing numbers
            return "number" if len(set(filled)) == 1 < len(filled) else "text"
        if len(stated) < len(filled) and are_codes(stated):  # NA beside 00501
            return "text"
        return "number" if 2 * sum(map(is_number, stated)) >= len(stated) else "text"
