"""Whole-number link costs under which a routing daemon takes a network's shortest paths, the same in both directions.

A cost is the link's length in a unit that is a power of two, rounded. A daemon breaks a tie between two paths as it
pleases, and the hosts at their two ends need not agree. So the costs of tied links are raised a little, by amounts that
depend on the links' names, until each pair has one cheapest path. A search from every host then measures the result.
"""

import hashlib
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hpwcore._util.arrays import Flags, Floats, Ints
from hpwcore._util.execution import Run

MOST_COST = 65_535
"""OSPF has 16 bits for the cost of a link."""

# It has 24 bits for the cost of a path. Of both limits, a part is kept free for breaking ties.
_MOST_ROUNDED, _MOST_ROUNDED_PATH, _MOST_RAISE = 60_000, 1 << 23, 4096
_MOST_ROUNDS = 40
_CELLS_A_BLOCK = 1 << 18


class Costs(NamedTuple):
    """A cost for each link, and what holds of the cheapest paths while all hosts are up.

    Attributes:
        excess: No cheapest path is longer than the shortest one by more than this fraction.
        tied: Whether some pair still has two cheapest paths. The other figures then hold for one of the two.
    """

    of_links: Ints
    most_hops: int
    excess: float
    tied: bool


class Searches:
    """Dijkstra's search from every host, a block of hosts at a time. No path passes a host that does not forward."""

    def __init__(self, edges: Ints, forwards: Flags, run: Run) -> None:
        self.n, self._run = len(forwards), run
        # The links of a host that does not forward leave from a copy of it, at which nothing arrives.
        self._starts = np.where(forwards, np.arange(self.n), self.n + np.cumsum(~forwards) - 1)
        self._size = self.n + int((~forwards).sum())
        self._tails, self._heads = self._starts[edges.T.ravel()], edges.T[::-1].ravel()

    def distances(self, weights: Any) -> Iterator[Floats]:
        """For each block of sources, the distances to all hosts."""
        return (distances[:, : self.n] for distances, _ in self._blocks(weights))

    def tied_links(self, costs: Ints) -> Flags:
        """Which links are the last of one of several cheapest paths between two hosts."""
        tied = np.zeros(len(self._heads), np.bool_)
        for distances, parents in self._blocks(costs):
            tight = distances[:, self._tails] + np.tile(costs, 2) == distances[:, self._heads]
            rivals = tight & (parents[:, self._heads] != self._tails) & (parents[:, self._heads] >= 0)
            tied |= rivals.any(axis=0)
        return np.asarray(tied.reshape(2, -1).any(axis=0))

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
            self._run.report(first, len(hosts))
            sources = np.array(hosts[first : first + step])
            distances, parents = dijkstra(graph, indices=self._starts[sources], return_predecessors=True)
            # The way from a host's copy back to that host is no route.
            own = np.arange(len(sources)), sources
            distances[own], parents[own] = 0, -1
            yield distances, parents


def link_costs(searches: Searches, lengths: Floats, names: Sequence[str]) -> Costs:
    """The costs of links with these lengths and names."""
    rounded = _rounded(lengths, searches.n)
    costs, room = rounded.copy(), min(_MOST_RAISE, _MOST_ROUNDED_PATH // searches.n)
    for attempt in range(1, _MOST_ROUNDS + 1):
        tied = np.flatnonzero(searches.tied_links(costs))
        if not len(tied) or attempt == _MOST_ROUNDS:
            break
        spread = min(2**attempt, room)
        costs[tied] = rounded[tied] + [1 + _draw(names[link], attempt) % spread for link in tied]
    most_hops, excess = 0, 0.0
    for (hops, taken), shortest in zip(
        searches.along_cheapest(costs, lengths), searches.distances(lengths), strict=True
    ):
        longer = taken > shortest
        with np.errstate(divide="ignore"):
            excess = max(excess, float((taken[longer] / shortest[longer]).max(initial=1)) - 1)
        most_hops = max(most_hops, int(hops.max()))
    return Costs(costs, most_hops, excess, bool(len(tied)))


def _rounded(lengths: Floats, n: int) -> Ints:
    """The lengths in the finest unit in which every link and every path fits. Few updates change a power of two."""
    if not lengths.any():
        return np.full(len(lengths), min(_MOST_ROUNDED, _MOST_ROUNDED_PATH // n), np.int32)
    longest = lengths.max()
    longest_path = np.sort(lengths / longest)[-(n - 1) :].sum()
    exponent = math.floor(math.log2(min(_MOST_ROUNDED, _MOST_ROUNDED_PATH / longest_path)) - math.log2(longest))
    return np.maximum(np.rint(np.ldexp(lengths, exponent)), 1).astype(np.int32)


def _draw(name: str, attempt: int) -> int:
    return int.from_bytes(hashlib.sha256(f"{name} {attempt}".encode()).digest()[:4])
