"""DIMACS graphs: `p sp` with arcs, and `p edge` with undirected edges."""

import re

import numpy as np

from hpwcore import Dataset, InputError, Match, Reader, ReadOptions, Source, graph_dataset
from hpwplugins.readers.number_lines import Line, numbered_lines, parse_count, parse_rows

_SIGNATURE = re.compile(r"^[ \t]*p[ \t]+(?:sp|edge)[ \t]+\d+[ \t]+\d+[ \t]*$", re.MULTILINE)


class DimacsReader(Reader):
    """A graph whose vertices are named by their numbers, from 1."""

    extensions = (".gr",)

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if _SIGNATURE.search(source.head) else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        options.refuse_columns("A DIMACS file")
        lines = [line for line in numbered_lines(source.text) if line[1][0] != "c"]
        problem = lines[0][1].split() if lines else []
        if len(problem) != 4 or problem[0] != "p" or problem[1] not in ("sp", "edge"):
            raise InputError(
                "A DIMACS graph starts with 'p sp VERTICES ARCS'. Add that line or, for a plain list of edges, "
                "give --format edges"
            )
        n, declared = parse_count(problem[2], "The vertex count"), parse_count(problem[3], "The arc count")
        directed = problem[1] == "sp"
        arcs = [_without_letter(line, "a" if directed else "e") for line in lines[1:]]
        if len(arcs) != declared:
            raise InputError(
                f"The file declares {declared:,} arcs, but has {len(arcs):,}. Correct the count, or get a whole copy."
            )
        weighted = directed or (bool(arcs) and len(arcs[0][1].split()) == 3)
        rows = parse_rows(arcs, 2 + weighted, "two vertices" + " and a length" * weighted)
        # What is no vertex number becomes 0, which is reported like any other number out of range.
        ends = np.where((rows[:, :2] == np.trunc(rows[:, :2])) & (np.abs(rows[:, :2]) <= n), rows[:, :2], 0)
        return graph_dataset(
            n,
            ends[:, 0] - 1,
            ends[:, 1] - 1,
            rows[:, 2] if weighted else np.ones(len(rows)),
            origin="DIMACS",
            directed=directed,
            # A size beyond this is refused, and must not be paid for first.
            names=[str(vertex) for vertex in range(1, min(n, 2 * len(arcs) + 1000) + 1)],
            symmetrize=options.symmetrize,
            notes=["names from the vertex numbers"] + ["every edge has length 1"] * (not weighted),
            where=lambda arc: f"line {arcs[arc][0]}",
        )


def _without_letter(line: Line, letter: str) -> Line:
    number, text = line
    if text[0] != letter:
        raise InputError(f"Line {number} should start with {letter!r} or 'c', not {text[:40]!r}. Correct it.")
    return number, text[1:]
