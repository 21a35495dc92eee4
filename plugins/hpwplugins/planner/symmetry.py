"""A few more links, with which every shortest path meets the limit on hops, so that all routes are symmetric.

A reply that returns by another way is dropped by a stateful firewall, and that is worth a few links to avoid.
"""

from typing import Any

import numpy as np

from hpwcore import Ints, Run
from hpwplugins.planner.state import ROUTE, Net
from hpwplugins.planner.sweeps import shortest_routes

_SAMPLE, _PATHS, _MOST_MISSES = 48, 3, 5


def links_for_symmetry(net: Net, room: Ints, favoured: Ints, most: int, run: Run) -> Ints | None:
    """At most so many new links that leave no shortest path with too many hops, or None if none are found.

    Args:
        room: How many more links each vertex may have.
        favoured: (k, 2) links that are tried before any other.
    """
    n, random, room = len(room), np.random.default_rng(0), room.copy()
    routes = shortest_routes(net._replace(routes=np.zeros((n, n), ROUTE)), run)
    lengths, hops, added = routes["length"].copy(), routes["hops"].copy(), list[Any]()
    misses = 0
    while len(too_long := np.flatnonzero(hops > net.max_hops)):
        if len(added) == most or misses == _MOST_MISSES:
            return None
        run.report(len(added), most)
        pairs = np.divmod(random.choice(too_long, _SAMPLE), n)
        for candidates in favoured, _shortcuts(lengths, *pairs, 2 * _PATHS * net.max_hops, random):
            ends = candidates[(room[candidates] > 0).all(axis=1)]
            if (
                gains := _gains(net, lengths, hops, ends, *pairs) + _gains(net, lengths, hops, ends, *pairs[::-1])
            ).any():
                added.append(link := ends[gains.argmax()])
                room[link] -= 1
                _add(net, lengths, hops, *link)
                break
        else:
            misses += 1
    return np.array(added, np.int32).reshape(-1, 2)


def _shortcuts(lengths: Any, sources: Any, targets: Any, most: int, random: np.random.Generator) -> Any:
    """Every link among at most so many vertices that lie on the shortest paths of the first few pairs."""
    sources, targets = sources[:_PATHS], targets[:_PATHS]
    is_on_path = lengths[sources] + lengths[targets] <= lengths[sources, targets, np.newaxis] * (1 + 1e-9)
    vertices = random.permutation(np.flatnonzero(is_on_path.any(axis=0)))[:most]
    return vertices[np.column_stack(np.triu_indices(len(vertices), 1))]


def _gains(net: Net, lengths: Any, hops: Any, ends: Ints, sources: Any, targets: Any) -> Any:
    """For each link, how many of these pairs it would give a shortest path within the limit, if taken forwards."""
    (a, b), sources, targets = ends.T, sources[:, np.newaxis], targets[:, np.newaxis]
    is_shorter = lengths[sources, a] + net.lengths[a, b] + lengths[targets, b] <= lengths[sources, targets]
    is_open = (net.transit[a] | (a == sources)) & (net.transit[b] | (b == targets))
    return (is_shorter & is_open & (hops[sources, a] + hops[targets, b] < net.max_hops)).sum(axis=0)


def _add(net: Net, lengths: Any, hops: Any, a: int, b: int) -> None:
    """Update all shortest paths for a new link. Only the vertices that it brings nearer to its far end can use it."""
    step, rows = net.lengths[a, b], np.arange(len(lengths))
    behind_a, behind_b = (
        np.flatnonzero((lengths[near] + step <= lengths[far]) & (net.transit[near] | (rows == near)))
        for near, far in ((a, b), (b, a))
    )
    through = lengths[a, behind_a, np.newaxis] + step + lengths[b, behind_b]
    count, block = hops[a, behind_a, np.newaxis] + 1 + hops[b, behind_b], np.ix_(behind_a, behind_b)
    i, j = ((through < lengths[block]) | ((through == lengths[block]) & (count < hops[block]))).nonzero()
    sources, targets = behind_a[i], behind_b[j]
    hops[sources, targets] = hops[targets, sources] = count[i, j]
    lengths[sources, targets] = lengths[targets, sources] = through[i, j]
