"""Fast parsers for long runs of clean rows. On any irregularity they return None, and `rows.py` takes over."""

import io
import re
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import iadd
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Floats, Run
from hpwplugins.readers.text.separators import ALIGNED, NONE, SPACES

Parsed = tuple[Floats, list[list[str]]]

PIECE_BYTES = 1 << 23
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
_STRAY_QUOTE = re.compile(rb'"(?<![^\t\n]")(?![^\t\n]*"(?:[\t\n]|$))')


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
    # Where every field must be a number, an irregular line fails by itself.
    lenient = len({*columns.numbers}) < columns.width
    if lenient and any(text.find(byte, start) >= 0 and rule.search(text, start) for byte, rule in _IRREGULAR.items()):
        return None
    end = len(text)
    while end > start and text[end - 1] == ord("\n"):
        end -= 1
    # A quoted field may hold a line end, so only text without quotes is cut into pieces for all cores.
    quoted, spaced = text.find(b'"', start) >= 0, columns.separator == SPACES
    if quoted and columns.separator == "\t" and _STRAY_QUOTE.search(text, start):
        return None
    if columns.separator in (SPACES, NONE) and (quoted or columns.decimal != "."):
        return None
    run = Run(inline=quoted or spaced or end - start < PIECE_BYTES // 4)
    count = 1 if run.inline else run.workers * (1 + (end - start) // (run.workers * PIECE_BYTES))
    pieces = list(_pieces(text, start, end, (end - start) // count))
    stops = np.cumsum(run.map(_count_lines, pieces))
    values = np.empty((stops[-1], len(columns.numbers)))
    tasks = [(piece, columns, rows) for piece, rows in zip(pieces, np.split(values, stops[:-1]), strict=True)]
    try:
        texts = run.map(lambda task: _with_numpy(*task) if spaced else _with_arrow(*task, quoted), tasks)
    except ValueError:
        return None
    if not np.isfinite(values).all():
        return None
    return values, [reduce(iadd, pieces) for pieces in zip(*texts, strict=True)]


def _pieces(text: bytes, start: int, end: int, size: int) -> Iterator[memoryview]:
    while (cut := text.find(b"\n", start + size, end)) >= 0:
        yield memoryview(text)[start:cut]
        start = cut + 1
    yield memoryview(text)[start:end]


def _count_lines(body: memoryview) -> int:
    """Several times quicker than `bytes.count`."""
    blocks = np.array_split(np.frombuffer(body, np.uint8), 1 + (len(body) >> 19))
    return 1 + sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)


def _require_row_a_line(rows: int, values: Floats) -> None:
    if rows != len(values):
        raise ValueError("a blank line, or a field with a line end")


def _with_arrow(body: memoryview, columns: Columns, values: Floats, quoted: bool) -> list[list[str]]:
    import pyarrow
    from pyarrow import csv

    types = {str(c): pyarrow.float64() for c in columns.numbers} | {str(c): pyarrow.string() for c in columns.texts}
    table = csv.read_csv(
        pyarrow.py_buffer(body),
        csv.ReadOptions(column_names=list(map(str, range(columns.width))), use_threads=False),
        csv.ParseOptions(delimiter="\t" if columns.separator == NONE else columns.separator, quote_char=quoted and '"'),
        csv.ConvertOptions(
            column_types=types,
            include_columns=list(types),
            null_values=[],
            decimal_point=columns.decimal,
            check_utf8=False,
        ),
    )
    _require_row_a_line(table.num_rows, values)
    for position, column in enumerate(columns.numbers):
        # Straight from the buffers: to_numpy would import pandas, which takes longer than the parsing.
        chunks = [np.frombuffer(c.buffers()[1], np.float64, len(c), 8 * c.offset) for c in table[str(column)].chunks]
        np.concatenate(chunks, out=values[:, position])
    return [reduce(iadd, map(_trimmed, table[str(column)].chunks), []) for column in columns.texts]


def _trimmed(strings: Any) -> list[str]:
    """Arrow's strings without white space around them. Most have none, which their first and last bytes show."""
    _, offsets, data = strings.buffers()
    bounds = np.frombuffer(offsets, np.int32, len(strings) + 1, 4 * strings.offset)
    # As signed bytes, all beyond ASCII are below a space too.
    ends = np.frombuffer(data, np.int8).take([bounds[:-1], bounds[1:] - 1], mode="clip") if data else np.zeros(1)
    cells: list[str] = strings.to_pylist()
    return cells if (ends > ord(" ")).all() else [*map(str.strip, cells)]


def _with_numpy(body: memoryview, columns: Columns, values: Floats) -> list[list[str]]:
    """For runs of spaces, which Arrow cannot take as a separator."""
    # Unused columns are parsed too, into one character, so that a row of the wrong width is noticed.
    types = dict.fromkeys(range(columns.width), "U1")
    types |= dict.fromkeys(columns.numbers, "f8") | dict.fromkeys(columns.texts, "O")
    table = np.loadtxt(
        io.TextIOWrapper(io.BytesIO(body), encoding="utf-8", newline="\n"),
        dtype=[(str(column), kind) for column, kind in types.items()],
        comments=None,
        ndmin=1,
    )
    _require_row_a_line(len(table), values)
    np.stack([table[str(column)] for column in columns.numbers], axis=1, out=values)
    return [table[str(column)].tolist() for column in columns.texts]
