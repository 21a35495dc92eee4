"""The stretch factor in Euclidean space and on a sphere, where most pairs need no path at all.

Let t be the worst ratio found so far. An item r *bridges* the pair (p, q) if

    path(p, r)  <=  t * (distance(p, q) - distance(r, q)).

Then r is nearer to q than p is, and if (r, q) has a ratio of at most t, so has (p, q). By induction on the distance,
only the pairs without a bridge need their shortest path, and those are mostly near neighbours.

One bridge serves a whole ball of targets. As q moves, `distance(p, q) - distance(r, q)` changes at a rate of at most
2, and at most `distance(p, r)` over the distance from q to the nearer of the two, since far from them both lie in
nearly one direction. That second bound is what other metrics lack.
"""

import math

from hpwcore._util.arrays import Flags, Longs
from hpwcore.kernels.checks.detours import WeightedGraph, Worst, ratio, settle_next
from hpwcore.kernels.checks.nearest import BallTree
from hpwcore.kernels.compiler.jit import inline, kernel, outline, wide
from hpwcore.kernels.compiler.views import Normed, distance, smaller
from hpwcore.kernels.heaps.search import SETTLED, Search, clear, known_reach, offer, reached

MOST_BRIDGES = 24
"""How many of a source's bridges are kept, to be tried on the next ball."""
# A difference of two distances is trusted only beyond this share of them.
_ROUNDING = 1e-14


@inline
def _clearance(space: Normed, least: float, most: float) -> float:
    """For distances from `least` to `most`, the least radius of a circle: on a sphere, circles shrink again."""
    if space.radius == 0.0:
        return least
    half_turn = math.pi * space.radius
    nearer = smaller(least, half_turn - most)
    return nearer * (1.0 - nearer / half_turn)


@inline
def _spare(space: Normed, r: int, path: float, centre: int, direct: float, radius: float, worst: float) -> float:
    """Above 0 if r, which is `path` from the source, bridges all of a ball whose centre is `direct` from it."""
    onward = distance(space, r, centre)
    clearance = _clearance(space, onward - radius, direct + radius)
    rate = path / clearance if 2.0 * clearance > path else 2.0
    return worst * (direct * (1.0 - _ROUNDING) - onward - rate * radius) - path


@outline
def _find_bridge(
    space: Normed, graph: WeightedGraph, search: Search, source: int, target: int, direct: float, worst: float
) -> int:
    """A bridge to the target; or -1 once the search knows a short enough path to it, or its shortest.

    Trying items and searching on take turns, so that trying in vain costs no more than the search does.
    """
    untried = reached(search)
    while search.place[target] != SETTLED and not known_reach(search, target) <= worst * direct:
        v, best, most = settle_next(graph, search), -1, 0.0
        if v > source and search.reach[v] == 0.0:
            return v
        for turn in range(1 + min(untried, 2 * (graph.offsets[v + 1] - graph.offsets[v]))):
            untried -= turn > 0
            r = wide(search.touched[untried]) if turn else v
            spare = _spare(space, r, search.reach[r], target, direct, 0.0, worst)
            # The bridge that points most nearly at the target serves the most others.
            if spare > most * search.reach[r] and search.reach[r] > 0.0:
                best, most = r, spare / search.reach[r]
        if best >= 0:
            return best
    return -1


@kernel
def worst_unbridged(
    space: Normed,
    graph: WeightedGraph,
    tree: BallTree,
    begin: int,
    end: int,
    worst: float,
    search: Search,
    bridges: Longs,
    stop: Flags,
) -> Worst:
    """The worst pair above `worst` whose earlier item is one of `begin:end`; the items are -1 if there is none.

    The graph must be connected. `bridges` is kept in the order of their last use.
    """
    worst_source = worst_target = -1
    for source in range(begin, end):
        clear(search)
        offer(search, source, 0.0, 0.0)
        node = n_bridges = 0
        while node < len(tree.after) and worst < math.inf and not stop[0]:
            if tree.start[node] <= source:
                node = node + 1 if tree.stop[node] > source + 1 else wide(tree.after[node])
                continue
            centre, radius = wide(tree.centre[node]), tree.radius[node]
            direct, is_leaf = distance(space, source, centre), tree.after[node] == node + 1
            if is_leaf and known_reach(search, centre) <= worst * direct:
                node += 1
                continue
            # No bridge serves a ball that looks too wide from the source.
            place, bridge = 0 if worst * (direct - radius) >= direct else n_bridges, -1
            while place < n_bridges:
                r = bridges[place]
                if _spare(space, r, search.reach[r], centre, direct, radius, worst) > 0.0:
                    bridge = r
                    break
                place += 1
            if bridge < 0 and is_leaf:
                bridge = _find_bridge(space, graph, search, source, centre, direct, worst)
                if bridge < 0 and ratio(search.reach[centre], direct) > worst and search.place[centre] == SETTLED:
                    worst, worst_source, worst_target = ratio(search.reach[centre], direct), source, centre
                n_bridges = min(n_bridges + (bridge >= 0), len(bridges))
                place = n_bridges - 1
            if bridge < 0:
                node += 1
                continue
            if search.reach[bridge] == 0.0:
                break  # A later copy of the source has the same paths and distances.
            for later in range(place, 0, -1):
                bridges[later] = bridges[later - 1]
            bridges[0], node = bridge, wide(tree.after[node])
    return worst, worst_source, worst_target
