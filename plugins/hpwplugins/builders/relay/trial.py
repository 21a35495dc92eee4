"""The proof: whether accepted entries take a pair's messages from a first hop to all of their targets in time."""

from typing import Any, NamedTuple

import numpy as np

from hpwcore import Floats, Longs
from hpwcore.kernels import Pointer, inline, larger, pointer, wide
from hpwplugins.builders.relay.deadlines import in_time
from hpwplugins.builders.relay.gaps import Gaps
from hpwplugins.builders.relay.problem import AFTER, FIRST, LAST, Pair, Problem, Scope, holds, node
from hpwplugins.builders.relay.store import (
    LINKS,
    SOURCE_END,
    TABLE,
    entry_at,
    entry_hops,
    entry_length,
    entry_link,
    link_at,
    listed,
    place_in,
    target_at,
)


class Trail(NamedTuple):
    """Room for the steps that a trial has left, in order to follow one of their entries, and must come back to."""

    numbers: Longs
    lengths: Floats


class Step(NamedTuple):
    """The messages for the node `target` have come to a vertex, in so many `hops` and with a `length` so far."""

    vertex: int
    target: int
    hops: int
    length: float


class Meeting(NamedTuple):
    """Where a step's messages climb to meet an entry: its `owner`, its `place` there, and their hops and length."""

    owner: int
    place: int
    hops: int
    length: float


_NUMBERS, _LENGTHS = 6, 2


def new_trail(lookahead: int) -> Trail:
    """Room for trials that follow up to this many entries."""
    return Trail(np.zeros(_NUMBERS * lookahead, np.int64), np.zeros(_LENGTHS * lookahead))


@inline
def try_hop(
    problem: Problem,
    gaps: Gaps,
    heads: Longs,
    trail: Trail,
    pair: Pair,
    deadline: Any,
    via: int,
    length: float,
    lookahead: int,
) -> tuple[float, int]:
    """The longest length and the most hops from r(a) to b through `via`; no hops if some route may miss a bound.

    The labels of b are taken in order, a piece at a time: a piece is what one entry on the way sends alike.
    Where the bounds that this entry keeps are too coarse, up to `lookahead` entries are followed to closer ones.
    A route that starts in the scope stays there, as every entry that it meets was proven within that scope.
    """
    if not holds(pair.scope, via):
        return 0.0, 0
    label, depth, longest, most = wide(node(problem, pair.b)[FIRST]), 0, 0.0, 0
    step, met = Step(via, pair.b, 1, length), _no_meeting(via)
    while True:
        leaf = wide(pointer(problem.leaf, 0)[label])
        if step.vertex == label:
            piece, total, hops, link = leaf, step.length, step.hops, -1
            met = _no_meeting(label)
        else:
            target, entry, met = _meet_entry(problem, heads, step, met, leaf, pair.scope)
            if target < 0:
                return 0.0, 0
            # Of two nodes that share a label, the later in preorder lies inside the other.
            piece, link = max(step.target, target), entry_link(entry)
            total, hops = met.length + entry_length(entry), met.hops + entry_hops(entry)
        if hops <= pair.hop_cap and in_time(deadline, problem, gaps, pair, piece, total):
            label, longest, most = node(problem, piece)[LAST] + 1, larger(longest, total), max(most, hops)
            while label > node(problem, step.target)[LAST]:
                if not depth:
                    return longest, most
                depth -= 1
                step, met = _come_back(trail, depth)
        elif link < 0 or depth == lookahead or met.hops >= pair.hop_cap:
            return 0.0, 0
        else:
            _leave(trail, depth, step, met)
            depth += 1
            onward, crossing = link_at(listed(heads, met.owner, LINKS)[0], link)
            step, met = Step(onward, piece, met.hops + 1, met.length + crossing), _no_meeting(onward)


@inline
def _no_meeting(vertex: int) -> Meeting:
    """A place past every table, so that the next entry must be searched for."""
    return Meeting(vertex, 1 << 32, 0, 0.0)


@inline
def _meet_entry(
    problem: Problem, heads: Longs, step: Step, last: Meeting, leaf: int, scope: Scope
) -> tuple[int, Pointer[int], Meeting]:
    """The target of the entry that a step's messages for a leaf climb to, that entry, and where they meet it.

    The target is -1 if that entry is not accepted yet. `last` is where the messages for the label before met theirs.
    """
    (table, count), place = listed(heads, last.owner, TABLE), last.place + 1
    # It is often the entry after the last one. Only one pair holds a source and a target.
    if place < count and target_at(table, place) <= leaf and step.vertex <= entry_at(table, place)[SOURCE_END]:
        return target_at(table, place), entry_at(table, place), Meeting(last.owner, place, last.hops, last.length)
    owner, climbed, hops = step.vertex, 0.0, step.hops
    while True:
        table, count = listed(heads, owner, TABLE)
        if count:
            place = place_in(table, count, leaf)
            target, entry = target_at(table, place), entry_at(table, place)
            if target <= leaf < node(problem, target)[AFTER]:
                if step.vertex > entry[SOURCE_END]:
                    # The entry is another pair's, and the one for this vertex is still to come.
                    return -1, table, last
                return target, entry, Meeting(owner, place, hops, step.length + climbed)
        if owner == scope.first or owner == scope.other_first:
            return -1, table, last
        climbed, hops = climbed + pointer(problem.step, 0)[owner], hops + 1
        owner = wide(pointer(problem.up, 0)[owner])


@inline
def _leave(trail: Trail, depth: int, step: Step, met: Meeting) -> None:
    numbers, lengths = pointer(trail.numbers, _NUMBERS * depth), pointer(trail.lengths, _LENGTHS * depth)
    numbers[0], numbers[1], numbers[2], lengths[0] = step
    numbers[3], numbers[4], numbers[5], lengths[1] = met


@inline
def _come_back(trail: Trail, depth: int) -> tuple[Step, Meeting]:
    numbers, lengths = pointer(trail.numbers, _NUMBERS * depth), pointer(trail.lengths, _LENGTHS * depth)
    return Step(numbers[0], numbers[1], numbers[2], lengths[0]), Meeting(numbers[3], numbers[4], numbers[5], lengths[1])
