"""Distances in a graph by Dijkstra's algorithm: one search for all the pairs that share an end."""

from typing import Any

import numpy as np

from hpwcore import Flags, Floats, Ints, Longs, Run
from hpwcore.kernels import SETTLED, Search, clear, kernel, known_reach, new_search, offer, take, wide

_PILOT_SEARCHES = 128
_TASKS = 32
_FEW_ARCS = 1 << 20


class Queries:
    """Pairs of vertices of a connected graph, each in the group of whichever end occurs more often."""

    def __init__(self, links: Any, firsts: Ints, seconds: Ints) -> None:
        self._links = links
        low, high = np.minimum(firsts, seconds), np.maximum(firsts, seconds)
        _, which, counts = np.unique(np.concatenate([low, high]), return_inverse=True, return_counts=True)
        from_high = counts[which[len(low) :]] > counts[which[: len(low)]]
        sources, targets = np.where(from_high, high, low), np.where(from_high, low, high)
        self._order = np.argsort(sources, kind="stable")
        self._sources, self._targets = sources[self._order], targets[self._order]
        self._bounds = np.append(np.flatnonzero(np.diff(self._sources, prepend=-1)), len(sources))

    def __len__(self) -> int:
        """The number of searches. Each stops at its last target."""
        return len(self._bounds) - 1

    def estimate(self, run: Run | None) -> float:
        """The cost that `answer` would report, from a sample of the groups."""
        sample = np.arange(0, len(self), 1 + len(self) // _PILOT_SEARCHES)
        return self._search(sample, run)[1] * len(self) / max(len(sample), 1)

    def answer(self, run: Run | None) -> tuple[Floats, float]:
        """The distances, in the order of the pairs, and their cost in searches of the whole graph.

        A label's look-up costs about as much as settling a vertex, so only the work beyond that counts.
        """
        grouped, cost = self._search(np.arange(len(self)), run)
        found = np.empty(len(grouped))
        found[self._order] = grouped
        return found, cost

    def _search(self, groups: Longs, run: Run | None) -> tuple[Floats, float]:
        links, n, found = self._links, self._links.shape[0], np.empty(len(self._sources))
        arcs = links.indptr.astype(np.int64), links.indices.astype(np.int32, copy=False), links.data
        # numpy may unpickle arrays read-only, for which the kernel would be compiled again.
        offsets, heads, lengths = (np.require(array, requirements=["C", "A", "W"]) for array in arcs)
        run = run or Run(inline=len(groups) * links.nnz <= _FEW_ARCS)
        pairs, stop = (self._bounds, self._sources, self._targets), run.stop

        def work(part: slice) -> int:
            return _search_groups(offsets, heads, lengths, groups[part], *pairs, new_search(n), stop, found)

        settled = run.map_slices(work, len(groups), 1 + len(groups) // _TASKS)
        run.check()
        return found, max(0, sum(settled) - int(np.diff(self._bounds)[groups].sum())) / n


@kernel
def _search_groups(
    offsets: Longs,
    heads: Ints,
    lengths: Floats,
    groups: Longs,
    bounds: Longs,
    sources: Ints,
    targets: Ints,
    search: Search,
    stop: Flags,
    found: Floats,
) -> int:
    """Fill in the distances of these groups' pairs; return how many vertices were settled."""
    settled = 0
    for group in groups:
        if stop[0]:
            break
        clear(search)
        offer(search, wide(sources[bounds[group]]), 0.0, 0.0)
        for pair in range(bounds[group], bounds[group + 1]):
            while search.place[targets[pair]] != SETTLED:
                v, settled = take(search), settled + 1
                for arc in range(offsets[v], offsets[v + 1]):
                    w, reach = wide(heads[arc]), search.reach[v] + lengths[arc]
                    if reach < known_reach(search, w):
                        offer(search, w, reach, reach)
            found[pair] = search.reach[targets[pair]]
    return settled
