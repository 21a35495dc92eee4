"""The main loop: accepts or splits each pair between a node's children, the nearest first."""

from typing import NamedTuple

from hpwcore import Flags, Ints, Longs, Precedent
from hpwcore.kernels import Pointer, inline, kernel, pack, pointer, select, unpack, wide
from hpwplugins.builders.relay.choice import Hop, Shortlist, choose_hop
from hpwplugins.builders.relay.gaps import Gaps, gap_between, span
from hpwplugins.builders.relay.policy import farness, hop_cap, is_promising, splits_source
from hpwplugins.builders.relay.problem import (
    AFTER,
    DESCENT_HOPS,
    FIRST,
    INNER_LINKS,
    LAST,
    Pair,
    Problem,
    is_leaf,
    node,
    scope_of,
)
from hpwplugins.builders.relay.queues import Queue, dequeue, enqueue, fetch_ahead, front
from hpwplugins.builders.relay.store import END, FREE, LINKS, add_entry, add_link, find_link, listed, room_to_grow
from hpwplugins.builders.relay.trial import Trail

# The places in `RelayBuffers.cursor`, which says where a paused task stands.
OPENED, SIBLING, STACKED, QUEUED = range(4)
LINKED = 4
"""How many links the last call made."""
ENTERED = 5
"""And how many entries."""
WANTED = 6
"""How many bytes the slab must have left for the task to go on."""
IS_PART = 7
"""Whether the task is a part of one node's pairs, which were put on the stack beforehand."""
BLOCK, OTHER_BLOCK = 8, 9
"""The two nodes that a part keeps to, or 0."""
CURSOR_SIZE = 10
_STEPS_A_CALL = 1 << 17


class RelayBuffers(NamedTuple):
    """One worker's buffers. Pairs wait on the `stack` to be screened, and then in the `queue` to be tried."""

    cursor: Longs
    supply: Longs
    stack: Longs
    queue: Queue
    shortlist: Shortlist
    trail: Trail


@kernel
def advance(
    problem: Problem, gaps: Gaps, heads: Longs, precedent: Precedent, parents: Ints, buffers: RelayBuffers, stop: Flags
) -> bool:
    """Go on with the pairs between the children of each of `parents`. Returns whether all is done.

    The pairs inside each child must be done already.
    It pauses when a buffer could overflow, and now and then for Ctrl-C and the budget.
    """
    cursor, supply, queue, stack = buffers.cursor, buffers.supply, buffers.queue, pointer(buffers.stack, 0)
    opened, sibling, stacked, queued = cursor[OPENED], cursor[SIBLING], cursor[STACKED], cursor[QUEUED]
    parent, done = node(problem, wide(parents[max(opened - 1, 0)])), False
    scope = scope_of(parent, parent)
    if cursor[BLOCK]:
        scope = scope_of(node(problem, cursor[BLOCK]), node(problem, cursor[OTHER_BLOCK]))
    for _ in range(_STEPS_A_CALL):
        if stacked + 2 * problem.fanout > len(buffers.stack) or queued == len(queue.keys) or stop[0]:
            break
        if stacked:
            stacked -= 1
            a, b = unpack(stack[stacked])
            gap, direct = measure(problem, gaps, a, b)
            if is_promising(problem, a, b, gap, direct):
                enqueue(queue, queued, farness(problem, b, gap, direct), a, stack[stacked])
                queued += 1
            else:
                stacked = split(problem, a, b, problem.tuning.untried_bias, stack, stacked)
        elif opened and sibling < parent[AFTER]:
            # The next child gets its link up, and a pair each way with every child before it.
            # If the node was done in parts, its pairs are made already, and one of them may have made the link.
            owner, child = wide(parent[FIRST]), wide(node(problem, sibling)[FIRST])
            if not _has_room(heads, buffers, owner, child):
                break
            if find_link(heads, child, owner) < 0:
                add_link(heads, supply, child, owner, problem.step[child])
                cursor[LINKED] += 1
            if not cursor[IS_PART]:
                stacked = _pair_with_elders(problem, wide(parents[opened - 1]), sibling, stack)
            sibling = wide(node(problem, sibling)[AFTER])
        elif queued:
            a, b = unpack(front(queue))
            fetch_ahead(queue, problem, gaps, heads)
            owner = wide(node(problem, a)[FIRST])
            cap = hop_cap(problem, a, b, owner == parent[FIRST])
            pair = Pair(a, b, *measure(problem, gaps, a, b), cap, scope)
            hop = choose_hop(problem, gaps, heads, precedent, buffers.shortlist, buffers.trail, pair)
            if hop.via < 0:
                stacked = split(problem, a, b, problem.tuning.refused_bias, stack, stacked)
            elif _has_room(heads, buffers, owner, hop.via):
                _accept(problem, heads, buffers, pair, hop)
                if owner == parent[FIRST]:
                    parent[DESCENT_HOPS] = max(parent[DESCENT_HOPS], hop.hops)
            else:
                break
            dequeue(queue, queued)
            queued -= 1
        else:
            if opened and not cursor[BLOCK]:
                _close(problem, heads, wide(parents[opened - 1]))
            if opened == len(parents):
                done = True
                break
            number, opened = wide(parents[opened]), opened + 1
            parent = node(problem, number)
            scope, parent[DESCENT_HOPS] = scope_of(parent, parent), 0
            sibling = wide(node(problem, number if is_leaf(problem, number) else number + 1)[AFTER])
    cursor[OPENED], cursor[SIBLING], cursor[STACKED], cursor[QUEUED] = opened, sibling, stacked, queued
    return done


@inline
def measure(problem: Problem, gaps: Gaps, a: int, b: int) -> tuple[float, float]:
    """The gap between two nodes, and the distance between their representatives."""
    return gap_between(gaps, a, b), span(gaps, wide(node(problem, a)[FIRST]), wide(node(problem, b)[FIRST]))


@inline
def split(problem: Problem, a: int, b: int, bias: float, stack: Pointer[int], stacked: int) -> int:
    """Stack the pairs that replace one, and return the stack's height."""
    source = splits_source(problem, a, b, bias)
    parent = select(source, a, b)
    child = parent + 1
    while child < node(problem, parent)[AFTER]:
        stack[stacked] = select(source, pack(child, b), pack(a, child))
        child, stacked = wide(node(problem, child)[AFTER]), stacked + 1
    return stacked


@inline
def _pair_with_elders(problem: Problem, parent: int, child: int, stack: Pointer[int]) -> int:
    """Stack a child with each sibling before it, in both directions."""
    elder, stacked = parent + 1, 0
    while elder < child:
        stack[stacked], stack[stacked + 1] = pack(elder, child), pack(child, elder)
        elder, stacked = wide(node(problem, elder)[AFTER]), stacked + 2
    return stacked


@inline
def _close(problem: Problem, heads: Longs, number: int) -> None:
    """Note what later pairs need to know of an accepted node."""
    parent, chosen = node(problem, number), node(problem, number if is_leaf(problem, number) else number + 1)
    parent[DESCENT_HOPS] = max(parent[DESCENT_HOPS], chosen[DESCENT_HOPS])
    parent[INNER_LINKS] = listed(heads, wide(parent[FIRST]), LINKS)[1]


@inline
def _has_room(heads: Longs, buffers: RelayBuffers, u: int, v: int) -> bool:
    buffers.cursor[WANTED] = wanted = room_to_grow(heads, u, v)
    return bool(wanted <= buffers.supply[END] - buffers.supply[FREE])


@inline
def _accept(problem: Problem, heads: Longs, buffers: RelayBuffers, pair: Pair, hop: Hop) -> None:
    source = node(problem, pair.a)
    owner, link = wide(source[FIRST]), hop.link
    if link < 0:
        link = add_link(heads, buffers.supply, owner, hop.via, hop.length)
        buffers.cursor[LINKED] += 1
    buffers.cursor[ENTERED] += 1
    add_entry(heads, buffers.supply, owner, pair.b, wide(source[LAST]), link, hop.longest, hop.hops)
