"""The local search. A move takes out a few links, mends the routes, drops what has become spare, and is kept if the
network costs no more than before."""

import math

from hpwcore import Ints
from hpwcore.kernels import inline, kernel, outline, wide
from hpwplugins.planner.ledger import (
    MOST_CHANGES,
    Ledger,
    chance,
    change_link,
    draw,
    end_move,
    take_back,
)
from hpwplugins.planner.mending import ADDED, WHOLE, doubt_all, hasten, mend_once, next_failure
from hpwplugins.planner.paths import dismiss, distances_after, enlist_all, spread
from hpwplugins.planner.shortcuts import blame, fewest_hops
from hpwplugins.planner.state import NOBODY, REQUIRED, Net, Scratch, arc_slot, budget

MEND, PRUNE, RELIEVE, IMPROVE = range(4)
# After each link that a move takes out, it goes on with this chance to another that shares an end.
_GOES_ON, _MOST_TAKEN = 0.25, 6


@kernel
def search(net: Net, scratch: Scratch, ledger: Ledger, task: int, links: Ints, amount: int) -> bool:
    """Carry out a task, and say whether it was finished. All are one kernel, so that they are compiled once.

    `MEND` adds at most `amount` links for the pending destinations. `PRUNE` drops those of `links` that it can.
    `RELIEVE` makes moves until no vertex is above its limit, and `IMPROVE` anywhere; both at most `amount`.
    A vertex's toll rises each time that it is not relieved, until its load is worth more links or another's excess.
    """
    counts, tally = ledger.counts[0], scratch.tally[0]
    for step in range(amount):
        if ledger.stop[0] or (task != MEND and tally.work > tally.most_work):
            break
        counts.moves += 1
        if task == MEND:
            outcome = mend_once(net, scratch, ledger)
            counts.changes = 0
            if outcome != ADDED:
                return bool(outcome == WHOLE)
        elif task == PRUNE:
            tally.edits = 0
            _try_dropping(net, scratch, ledger, wide(links[step, 0]), wide(links[step, 1]))
            end_move(net, scratch, ledger, True)
        else:
            v = _overfull(ledger) if task == RELIEVE else _any_end(net, ledger)
            if v == NOBODY:
                return True
            if not _move(net, scratch, ledger, v) and task == RELIEVE:
                ledger.hosts[v].toll += 1
    return False


@inline
def _overfull(ledger: Ledger) -> int:
    """A random vertex that is above its limit."""
    found, count = NOBODY, 0
    for v in range(len(ledger.hosts)):
        if ledger.hosts[v].degree > ledger.hosts[v].limit:
            count += 1
            found = v if draw(ledger, count) == 0 else found
    return found


@inline
def _any_end(net: Net, ledger: Ledger) -> int:
    """A random vertex, each with a chance in proportion to its degree."""
    return wide(net.arcs[draw(ledger, net.offsets[-1])].head)


@outline
def _move(net: Net, scratch: Scratch, ledger: Ledger, v: int) -> bool:
    """Make one move that starts at v, and say whether it lowered the cost."""
    counts, before = ledger.counts[0], ledger.counts[0].cost
    scratch.tally[0].edits = 0
    doubt_all(ledger)
    while True:
        slot = net.offsets[v] + draw(ledger, net.offsets[v + 1] - net.offsets[v])
        arc, w = net.arcs[slot], wide(net.arcs[slot].head)
        if arc.source != REQUIRED and arc.length < math.inf:
            _take_out(net, ledger, v, w)
        if chance(ledger) > _GOES_ON or counts.changes == _MOST_TAKEN:
            break
        if chance(ledger) < 0.5:
            v = w
    outcome, muted = ADDED, counts.changes
    # One link too many may yet be made up for by those that it makes spare.
    while outcome == ADDED and counts.cost <= before + 1:
        outcome = mend_once(net, scratch, ledger)
    if outcome == WHOLE:
        for k in range(muted, counts.changes):
            _drop_bypassed(net, scratch, ledger, wide(ledger.changes[k].u), wide(ledger.changes[k].v))
    is_accepted, has_gained = outcome == WHOLE and counts.cost <= before, counts.cost < before
    end_move(net, scratch, ledger, is_accepted)
    return is_accepted and has_gained


@outline
def _take_out(net: Net, ledger: Ledger, u: int, v: int) -> None:
    """Mute a link, and hasten the destinations that are likeliest to miss it."""
    arc = net.arcs[arc_slot(net.offsets, net.arcs, u, v)]
    change_link(net, ledger, u, v, False)
    if arc.source != NOBODY:
        hasten(ledger, wide(arc.target))
        ledger.hosts[arc.target].next_loss = 0 if arc.lost != NOBODY else ledger.hosts[arc.target].next_loss
    hasten(ledger, u)
    hasten(ledger, v)


@outline
def _try_dropping(net: Net, scratch: Scratch, ledger: Ledger, u: int, v: int) -> None:
    """Mute a link if all destinations can do without it. New routes that were found meanwhile stay either way."""
    counts, tally, arc = ledger.counts[0], scratch.tally[0], net.arcs[arc_slot(net.offsets, net.arcs, u, v)]
    if arc.source == REQUIRED or arc.length == math.inf or counts.changes == MOST_CHANGES:
        return
    kept = counts.changes
    doubt_all(ledger)
    _take_out(net, ledger, u, v)
    # Most links are still needed by the route that needed them last, or by their own ends.
    source, target, lost = wide(arc.source), wide(arc.target), wide(arc.lost)
    if source == NOBODY:
        source, target, lost = u, v, NOBODY
    limit = budget(net.stretch, distances_after(net, scratch, target, lost)[source])
    if fewest_hops(net, scratch, source, target, lost, limit) <= net.max_hops:
        target = next_failure(net, scratch, ledger, 0, len(ledger.targets))
        if target != NOBODY:
            source, lost = wide(scratch.queue[draw(ledger, tally.stranded)]), tally.lost
    if target != NOBODY:
        blame(net, u, v, source, target, lost)
    if counts.pending:
        take_back(net, ledger, kept)


@outline
def _drop_bypassed(net: Net, scratch: Scratch, ledger: Ledger, a: int, b: int) -> None:
    """Try to drop each link whose route might now take the new link from a to b."""
    reach, n = ledger.reach, len(ledger.hosts)
    for side, end in enumerate((a, b)):
        enlist_all(scratch, end, a + b - end)
        spread(net, scratch, end, a + b - end, net.max_hops - 1 if net.transit[end] else 0)
        dismiss(scratch)
        for v in range(n):
            reach[side, v, 0] = reach[side, v, 1] = 0.0 if v == end else math.inf
        for index in range(scratch.tally[0].paths):
            path, v = scratch.paths[index], wide(scratch.paths[index].vertex)
            reach[side, v, 0], reach[side, v, 1] = path.length, min(path.hops, reach[side, v, 1])
    first = draw(ledger, n)
    scratch.tally[0].work += 2 * net.offsets[-1]
    for turn in range(n):
        u = first + turn - (n if first + turn >= n else 0)
        for slot in range(net.offsets[u], net.offsets[u + 1]):
            arc = net.arcs[slot]
            if arc.head < u or arc.source < 0 or (min(a, b) == u and max(a, b) == arc.head):
                continue
            for side in range(2):
                if reach[side, arc.source, 1] + reach[1 - side, arc.target, 1] < net.max_hops:
                    length = reach[side, arc.source, 0] + net.lengths[a, b] + reach[1 - side, arc.target, 0]
                    if length <= budget(net.stretch, net.distances[arc.target, arc.source]):
                        _try_dropping(net, scratch, ledger, u, wide(arc.head))
                        break
