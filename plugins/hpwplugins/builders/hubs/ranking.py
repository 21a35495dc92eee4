"""Gives each node a hub, and ranks the hubs by how many items they serve."""

from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Hierarchy, Ints, Run
from hpwcore.kernels import View, distance, kernel, larger, wide

# A chosen child passes its hub on unless a sibling is this many times as large. So under any chooser
# the ancestors of an item have O(log n) hubs.
_OUTWEIGHED = 2
MOST_HUBS_ABOVE = 64
"""A node has 1.5 times the items of any child with another hub, so no item has more hubs above it."""
# Where two balls touch, rounding must not make them seem apart: a large stretch would magnify it.
_MARGIN = 1 + 1e-9


class Ranking(NamedTuple):
    """A hierarchy with hubs.

    Attributes:
        hub: For each node, one of its labels: the hub of one of its children.
        radius: For each node, a bound on the distance from the hub to its items.
        apex: For each label, the largest node whose hub it is.
        above: For each label, the hub of its apex's parent; -1 at the root.
        rank: For each label, its place in the order of the apexes' sizes. The root's hub has the highest.
    """

    first: Ints
    last: Ints
    after: Ints
    hub: Ints
    radius: Floats
    apex: Ints
    above: Ints
    rank: Ints


def rank_hubs(hierarchy: Hierarchy, view: View, run: Run) -> Ranking:
    """The hubs of a hierarchy, at the cost of O(n log n) distances."""
    first, last, n = hierarchy.first, hierarchy.last, len(hierarchy.order)
    apex, above, rank = np.zeros(n, np.int32), np.full(n, -1, np.int32), np.empty(n, np.int32)
    ranking = Ranking(first, last, hierarchy.after, first.copy(), np.zeros(len(first)), apex, above, rank)
    hierarchy.schedule.children_first(lambda nodes: _inherit(view, ranking, nodes), run)
    rank[np.argsort((last - first)[apex], kind="stable")] = np.arange(n)
    return ranking._replace(radius=ranking.radius * _MARGIN)


@kernel
def _inherit(space: View, ranking: Ranking, nodes: Ints) -> None:
    first, last, after, hub, radius, apex, above, _ = ranking
    for node in nodes:
        if first[node] == last[node]:
            continue
        largest = child = node + 1
        while child < after[node]:
            if last[child] - first[child] > last[largest] - first[largest]:
                largest = child
            child = wide(after[child])
        outweighed = last[largest] - first[largest] + 1 >= _OUTWEIGHED * (last[node + 1] - first[node + 1] + 1)
        heir = largest if outweighed else node + 1
        hub[node], farthest, child = hub[heir], radius[heir], node + 1
        while child < after[node]:
            if child != heir:
                apex[hub[child]], above[hub[child]] = child, hub[node]
                for label in range(wide(first[child]), last[child] + 1):
                    farthest = larger(farthest, distance(space, wide(hub[node]), label))
            child = wide(after[child])
        radius[node] = farthest
