"""Delimited text: CSV, TSV and columns between spaces."""

import contextlib
import functools
from collections.abc import Sequence

from hpwcore import Dataset, InputError, Loaded, Match, Reader, ReadOptions, Source, Table, table_dataset
from hpwplugins.readers.shared.archives import check_swelling
from hpwplugins.readers.shared.unread import refuse_unread
from hpwplugins.readers.text.bulk import Columns, parse_clean
from hpwplugins.readers.text.cell_rows import COMMENT_MARKS
from hpwplugins.readers.text.markdown import find_ruled_table, has_ruled_table
from hpwplugins.readers.text.ping_output import unless_ping_output
from hpwplugins.readers.text.rows import RowTable
from hpwplugins.readers.text.separators import ALIGNED, NAMES, NONE, SPACES, find_separator, split_rows

# Below this, importing a compiled parser costs more than it saves.
BULK_BYTES = 1 << 18
_WEIGHT_OF_A_LINE = 64
_TAIL_BYTES = 1 << 12

_DECIMALS = {"point": ".", "comma": ","}


class TextTable(RowTable):
    """The table in a text, given as UTF-8."""

    def __init__(
        self,
        text: bytes,
        separator: str | None = None,
        header: bool | None = None,
        decimal: str | None = None,
    ) -> None:
        self._text, self._separator = text, separator or find_separator(text)
        # The evidence for a reading often loads the very columns that are then read.
        self._loaded: dict[tuple[int | None, ...], Loaded] = {}
        super().__init__(
            "text" if self._separator == NONE else f"{NAMES.get(self._separator, 'space')}-separated text",
            functools.partial(split_rows, text, self._separator),
            header=header,
            decimal=decimal,
            # Semicolons are what spreadsheets write where the comma is taken for decimals.
            usual_decimal="," if self._separator == ";" else None,
            spaced=self._separator in (SPACES, ALIGNED),
        )

    def last_row(self) -> list[str]:
        if not self.is_verbatim or len(self._text) <= _TAIL_BYTES:
            return super().last_row()
        end = max(len(self._text) - _TAIL_BYTES, 0)
        with contextlib.suppress(InputError, IndexError):  # the tail may start inside a quoted field
            rows = split_rows(self._text[self._text.rfind(b"\n", 0, end) + 1 :], self._separator)
            cells = [row.cells for row in rows if not row.cells[0].startswith(COMMENT_MARKS)][-1]
            return (cells + [""] * self.width)[: self.width]
        return []

    def load(self, numbers: Sequence[int], texts: Sequence[int] = (), *, gaps: bool = False) -> Loaded:
        wanted = (*numbers, None, *texts)
        if wanted in self._loaded:
            return self._loaded[wanted]
        if self.is_verbatim and len(self._text) >= BULK_BYTES:
            start = 0
            for _ in range(self.first_line - 1):
                start = self._text.index(b"\n", start) + 1
            for decimal in self._decimal or "." + (self._usual_decimal or ""):
                if clean := parse_clean(
                    self._text, start, Columns(self._separator, decimal, self.width, numbers, texts)
                ):
                    self._loaded = {wanted: Loaded(*clean, functools.partial(_line_of, self.first_line))}
                    return self._loaded[wanted]
        return super().load(numbers, texts, gaps=gaps)


def _line_of(first: int, row: int) -> str:
    return f"line {first + row}"


class DelimitedReader(Reader):
    """Reads a table from delimited text or Markdown. Each option overrides what would be detected.

    Args:
        separator: `comma`, `tab`, `semicolon`, `bar` or `space`.
        header: Whether the first row names the columns.
        decimal: `point` or `comma`.
        table: Which of several Markdown tables to take, counted from 1.
    """

    extensions = (".csv", ".tsv", ".tab", ".psv", ".md", ".markdown")

    def __init__(
        self,
        separator: str | None = None,
        header: bool | None = None,
        decimal: str | None = None,
        table: int | None = None,
    ) -> None:
        separators = {name: mark for mark, name in NAMES.items()}
        for option, value, allowed in (("separator", separator, separators), ("decimal", decimal, _DECIMALS)):
            if value is not None and value not in allowed:
                raise ValueError(f"{option} must be one of {', '.join(allowed)}, not {value!r}")
        if not isinstance(header, bool | None):
            raise ValueError(f"header must be true or false, not {header!r}")
        if not isinstance(table, int | None):
            raise ValueError(f"table must be a number from 1, not {table!r}")
        self._table = table
        self._settings = separators.get(separator or ""), header, _DECIMALS.get(decimal or "")

    def recognize(self, source: Source) -> Match:
        return max(super().recognize(source), Match.FALLBACK) if source.is_text else Match.NO

    def table(self, source: Source) -> Table:
        """The file's table."""
        refuse_unread(source)
        check_swelling(source, _WEIGHT_OF_A_LINE * source.utf8.count(b"\n") if source.packed_size else 0)
        separator, _, decimal = self._settings
        if self._table is not None or (separator in (None, "|") and has_ruled_table(source.head)):
            return RowTable("Markdown table", find_ruled_table(source.text, self._table), decimal=decimal)
        return TextTable(source.utf8, *self._settings)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        return unless_ping_output(source, options, lambda: table_dataset(self.table(source), options))
