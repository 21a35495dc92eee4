"""Matrix Market files, through SciPy."""

import io
import re

import numpy as np

from hpwcore import (
    READ_LIMITS,
    ArrayTable,
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    graph_dataset,
    table_dataset,
)
from hpwplugins.readers.shared.archives import check_swelling, damage_reported
from hpwplugins.readers.text.number_lines import parse_count

_BANNER = re.compile(r"\s*%{1,2} ?MatrixMarket[^\S\n]+(.*)", re.IGNORECASE)
_COMMENT = re.compile(rb"^[ \t]*%.*", re.MULTILINE)
_SIZES = re.compile(rb"\s*(.*)\n?")
_REAL = rb"[+-]?+(?:(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?+\d++)?+|(?i:nan|inf(?:inity)?))"
_VALUES = {"real": [_REAL], "double": [_REAL], "integer": [_REAL], "pattern": []}


class MatrixMarketReader(Reader):
    """Reads a Matrix Market file: a sparse matrix as a graph with a vertex per row, and a dense one as a table."""

    extensions = (".mtx", ".mm")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if _BANNER.match(source.head) else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        from scipy.io import mmread

        layout, field, symmetry = _banner(source.head)
        check_swelling(source, 80 * source.utf8.count(b"\n"))
        sizes, body = _checked_body(source.utf8.replace("\xa0".encode(), b" "), layout, field, symmetry)
        kind = "pattern" if field == "pattern" else "real"
        header = f"%%MatrixMarket matrix {layout} {kind} {symmetry}\n{' '.join(map(str, sizes))}\n"
        with damage_reported("Matrix Market file"):
            matrix = mmread(io.BytesIO(header.encode() + body))
        if layout == "array":
            return table_dataset(ArrayTable("Matrix Market", list(matrix.T)), options)
        options.refuse_columns("A sparse matrix")
        if options.shape == "matrix":  # every pair is listed, with the length that was measured
            pairs = [matrix.row, matrix.col, matrix.data]
            return table_dataset(ArrayTable("Matrix Market", pairs, ["source", "target", "length"]), options)
        # SciPy adds the mirror image of a symmetric file's entries after them.
        listed = slice(sizes[2])
        return graph_dataset(
            sizes[0],
            matrix.row[listed],
            matrix.col[listed],
            np.where(matrix.row == matrix.col, 0, matrix.data)[listed],
            origin="Matrix Market",
            directed=None if symmetry == "general" else False,
            symmetrize=options.symmetrize,
            notes=["vertices by row, from 0"] + (["every edge has length 1"] if field == "pattern" else []),
            where=lambda arc: f"the entry {matrix.row[arc] + 1} {matrix.col[arc] + 1}",
        )


def _banner(head: str) -> tuple[str, str, str]:
    banner = _BANNER.match(head)
    match banner[1].lower().split() if banner else []:
        case ["matrix", "coordinate" | "array" as layout, field, "general" | "symmetric" as symmetry, *_] if (
            field in _VALUES
        ):
            return layout, field, symmetry
        case [_, _, "complex", *_] | [_, _, _, "skew-symmetric" | "hermitian", *_]:
            raise InputError("The matrix is complex or skew, and lengths are neither. Save its absolute values.")
    raise InputError("A Matrix Market file starts like '%%MatrixMarket matrix coordinate real general'. Correct it.")


def _checked_body(text: bytes, layout: str, field: str, symmetry: str) -> tuple[list[int], bytes]:
    """The sizes and the entries. SciPy would read `3,4` as 3, and allocate whatever a header declares."""
    text = _COMMENT.sub(b"", text) + b"\n"
    first = _SIZES.match(text)
    assert first is not None  # it matches any text
    sizes = [parse_count(word, "A size") for word in first[1].decode().split()]
    is_sparse = layout == "coordinate"
    if len(sizes) != 2 + is_sparse or not all(sizes[:2]):
        raise InputError(
            f"The sizes should be the rows, the columns{' and the entries' if is_sparse else ''}. Correct them."
        )
    rows, columns = sizes[:2]
    if rows != columns and (is_sparse or symmetry != "general"):
        raise InputError(
            f"A graph's matrix must be square, and this one is {rows:,} by {columns:,}. If its rows are points, "
            "save scipy.io.mmread(FILE).toarray() with numpy.save."
        )
    READ_LIMITS.check_width(1 if is_sparse else columns)
    words = ([rb"\d++"] * 2 if is_sparse else []) + _VALUES[field]
    sound = re.compile(rb"(?:\s*+" + rb"[ \t]++".join(words) + rb"[ \t]*+\n)*+\s*+").match(text, first.end())
    if sound and sound.end() < len(text):
        line, wrong = text.count(b"\n", 0, sound.end()) + 1, text[sound.end() :].partition(b"\n")[0]
        entry = "a row, a column" if field == "pattern" else "a row, a column and a number"
        expected = entry if is_sparse else "one number"
        raise InputError(f"Line {line} should hold {expected}, not {wrong.decode()[:60]!r}. Correct that line.")
    body, found = re.subn(rb"\s*\n", b"\n", text[first.end() :].lstrip())
    declared = sizes[2] if is_sparse else rows * columns if symmetry == "general" else rows * (rows + 1) // 2
    if found != declared:
        raise InputError(f"The file declares {declared:,} entries, but has {found:,}. Get a whole copy.")
    return sizes, body.replace(b"+", b"")
