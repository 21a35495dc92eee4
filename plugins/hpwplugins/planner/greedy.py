"""The links to start from: the path-greedy spanner, with paths only through vertices that forward."""

import math
from typing import Any

import numpy as np

from hpwcore import Longs, Run, over_budget
from hpwcore.kernels import Search, clear, is_empty, kernel, known_reach, least_key, new_search, offer, take, wide
from hpwplugins.planner.state import Net, budget, join

# A search goes this many times as far as its pair needs, and so answers for the pairs that follow.
_FORESIGHT = 3.0
_PAIRS_A_CALL = 1 << 16


def add_greedy_links(net: Net, run: Run) -> None:
    """Add links to a net without routes, until a path of any number of hops joins every pair within its budget."""
    n, pairs = len(net.transit), np.flatnonzero(np.triu(net.lengths < np.inf))
    pairs = pairs[run.child(quiet=True).call(lambda: np.argsort(net.lengths.take(pairs), kind="stable"))]
    # Pruning takes out far less than half.
    search, most_links = new_search(n), n * n if run.max_edges is None else min(n * n, 2 * run.max_edges + n)
    for start in range(0, len(pairs), step := max(_PAIRS_A_CALL, len(pairs) // 32)):
        run.report(start, len(pairs))
        run.child(quiet=True).call(_link_greedily, net, search, pairs[start : start + step], most_links, run.stop)
        if run.max_edges is not None and net.offsets[-1] > 2 * most_links:
            raise over_budget(run.max_edges, n)


@kernel
def _link_greedily(net: Net, search: Search, pairs: Longs, most_links: int, stop: Any) -> None:
    """Link each pair, given as `u * n + v` and shortest first, unless a path joins it within its budget.

    The lengths in `net.routes` hold the paths that are known.
    """
    n, offsets, arcs = len(net.transit), net.offsets, net.arcs
    for pair in pairs:
        u, v = pair // n, pair % n
        limit = budget(net.stretch, net.distances[u, v])
        if net.routes[u, v].length <= limit or net.routes[v, u].length <= limit or net.lengths[u, v] > limit:
            continue
        if stop[0] or offsets[-1] > 2 * most_links:
            return
        clear(search)
        offer(search, u, 0.0, 0.0)
        while not is_empty(search) and least_key(search) <= _FORESIGHT * limit:
            w = take(search)
            net.routes[u, w].length = reach = known_reach(search, w)
            for slot in range(offsets[w], offsets[w + 1] if net.transit[w] or w == u else 0):
                length = reach + arcs[slot].length
                if length < known_reach(search, wide(arcs[slot].head)):
                    offer(search, wide(arcs[slot].head), length, length)
        if net.routes[u, v].length > limit or net.routes[u, v].length == math.inf:
            join(offsets, arcs, u, v, net.lengths[u, v])
