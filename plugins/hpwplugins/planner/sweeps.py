"""Passes over all destinations that change no link, so that threads can share the destinations."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hpwcore import Floats, Ints, Longs, Run
from hpwcore.kernels import BufferPool, kernel, outline, pointer, wide
from hpwplugins.planner.paths import dismiss, enlist, enlist_all
from hpwplugins.planner.state import NOBODY, Net, Scratch, budget, new_scratch, record
from hpwplugins.planner.trees import FAILED, MENDED, adopt, reroute, try_loss

VERDICT = record(target="i4", stranded="i4", lost="i4", is_tangled="?", is_strained="?")
"""Of a destination: a vertex with no route to it, or `NOBODY`; the loss that strands it; whether that vertex has a
path which fits into no tree; and whether a loss needed the whole tree to be grown again."""
# A route that was accepted once must be accepted again, whatever the rounding did to it.
_LEEWAY = 1 + 1e-10
_ARCS_A_TASK = 1 << 17


def route_everyone(net: Net, run: Run, *, gives_up: bool = False) -> Any:
    """Give each destination a tree, from the next hops that it has, and try each loss if they must be survived.

    Returns a `VERDICT` for each. If it `gives_up`, those after the first that fails may be left out.
    """
    n, first_failure = len(net.transit), [math.inf]
    verdicts = np.zeros(n, VERDICT)
    verdicts["target"], verdicts["stranded"] = np.arange(n), NOBODY

    def route(scratch: Scratch, targets: Ints) -> None:
        if not gives_up or targets[0] < min(first_failure):
            _route(net, scratch, verdicts, targets, False)
            if (verdicts["stranded"][targets] != NOBODY).any():
                first_failure.append(targets[0])

    _share(net, route, run)
    return verdicts


def straighten_all(net: Net, run: Run) -> None:
    """Give each destination its tree of shortest paths or, where that breaks a limit, one that is close to it."""
    n, keys = len(net.transit), _tie_breakers(net)
    whole, verdicts, is_straight = net._replace(survives=False), np.zeros(n, VERDICT), np.zeros(n, np.bool_)

    def straighten(scratch: Scratch, targets: Ints) -> None:
        _straighten(whole, scratch, keys, np.empty((n, 2), np.int64), targets, is_straight)
        _route(whole, scratch, verdicts, targets[~is_straight[targets]], True)

    run.begin("Choosing the routes")
    _share(whole, straighten, run)


def shortest_routes(net: Net, run: Run) -> Any:
    """Fill the net's routes with the shortest paths, however many hops they have."""
    n, keys = len(net.transit), _tie_breakers(net)
    free = net._replace(max_hops=n)

    def straighten(scratch: Scratch, targets: Ints) -> None:
        _straighten(free, scratch, keys, np.empty((n, 2), np.int64), targets, np.empty(n, np.bool_))

    _share(net._replace(survives=False), straighten, run)
    return net.routes


def _share(net: Net, work: Callable[[Scratch, Ints], None], run: Run) -> None:
    pool, targets = BufferPool(lambda: new_scratch(net)), np.arange(len(net.transit), dtype=np.int32)

    def task(part: slice) -> None:
        scratch = pool.borrow()
        work(scratch, targets[part])
        pool.give_back(scratch)

    arcs = int(net.offsets[-1]) * (len(targets).bit_length() if net.survives else 1)
    run.map_slices(task, len(targets), max(1, _ARCS_A_TASK // (arcs + 1)))


@kernel
def _route(net: Net, scratch: Scratch, verdicts: Any, targets: Ints, afresh: bool) -> None:
    """Judge these destinations. With `afresh`, each gets a new tree if one is found, and else keeps its own."""
    tally = scratch.tally[0]
    for k in range(len(targets)):
        target = wide(targets[k])
        verdict, outcome = verdicts[target], MENDED
        _retrace(net, scratch, target)
        if afresh:
            enlist_all(scratch, target, NOBODY)
        if tally.members:
            outcome = reroute(net, scratch, target, NOBODY, pointer(net.distances[target], 0))
            if outcome != FAILED:
                adopt(net, scratch, target)
            dismiss(scratch)
        verdict.is_strained = False
        for lost in range(len(verdicts) if net.survives else 0):
            if outcome != FAILED:
                outcome = try_loss(net, scratch, target, lost)
                verdict.is_strained |= outcome != MENDED
        verdict.stranded = scratch.queue[0] if outcome == FAILED else NOBODY
        verdict.lost, verdict.is_tangled = tally.lost, tally.is_tangled


@outline
def _retrace(net: Net, scratch: Scratch, target: int) -> None:
    """Measure the routes that the next hops make. Enlist the vertices that have none, or the first to go too far."""
    routes, queue, done, count = net.routes[target], scratch.queue, 0, 1
    routes[target].length, routes[target].hops, queue[0] = 0.0, 0, target
    while done < count:
        v, done = wide(queue[done]), done + 1
        for slot in range(net.offsets[v], net.offsets[v + 1]):
            w = net.arcs[slot].head
            route = routes[w]
            if route.next == v:
                route.length, route.hops = routes[v].length + net.arcs[slot].length, routes[v].hops + 1
                fits = route.length <= budget(net.stretch * _LEEWAY, net.distances[target, w])
                if fits and route.hops <= net.max_hops and (net.transit[v] or v == target):
                    queue[count], count = w, count + 1
                else:
                    route.next = NOBODY
    for v in range(len(routes)):
        if routes[v].next == NOBODY and v != target:
            enlist(scratch, v)


def _tie_breakers(net: Net) -> Longs:
    """Two whole numbers for each arc: its length, and a random weight that is the same in both directions.

    Sums of whole numbers are exact, and compared by both numbers no two paths tie. So the shortest path from u to v
    is the one from v to u.
    """
    n, arcs = len(net.transit), net.arcs[: net.offsets[-1]]
    tails, heads = np.repeat(np.arange(n), np.diff(net.offsets)), arcs["head"].astype(np.int64)
    _, link = np.unique(np.minimum(tails, heads) * n + np.maximum(tails, heads), return_inverse=True)
    shift = 62 - n.bit_length() - math.frexp(arcs["length"].max(initial=0))[1]
    # Of equally short paths, the one with the fewest hops wins.
    weights = np.random.default_rng(0).integers(2**46, 2**46 + 2**33, len(arcs))[link]
    return np.column_stack([np.rint(np.ldexp(arcs["length"], shift)).astype(np.int64), weights])


@kernel
def _straighten(net: Net, scratch: Scratch, keys: Longs, sums: Longs, targets: Ints, is_straight: Any) -> None:
    """Give each destination its tree of shortest paths by the arcs' `keys`, if that keeps the limits."""
    spots, queue, size = scratch.spots, scratch.queue, len(scratch.queue)
    lengths: Floats = scratch.detours
    for target in targets:
        for v in range(len(spots)):
            sums[v, 0], spots[v].waits = 2**63 - 1, False
        sums[target, 0], sums[target, 1], lengths[target], spots[target].hops = 0, 0, 0.0, 0
        queue[0], head, tail = target, 0, 1
        while head != tail:
            v, head = wide(queue[head]), head + 1 if head + 1 < size else 0
            spots[v].waits = False
            for slot in range(net.offsets[v], net.offsets[v + 1]):
                w, length, tie = net.arcs[slot].head, sums[v, 0] + keys[slot, 0], sums[v, 1] + keys[slot, 1]
                if length < sums[w, 0] or (length == sums[w, 0] and tie < sums[w, 1]):
                    sums[w, 0], sums[w, 1], lengths[w] = length, tie, lengths[v] + net.arcs[slot].length
                    spots[w].choice, spots[w].hops = v, spots[v].hops + 1
                    if net.transit[w] and not spots[w].waits:
                        spots[w].waits, queue[tail], tail = True, w, tail + 1 if tail + 1 < size else 0
        fits, spots[target].choice = True, NOBODY
        for v in range(len(spots)):
            fits &= spots[v].hops <= net.max_hops and lengths[v] <= budget(net.stretch, net.distances[target, v])
        is_straight[target] = fits
        for v in range(len(spots) if fits else 0):
            route = net.routes[target, v]
            route.length, route.next, route.hops = lengths[v], spots[v].choice, spots[v].hops
