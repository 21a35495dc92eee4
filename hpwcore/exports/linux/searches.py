"""Shortest paths between all hosts, on which only the hosts that may forward stand between the ends."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hpwcore._util.arrays import Flags, Floats, Ints
from hpwcore._util.execution import Run

_CELLS_A_BLOCK = 1 << 16


class Searches:
    """Dijkstra's search from every host, a block of hosts at a time. `weights` has a number for each edge."""

    def __init__(self, edges: Ints, forwards: Flags, run: Run) -> None:
        self.edges, self.forwards, self.n, self.run = edges, forwards, len(forwards), run
        # The links of a host that does not forward leave from a copy of it, at which nothing arrives.
        self._starts = np.where(forwards, np.arange(self.n), self.n + np.cumsum(~forwards) - 1)
        self._size = self.n + int((~forwards).sum())
        self._tails, self._heads = self._starts[edges.T.ravel()], edges.T[::-1].ravel()

    def distances(self, weights: Any) -> Iterator[Floats]:
        """For each block of sources, the distances to all hosts."""
        return (distances[:, : self.n] for distances, _ in self._blocks(weights))

    def along_cheapest(self, costs: Ints, lengths: Floats) -> Iterator[tuple[Floats, Floats]]:
        """For each block of sources, the hops and the lengths of the cheapest paths to all hosts."""
        for _, parents in self._blocks(costs):
            sources, arcs = np.nonzero(parents[:, self._heads] == self._tails)
            hops, length = (parents >= 0).astype(np.float64), np.zeros(parents.shape)
            length[sources, self._heads[arcs]] = np.tile(lengths, 2)[arcs]
            # Each round doubles how far up the tree of paths the sums reach.
            cells = np.arange(parents.size).reshape(parents.shape)
            above = np.where(parents >= 0, cells[:, :1] + parents, cells)
            while (more := hops.take(above)).any():
                hops, length, above = hops + more, length + length.take(above), above.take(above)
            yield hops[:, : self.n], length[:, : self.n]

    def passed(self, weights: Any, source: int, target: int) -> Iterator[int]:
        """The hosts between two others on a shortest path."""
        parents = next(self._blocks(weights, range(source, source + 1)))[1][0]
        while (target := int(parents[target])) != self._starts[source]:
            yield target

    def _blocks(self, weights: Any, hosts: range | None = None) -> Iterator[tuple[Floats, Ints]]:
        from scipy import sparse
        from scipy.sparse.csgraph import dijkstra

        ends = self._tails.astype(np.int32), self._heads.astype(np.int32)
        graph = sparse.csr_array((np.tile(weights, 2).astype(np.float64), ends), shape=(self._size, self._size))
        step = max(1, _CELLS_A_BLOCK // max(self._size, len(self._heads)))
        hosts = hosts or range(self.n)
        for first in range(0, len(hosts), step):
            self.run.report(first, len(hosts))
            sources = np.array(hosts[first : first + step])
            distances, parents = dijkstra(graph, indices=self._starts[sources], return_predecessors=True)
            # The way from a host's copy back to that host is no route.
            own = np.arange(len(sources)), sources
            distances[own], parents[own] = 0, -1
            yield distances, parents
