"""Whole-number link costs under which a routing daemon takes a network's shortest paths, the same in both directions.

A cost is the link's length in a unit that is a power of two, rounded. A daemon breaks a tie between two paths as it
pleases, and the hosts at their two ends need not agree. So wherever two paths tie, the last link of one is made
cheaper, by the least amount that makes no new tie. A search from every host then measures what the rounding has cost.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore.exports.linux.searches import Searches

MOST_COST = 65_535
"""OSPF has 16 bits for the cost of a link."""

# It has 24 bits for the cost of a path. Half of that range is left to the links of earlier exports.
_MOST_PATH_COST = 1 << 23
# Even a link of length 0 must leave room to break a tie.
_LEAST_COST = 4
_MOST_DISCOUNT = 4096
_NO_PATH = 1 << 28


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


def link_costs(searches: Searches, lengths: Floats, names: Sequence[str]) -> Costs:
    """The costs of links with these lengths. Where there is a choice, the hosts' names decide, and not their rows."""
    ties = _Ties(searches, _rounded(lengths, searches.n), names)
    searches.run.begin("Breaking ties between paths")
    for done, host in enumerate(sorted(range(searches.n), key=names.__getitem__)):
        searches.run.report(done, searches.n)
        while any(ties.discount(link) for link in ties.at(host)):
            pass
    searches.run.begin("Checking the cheapest paths")
    most_hops, excess = 0, 0.0
    cheapest = searches.along_cheapest(ties.costs, lengths)
    for (hops, taken), shortest in zip(cheapest, searches.distances(lengths), strict=True):
        longer = taken > shortest
        with np.errstate(divide="ignore"):
            excess = max(excess, float((taken[longer] / shortest[longer]).max(initial=1)) - 1)
        most_hops = max(most_hops, int(hops.max()))
    return Costs(ties.costs, most_hops, excess, any(map(ties.at, range(searches.n))))


def _rounded(lengths: Floats, n: int) -> Ints:
    """The lengths in the finest unit in which every link and every path fits. Few updates change a power of two."""
    lengths = lengths if lengths.any() else lengths + 1
    longest = lengths.max(initial=0) or 1
    links_a_path = max(1, np.sort(lengths / longest)[::-1][: n - 1].sum())
    exponent = math.floor(math.log2(min(MOST_COST - 1, _MOST_PATH_COST / links_a_path)) - math.log2(longest))
    return np.maximum(np.rint(np.ldexp(lengths, exponent)), _LEAST_COST).astype(np.int32)


class _Ties:
    """The cost of the cheapest path between every two hosts, kept up to date while links are made cheaper."""

    def __init__(self, searches: Searches, costs: Ints, names: Sequence[str]) -> None:
        self.costs, self._edges, self._forwards = costs, searches.edges.tolist(), searches.forwards
        self._between = np.concatenate([block.astype(np.int32) for block in searches.distances(costs)])
        # Each host's links with their far ends. The longest come first, as a discount distorts them least.
        self._links: list[list[tuple[int, int]]] = [[] for _ in names]
        for link, (u, v) in enumerate(self._edges):
            self._links[u].append((link, v))
            self._links[v].append((link, u))
        for links in self._links:
            links.sort(key=lambda end: (-costs[end[0]], names[end[1]]))

    def at(self, host: int) -> list[int]:
        """The links by which one of several cheapest paths from one source arrives at a host."""
        if len(links := self._links[host]) < 2:
            return []
        arrives = np.array([self._through(peer) + self.costs[link] == self._between[host] for link, peer in links])
        tied = arrives[:, arrives.sum(axis=0) > 1].any(axis=1)
        return [links[index][0] for index in np.flatnonzero(tied)]

    def discount(self, link: int) -> bool:
        """Lower a link's cost so that no path over it is exactly as cheap as one that avoids it, if there is room."""
        (u, v), cost, between = self._edges[link], int(self.costs[link]), self._between
        most, to_u, from_v = min(cost - 1, _MOST_DISCOUNT), self._through(u), self._through(v)
        # Only these sources and targets could come to use the link from u to v. The other direction mirrors it.
        sources, targets = (
            np.flatnonzero(to_u + cost - most <= between[v]),
            np.flatnonzero(from_v + cost - most <= between[u]),
        )
        over_link, now = to_u[sources, None] + cost + from_v[targets], between[np.ix_(sources, targets)]
        # A pair ties if the discount equals its detour over the link.
        would_tie = np.zeros(most + 2, np.bool_)
        would_tie[np.minimum(over_link - now, most + 1)] = True
        if would_tie[1:-1].all():
            return False
        discount = 1 + int(would_tie[1:-1].argmin())
        self.costs[link] -= discount
        between[np.ix_(sources, targets)] = lowered = np.minimum(now, over_link - discount)
        between[np.ix_(targets, sources)] = lowered.T
        return True

    def _through(self, host: int) -> Ints:
        """The costs of the paths between a host and all others that may be continued beyond that host."""
        if self._forwards[host]:
            return np.array(self._between[host])
        return np.where(np.arange(len(self._between)) == host, 0, _NO_PATH).astype(np.int32)
