"""Shortest paths under a limit on hops, among a set of member vertices: the Bellman-Ford algorithm, hop by hop.

A caller enlists the members, offers the paths that enter them from outside, lets these `spread`, reads the result,
and dismisses the members. The work is in proportion to the members' arcs, however large the network is.
"""

import math

from hpwcore.kernels import Pointer, inline, outline, pointer, wide
from hpwplugins.planner.state import NOBODY, TINY, Net, Scratch

OUTSIDE = -math.inf


@inline
def enlist(scratch: Scratch, v: int) -> None:
    """Make v a member, unless it is one."""
    if scratch.best[v] == OUTSIDE:
        tally = scratch.tally[0]
        scratch.best[v], scratch.members[tally.members] = math.inf, v
        tally.members += 1


@outline
def dismiss(scratch: Scratch) -> None:
    """End every vertex's membership."""
    for k in range(scratch.tally[0].members):
        scratch.best[scratch.members[k]] = OUTSIDE
    scratch.tally[0].members = 0


@outline
def enlist_all(scratch: Scratch, source: int, lost: int) -> None:
    """Make the members all vertices but these two."""
    members, best, count = pointer(scratch.members, 0), pointer(scratch.best, 0), 0
    for v in range(len(scratch.best)):
        is_member = (v != source) & (v != lost)
        members[count], best[v] = v, math.inf if is_member else OUTSIDE
        count += is_member
    scratch.tally[0].members = count


@inline
def _offer(scratch: Scratch, count: int, v: int, via: int, length: float, hops: int) -> None:
    offer = scratch.offers[count]
    offer.length, offer.vertex, offer.via, offer.other = length, v, via, scratch.first_offer[hops]
    scratch.first_offer[hops] = count


@outline
def spread(net: Net, scratch: Scratch, source: int, lost: int, max_hops: int) -> None:
    """Find each member's paths to `source` that beat its `best`, one for each number of hops that shortens it.

    A path may end with the route that a vertex outside has already. Afterwards `paths` is sorted by hops, and a
    member's `last` is its shortest path, whose length is its `best` and whose first step is its `choice`.
    """
    arcs, spots, paths, tally = net.arcs, scratch.spots, scratch.paths, scratch.tally[0]
    offsets, best = pointer(net.offsets, 0), pointer(scratch.best, 0)
    for k in range(tally.members):
        spots[scratch.members[k]].last = NOBODY
    waiting, begin, count, work = _gather_offers(net, scratch, source, lost, max_hops), 0, 0, tally.members
    for hops in range(1, max_hops + 1):
        end, index = count, wide(scratch.first_offer[hops])
        if begin == end and not waiting:
            break
        scratch.first_offer[hops] = NOBODY
        while index != NOBODY:
            offer = scratch.offers[index]
            if offer.length < best[offer.vertex]:
                count = _improve(scratch, wide(offer.vertex), wide(offer.via), offer.length, hops, end, count)
            index, waiting = wide(offer.other), waiting - 1
        for index in range(begin, end):
            via, so_far = wide(paths[index].vertex), paths[index].length
            if net.transit[via]:
                work += 4 + offsets[via + 1] - offsets[via]
                for slot in range(offsets[via], offsets[via + 1]):
                    length = so_far + arcs[slot].length
                    if length < best[arcs[slot].head]:
                        count = _improve(scratch, wide(arcs[slot].head), via, length, hops, end, count)
        begin = end
    tally.paths = count
    tally.work += work + 50


@inline
def _gather_offers(net: Net, scratch: Scratch, source: int, lost: int, max_hops: int) -> int:
    arcs, offsets, routes, count = net.arcs, net.offsets, net.routes[source], 0
    if scratch.tally[0].members == len(routes) - 1 - (lost != NOBODY):
        for slot in range(offsets[source], offsets[source + 1] if max_hops else 0):
            _offer(scratch, count, wide(arcs[slot].head), source, arcs[slot].length, 1)
            count += 1
        return count
    for k in range(scratch.tally[0].members):
        v = wide(scratch.members[k])
        scratch.tally[0].work += 8 + 2 * (offsets[v + 1] - offsets[v])
        for slot in range(offsets[v], offsets[v + 1]):
            w = wide(arcs[slot].head)
            if scratch.best[w] == OUTSIDE and w != lost and (net.transit[w] or w == source):
                length, hops = routes[w].length + arcs[slot].length, routes[w].hops + 1
                if length < scratch.best[v] and hops <= max_hops:
                    _offer(scratch, count, v, w, length, hops)
                    count += 1
    return count


@inline
def _improve(scratch: Scratch, v: int, via: int, length: float, hops: int, first_of_round: int, count: int) -> int:
    spot = scratch.spots[v]
    if spot.last < first_of_round:
        path = scratch.paths[count]
        path.vertex, path.hops, path.earlier, spot.last = v, hops, spot.last, count
        count += 1
    scratch.paths[spot.last].length = scratch.best[v] = length
    spot.choice, spot.hops = via, hops
    return count


@outline
def spread_toward(net: Net, scratch: Scratch, source: int, target: int, lost: int, limit: float, hops: int) -> None:
    """Spread from `source` over all vertices through which a path to `target` may be within the length `limit`."""
    enlist_all(scratch, source, lost)
    best, routes, distances = pointer(scratch.best, 0), net.routes[target], net.distances[target]
    for v in range(len(distances)):
        # Measured distances are no lower bounds, so a route that is known to be shorter takes their place.
        best[v] = min(best[v], limit - min(distances[v], routes[v].length) + TINY)
    spread(net, scratch, source, lost, hops)


@outline
def distances_after(net: Net, scratch: Scratch, target: int, lost: int) -> Pointer[float]:
    """The distances to `target` without the vertex `lost`. There must be no members."""
    before: Pointer[float] = pointer(net.distances[target], 0)
    if lost == NOBODY or not len(net.allowed) or not net.transit[lost]:
        return before
    after, arcs, offsets, tally = scratch.detours, net.allowed, net.allowed_offsets, scratch.tally[0]
    for v in range(len(after)):
        after[v] = before[v]
    # Only a vertex that has a shortest path through the lost one can be further away now.
    enlist(scratch, lost)
    done = 0
    while done < tally.members:
        v, done = wide(scratch.members[done]), done + 1
        after[v] = math.inf
        for slot in range(offsets[v], offsets[v + 1] if net.transit[v] else 0):
            if before[v] + arcs[slot].length <= before[arcs[slot].head] and arcs[slot].head != target:
                enlist(scratch, wide(arcs[slot].head))
    is_changing = True
    while is_changing:
        is_changing = False
        for k in range(1, tally.members):
            v = wide(scratch.members[k])
            tally.work += offsets[v + 1] - offsets[v]
            for slot in range(offsets[v], offsets[v + 1]):
                w = arcs[slot].head
                if after[w] + arcs[slot].length < after[v] and (net.transit[w] or w == target):
                    after[v], is_changing = after[w] + arcs[slot].length, True
    dismiss(scratch)
    found: Pointer[float] = pointer(after, 0)
    return found
