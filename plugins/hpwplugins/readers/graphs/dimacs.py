"""DIMACS files: `p sp` with arcs, `p edge` with undirected edges, and `p aux sp co` with coordinates."""

import itertools
import re
from collections.abc import Iterable

import numpy as np

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, graph_dataset, points_dataset
from hpwplugins.readers.shared.archives import check_swelling
from hpwplugins.readers.text.line_stream import number_names, stream_lines, stream_rows
from hpwplugins.readers.text.number_lines import Line, parse_count

_SIGNATURE = re.compile(r"^[ \t]*p[ \t]+(?:(?:sp|edge)[ \t]+\d+|aux[ \t]+sp[ \t]+co)[ \t]+\d+[ \t]*$", re.MULTILINE)
_MILLION = 1e6
# No map in metres reaches so far, so only beyond this are the numbers surely millionths of a degree.
_LARGEST_FLAT = 2e7


class DimacsReader(Reader):
    """Reads a DIMACS graph, or the coordinates of its vertices. Vertices are named by their numbers, from 1."""

    extensions = (".gr", ".co")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if _SIGNATURE.search(source.head) else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        options.refuse_columns("A DIMACS file")
        # Checking and merging the arcs takes several arrays of them.
        check_swelling(source, 48 * source.text.count("\n"))
        lines = (line for line in stream_lines(source.text) if line[1][0] != "c")
        first = next(lines, (0, ""))
        problem = first[1].split()
        if problem[:4] == ["p", "aux", "sp", "co"]:
            return _read_coordinates(parse_count(" ".join(problem[4:]), "The vertex count"), lines, options)
        if problem[:1] == ["v"]:
            return _read_coordinates(None, itertools.chain([first], lines), options)
        if len(problem) != 4 or problem[0] != "p" or problem[1] not in ("sp", "edge"):
            raise InputError(
                "A DIMACS graph starts with 'p sp VERTICES ARCS'. Add that line or, for a plain list of edges, "
                "give --format edges"
            )
        n, declared = parse_count(problem[2], "The vertex count"), parse_count(problem[3], "The arc count")
        directed = problem[1] == "sp"
        start = list(itertools.islice(lines, 1))
        weighted = directed or any(len(text[1:].split()) == 3 for _, text in start)
        listed = (_without_letter(line, "a" if directed else "e") for line in itertools.chain(start, lines))
        arcs = stream_rows(listed, 2 + weighted, "two vertices" + (" and a length" if weighted else ""))
        if len(rows := arcs.values) != declared:
            raise InputError(
                f"The file declares {declared:,} arcs, but has {len(rows):,}. Correct the count, or get a whole copy."
            )
        # A value that is not a vertex number becomes 0, and is then reported as out of range.
        ends = np.where((rows[:, :2] == np.trunc(rows[:, :2])) & (np.abs(rows[:, :2]) <= n), rows[:, :2], 0)
        return graph_dataset(
            n,
            ends[:, 0] - 1,
            ends[:, 1] - 1,
            rows[:, 2] if weighted else np.ones(len(rows)),
            origin="DIMACS",
            directed=directed,
            # `graph_dataset` refuses a larger size, so do not spend memory on its names first.
            names=[str(vertex) for vertex in range(1, min(n, 2 * len(rows) + 1000) + 1)],
            symmetrize=options.symmetrize,
            notes=["names from the vertex numbers"] + (["every edge has length 1"] if not weighted else []),
            where=arcs.where,
        )


def _read_coordinates(declared: int | None, lines: Iterable[Line], options: ReadOptions) -> Dataset:
    vertices = stream_rows((_without_letter(line, "v") for line in lines), 3, "a vertex and two coordinates")
    if len(rows := vertices.values) != declared and declared is not None:
        raise InputError(f"The file declares {declared:,} vertices, but has {len(rows):,}. Get a whole copy.")
    points, notes = rows[:, 1:], ["names from the vertex numbers"]
    extent = np.abs(points).max(axis=0, initial=0)
    are_whole = bool((points == np.trunc(points)).all())
    scale = _MILLION if are_whole and extent.max() > 360 else 1
    degrees = options.degrees
    if degrees is None:
        degrees = bool(len(rows) and (extent <= (180 * scale, 90 * scale)).all())
        if degrees and extent.max() <= _LARGEST_FLAT:
            raise InputError(
                f"The coordinates could be {'millionths of a degree' if scale > 1 else 'degrees'}, or lie in a "
                "plane. Give --metric haversine or --metric euclidean"
            )
    if degrees:
        points = points[:, ::-1] / scale
        notes.append(f"longitude and latitude in {'millionths of a degree' if scale > 1 else 'degrees'}")
    return points_dataset(
        points,
        origin="DIMACS coordinates",
        names=number_names(rows[:, 0]),
        metric="haversine" if degrees else "euclidean",
        notes=notes,
        where=vertices.where,
        swap_remedy="DIMACS puts the longitude first.",
    )


def _without_letter(line: Line, letter: str) -> Line:
    number, text = line
    if text[0] != letter:
        raise InputError(f"Line {number} should start with {letter!r} or 'c', not {text[:40]!r}. Correct it.")
    return number, text[1:]
