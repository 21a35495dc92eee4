"""Making the routes whole after links were taken out: by other next hops where possible, and else by new links."""

from typing import Any

from hpwcore.kernels import inline, outline, pointer, wide
from hpwplugins.planner.ledger import MOST_CHANGES, MOST_WITNESSES, Ledger, change_link, draw
from hpwplugins.planner.paths import dismiss, enlist
from hpwplugins.planner.shortcuts import add_witness, best_link, blame, first_step
from hpwplugins.planner.state import NOBODY, Net, Scratch
from hpwplugins.planner.trees import FAILED, MENDED, adopt, reroute, try_loss

WHOLE, ADDED, STUCK = range(3)
# How many witnesses choose a link, and from how many starts. Moves do better to be many than to be careful.
_SAMPLE_OF_A_MOVE, _STARTS_OF_A_MOVE, _STARTS = 4, 4, 16
_WITNESSES_A_TARGET, _TRIES_AFTER_A_FAILURE = 2, 8


@outline
def doubt_all(ledger: Ledger) -> None:
    """Make every destination pending."""
    ledger.counts[0].pending, ledger.counts[0].urgent = len(ledger.targets), 0
    for v in range(len(ledger.hosts)):
        ledger.hosts[v].next_loss = NOBODY


@inline
def _swap(ledger: Ledger, place: int, other: int) -> None:
    targets = ledger.targets
    targets[place], targets[other] = targets[other], targets[place]
    ledger.hosts[targets[place]].place, ledger.hosts[targets[other]].place = place, other


@outline
def hasten(ledger: Ledger, target: int) -> None:
    """Have a pending destination tried before those that are drawn at random."""
    counts = ledger.counts[0]
    if ledger.hosts[target].place < counts.pending - counts.urgent:
        counts.urgent += 1
        _swap(ledger, wide(ledger.hosts[target].place), counts.pending - counts.urgent)


@outline
def next_failure(net: Net, scratch: Scratch, ledger: Ledger, passed_over: int, most_tries: int) -> int:
    """Reroute pending destinations until one fails, and return it; `NOBODY` if none does.

    Those that fail gather at the end of the pending ones, and the last `passed_over` are not tried again.
    """
    counts, tally = ledger.counts[0], scratch.tally[0]
    for _ in range(min(most_tries, counts.pending - passed_over)):
        place = counts.pending - passed_over - 1
        if counts.urgent <= passed_over:
            _swap(ledger, place, draw(ledger, place + 1))
            counts.urgent = passed_over + 1
        target = wide(ledger.targets[place])
        if ledger.stop[0] or tally.edits + len(ledger.targets) > len(scratch.edits):
            break
        if not _is_served(net, scratch, ledger, target):
            return target
        _swap(ledger, place, counts.pending - 1)
        counts.pending, counts.urgent = counts.pending - 1, counts.urgent - 1
    return NOBODY


@inline
def _is_served(net: Net, scratch: Scratch, ledger: Ledger, target: int) -> bool:
    """Reroute around the muted links, and try the losses that this may have spoilt."""
    routes, counts, tally, host = net.routes[target], ledger.counts[0], scratch.tally[0], ledger.hosts[target]
    tally.work += 6 + 4 * counts.changes
    for k in range(counts.changes):
        u, v = wide(ledger.changes[k].u), wide(ledger.changes[k].v)
        if not ledger.changes[k].is_added and (routes[u].next == v or routes[v].next == u):
            enlist(scratch, u if routes[u].next == v else v)
    # Outside a move, the vertices that need a route are marked as having none.
    for v in range(len(routes) if tally.edits == NOBODY else 0):
        if routes[v].next == NOBODY and v != target:
            enlist(scratch, v)
    if tally.members:
        if reroute(net, scratch, target, NOBODY, pointer(net.distances[target], 0)) == FAILED:
            dismiss(scratch)
            return False
        adopt(net, scratch, target)
    tries_some = net.survives and (host.next_loss != NOBODY or _is_near(net, ledger, target))
    tries_all = host.next_loss != NOBODY or host.is_strained
    if tries_some and not tries_all:
        _mark_doubtful_losses(net, scratch, ledger, target)
    if tally.members:
        dismiss(scratch)
    # More links do no harm, so a destination that is tried again goes on from the loss at which it failed.
    for lost in range(max(0, host.next_loss), len(routes) if tries_some else 0):
        if tries_all or ledger.hosts[lost].mark == counts.stamp:
            outcome = try_loss(net, scratch, target, lost)
            if outcome == FAILED:
                host.next_loss = lost
                return False
            host.is_strained |= outcome != MENDED
    return True


@inline
def _is_near(net: Net, ledger: Ledger, target: int) -> bool:
    """Whether a destination is within the horizon of a muted link."""
    for k in range(ledger.counts[0].changes):
        for end in (ledger.changes[k].u, ledger.changes[k].v):
            if not ledger.changes[k].is_added and net.distances[end, target] <= ledger.hosts[end].horizon:
                return True
    return False


@outline
def _mark_doubtful_losses(net: Net, scratch: Scratch, ledger: Ledger, target: int) -> None:
    """Mark the vertices whose loss would reroute an end of a muted link, a member, or a member's neighbour."""
    counts = ledger.counts[0]
    counts.stamp += 1
    for k in range(counts.changes):
        if not ledger.changes[k].is_added:
            _mark_route(net.routes[target], ledger.hosts, wide(ledger.changes[k].u), counts.stamp)
            _mark_route(net.routes[target], ledger.hosts, wide(ledger.changes[k].v), counts.stamp)
    for k in range(scratch.tally[0].members):
        v = scratch.members[k]
        for slot in range(net.offsets[v], net.offsets[v + 1]):
            _mark_route(net.routes[target], ledger.hosts, wide(net.arcs[slot].head), counts.stamp)


@outline
def _mark_route(routes: Any, hosts: Any, v: int, stamp: int) -> None:
    while v != NOBODY and hosts[v].mark != stamp:
        hosts[v].mark, v = stamp, wide(routes[v].next)


@outline
def mend_once(net: Net, scratch: Scratch, ledger: Ledger) -> int:
    """Reroute pending destinations, and add one link for a sample of the pairs that stay stranded."""
    counts, tally, n = ledger.counts[0], scratch.tally[0], len(ledger.targets)
    is_move, counts.witnesses, failures = tally.edits != NOBODY, 0, 0
    sample, starts = (_SAMPLE_OF_A_MOVE, _STARTS_OF_A_MOVE) if is_move else (MOST_WITNESSES, _STARTS)
    if not is_move:
        counts.urgent = 0
    while counts.witnesses < sample:
        # A move that has failures is likely to be given up, and should not first reroute everything.
        target = next_failure(net, scratch, ledger, failures, _TRIES_AFTER_A_FAILURE if is_move and failures else n)
        if target == NOBODY:
            break
        failures += 1
        for _ in range(min(tally.stranded, _WITNESSES_A_TARGET, sample - counts.witnesses)):
            place = draw(ledger, tally.stranded)
            source, tally.stranded = wide(scratch.queue[place]), tally.stranded - 1
            scratch.queue[place] = scratch.queue[tally.stranded]
            add_witness(net, scratch, ledger, source, target, tally.lost)
            if is_move:
                hasten(ledger, source)
    if not failures:
        return STUCK if counts.pending else WHOLE
    u, v = best_link(net, scratch, ledger, starts)
    if u == NOBODY:
        u, v = first_step(net, ledger)
    if u == NOBODY or counts.changes == MOST_CHANGES:
        return STUCK
    change_link(net, ledger, u, v, True)
    blame(net, u, v, ledger.witnesses[0].source, ledger.witnesses[0].target, ledger.witnesses[0].lost)
    return ADDED
