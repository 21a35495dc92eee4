"""Which first hops are tried for a pair, and in which order.

Whether a pair is accepted or split never depends on the precedent, which only picks among hops that pass. So an
update on unchanged data and tree meets the same pairs in the same state, and takes the old hop for each.
"""

import math
from typing import NamedTuple

from hpwcore import Floats, Graph, Longs, Precedent
from hpwcore.kernels import inline, outline, pointer, prefetch, select, smaller, wide
from hpwplugins.builders.relay.deadlines import deadline_for
from hpwplugins.builders.relay.gaps import Gaps, aim_at, span, span_to
from hpwplugins.builders.relay.policy import is_worth_a_link, score
from hpwplugins.builders.relay.problem import AIM, FIRST, INNER_LINKS, LAST, Pair, Problem, holds, is_leaf, node
from hpwplugins.builders.relay.store import LINKS, find_link, link_at, listed
from hpwplugins.builders.relay.trial import Trail, try_hop

LOOKED_AT = 256
"""Only this many of a vertex's links are ranked, the latest, so that its pairs do not take quadratic time."""


class Shortlist(NamedTuple):
    """Room for LOOKED_AT hops and one more. The one with the least score is tried first.

    `suspect` is room for one number, which the thorough test of `deadlines` carries from one trial to the next.
    """

    vias: Longs
    lengths: Floats
    scores: Floats
    suspect: Longs


class Hop(NamedTuple):
    """A pair's first hop, and the `longest` length and the most `hops` from r(a) to b through it.

    `via` is -1 if no hop passed. `link` is its place among the links of r(a), or -1 if it is not linked yet.
    """

    via: int
    link: int
    length: float
    longest: float
    hops: int


@inline
def choose_hop(
    problem: Problem, gaps: Gaps, heads: Longs, precedent: Precedent, shortlist: Shortlist, trail: Trail, pair: Pair
) -> Hop:
    """The first hop that passes its trial.

    The neighbours that lie toward b are tried, and then r(b). In an update, a second turn may replace the choice.
    """
    owner, far = wide(node(problem, pair.a)[FIRST]), wide(node(problem, pair.b)[FIRST])
    leaves = is_leaf(problem, pair.a) & is_leaf(problem, pair.b)
    degree = max(listed(heads, owner, LINKS)[1], listed(heads, far, LINKS)[1])
    may_link = leaves | is_worth_a_link(problem, pair.a, pair.b, pair.gap, pair.direct, pair.hop_cap, degree)
    tries, lookahead = select(may_link, problem.tuning.to_save_a_link, problem.tuning.to_save_a_split)
    chosen, far_is_left = Hop(-1, -1, 0.0, 0.0, 0), True
    if len(precedent.old_label):
        _fetch_old_table(precedent, owner)
    count = _list_neighbours(problem, gaps, heads, shortlist, pair)
    shortlist.suspect[0] = -1
    deadline = deadline_for(gaps, problem, pair, shortlist.suspect)
    for turn in range(2):
        while True:
            best, tries = _best(shortlist, count) if tries else -1, max(tries - 1, 0)
            if best >= 0:
                via, length = pointer(shortlist.vias, best)[0], pointer(shortlist.lengths, best)[0]
                pointer(shortlist.scores, best)[0] = math.inf
                link = find_link(heads, owner, via) if turn else listed(heads, owner, LINKS)[1] - count + best
            elif far_is_left:
                via, link, length = far, find_link(heads, owner, far), pair.direct
                if link < 0 and not may_link:
                    break
            else:
                break
            if via == chosen.via:
                break
            far_is_left &= via != far
            if turn:
                # What was tried before must not matter, or the next update could judge this hop otherwise.
                shortlist.suspect[0] = -1
            if leaves & (via == far):
                longest, hops = length, 1
            else:
                longest, hops = try_hop(problem, gaps, heads, trail, pair, deadline, via, length, lookahead)
            if hops:
                chosen = Hop(via, link, length, longest, hops)
                break
        if turn or chosen.via < 0 or not len(precedent.old_label):
            break
        old = _old_hop(precedent, owner, far)
        if old == chosen.via:
            break
        is_new = chosen.link < 0 and not _at_hand(precedent.links, owner, chosen.via)
        count = tries = _list_precedents(problem, gaps, precedent, shortlist, pair, old, is_new)
        far_is_left = False
    return chosen


@inline
def _list_neighbours(problem: Problem, gaps: Gaps, heads: Longs, shortlist: Shortlist, pair: Pair) -> int:
    """Note the owner's links that leave a. Those that do not lead toward b get no finite score."""
    source, aim = node(problem, pair.a), aim_at(gaps, pair.b, wide(node(problem, pair.b)[AIM]), pair.direct)
    owner, end = wide(source[FIRST]), wide(source[LAST])
    links, degree = listed(heads, owner, LINKS)
    count = min(degree - source[INNER_LINKS], LOOKED_AT) if pair.hop_cap > 1 else 0
    apart = span_to(gaps, owner, aim) if problem.tuning.takes_shortcuts else pair.direct
    for place in range(count):
        via, length = link_at(links, degree - count + place)
        remaining = span_to(gaps, via, aim)
        # A neighbour inside a would send the message back.
        leads_on = (remaining < problem.tuning.farthest * apart) & ((via < owner) | (via > end))
        _note(shortlist, place, via, length, select(leads_on, score(problem, length, remaining), math.inf))
    return count


@inline
def _list_precedents(
    problem: Problem, gaps: Gaps, precedent: Precedent, shortlist: Shortlist, pair: Pair, old: int, any_at_hand: bool
) -> int:
    """The old next hop and, if asked for, the other links at hand."""
    owner, aim = wide(node(problem, pair.a)[FIRST]), wide(node(problem, pair.b)[AIM])
    count = 0
    for place in range(precedent.links.offsets[owner], precedent.links.offsets[owner + 1]):
        via = wide(precedent.links.neighbours[place])
        if holds(pair.scope, via) and (via == old or (any_at_hand and count < LOOKED_AT)):
            length = span(gaps, owner, via)
            _note(shortlist, count, via, length, -1.0 if via == old else score(problem, length, span(gaps, via, aim)))
            count += 1
    return count


@inline
def _note(shortlist: Shortlist, place: int, via: int, length: float, rank: float) -> None:
    pointer(shortlist.vias, place)[0] = via
    pointer(shortlist.lengths, place)[0], pointer(shortlist.scores, place)[0] = length, rank


@inline
def _best(shortlist: Shortlist, count: int) -> int:
    """The place of the least finite score, or -1."""
    scores, best, least = pointer(shortlist.scores, 0), -1, math.inf
    for place in range(count):
        best, least = select(scores[place] < least, place, best), smaller(scores[place], least)
    return best


@outline
def _at_hand(links: Graph, u: int, v: int) -> bool:
    for place in range(links.offsets[u], links.offsets[u + 1]):
        if links.neighbours[place] == v:
            return True
    return False


@inline
def _fetch_old_table(precedent: Precedent, vertex: int) -> None:
    """Start to load what `_old_hop` will search, so that it arrives during the trials."""
    offsets = pointer(precedent.tables.offsets, max(wide(pointer(precedent.old_label, 0)[vertex]), 0))
    for eighths in 1, 3, 5, 7:
        place = offsets[0] + (((offsets[1] - offsets[0]) * eighths) >> 3)
        prefetch(pointer(precedent.tables.entries, 2 * place))
        prefetch(pointer(precedent.tables.via, place))


@inline
def _old_hop(precedent: Precedent, vertex: int, target: int) -> int:
    """Where a vertex used to send a target's messages, all by the new labels; -1 if it did not."""
    old_label, tables = pointer(precedent.old_label, 0), precedent.tables
    owner, label = wide(old_label[vertex]), wide(old_label[target])
    if owner < 0 or label < 0:
        return -1
    entries, low, end = pointer(tables.entries, 0), pointer(tables.offsets, owner)[0], pointer(tables.offsets, owner)[1]
    high = end
    while low < high:
        middle = (low + high) >> 1
        is_before = entries[2 * middle + 1] < label
        low, high = select(is_before, middle + 1, low), select(is_before, high, middle)
    held = low < end and entries[2 * low] <= label
    hop = wide(pointer(tables.via, low)[0] if held else pointer(tables.up, owner)[0])
    return wide(pointer(precedent.new_label, hop)[0]) if hop >= 0 else -1
