"""What stretch is measured against where rules close some ways: the shortest path that the rules leave open."""

from typing import Any

import numpy as np

from hpwcore._util.arrays import Flags, Floats
from hpwcore._util.execution import Run
from hpwcore.model.spaces import Space
from hpwcore.records.graph import owners_of
from hpwcore.records.rules import Rules

_PAIRS_A_PASS, _ARCS_A_PASS = 1 << 20, 1 << 22


def allowed_lengths(space: Space, rules: Rules, run: Run) -> Floats:
    """The (n, n) length of the link between each two rows: infinite if it is not allowed, and on the diagonal."""
    n = len(space)
    lengths = np.full((n, n), np.inf)
    if space.links is not None:
        lengths[owners_of(space.links.indptr), space.links.indices] = space.links.data
    else:
        step = max(1, _PAIRS_A_PASS // n)
        for start in range(0, n, step):
            run.report(start, n)
            highs, lows = np.tri(min(step, n - start), n, start - 1, np.bool_).nonzero()
            highs += start
            lengths[highs, lows] = lengths[lows, highs] = space.distances(lows, highs, run.child(quiet=True))
    for group in rules.forbidden:
        lengths[np.ix_(group, group)] = np.inf
    return lengths


class Detours:
    """The shortest paths over allowed links on which only `transit` vertices forward. Each search is kept."""

    def __init__(self, lengths: Floats, transit: Flags) -> None:
        from scipy import sparse

        # A search starts at a copy of its vertex, numbered n higher. Only the copy of a vertex that does not forward
        # has arcs that leave it.
        n, allowed = len(lengths), lengths < np.inf
        leaving = np.vstack([allowed & transit[:, np.newaxis], allowed & ~transit[:, np.newaxis]])
        tails, heads = (ends.astype(np.int32) for ends in leaving.nonzero())
        self._arcs = sparse.csr_array((lengths[tails % n, heads], (tails, heads)), shape=(2 * n, 2 * n))
        self._starts = np.arange(n) + n * ~transit
        self._found, self._is_known = np.empty((n, n)), np.zeros(n, np.bool_)

    def matrix(self, run: Run) -> Floats:
        """All distances, with a row for each destination. They are infinite where there is no path."""
        self._search(np.arange(len(self._found)), run)
        return self._found

    def between(self, sources: Any, targets: Any, run: Run) -> Floats:
        """The distances between rows, which broadcast against each other."""
        self._search(np.unique(targets), run.child(quiet=True))
        found: Floats = self._found[targets, sources]
        return found

    def _search(self, rows: Any, run: Run) -> None:
        from scipy.sparse.csgraph import dijkstra

        n, unknown = len(self._found), rows[~self._is_known[rows]]

        def search(part: slice) -> None:
            some = unknown[part]
            found = dijkstra(self._arcs, indices=self._starts[some])[:, :n]
            found[np.arange(len(some)), some] = 0
            self._found[some], self._is_known[some] = found, True

        # SciPy's search holds the GIL, so threads would gain nothing.
        run.serial().map_slices(search, len(unknown), max(1, _ARCS_A_PASS // (self._arcs.nnz + 16 * n)))
