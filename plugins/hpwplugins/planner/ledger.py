"""What one search keeps besides the network: the cost of its links, the move on trial, and its random numbers.

The cost is the number of links, plus a vertex's toll for each link that it has above its limit.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hpwcore import Flags, Floats, Ints
from hpwcore.kernels import inline, outline, wide
from hpwplugins.planner.state import (
    NOBODY,
    PATH,
    Net,
    Scratch,
    arc_slot,
    fraction,
    join,
    part,
    record,
    scramble,
    usual_hops,
)

MOST_WITNESSES = 32
MOST_CHANGES = 64
"""A move is given up before it changes more links."""
PROHIBITIVE = 1 << 20
"""A toll that no move can afford."""
_HORIZON = 48

_HOST = record(
    degree="i4", limit="i4", toll="i4", place="i4", next_loss="i4", is_strained="?", horizon="f8", mark="i8", gain="f8"
)
_CHANGE = record(u="i4", v="i4", is_added="?")
_WITNESS = record(limit="f8", hops="i8", source="i8", target="i8", lost="i8", near="i8", far="i8", end="i8")
_COUNTS = record(cost="i8", noise="i8", changes="i8", pending="i8", urgent="i8", witnesses="i8", stamp="i8", moves="i8")


class Ledger(NamedTuple):
    """The state of one search.

    Attributes:
        hosts: What is known of each vertex. As a destination, it has yet to be tried against the losses from
            `next_loss` on, and `is_strained` if one of them needed its whole tree to be grown again. When one of its
            links is muted, losses are tried only for the destinations within its `horizon`.
        changes: The links that the move on trial has muted or added.
        targets: All destinations. The first `counts.pending` may lack a tree, and the last `counts.urgent` of those
            are tried first. A host's `place` is its index here.
        witnesses: Pairs that lack a route. The paths from a witness's source are `paths[near:far]`, and those from
            its target `paths[far:end]`.
        reach: For each end of a new link, the least length and the fewest hops to each vertex.
        hub_bonus: How much a new link is preferred for ending at a vertex that has many.
        stop: Set when the work is abandoned.
    """

    hosts: Any
    changes: Any
    targets: Ints
    witnesses: Any
    paths: Any
    reach: Floats
    counts: Any
    hub_bonus: float
    stop: Flags


def new_ledger(net: Net, seed: int, stop: Flags) -> Ledger:
    """The state of a search that starts on this net, with no limit on any degree."""
    n, counts = len(net.transit), np.zeros(1, _COUNTS)
    hosts = np.zeros(n, _HOST)
    hosts["degree"], hosts["limit"], hosts["horizon"] = np.diff(net.offsets), n, np.inf
    if net.survives and n > 2 * _HORIZON:
        hosts["horizon"] = np.partition(net.distances, _HORIZON)[:, _HORIZON]
    counts["noise"] = np.random.default_rng(seed).integers(2**63)
    return Ledger(
        hosts=hosts,
        changes=np.empty(MOST_CHANGES, _CHANGE),
        targets=np.empty(n, np.int32),
        witnesses=np.zeros(MOST_WITNESSES, _WITNESS),
        paths=np.empty(2 * MOST_WITNESSES * (n * min(net.max_hops, 4) + 1), PATH),
        reach=np.empty((2, n, 2)),
        counts=counts,
        # Few hops call for hubs. With the usual number, hubs would save no links and only gather load.
        hub_bonus=min(3.0, 2 * max(0.0, usual_hops(n) / net.max_hops - 1)),
        stop=stop,
    )


@inline
def chance(ledger: Ledger) -> float:
    """A random number from 0 up to 1."""
    counts = ledger.counts[0]
    counts.noise = scramble(counts.noise)
    return fraction(counts.noise)


@inline
def draw(ledger: Ledger, count: int) -> int:
    """A random whole number below `count`."""
    return int(chance(ledger) * count)


@inline
def surcharge(ledger: Ledger, v: int) -> int:
    """What one more link at v costs, beyond the link itself."""
    host = ledger.hosts[v]
    return wide(host.toll) if host.degree >= host.limit else 0


@outline
def _book(hosts: Any, counts: Any, u: int, v: int, change: int) -> None:
    counts[0].cost += change
    for host in (hosts[u], hosts[v]):
        counts[0].cost += host.toll * (max(0, host.degree + change - host.limit) - max(0, host.degree - host.limit))
        host.degree += change


@outline
def _set_length(offsets: Any, arcs: Any, u: int, v: int, length: float) -> None:
    arcs[arc_slot(offsets, arcs, u, v)].length = arcs[arc_slot(offsets, arcs, v, u)].length = length


@outline
def change_link(net: Net, ledger: Ledger, u: int, v: int, is_added: bool) -> None:
    """Add a link or mute one, as part of the move on trial."""
    counts = ledger.counts[0]
    change = ledger.changes[counts.changes]
    change.u, change.v, change.is_added = u, v, is_added
    counts.changes += 1
    _book(ledger.hosts, ledger.counts, u, v, 1 if is_added else -1)
    if is_added:
        join(net.offsets, net.arcs, u, v, net.lengths[u, v])
    else:
        _set_length(net.offsets, net.arcs, u, v, math.inf)


@outline
def take_back(net: Net, ledger: Ledger, kept: int) -> None:
    """Undo all changes to links but the first so many."""
    counts = ledger.counts[0]
    while counts.changes > kept:
        counts.changes -= 1
        change = ledger.changes[counts.changes]
        u, v = wide(change.u), wide(change.v)
        _book(ledger.hosts, ledger.counts, u, v, -1 if change.is_added else 1)
        if change.is_added:
            part(net.offsets, net.arcs, u, v)
        else:
            _set_length(net.offsets, net.arcs, u, v, net.lengths[u, v])


@outline
def end_move(net: Net, scratch: Scratch, ledger: Ledger, is_accepted: bool) -> None:
    """Keep the move's links and routes, or go back to those before it."""
    counts, tally = ledger.counts[0], scratch.tally[0]
    if is_accepted:
        for k in range(counts.changes):
            if not ledger.changes[k].is_added:
                part(net.offsets, net.arcs, wide(ledger.changes[k].u), wide(ledger.changes[k].v))
    else:
        take_back(net, ledger, 0)
        for k in range(tally.edits - 1, -1, -1):
            edit = scratch.edits[k]
            route = net.routes[edit.target, edit.vertex]
            route.length, route.next, route.hops = edit.length, edit.next, edit.hops
    counts.changes, tally.edits = 0, NOBODY
