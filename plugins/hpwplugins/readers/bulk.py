"""Compiled parsers for long runs of clean rows. They give None for anything else, and never a message."""

import importlib.util
import io
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hpwplugins.readers.separators import ALIGNED, NONE, SPACES

Columns = tuple[NDArray[np.float64], list[list[str]]]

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


def parse_clean(
    text: bytes, start: int, separator: str, width: int, numbers: Sequence[int], texts: Sequence[int]
) -> Columns | None:
    """Columns of `text[start:]`, if each of its lines is one full row whose numbers are all finite."""
    if separator == ALIGNED or not numbers or not {*numbers}.isdisjoint(texts):
        return None
    if any(text.find(byte, start) >= 0 and rule.search(text, start) for byte, rule in _IRREGULAR.items()):
        return None
    spaced = separator in (SPACES, NONE)
    if spaced and text.find(b'"', start) >= 0:
        return None
    end = len(text)
    while end > start and text[end - 1] == ord("\n"):
        end -= 1
    try:
        if not spaced and importlib.util.find_spec("pyarrow"):
            parsed = _with_arrow(memoryview(text)[start:end], separator, width, numbers, texts)
        else:
            parsed = _with_numpy(text, start, None if spaced else separator, width, numbers, texts)
    except (ValueError, ImportError):
        return None
    one_row_a_line = len(parsed[0]) == text.count(b"\n", start, end) + 1
    return parsed if one_row_a_line and np.isfinite(parsed[0]).all() else None


def _with_arrow(body: memoryview, separator: str, width: int, numbers: Sequence[int], texts: Sequence[int]) -> Columns:
    import pyarrow
    from pyarrow import compute, csv

    types = {str(c): pyarrow.float64() for c in numbers} | {str(c): pyarrow.string() for c in texts}
    table = csv.read_csv(
        pyarrow.py_buffer(body),
        csv.ReadOptions(column_names=[str(column) for column in range(width)], use_threads=False),
        csv.ParseOptions(delimiter=separator),
        csv.ConvertOptions(column_types=types, include_columns=list(types), null_values=[]),
    )
    values = np.empty((table.num_rows, len(numbers)))
    for position, column in enumerate(numbers):
        values[:, position] = table[str(column)].to_numpy()
    return values, [compute.utf8_trim_whitespace(table[str(c)]).to_numpy().tolist() for c in texts]


def _with_numpy(
    text: bytes, start: int, separator: str | None, width: int, numbers: Sequence[int], texts: Sequence[int]
) -> Columns:
    stream = io.BytesIO(text)
    stream.seek(start)
    # Unused columns are parsed too, into one character, so that a row of the wrong width is noticed.
    types = dict.fromkeys(range(width), "U1") | dict.fromkeys(numbers, "f8") | dict.fromkeys(texts, "O")
    table = np.loadtxt(
        io.TextIOWrapper(stream, encoding="utf-8", newline="\n"),
        dtype=[(str(column), kind) for column, kind in types.items()],
        delimiter=separator,
        quotechar='"',
        comments=None,
        ndmin=1,
    )
    values = np.stack([table[str(column)] for column in numbers], axis=1)
    return values, [list(map(str.strip, table[str(column)].tolist())) for column in texts]
