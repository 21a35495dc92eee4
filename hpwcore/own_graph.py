"""A caller's own edges as a baseline, so that any graph can be routed, measured and drawn."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore._util.execution import Run
from hpwcore.errors import InputError
from hpwcore.interfaces import Baseline, Spanner
from hpwcore.model.links import link_lengths
from hpwcore.model.spaces import Space
from hpwcore.reading.datasets.nodes import is_networkx
from hpwcore.records.names import VertexFinder
from hpwcore.updates.change import reversed_match, surviving

_FORMS = "Give an (m, 2) array of row numbers or names, a NetworkX graph, or a SciPy sparse matrix."


def is_graph(given: Any) -> bool:
    """Whether what was given as a baseline is meant as edges."""
    return isinstance(given, Iterable) and not isinstance(given, str | Baseline)


@attrs.define(eq=False)
class OwnGraph(Baseline):
    """The given edges, whose lengths come from the metric. Directions, repeats and loops are ignored.

    Args:
        keeps_to_links: Whether the data are measurements, in which a pair that was left open cannot be an edge.
    """

    _edges: Any
    _names: Sequence[str] | None
    _keeps_to_links: bool

    @property
    def provides(self) -> frozenset[str]:
        return frozenset({"links"} if self._keeps_to_links else ())

    def connect(self, space: Space, run: Run) -> Spanner:
        # Kept as rows, which the caller can no longer change, for `for_rows`.
        self._edges = edges = _as_rows(self._edges, VertexFinder(len(space), self._names))
        if self._keeps_to_links and space.links is not None:
            unmeasured = np.isnan(link_lengths(space.links, edges[:, 0], edges[:, 1]))
            if unmeasured.any():
                p, q = edges[unmeasured.argmax()]
                raise InputError(f"The edge from row {p} to row {q} has no distance in the data. Leave it out.")
        return Spanner(edges)

    def for_rows(self, rows: Ints) -> Self:
        if (rows < 0).any():
            raise InputError("A graph of your own has no rule to link a newcomer. Call build_baseline with its edges.")
        n_old = 1 + max(int(self._edges.max(initial=0)), int(rows.max()))
        return type(self)(surviving(self._edges, reversed_match(rows, n_old)), None, self._keeps_to_links)


def _as_rows(given: Any, finder: VertexFinder) -> Ints:
    if is_networkx(given):
        # Nodes such as 10, 20 and 30 are names if the data have those names.
        by_name = set(given) != set(range(finder.n)) and all(finder.rows_named(str(node)) for node in given)
        row = dict(zip(given, _found(finder, np.fromiter(map(str, given) if by_name else given, object)), strict=True))
        given = [(row[p], row[q]) for p, q in given.edges()]
    elif hasattr(given, "tocoo"):
        if given.shape != (finder.n, finder.n):
            raise InputError(f"The edges are a matrix of shape {given.shape}, for {finder.n:,} items. {_FORMS}")
        entries = given.tocoo()
        given = np.column_stack([entries.row, entries.col])
    elif not hasattr(given, "shape"):
        given = [tuple(edge) if isinstance(edge, set | frozenset) else edge for edge in given]
    try:
        shape = np.shape(given)
    except ValueError as error:
        raise InputError(f"Each edge must have two ends. {_FORMS}") from error
    if shape != (0,) and shape[1:] != (2,):
        raise InputError(f"The edges have the shape {shape}. {_FORMS}")
    edges = _found(finder, given).reshape(-1, 2)
    return edges.compress(edges[:, 0] != edges[:, 1], axis=0)


def _found(finder: VertexFinder, vertices: Any) -> Ints:
    try:
        return finder.rows(vertices)
    except InputError as error:
        raise InputError(f"The graph does not fit the items. {error}") from error
