"""Compiled parsers for long runs of clean rows. They give None for anything else, and never a message."""

import importlib.util
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpwplugins.readers.separators import ALIGNED, NONE, SPACES

Parsed = tuple[NDArray[np.float64], list[list[str]]]

# What the careful parser reads differently: comments, NUL padding, and quotes after a space. Each
# pattern is searched only if its first byte occurs at all, which is far quicker to find out.
_IRREGULAR = {
    b"\0": re.compile(rb"\0"),
    b'"': re.compile(rb'"(?<=[\n,;|\t] ")|"(?<=  ")'),
    b"#": re.compile(rb"#(?<![^\n \"]#)[#\s]"),
    b"%": re.compile(rb"%(?<![^\n \"]%)[%\s]"),
    b"/": re.compile(rb"/(?<![^\n \"]/)/"),
    b"`": re.compile(rb"```"),
}


class Columns(NamedTuple):
    """How the rows are written, and which of their columns are wanted as numbers and as text."""

    separator: str
    decimal: str
    width: int
    numbers: Sequence[int]
    texts: Sequence[int]


def parse_clean(text: bytes, start: int, columns: Columns) -> Parsed | None:
    """The columns of `text[start:]`, if each of its lines is one full row whose numbers are all finite."""
    if columns.separator == ALIGNED or not columns.numbers or not {*columns.numbers}.isdisjoint(columns.texts):
        return None
    if any(text.find(byte, start) >= 0 and rule.search(text, start) for byte, rule in _IRREGULAR.items()):
        return None
    spaced = columns.separator in (SPACES, NONE)
    if spaced and text.find(b'"', start) >= 0:
        return None
    end = len(text)
    while end > start and text[end - 1] == ord("\n"):
        end -= 1
    body = memoryview(text)[start:end]
    try:
        if not spaced and importlib.util.find_spec("pyarrow"):
            parsed = _with_arrow(body, columns)
        elif columns.decimal == ".":
            parsed = _with_numpy(text, start, columns, spaced)
        else:
            return None
    except (ValueError, ImportError):
        return None
    one_row_a_line = len(parsed[0]) == _count_lines(body)
    return parsed if one_row_a_line and np.isfinite(parsed[0]).all() else None


def _count_lines(body: memoryview) -> int:
    """Several times quicker than `bytes.count`."""
    blocks = np.array_split(np.frombuffer(body, np.uint8), 1 + (len(body) >> 18))
    return 1 + sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)


def _with_arrow(body: memoryview, columns: Columns) -> Parsed:
    import pyarrow
    from pyarrow import csv

    types = {str(c): pyarrow.float64() for c in columns.numbers} | {str(c): pyarrow.string() for c in columns.texts}
    table = csv.read_csv(
        pyarrow.py_buffer(body),
        csv.ReadOptions(column_names=[str(column) for column in range(columns.width)], use_threads=False),
        csv.ParseOptions(delimiter=columns.separator),
        csv.ConvertOptions(
            column_types=types, include_columns=list(types), null_values=[], decimal_point=columns.decimal
        ),
    )
    values = np.empty((table.num_rows, len(columns.numbers)))
    for position, column in enumerate(columns.numbers):
        # Straight from the buffers: to_numpy would import pandas, which takes longer than the parsing.
        chunks = [np.frombuffer(c.buffers()[1], np.float64, len(c), 8 * c.offset) for c in table[str(column)].chunks]
        np.concatenate(chunks, out=values[:, position])
    return values, [list(map(str.strip, table[str(column)].to_pylist())) for column in columns.texts]


def _with_numpy(text: bytes, start: int, columns: Columns, spaced: bool) -> Parsed:
    stream = io.BytesIO(text)
    stream.seek(start)
    # Unused columns are parsed too, into one character, so that a row of the wrong width is noticed.
    types = dict.fromkeys(range(columns.width), "U1")
    types |= dict.fromkeys(columns.numbers, "f8") | dict.fromkeys(columns.texts, "O")
    table = np.loadtxt(
        io.TextIOWrapper(stream, encoding="utf-8", newline="\n"),
        dtype=[(str(column), kind) for column, kind in types.items()],
        delimiter=None if spaced else columns.separator,
        quotechar='"',
        comments=None,
        ndmin=1,
    )
    values = np.stack([table[str(column)] for column in columns.numbers], axis=1)
    return values, [list(map(str.strip, table[str(column)].tolist())) for column in columns.texts]
