"""The proof: whether accepted entries take a pair's messages from a first hop to all of their targets in time."""

from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Longs
from hpwcore.kernels import Pointer, inline, larger, pointer, wide
from hpwplugins.builders.relay.gaps import Gaps, gap_between
from hpwplugins.builders.relay.problem import AFTER, FIRST, LAST, Problem, climb_of, is_leaf, node
from hpwplugins.builders.relay.store import (
    LINKS,
    SOURCE_END,
    TABLE,
    TARGET,
    entry_at,
    entry_hops,
    entry_length,
    entry_link,
    link_at,
    listed,
    place_in,
    start_of,
)


class Pair(NamedTuple):
    """Messages from node `a` to node `b`, which may take `hop_cap` hops once they have reached a's representative.

    `direct` is the distance between the two representatives. Both nodes lie in the node that is being accepted,
    whose labels run from `lowest` to `highest`.
    """

    a: int
    b: int
    gap: float
    direct: float
    hop_cap: int
    lowest: int
    highest: int


class Trail(NamedTuple):
    """Room for a trial.

    Attributes:
        steps: A record for each step of the lookahead.
        lengths: For each step, the length so far at its vertex, and at the owner of the entry that was met last.
        suspect: The node under a that last missed the stretch, or -1.
    """

    steps: Longs
    lengths: Floats
    suspect: Longs


# The places in a step: where the messages are, their target, and their hops so far. Then, of the entry that they met
# last: its owner, its place in the owner's table, and the hops so far at the owner.
_AT, _PIECE, _HOPS, _OWNER, _PLACE, _OWNER_HOPS, _STEP_WIDTH = range(7)
_NOT_YET = 1 << 32


def new_trail(lookahead: int) -> Trail:
    """Room for trials that follow up to this many entries."""
    steps = lookahead + 1
    return Trail(np.zeros(steps * _STEP_WIDTH, np.int64), np.zeros(2 * steps), np.zeros(1, np.int64))


@inline
def try_hop(
    problem: Problem, gaps: Gaps, heads: Longs, trail: Trail, pair: Pair, via: int, length: float, lookahead: int
) -> tuple[float, int]:
    """The longest length and the most hops from r(a) to b through `via`; no hops if some route may miss a bound.

    The labels of b are taken in order, a piece at a time: a piece is what one entry on the way sends alike.
    Where the bounds that this entry keeps are too coarse, up to `lookahead` entries are followed to closer ones.
    """
    label, depth, longest, most = wide(node(problem, pair.b)[FIRST]), 0, 0.0, 0
    _begin_step(trail, 0, via, pair.b, 1, length)
    while depth >= 0:
        step, lengths = pointer(trail.steps, _STEP_WIDTH * depth), pointer(trail.lengths, 2 * depth)
        piece = step[_PIECE]
        if label > node(problem, piece)[LAST]:
            depth -= 1
            continue
        total, all_hops, link = lengths[0], step[_HOPS], -1
        if step[_AT] == label:
            piece = wide(pointer(problem.leaf, 0)[label])
        else:
            is_found, entry = _meet_entry(problem, heads, step, lengths, label, pair.lowest)
            if not is_found:
                return 0.0, 0
            # Of two nodes that share a label, the later in preorder lies inside the other.
            piece, link = max(piece, wide(entry[TARGET])), entry_link(entry)
            total, all_hops = lengths[1] + entry_length(entry), step[_OWNER_HOPS] + entry_hops(entry)
        if all_hops <= pair.hop_cap and _in_time(problem, gaps, pair, piece, total, pointer(trail.suspect, 0)):
            label, longest, most = node(problem, piece)[LAST] + 1, larger(longest, total), max(most, all_hops)
        elif link < 0 or depth == lookahead or step[_OWNER_HOPS] >= pair.hop_cap:
            return 0.0, 0
        else:
            onward, crossing = link_at(listed(heads, step[_OWNER], LINKS)[0], link)
            depth += 1
            _begin_step(trail, depth, onward, piece, step[_OWNER_HOPS] + 1, lengths[1] + crossing)
    return longest, most


@inline
def _begin_step(trail: Trail, depth: int, at: int, piece: int, hops: int, length: float) -> None:
    step = pointer(trail.steps, _STEP_WIDTH * depth)
    step[_AT], step[_PIECE], step[_HOPS], step[_OWNER], step[_PLACE] = at, piece, hops, at, _NOT_YET
    pointer(trail.lengths, 2 * depth)[0] = length


@inline
def _meet_entry(
    problem: Problem, heads: Longs, step: Pointer[int], lengths: Pointer[float], label: int, lowest: int
) -> tuple[bool, Pointer[int]]:
    """Whether the entry that a step's messages for `label` climb to is accepted yet, and that entry."""
    start, place = step[_AT], step[_PLACE] + 1
    table, count = listed(heads, step[_OWNER], TABLE)
    # Labels come in order, so it is often the entry after the last one. Only one pair holds a source and a target.
    if place < count and start_of(table, place) == label and start <= entry_at(table, place)[SOURCE_END]:
        step[_PLACE] = place
        return True, entry_at(table, place)
    owner, climbed, hops = start, 0.0, step[_HOPS]
    while True:
        table, count = listed(heads, owner, TABLE)
        if count:
            place = place_in(table, count, label)
            entry = entry_at(table, place)
            if start_of(table, place) <= label <= node(problem, wide(entry[TARGET]))[LAST]:
                step[_OWNER], step[_PLACE], step[_OWNER_HOPS], lengths[1] = owner, place, hops, lengths[0] + climbed
                # Otherwise the entry is another pair's, and the one for `start` is still to come.
                return start <= entry[SOURCE_END], entry
        if owner == lowest:
            return False, table
        climbed, hops = climbed + pointer(problem.step, 0)[owner], hops + 1
        owner = wide(pointer(problem.up, 0)[owner])


@inline
def _in_time(problem: Problem, gaps: Gaps, pair: Pair, piece: int, rest: float, suspect: Pointer[int]) -> bool:
    """Whether every route from a to `piece` keeps the stretch, if none is longer than `rest` after r(a).

    The `suspect` is asked first. An overflow can only make a comparison false.
    """
    if climb_of(problem, pair.a) + rest - problem.stretch * pair.gap <= 0.0:
        return True
    if not problem.tuning.openings:
        return _children_in_time(problem, gaps, pair.a, piece, rest)
    if suspect[0] >= 0 and not _node_in_time(problem, gaps, pair, suspect[0], piece, rest):
        return False
    under, end, openings = pair.a, node(problem, pair.a)[AFTER], problem.tuning.openings
    while under < end:
        has_failed = under == pair.a and piece == pair.b
        if under == suspect[0] or (not has_failed and _node_in_time(problem, gaps, pair, under, piece, rest)):
            under = wide(node(problem, under)[AFTER])
        elif is_leaf(problem, under) or not openings:
            suspect[0] = under
            return False
        else:
            under, openings = under + 1, openings - 1
    return True


@inline
def _children_in_time(problem: Problem, gaps: Gaps, a: int, piece: int, rest: float) -> bool:
    """The test for each child of a, or for a itself if it is a leaf. No jump depends on a distance."""
    child = a + (not is_leaf(problem, a))
    passes = climb_of(problem, child) + rest - problem.stretch * gap_between(gaps, child, piece) <= 0.0
    child = wide(node(problem, child)[AFTER])
    while child < node(problem, a)[AFTER]:
        length = climb_of(problem, child) + rest + pointer(problem.step, 0)[node(problem, child)[FIRST]]
        passes &= length - problem.stretch * gap_between(gaps, child, piece) <= 0.0
        child = wide(node(problem, child)[AFTER])
    return passes


@inline
def _node_in_time(problem: Problem, gaps: Gaps, pair: Pair, under: int, piece: int, rest: float) -> bool:
    length, vertex = climb_of(problem, under) + rest, wide(node(problem, under)[FIRST])
    while vertex != node(problem, pair.a)[FIRST]:
        length, vertex = length + pointer(problem.step, 0)[vertex], wide(pointer(problem.up, 0)[vertex])
    return length - problem.stretch * gap_between(gaps, under, piece) <= 0.0
