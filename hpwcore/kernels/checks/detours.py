"""The stretch factor under any distance: which two items have the longest path for their distance.

Let a cluster have the centre c, let r be the largest distance from c to a member, and R the longest shortest path from
c to a member. In a metric, any member p and any other item q have

    path(p, q) / distance(p, q)  <=  (R + path(c, q)) / (distance(c, q) - r).

If that bound is no more than the worst ratio found so far, q is *closed* for the whole cluster. Otherwise it stays
*open*, and the cluster's children look at it again, each with a smaller radius. One search from c serves all open
items, and ends when it has settled them. At a leaf, c is the only member, so the ratios of what is left are exact.

Items are numbered leaf by leaf, and a cluster looks only at the items after its own, so each pair is met once.
"""

import math
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Flags, Floats, Ints, Longs
from hpwcore.kernels.checks.nearest import BallTree
from hpwcore.kernels.compiler.intrinsics import pointer
from hpwcore.kernels.compiler.jit import inline, kernel, outline, wide
from hpwcore.kernels.compiler.views import View, distance, larger
from hpwcore.kernels.heaps.search import Search, clear, is_empty, new_search, offer, take

# A radius is taken this much larger, so that rounding cannot close an item that lies just outside it.
_ROUNDING = 1 + 1e-12

Worst = tuple[float, int, int]
"""A ratio, and the two items that have it."""


class WeightedGraph(NamedTuple):
    """The neighbours of item v are `neighbours[offsets[v]:offsets[v + 1]]`, and `lengths` aligns with them."""

    offsets: Longs
    neighbours: Ints
    lengths: Floats


class Workspace(NamedTuple):
    """The buffers of one task.

    Attributes:
        closed_until: An item is closed for the nodes before this one, which are below the node that closed it.
        found: The members and the open items that the last search settled; `direct` has their distances.
        left_open: For each node of the task, how many items it left open.
    """

    search: Search
    closed_until: Ints
    found: Ints
    direct: Floats
    left_open: Longs


def new_workspace(n: int, n_nodes: int) -> Workspace:
    """The buffers for a task of so many nodes, among n items."""
    return Workspace(
        new_search(n), np.zeros(n, np.int32), np.empty(n, np.int32), np.empty(n), np.empty(n_nodes, np.int64)
    )


@inline
def ratio(path: float, direct: float) -> float:
    """A path's length over the direct distance, and 1 between copies."""
    return 1.0 if path == direct else path / direct


@inline
def settle_next(graph: WeightedGraph, search: Search) -> int:
    """One step of Dijkstra's algorithm. Returns the item that it settles."""
    neighbours, lengths = pointer(graph.neighbours, 0), pointer(graph.lengths, 0)
    place, reach = pointer(search.place, 0), pointer(search.reach, 0)
    v = take(search)
    here = reach[v]
    for slot in range(graph.offsets[v], graph.offsets[v + 1]):
        w, there = wide(neighbours[slot]), here + lengths[slot]
        if (place[w] == 0) | (there < reach[w]):
            offer(search, w, there, there)
    return v


@outline
def _find_open(graph: WeightedGraph, work: Workspace, centre: int, node: int, low: int, wanted: int, steps: int) -> int:
    """Search until `wanted` items from `low` on that are not closed for the node are in `found`; return how many."""
    search, closed_until, count = work.search, pointer(work.closed_until, 0), 0
    clear(search)
    offer(search, centre, 0.0, 0.0)
    while count < wanted and steps and not is_empty(search):
        v = settle_next(graph, search)
        work.found[count] = v
        count, steps = count + ((v >= low) & (closed_until[v] <= node)), steps - 1
    return count


@kernel
def worst_below(
    space: View,
    graph: WeightedGraph,
    tree: BallTree,
    begin: int,
    end: int,
    steps: int,
    worst: float,
    work: Workspace,
    stop: Flags,
) -> Worst:
    """The worst pair above `worst` whose earlier item lies under the nodes `begin:end`, which are whole subtrees.

    The items are -1 if there is none. A search settles at most `steps` items; with fewer than all, give only leaves.
    """
    n, reach, source, target = len(work.found), work.search.reach, -1, -1
    for node in range(begin, end):
        if stop[0]:
            break
        low, high = wide(tree.start[node]), wide(tree.stop[node])
        centre, parent = wide(tree.centre[node]), wide(tree.parent[node])
        if parent < begin:
            wanted = n - low
        elif high - low == 1 and centre == tree.centre[parent]:
            continue  # The parent's search started here too, and found all that this one would.
        else:
            wanted = work.left_open[parent - begin] + tree.stop[parent] - low
        count, longest = _find_open(graph, work, centre, node, low, wanted, steps), 0.0
        for k in range(count):
            v = wide(work.found[k])
            work.direct[k] = distance(space, centre, v)
            if ratio(reach[v], work.direct[k]) > worst and v != centre:
                worst, source, target = ratio(reach[v], work.direct[k]), centre, v
            longest = larger(longest, reach[v] if v < high else 0.0)
        left_open = 0
        for k in range(count if high - low > 1 else 0):
            v = wide(work.found[k])
            path, gap = longest + reach[v], work.direct[k] - _ROUNDING * tree.radius[node]
            closes = (v >= high) & ((path == 0.0) | ((gap > 0.0) & (path / gap <= worst)))
            work.closed_until[v] = tree.after[node] if closes else 0
            left_open += (v >= high) & (not closes)
        work.left_open[node - begin] = left_open
    return worst, source, target


@kernel
def worst_link(graph: WeightedGraph, links: WeightedGraph, begin: int, end: int, search: Search, stop: Flags) -> Worst:
    """Of the links from the items `begin:end` to later ones, the one with the longest path for its own length."""
    worst, source, target = -math.inf, -1, -1
    for v in range(begin, end):
        if stop[0]:
            break
        clear(search)
        offer(search, v, 0.0, 0.0)
        for slot in range(links.offsets[v], links.offsets[v + 1]):
            w = wide(links.neighbours[slot])
            if w > v:
                while search.place[w] >= 0 and not is_empty(search):
                    settle_next(graph, search)
                if ratio(search.reach[w], links.lengths[slot]) > worst:
                    worst, source, target = ratio(search.reach[w], links.lengths[slot]), v, w
    return worst, source, target
