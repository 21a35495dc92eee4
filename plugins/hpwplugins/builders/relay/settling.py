"""Settles the pairs between each node's children, the nearest first. The children's own pairs must be settled."""

from typing import NamedTuple

from hpwcore import Flags, Ints, Longs, Precedent
from hpwcore.kernels import Heap, Pointer, inline, kernel, pointer, pop, push, wide
from hpwplugins.builders.relay.choice import Shortlist, choose_hop
from hpwplugins.builders.relay.gaps import Gaps, gap_between, span
from hpwplugins.builders.relay.policy import REFUSED, UNTRIED, hop_cap, is_promising, splits_source, turn_of
from hpwplugins.builders.relay.problem import AFTER, DESCENT_HOPS, FIRST, LAST, Problem, is_leaf, node
from hpwplugins.builders.relay.store import END, FREE, add_entry, add_link, find_link, room_to_grow
from hpwplugins.builders.relay.trial import Pair, Trail

# The places in `Scratch.cursor`, which says where a paused task stands.
OPENED, SIBLING, STACKED, QUEUED = range(4)
LINKED = 4
"""How many links were made."""
WANTED = 5
"""How many bytes the slab must have left for the task to go on."""
CURSOR_SIZE = 6
_STEPS_A_CALL = 1 << 17


class Scratch(NamedTuple):
    """One worker's buffers. Pairs wait on the `stack` to be screened, and then in the `queue` to be settled."""

    cursor: Longs
    supply: Longs
    stack: Longs
    queue: Heap
    shortlist: Shortlist
    trail: Trail


@kernel
def advance(
    problem: Problem, gaps: Gaps, heads: Longs, precedent: Precedent, parents: Ints, scratch: Scratch, stop: Flags
) -> bool:
    """Go on with the pairs between the children of each of `parents`. Returns whether all is done.

    It pauses when a buffer could overflow, and now and then for Ctrl-C and the budget.
    """
    cursor, supply, queue, stack = scratch.cursor, scratch.supply, scratch.queue, pointer(scratch.stack, 0)
    opened, sibling, stacked, queued = cursor[OPENED], cursor[SIBLING], cursor[STACKED], cursor[QUEUED]
    parent, done = node(problem, wide(parents[max(opened - 1, 0)])), False
    for _ in range(_STEPS_A_CALL):
        if stacked + 2 * problem.fanout > len(scratch.stack) or queued == len(queue.keys) or stop[0]:
            break
        if stacked:
            stacked -= 1
            a, b = unpack(stack[stacked])
            gap, direct = measure(problem, gaps, a, b)
            if is_promising(problem, a, b, gap, direct):
                push(queue, queued, turn_of(a, gap, direct), stack[stacked])
                queued += 1
            else:
                stacked = split(problem, a, b, UNTRIED, stack, stacked)
        elif opened and sibling < parent[AFTER]:
            # The next child gets its link up, and a pair each way with every child before it.
            owner, child = wide(parent[FIRST]), wide(node(problem, sibling)[FIRST])
            if not _has_room(heads, scratch, owner, child):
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
            via, length, longest, hops = choose_hop(
                problem, gaps, heads, precedent, scratch.shortlist, scratch.trail, pair
            )
            if via < 0:
                stacked = split(problem, a, b, REFUSED, stack, stacked)
            elif _has_room(heads, scratch, owner, via):
                _settle(problem, heads, scratch, pair, via, length, longest, hops)
                if owner == parent[FIRST]:
                    parent[DESCENT_HOPS] = max(parent[DESCENT_HOPS], hops)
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
def unpack(pair: int) -> tuple[int, int]:
    """The source and the target of a pair that is kept in one number."""
    return pair >> 32, pair & 0xFFFFFFFF


@inline
def measure(problem: Problem, gaps: Gaps, a: int, b: int) -> tuple[float, float]:
    """The gap between two nodes, and the distance between their representatives."""
    return gap_between(gaps, a, b), span(gaps, wide(node(problem, a)[FIRST]), wide(node(problem, b)[FIRST]))


@inline
def split(problem: Problem, a: int, b: int, bias: float, stack: Pointer[int], stacked: int) -> int:
    """Stack the pieces of a pair, and return the stack's height."""
    source = splits_source(problem, a, b, bias)
    parent = a if source else b
    child = parent + 1
    while child < node(problem, parent)[AFTER]:
        stack[stacked] = child << 32 | b if source else a << 32 | child
        child, stacked = wide(node(problem, child)[AFTER]), stacked + 1
    return stacked


@inline
def _pair_with_elders(problem: Problem, parent: int, child: int, stack: Pointer[int]) -> int:
    """Stack a child with each sibling before it, in both directions."""
    elder, stacked = parent + 1, 0
    while elder < child:
        stack[stacked], stack[stacked + 1] = elder << 32 | child, child << 32 | elder
        elder, stacked = wide(node(problem, elder)[AFTER]), stacked + 2
    return stacked


@inline
def _has_room(heads: Longs, scratch: Scratch, u: int, v: int) -> bool:
    scratch.cursor[WANTED] = wanted = room_to_grow(heads, u, v)
    return bool(wanted <= scratch.supply[END] - scratch.supply[FREE])


@inline
def _settle(
    problem: Problem, heads: Longs, scratch: Scratch, pair: Pair, via: int, length: float, longest: float, hops: int
) -> None:
    source = node(problem, pair.a)
    owner = wide(source[FIRST])
    link = find_link(heads, owner, via)
    if link < 0:
        link = add_link(heads, scratch.supply, owner, via, length)
        scratch.cursor[LINKED] += 1
    ends = wide(node(problem, pair.b)[FIRST]), pair.b, wide(source[LAST])
    add_entry(heads, scratch.supply, owner, ends, link, longest, hops)
