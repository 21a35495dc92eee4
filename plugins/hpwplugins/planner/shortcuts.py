"""Which link to add: the one that gives a route to most of a few witnesses, for its price."""

import math
import sys

from hpwcore.kernels import inline, outline, wide
from hpwplugins.planner.ledger import Ledger, chance, draw, surcharge
from hpwplugins.planner.paths import dismiss, distances_after, spread_toward
from hpwplugins.planner.state import NOBODY, TINY, Net, Scratch, arc_slot, budget, fraction, scramble

_SHORT_BONUS, _WHIM, _HUB_DEGREE = 0.7, 0.1, 12
_ALL_CANDIDATES, _CANDIDATES, _NEAREST = 1_000, 300, 300
# A budget may be infinite, but must not admit a link that is.
_LARGEST = sys.float_info.max


@outline
def fewest_hops(net: Net, scratch: Scratch, source: int, target: int, lost: int, limit: float) -> int:
    """The fewest hops of a path within the length `limit`, or one more than are allowed. `paths` is left filled."""
    spread_toward(net, scratch, source, target, lost, limit, net.max_hops)
    dismiss(scratch)
    index = wide(scratch.spots[target].last)
    while index != NOBODY and scratch.paths[index].earlier != NOBODY:
        index = wide(scratch.paths[index].earlier)
    return net.max_hops + 1 if index == NOBODY else wide(scratch.paths[index].hops)


@outline
def add_witness(net: Net, scratch: Scratch, ledger: Ledger, source: int, target: int, lost: int) -> None:
    """Note a stranded pair, with the paths from both its ends.

    A pair may have a path and yet fit into no tree. It then asks for a path with fewer hops than it has.
    """
    counts = ledger.counts[0]
    witness, start = ledger.witnesses[counts.witnesses], ledger.witnesses[counts.witnesses - 1].end
    witness.source, witness.target, witness.lost, witness.near = source, target, lost, start if counts.witnesses else 0
    witness.limit = budget(net.stretch, distances_after(net, scratch, target, lost)[source])
    witness.hops = fewest_hops(net, scratch, source, target, lost, witness.limit) - 1
    witness.far = _keep_paths(net, scratch, ledger, source, witness.near, witness.hops)
    spread_toward(net, scratch, target, source, lost, witness.limit, max(0, witness.hops - 1))
    dismiss(scratch)
    witness.end = _keep_paths(net, scratch, ledger, target, witness.far, witness.hops)
    counts.witnesses += 1


@outline
def _keep_paths(net: Net, scratch: Scratch, ledger: Ledger, origin: int, start: int, hops: int) -> int:
    """Copy the paths that another link may follow, as far as there is room. Returns where they end."""
    kept, count, end = ledger.paths, start + 1, start + len(ledger.paths) // (2 * len(ledger.witnesses))
    kept[start].vertex, kept[start].length, kept[start].hops = origin, 0.0, 0
    # Among thousands of vertices, one far from the origin serves about as well as its neighbours. So only a random
    # share of the arcs' ends are candidates, the same for all witnesses.
    share = 1.0 if len(net.transit) <= _ALL_CANDIDATES else _CANDIDATES / net.offsets[-1]
    for index in range(scratch.tally[0].paths):
        v = wide(scratch.paths[index].vertex)
        lot = fraction(scramble(scramble(v + (ledger.counts[0].moves << 16)) >> 16))
        is_candidate = index < _NEAREST or lot < share * (1 + ledger.hosts[v].degree)
        if is_candidate and count < end and scratch.paths[index].hops < hops and net.transit[v]:
            kept[count], count = scratch.paths[index], count + 1
    return count


@outline
def best_link(net: Net, scratch: Scratch, ledger: Ledger, starts: int) -> tuple[int, int]:
    """The ends of a new link, or `NOBODY` twice if none is found that serves a witness.

    From each of several starts, one end is held and the best other end is found, in turn, while that gains.
    """
    top, best = 0.0, (NOBODY, NOBODY)
    for start in range(starts):
        witness = ledger.witnesses[draw(ledger, ledger.counts[0].witnesses)]
        first, end = (witness.near, witness.far) if start & 1 else (witness.far, witness.end)
        u, last = wide(ledger.paths[first + draw(ledger, end - first if start > 1 else 1)].vertex), 0.0
        while True:
            v, score = _best_partner(net, scratch, ledger, u)
            if score <= last:
                break
            if score > top:
                top, best = score, (u, v)
            u, last = v, score
    return best


@inline
def _best_partner(net: Net, scratch: Scratch, ledger: Ledger, u: int) -> tuple[int, float]:
    """The best other end for a new link at u, and its score. A vertex gains 1 for each witness that it would serve."""
    hosts, paths, counts, lengths, work = ledger.hosts, ledger.paths, ledger.counts[0], net.lengths[u], 0
    for k in range(counts.witnesses):
        witness = ledger.witnesses[k]
        counts.stamp += 1
        work += witness.end - witness.near
        for index in range(witness.near, witness.end):
            if paths[index].vertex != u:
                continue
            room, hops = min(witness.limit, _LARGEST) - paths[index].length, witness.hops - 1 - paths[index].hops
            first, end = (witness.far, witness.end) if index < witness.far else (witness.near, witness.far)
            for other in range(first, end):
                if paths[other].hops > hops:
                    break
                host, work = hosts[paths[other].vertex], work + 2
                if paths[other].length + lengths[paths[other].vertex] <= room and host.mark != counts.stamp:
                    host.mark, host.gain = counts.stamp, host.gain + 1
    for slot in range(net.offsets[u], net.offsets[u + 1]):
        hosts[net.arcs[slot].head].gain = 0
    best, top, price = NOBODY, 0.0, 1 + surcharge(ledger, u)
    for v in range(len(hosts)):
        if hosts[v].gain:
            # Of links that serve alike, a short one is likelier to be of use to other pairs.
            shortness = 1 - _SHORT_BONUS * lengths[v] / (lengths[v] + ledger.witnesses[0].limit + TINY)
            appeal = _as_hub(ledger, u) * _as_hub(ledger, v) * shortness * (1 + _WHIM * chance(ledger))
            score = hosts[v].gain * appeal / (price + surcharge(ledger, v))
            hosts[v].gain = 0
            if score > top:
                best, top = v, score
    scratch.tally[0].work += (work + len(hosts)) // 2
    return best, top


@inline
def _as_hub(ledger: Ledger, v: int) -> float:
    return float(1 + ledger.hub_bonus * ledger.hosts[v].degree / (_HUB_DEGREE + ledger.hosts[v].degree))


@outline
def first_step(net: Net, ledger: Ledger) -> tuple[int, int]:
    """Where no single link serves a witness: the new link from which the first witness's way is shortest."""
    witness, least, best = ledger.witnesses[0], math.inf, (NOBODY, NOBODY)
    for index in range(witness.near, witness.far):
        u, so_far = wide(ledger.paths[index].vertex), ledger.paths[index].length
        slot = net.offsets[u]
        for v in range(len(net.transit)):
            if slot < net.offsets[u + 1] and net.arcs[slot].head == v:
                slot += 1
            elif v != witness.lost and (net.transit[v] or v == witness.target):
                length = so_far + net.lengths[u, v] + net.distances[witness.target, v]
                cost = length * (1 + chance(ledger) / 8) * (1 + surcharge(ledger, u) + surcharge(ledger, v))
                if length <= witness.limit and cost < least:
                    least, best = cost, (u, v)
    return best


@outline
def blame(net: Net, u: int, v: int, source: int, target: int, lost: int) -> None:
    """Note a route that needs the link between u and v."""
    for slot in (arc_slot(net.offsets, net.arcs, u, v), arc_slot(net.offsets, net.arcs, v, u)):
        net.arcs[slot].source, net.arcs[slot].target, net.arcs[slot].lost = source, target, lost
