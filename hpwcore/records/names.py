"""From a vertex as a caller gives it, by name or by number, to its row."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Ints, as_vertex, as_vertices
from hpwcore.errors import InputError

# A number with leading zeros is a mistyped name, such as a postcode, and not a row.
_ROW = re.compile(r"(row:0*)?(0|[1-9][0-9]{0,30})")
_MOST_SUGGESTIONS = 5
_MOST_ROWS = 20
_LEAST_SIMILARITY = 60


@attrs.frozen(slots=False)
class VertexFinder:
    """An integer is a row, and a string is a name or has the form `row:17`.

    Attributes:
        search: Gives the rows that have a name, where that is quicker than indexing all the names.
    """

    n: int
    names: Sequence[str] | None
    search: Callable[[str], Sequence[int]] | None = None

    def rows_named(self, name: str) -> Sequence[int]:
        """Every row with exactly this name."""
        return self._index.get(name, ()) if self.search is None else self.search(name)

    def row(self, vertex: Any, *, digits: bool = False) -> int:
        """The row of one vertex. With `digits`, a string such as `"17"` that is no name is a row as well.

        Raises:
            InputError: If there is no such vertex, or several have the name.
        """
        if not isinstance(vertex, str):
            return as_vertex(vertex, self.n)
        text = str(vertex)
        rows = self.rows_named(text)
        if len(rows) == 1:
            return rows[0]
        if rows:
            listed = ", ".join(map(str, rows[:_MOST_ROWS])) + (", ..." if len(rows) > _MOST_ROWS else "")
            raise InputError(
                f"{len(rows):,} vertices are named {text!r}: rows {listed}. Give one by its number, as in row:{rows[0]}"
            )
        numbered = _ROW.fullmatch(text)
        if not numbered or int(numbered[2]) >= self.n:
            raise InputError(self._not_found(text))
        if not (digits or numbered[1]):
            raise InputError(
                f"There is no vertex {text!r}: a string is a name. Give row:{text} or a number from 0 to {self.n - 1}."
            )
        return int(numbered[2])

    def rows(self, vertices: Any) -> Ints:
        """The rows of one vertex or of an array of them, in the same shape."""
        try:
            has_names = np.asarray(vertices).dtype.kind in "UOT"
        except ValueError:
            has_names = False
        if not has_names:
            return as_vertices(vertices, self.n)
        # As objects, so that a row number among names does not turn into text.
        given = np.asarray(vertices, object)
        return np.array([self.row(vertex) for vertex in given.flat], np.int32).reshape(given.shape)

    @functools.cached_property
    def _index(self) -> dict[str, list[int]]:
        index: dict[str, list[int]] = {}
        for row, name in enumerate(() if self.names is None else self.names):
            index.setdefault(str(name), []).append(row)
        return index

    def _not_found(self, text: str) -> str:
        rows = f"a row number from 0 to {self.n - 1}"
        if text.startswith("row:"):
            return f"There is no {text}. Give {rows}."
        if self.names is None:
            return f"There is no vertex {text!r}: this network has no names. Give {rows}."
        if close := _close_names(text, self.names):
            return f"No vertex is named {text!r}. Did you mean {', '.join(map(repr, close))}? Or give {rows}."
        return f"No vertex is named {text!r}. Give a name as in the file, such as {self.names[0]!r}, or {rows}."


def _close_names(text: str, names: Sequence[str]) -> list[str]:
    """The nearest spellings, whatever their case; then longer names that contain the text."""
    from rapidfuzz import fuzz, process

    listed, wanted = list(map(str, names)), text.casefold()
    folded = [name.casefold() for name in listed]
    scored = process.extract(wanted, folded, scorer=fuzz.ratio, limit=_MOST_ROWS, score_cutoff=_LEAST_SIMILARITY)
    if same := [listed[row] for _, score, row in scored if score == 100]:
        return list(dict.fromkeys(same))[:_MOST_SUGGESTIONS]
    longer = [row for row, name in enumerate(folded) if wanted in name] if len(wanted) > 2 else []
    longer.sort(key=lambda row: len(folded[row]))
    rows = [*(row for _, _, row in scored[:2]), *longer[:_MOST_ROWS], *(row for _, _, row in scored)]
    return list(dict.fromkeys(listed[row] for row in rows))[:_MOST_SUGGESTIONS]
