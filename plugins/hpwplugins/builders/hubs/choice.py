"""Picks the hubs for a pair of nodes, or the node to split.

The choice depends on the two nodes alone. Pairs share links because each takes the highest hub that serves it.
"""

from hpwcore.kernels import inline, outline, pointer, wide
from hpwplugins.builders.hubs.ranking import Ranking
from hpwplugins.builders.hubs.routes import Notes, Problem, fits, routes_fit, span

CROSS, SPLIT = -1, -2
"""What `choose` returns in place of one hub: link the two nodes' own hubs, or split a node."""
# Under two hops, a pair that the highest hub cannot serve is split, in the hope that this hub will serve its halves.
# But if its radii are at most this share of the length that the stretch leaves to spare, it takes a lower hub:
# splitting so narrow a pair would save few links, and cost entries.
_NARROW = 0.15
# Between larger clusters, one new link is cheaper than a higher hub's links to all their items.
_WORTH_A_CROSSING = 8


@outline
def choose(problem: Problem, notes: Notes, a: int, b: int) -> int:
    """The hub for all routes between nodes a < b, or CROSS, or SPLIT. Two leaves always get a hub."""
    space, ranking = problem.space, problem.ranking
    u, v = wide(ranking.hub[a]), wide(ranking.hub[b])
    direct, radii = span(space, notes, u, v), ranking.radius[a] + ranking.radius[b]
    if radii > problem.stretch * direct:
        return SPLIT
    may_cross, fewer = problem.hops == 3, min(_size(ranking, a), _size(ranking, b))
    # A pair whose nodes both hold more than sqrt(n) items is split. Nodes of that size form only O(n) pairs, so this
    # costs few crossings, and it spares the largest nodes' hubs a link to each of their items.
    if may_cross and fewer * fewer > len(ranking.rank) and radii > 0.0:
        return SPLIT
    must_cross = may_cross and fewer > _WORTH_A_CROSSING and direct > 0.0
    takes_only_highest = not may_cross and radii > _NARROW * (problem.stretch - 1.0) * direct
    # The crossing is the last candidate. One call of the test for all keeps the kernel quick to compile.
    listed = 0 if must_cross else _list_hubs_above(ranking, u, v, notes)
    for place in range(listed - 1, -2 if may_cross else -1, -1):
        choice, near, far = CROSS, u, v
        if place >= 0:
            choice = near = far = wide(notes.candidates[place])
            # Items are linked to the hubs above them anyway, so a crossing costs one new link. Skip a dearer hub.
            if may_cross and _strangers(ranking, choice, a) + _strangers(ranking, choice, b) > 1:
                continue
            if not fits(span(space, notes, u, choice) + span(space, notes, choice, v), direct, problem.stretch):
                continue
        if routes_fit(space, problem, notes, a, b, near, far):
            return choice
        if takes_only_highest:
            break
    return SPLIT


@inline
def _list_hubs_above(ranking: Ranking, u: int, v: int, notes: Notes) -> int:
    """List u, v and the hubs above either by rising rank, and return their number."""
    rank, above, count = pointer(ranking.rank, 0), pointer(ranking.above, 0), 0
    while u >= 0:
        if rank[v] < rank[u]:
            u, v = v, u
        notes.candidates[count] = u
        count += 1
        v = wide(above[v]) if u == v else v
        u = wide(above[u])
    return count


@inline
def _strangers(ranking: Ranking, hub: int, node: int) -> int:
    """How many items of a node are not below a hub."""
    apex = ranking.apex[hub]
    return 0 if apex <= node < ranking.after[apex] else _size(ranking, node)


@inline
def _size(ranking: Ranking, node: int) -> int:
    return wide(ranking.last[node]) - wide(ranking.first[node]) + 1
