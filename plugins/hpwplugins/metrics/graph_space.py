"""The metric space of a graph. A few distances are found by searching it, and many from hub labels."""

import contextlib
import threading
from typing import Any

import numpy as np

from hpwcore import CompiledSpace, Floats, Ints, Run
from hpwplugins.metrics.graph_search import Queries
from hpwplugins.metrics.hub_labels import hub_distance, label_hubs

# Building hub labels costs about as much as a few hundred searches in a small graph, and more in a large one.
_SEARCHES_ALLOWED, _VERTICES_A_SEARCH = 256, 64
_LABELLING = threading.Lock()


class GraphSpace(CompiledSpace):
    """Shortest paths over `links`, a connected, symmetric CSR array with sorted rows and no diagonal.

    Kernels need hub labels, so the first `view` builds them. Until then `distances` runs one search for each
    distinct end of the pairs, and builds the labels only once the searches would cost more than they do.

    Attributes:
        is_labelled: Whether the labels have been built.
        first_gap: If the graph comes from a matrix with gaps, the row, the column and the value of the first gap.
    """

    symmetric = True

    def __init__(self, links: Any, data: Any, first_gap: tuple[int, int, float] | None = None) -> None:
        super().__init__(links.shape[0], hub_distance, triangle="proven", data=data)
        self.links, self.is_labelled = links, False
        self.has_gaps, self.first_gap = first_gap is not None, first_gap
        self._searches_left = float(max(_SEARCHES_ALLOWED, len(self) // _VERTICES_A_SEARCH))

    def view(self, order: Ints | None = None, run: Run | None = None) -> Any:
        self._label(run)
        return super().view(order, run)

    def __call__(self, row_a: int, row_b: int) -> float:
        return self.distance(row_a, row_b)

    def distances(self, rows_a: Any, rows_b: Any, run: Run | None = None) -> Floats:
        rows = None if self.is_labelled else _sound_rows(rows_a, rows_b, len(self))
        if rows is not None:
            queries = Queries(self.links, rows[0].ravel(), rows[1].ravel())
            if len(queries) <= self._searches_left or queries.estimate(run) <= self._searches_left:
                found, searches = queries.answer(run)
                self._searches_left -= searches
                return found.reshape(rows[0].shape)
        return super().distances(rows_a, rows_b, run)

    def _label(self, run: Run | None) -> None:
        if self.is_labelled:
            return
        with _LABELLING:
            if not self.is_labelled:
                super().__init__(len(self), hub_distance, *label_hubs(self.links, run), "proven", self.data)
                self.is_labelled = True


def _sound_rows(rows_a: Any, rows_b: Any, n: int) -> tuple[Any, ...] | None:
    """Both sets of rows in one shape. None leaves it to `Space.distances` to say what is wrong with them."""
    with contextlib.suppress(ValueError):
        sides = np.asarray(rows_a), np.asarray(rows_b)
        if all(not rows.size or (rows.dtype.kind in "iu" and rows.min() >= 0 and rows.max() < n) for rows in sides):
            return np.broadcast_arrays(*(rows.astype(np.int32) for rows in sides))
    return None
