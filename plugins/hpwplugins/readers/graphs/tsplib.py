"""TSPLIB instances. Distances are the instance's own, before TSPLIB rounds them to whole numbers."""

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, matrix_dataset, points_dataset
from hpwplugins.readers.shared.archives import check_swelling
from hpwplugins.readers.text.line_stream import number_names, stream_lines, stream_numbers, stream_rows
from hpwplugins.readers.text.number_lines import Line, parse_count

_SIGNATURE = re.compile(
    r"^[ \t]*(?:EDGE_WEIGHT_TYPE[ \t]*:|(?:NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION[ \t:]*$)",
    re.MULTILINE | re.IGNORECASE,
)
_KEYWORD = re.compile(r"^[^\S\n]*+([A-Za-z][A-Za-z_]++)[^\S\n]*+(:?)[^\S\n]*+(.*)", re.MULTILINE)
_DATA_LINE = re.compile(r"^[^\S\n]*+\d", re.MULTILINE)

Span = tuple[int, int]

# The metric and the dimension of each coordinate type.
_COORDINATE_TYPES = {
    "EUC_2D": ("euclidean", 2),
    "EUC_3D": ("euclidean", 3),
    "EXACT_2D": ("euclidean", 2),
    "EXACT_3D": ("euclidean", 3),
    "FLOOR_2D": ("euclidean", 2),
    "CEIL_2D": ("euclidean", 2),
    "ATT": ("euclidean", 2),
    "MAN_2D": ("manhattan", 2),
    "MAN_3D": ("manhattan", 3),
    "MAX_2D": ("chebyshev", 2),
    "MAX_3D": ("chebyshev", 3),
    "GEO": ("haversine", 2),
    "GEOM": ("haversine", 2),
}

# Whether each layout lists the upper triangle row by row, and whether the diagonal is in it. The columns
# of one triangle are the rows of the other.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}


class TsplibReader(Reader):
    """Reads a TSPLIB instance with node coordinates or an explicit matrix. Rows are named by their node numbers."""

    extensions = (".tsp", ".atsp", ".vrp")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if _SIGNATURE.search(source.head) else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        options.refuse_columns("A TSPLIB file")
        text = source.text
        fields, sections = _split(text)
        if "TOUR_SECTION" in sections and not sections.keys() & {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"}:
            raise InputError("This is a tour: an order of nodes, without distances. Give its .tsp instance.")
        kind = _field(fields, "EDGE_WEIGHT_TYPE", [*_COORDINATE_TYPES, "EXPLICIT"])
        needed = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
        spans = sections.get(needed, [])
        lines = (line for span in spans for line in stream_lines(text, *span))
        if not spans or (kind != "EXPLICIT" and not any(_DATA_LINE.search(text[slice(*span)]) for span in spans)):
            raise InputError(f"The type is {kind}, but there is no data under {needed}. Get a whole copy.")
        if kind == "EXPLICIT":
            pieces = (piece for span in spans for piece in stream_numbers(text, *span))
            return _read_matrix(fields, pieces, source, options)
        check_swelling(source, 24 * text.count("\n"))
        return _read_coordinates(kind, fields, lines)


def _split(text: str) -> tuple[dict[str, str], dict[str, list[Span]]]:
    """The fields, and where in the text each section's data stand."""
    fields: dict[str, str] = {}
    sections: dict[str, list[Span]] = {}
    section: list[Span] | None = None
    end = None
    for keyword in _KEYWORD.finditer(text):
        key = keyword[1].upper()
        if not (key == "EOF" or key.endswith("_SECTION") or keyword[2] or section is None):
            continue  # a word among the data, which is reported if they are needed
        if section:
            section[-1] = section[-1][0], keyword.start()
        if key == "EOF":
            section, end = None, end or keyword.end()
        elif not key.endswith("_SECTION"):
            fields[key] = keyword[3].strip()
        elif key in sections:
            line = text.count("\n", 0, keyword.end()) + 1
            raise InputError(f"At line {line}, {key} starts a second time. Keep one instance in a file.")
        else:
            section = sections[key] = []
        if section is not None:
            section.append((keyword.end() if section else keyword.start(3), len(text)))
    if end and (data := _DATA_LINE.search(text, end)):
        line = text.count("\n", 0, data.end()) + 1
        raise InputError(f"At line {line}, data follows EOF. Keep one instance in a file.")
    return fields, sections


def _field(fields: dict[str, str], key: str, allowed: list[str]) -> str:
    value = fields.get(key, "").upper()
    if value not in allowed:
        found = f"is {value[:40]!r}, which cannot be read" if value else "is missing"
        raise InputError(f"{key} {found}. Give one of: {', '.join(allowed)}.")
    return value


def _read_coordinates(kind: str, fields: dict[str, str], lines: Iterable[Line]) -> Dataset:
    metric, dimension = _COORDINATE_TYPES[kind]
    nodes = stream_rows(lines, 1 + dimension, f"a node number and {dimension} coordinates")
    rows = nodes.values
    if "DIMENSION" in fields and (declared := parse_count(fields["DIMENSION"], "DIMENSION")) != len(rows):
        raise InputError(
            f"DIMENSION is {declared:,}, but there are {len(rows):,} nodes. Correct it, or get a whole copy."
        )
    points, notes = rows[:, 1:], []
    if kind == "GEO" and np.isfinite(points).all():
        degrees = np.trunc(points)
        points = degrees + (points - degrees) * (100 / 60)
        notes.append("degrees.minutes converted to degrees")
    elif kind == "ATT":
        points = points / math.sqrt(10)
        notes.append("coordinates divided by sqrt(10), as ATT distances are")
    return points_dataset(
        points,
        origin=f"TSPLIB {kind}",
        names=number_names(rows[:, 0]),
        metric=metric,
        notes=[*notes, "names from the node numbers"],
        where=nodes.where,
    )


def _read_matrix(
    fields: dict[str, str], pieces: Iterator[NDArray[np.float64]], source: Source, options: ReadOptions
) -> Dataset:
    layout = _field(fields, "EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES])
    n = parse_count(fields.get("DIMENSION", ""), "DIMENSION")
    expected = n * n if layout == "FULL_MATRIX" else n * (n + 1 if _TRIANGLES[layout][1] else n - 1) // 2
    # The weights go to the start of the matrix itself, unless the text is too short to hold them.
    size = n * n if expected <= len(source.text) else 0
    check_swelling(source, 4 * size)
    cells, found = np.empty(size), 0
    for piece in pieces:
        if (found := found + len(piece)) <= len(cells):
            cells[found - len(piece) : found] = piece
    if found != expected:
        raise InputError(
            f"A {layout} matrix of DIMENSION {n:,} has {expected:,} numbers, but there are {found:,}. "
            "Correct the header, or get a whole copy."
        )
    matrix = cells.reshape(n, n)
    if layout != "FULL_MATRIX":
        _spread_triangle(matrix, expected, *_TRIANGLES[layout])
    np.fill_diagonal(matrix, 0)  # instances put a large placeholder there, to forbid staying in place
    return matrix_dataset(
        matrix,
        origin=f"TSPLIB {layout}",
        names=[str(node) for node in range(1, n + 1)],
        symmetrize=options.symmetrize,
        notes=["names from the node numbers"],
        options=options if options.metric else None,  # otherwise the format says that zeros are distances
    )


def _spread_triangle(matrix: NDArray[np.float64], end: int, upper: bool, diagonal: bool) -> None:
    """Move the first `end` cells to their triangle, last row first so that none is overwritten, and mirror it."""
    n, cells = len(matrix), matrix.reshape(-1)
    spans = [slice(row + (not diagonal), n) if upper else slice(0, row + diagonal) for row in range(n)]
    for row, span in reversed(list(enumerate(spans))):
        start = end - (span.stop - span.start)
        matrix[row, span], end = cells[start:end], start
    for row, span in enumerate(spans):
        matrix[span, row] = matrix[row, span]
