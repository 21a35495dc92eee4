"""The main loop: accepts or splits each pair between a node's children, the nearest first."""

from typing import NamedTuple

from hpwcore import Flags, Ints, Longs, Precedent
from hpwcore.kernels import Heap, Pointer, inline, kernel, pointer, pop, push, wide
from hpwplugins.builders.relay.choice import Hop, Shortlist, choose_hop
from hpwplugins.builders.relay.gaps import Gaps, gap_between, span
from hpwplugins.builders.relay.policy import hop_cap, is_promising, splits_source, turn_of
from hpwplugins.builders.relay.problem import AFTER, DESCENT_HOPS, FIRST, LAST, Problem, is_leaf, node
from hpwplugins.builders.relay.store import END, FREE, add_entry, add_link, room_to_grow
from hpwplugins.builders.relay.trial import Pair, Trail

# The places in `RelayBuffers.cursor`, which says where a paused task stands.
OPENED, SIBLING, STACKED, QUEUED = range(4)
LINKED = 4
"""How many links the last call made."""
ENTERED = 5
"""And how many entries."""
WANTED = 6
"""How many bytes the slab must have left for the task to go on."""
CURSOR_SIZE = 7
_STEPS_A_CALL = 1 << 17


class RelayBuffers(NamedTuple):
    """One worker's buffers. Pairs wait on the `stack` to be screened, and then in the `queue` to be tried."""

    cursor: Longs
    supply: Longs
    stack: Longs
    queue: Heap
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
    for _ in range(_STEPS_A_CALL):
        if stacked + 2 * problem.fanout > len(buffers.stack) or queued == len(queue.keys) or stop[0]:
            break
        if stacked:
            stacked -= 1
            a, b = unpack(stack[stacked])
            gap, direct = measure(problem, gaps, a, b)
            if is_promising(problem, a, b, gap, direct):
                push(queue, queued, turn_of(problem, a, b, gap, direct), stack[stacked])
                queued += 1
            else:
                stacked = split(problem, a, b, problem.tuning.untried_bias, stack, stacked)
        elif opened and sibling < parent[AFTER]:
            # The next child gets its link up, and a pair each way with every child before it.
            owner, child = wide(parent[FIRST]), wide(node(problem, sibling)[FIRST])
            if not _has_room(heads, buffers, owner, child):
                break
            add_link(heads, supply, child, owner, problem.step[child])
            cursor[LINKED] += 1
            stacked = _pair_with_elders(problem, wide(parents[opened - 1]), sibling, stack)
            sibling = wide(node(problem, sibling)[AFTER])
        elif queued:
            a, b = unpack(queue.items[0])
            owner = wide(node(problem, a)[FIRST])
            cap = hop_cap(problem, a, b, owner == parent[FIRST])
            pair = Pair(a, b, *measure(problem, gaps, a, b), cap, wide(parent[FIRST]), wide(parent[LAST]))
            hop = choose_hop(problem, gaps, heads, precedent, buffers.shortlist, buffers.trail, pair)
            if hop.via < 0:
                stacked = split(problem, a, b, problem.tuning.refused_bias, stack, stacked)
            elif _has_room(heads, buffers, owner, hop.via):
                _accept(problem, heads, buffers, pair, hop)
                if owner == parent[FIRST]:
                    parent[DESCENT_HOPS] = max(parent[DESCENT_HOPS], hop.hops)
            else:
                break
            pop(queue, queued)
            queued -= 1
        elif opened < len(parents):
            number, opened = wide(parents[opened]), opened + 1
            parent = node(problem, number)
            chosen = node(problem, number if is_leaf(problem, number) else number + 1)
            sibling, parent[DESCENT_HOPS] = wide(chosen[AFTER]), chosen[DESCENT_HOPS]
        else:
            done = True
            break
    cursor[OPENED], cursor[SIBLING], cursor[STACKED], cursor[QUEUED] = opened, sibling, stacked, queued
    return done


@inline
def pack(a: int, b: int) -> int:
    """A source and a target in one number."""
    return (a << 32) | b


@inline
def unpack(pair: int) -> tuple[int, int]:
    """The source and the target of a packed pair."""
    return pair >> 32, pair & 0xFFFFFFFF


@inline
def measure(problem: Problem, gaps: Gaps, a: int, b: int) -> tuple[float, float]:
    """The gap between two nodes, and the distance between their representatives."""
    return gap_between(gaps, a, b), span(gaps, wide(node(problem, a)[FIRST]), wide(node(problem, b)[FIRST]))


@inline
def split(problem: Problem, a: int, b: int, bias: float, stack: Pointer[int], stacked: int) -> int:
    """Stack the pairs that replace one, and return the stack's height."""
    source = splits_source(problem, a, b, bias)
    parent = a if source else b
    child = parent + 1
    while child < node(problem, parent)[AFTER]:
        stack[stacked] = pack(child, b) if source else pack(a, child)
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
    ends = wide(node(problem, pair.b)[FIRST]), pair.b, wide(source[LAST])
    add_entry(heads, buffers.supply, owner, ends, link, hop.longest, hop.hops)
