"""Next hops toward one destination. A table cannot know where a message came from, so they must form a tree.

When some vertices have lost their way, only they and the vertices behind them seek new routes, and all others keep
theirs. The whole tree is grown again only if that fails.
"""

import math

from hpwcore.kernels import Pointer, inline, outline, wide
from hpwplugins.planner.paths import OUTSIDE, dismiss, distances_after, enlist, enlist_all, spread
from hpwplugins.planner.state import NOBODY, TINY, Net, Scratch, budget, fraction, scramble

FAILED, MENDED, REGROWN = range(3)
# How a vertex chooses among the neighbours that can meet its demand. Higher numbers seed a random choice.
_AS_BEFORE, _SHORTEST, _FEWEST_HOPS = range(3)


@outline
def reroute(net: Net, scratch: Scratch, target: int, lost: int, distances: Pointer[float]) -> int:
    """Seek routes to `target` for the members, and for every vertex whose route passes through one.

    The members then hold their new routes, for `adopt`. If the result is `FAILED`, the first `tally.stranded` of
    `queue` are vertices that need a better path. Either way the caller dismisses the members.
    """
    tally, routes, done = scratch.tally[0], net.routes[target], 0
    while done < tally.members:
        v, done = wide(scratch.members[done]), done + 1
        for slot in range(net.offsets[v], net.offsets[v + 1]):
            if routes[net.arcs[slot].head].next == v:
                enlist(scratch, wide(net.arcs[slot].head))
    # The routes after a loss must come out the same whether they are planned or asked for later.
    first = _AS_BEFORE if net.is_steady and lost == NOBODY else _SHORTEST
    for preference in range(first, _FEWEST_HOPS):
        if not _reaches_all(net, scratch, target, lost, distances, True):
            break
        if _choose(net, scratch, target, lost, distances, preference):
            return MENDED
    enlist_all(scratch, target, lost)
    # A path through a vertex that is over its own budget is of no use to a tree. The first attempt allows it all the
    # same, so that the vertices that it strands are those with no path at all.
    for attempt in range(first - 1, net.patience):
        tally.is_tangled = attempt >= first
        if not _reaches_all(net, scratch, target, lost, distances, attempt >= first):
            break
        if _choose(net, scratch, target, lost, distances, max(attempt, first)):
            return REGROWN
    return FAILED


@outline
def _reaches_all(net: Net, scratch: Scratch, target: int, lost: int, distances: Pointer[float], strict: bool) -> bool:
    """Spread paths from the target, and list the members that have none within their budget."""
    tally = scratch.tally[0]
    for k in range(tally.members):
        v = scratch.members[k]
        scratch.best[v] = budget(net.stretch, distances[v]) + TINY if strict else math.inf
    spread(net, scratch, target, lost, net.max_hops)
    tally.stranded, tally.lost = 0, lost
    for k in range(tally.members):
        v = scratch.members[k]
        if scratch.spots[v].last == NOBODY or scratch.best[v] > budget(net.stretch, distances[v]):
            scratch.queue[tally.stranded] = v
            tally.stranded += 1
    return bool(tally.stranded == 0)


@inline
def _is_tree(scratch: Scratch) -> bool:
    """Whether each member's shortest path goes on along the shortest path of its next vertex."""
    for k in range(scratch.tally[0].members):
        spot = scratch.spots[scratch.members[k]]
        if scratch.best[spot.choice] != OUTSIDE and scratch.spots[spot.choice].hops != spot.hops - 1:
            return False
    return True


@outline
def _choose(net: Net, scratch: Scratch, target: int, lost: int, distances: Pointer[float], preference: int) -> bool:
    """Give each member a next hop, or else strand a vertex whose demand could not be met.

    Each vertex has a demand, an allowance of length and of hops, which at first is its own budget. It picks a
    neighbour with a path that meets both the rest of this demand and the neighbour's own, and passes the rest on.
    Demands only tighten, and a vertex whose demand has tightened picks again.
    """
    if preference == _SHORTEST and _is_tree(scratch):
        return True
    spots, queue, tally, size = scratch.spots, scratch.queue, scratch.tally[0], len(scratch.queue)
    head, tail, noise = 0, 0, preference
    # The farthest come first, so that most demands have reached a vertex before it picks.
    for index in range(tally.paths - 1, -1, -1):
        v = wide(scratch.paths[index].vertex)
        spot = spots[v]
        if spot.last == index:
            spot.allowance, spot.hops = budget(net.stretch, distances[v]), net.max_hops
            spot.origin, spot.waits, queue[tail], tail = v, True, v, tail + 1
    while head != tail:
        v, head = wide(queue[head]), head + 1 if head + 1 < size else 0
        spot, noise = spots[v], scramble(noise)
        spot.waits, onward = False, _pick(net, scratch, target, lost, v, preference, noise)
        if onward == math.inf:
            queue[0], tally.stranded = spot.origin, 1
            return False
        if scratch.best[spot.choice] != OUTSIDE:
            # Rounding must not put the allowance below the path that was just found to meet it.
            chosen, rest = spots[spot.choice], max(spot.allowance - spot.step, onward)
            if rest < chosen.allowance or spot.hops <= chosen.hops:
                chosen.allowance, chosen.hops = min(chosen.allowance, rest), min(chosen.hops, spot.hops - 1)
                chosen.origin = spot.origin
                if not chosen.waits:
                    chosen.waits, queue[tail], tail = True, spot.choice, tail + 1 if tail + 1 < size else 0
    _measure(net, scratch, target)
    return True


@inline
def _pick(net: Net, scratch: Scratch, target: int, lost: int, v: int, preference: int, noise: int) -> float:
    """Set v's choice and its step. Returns the length of the path from there; infinite if no neighbour will do."""
    spot, routes, least, found = scratch.spots[v], net.routes[target], math.inf, math.inf
    scratch.tally[0].work += 6 + 3 * (net.offsets[v + 1] - net.offsets[v])
    for slot in range(net.offsets[v], net.offsets[v + 1]):
        w, step = wide(net.arcs[slot].head), net.arcs[slot].length
        if w == lost or step == math.inf or not (net.transit[w] or w == target):
            continue
        onward, hops = routes[w].length, wide(routes[w].hops)
        if scratch.best[w] != OUTSIDE:
            index, most = wide(scratch.spots[w].last), min(wide(scratch.spots[w].hops), spot.hops - 1)
            while index != NOBODY and scratch.paths[index].hops > most:
                index = wide(scratch.paths[index].earlier)
            if index == NOBODY or scratch.paths[index].length > scratch.spots[w].allowance:
                continue
            onward, hops = scratch.paths[index].length, wide(scratch.paths[index].hops)
        if hops >= spot.hops or onward + step > spot.allowance:
            continue
        cost = onward + step
        if preference == _AS_BEFORE and w == routes[v].next:
            cost = -1.0
        elif preference == _FEWEST_HOPS:
            cost = float(hops)
        elif preference > _FEWEST_HOPS:
            noise = scramble(noise + 1)
            cost *= 1 + fraction(noise)
        if cost < least:
            least, found, spot.choice, spot.step = cost, onward, w, step
    return found


@inline
def _measure(net: Net, scratch: Scratch, target: int) -> None:
    """Work out the length and the hops of each member's chosen route. `waits` marks those that are done."""
    spots, best, stack, routes = scratch.spots, scratch.best, scratch.queue, net.routes[target]
    for k in range(scratch.tally[0].members):
        v, depth = wide(scratch.members[k]), 0
        while best[v] != OUTSIDE and not spots[v].waits:
            stack[depth], depth, v = v, depth + 1, wide(spots[v].choice)
        length, hops = (routes[v].length, routes[v].hops) if best[v] == OUTSIDE else (best[v], spots[v].hops)
        for place in range(depth - 1, -1, -1):
            spot = spots[stack[place]]
            length, hops = length + spot.step, hops + 1
            best[stack[place]], spot.hops, spot.waits = length, hops, True


@outline
def adopt(net: Net, scratch: Scratch, target: int) -> None:
    """Make the members' new routes the network's, and note the old ones if a move may have to be undone."""
    tally = scratch.tally[0]
    for k in range(tally.members):
        v = scratch.members[k]
        route, spot = net.routes[target, v], scratch.spots[v]
        if route.next != spot.choice or route.length != scratch.best[v] or route.hops != spot.hops:
            if tally.edits >= 0:
                edit = scratch.edits[tally.edits]
                edit.target, edit.vertex = target, v
                edit.length, edit.next, edit.hops = route.length, route.next, route.hops
                tally.edits += 1
            route.length, route.next, route.hops = scratch.best[v], spot.choice, spot.hops


@outline
def try_loss(net: Net, scratch: Scratch, target: int, lost: int) -> int:
    """What `reroute` says of the routes to `target` without the vertex `lost`. No route is changed."""
    routes, has_followers = net.routes[target], False
    for slot in range(net.offsets[lost], net.offsets[lost + 1]):
        has_followers |= routes[net.arcs[slot].head].next == lost
    if lost == target or not has_followers:
        return MENDED
    distances = distances_after(net, scratch, target, lost)
    for slot in range(net.offsets[lost], net.offsets[lost + 1]):
        if routes[net.arcs[slot].head].next == lost:
            enlist(scratch, wide(net.arcs[slot].head))
    outcome = reroute(net, scratch, target, lost, distances)
    dismiss(scratch)
    return outcome
