"""The path-greedy spanner under any distance, in linear space.

The definition sorts all pairs. Here each row keeps only its next few *suspects*: the nearest later rows to which
its path was too long when it last looked. Paths only get shorter, so no other pair can need an edge before those.
"""

import math
from typing import NamedTuple

import numpy as np

from hpwcore import Flags, Floats, Ints, Run, Space, require_memory
from hpwcore.kernels import Search, View, distance, inline, is_empty, kernel, new_search, offer, outline, take, wide
from hpwplugins.baselines.greedy.edges import Measured
from hpwplugins.baselines.greedy.growth import (
    STEPS_A_CALL,
    Growth,
    begin,
    enqueue_all,
    expand,
    goes_on,
    grow,
    has_room,
    join,
)

_SUSPECTS = 32
# For progress: how much of its work a row has done once it has its first list of suspects, and its last.
_FIRST_LIST_SHARE, _LAST_LIST_SHARE = 0.1, 0.8


class _Suspects(NamedTuple):
    """Each row's suspects, the nearest last; how many are left; and whether there may be others behind them."""

    rows: Ints
    distances: Floats
    left: Ints
    more: Flags


def among_all_pairs(space: Space, stretch: float, kept: Measured, run: Run) -> Ints:
    """The spanner's edges, for a few searches and a few times n/2 distances a row."""
    n, view = len(space), space.view(run=run)
    require_memory(n * (12 * _SUSPECTS + 200), "The path-greedy spanner", "Use fewer points.")
    shape = n, _SUSPECTS
    suspects = _Suspects(np.empty(shape, np.int32), np.empty(shape), np.zeros(n, np.int32), np.ones(n, np.bool_))
    queue, search = new_search(n), new_search(n)
    enqueue_all(queue)

    def begun() -> float:
        return float(np.where(suspects.more, _FIRST_LIST_SHARE, _LAST_LIST_SHARE)[suspects.left > 0].sum())

    return grow(n, stretch, kept, lambda graph: _advance(view, graph, suspects, queue, search), n, run, begun)


@outline
def _explore(graph: Growth, search: Search, source: int, radius: float) -> int:
    """Find the shortest paths from `source` that are no longer than `radius`; return the steps taken."""
    steps = 0
    begin(search, source)
    while goes_on(search, radius):
        steps += graph.degrees[expand(graph, search)]
    return steps


@inline
def _too_long(search: Search, w: int, allowed: float) -> bool:
    return not search.place[w] or search.reach[w] > allowed


@outline
def _gather(space: View, stretch: float, suspects: _Suspects, search: Search, v: int) -> None:
    """List v's suspects anew, after a full search from it."""
    rows, distances, count = suspects.rows, suspects.distances, 0
    for w in range(v + 1, len(rows)):
        direct = distance(space, v, w)
        if (count == _SUSPECTS and direct >= distances[v, 0]) or not _too_long(search, w, stretch * direct):
            continue
        if count < _SUSPECTS:
            slot, count = count, count + 1
            while slot and distances[v, slot - 1] <= direct:
                rows[v, slot], distances[v, slot], slot = rows[v, slot - 1], distances[v, slot - 1], slot - 1
        else:
            slot = 0
            while slot + 1 < count and distances[v, slot + 1] > direct:
                rows[v, slot], distances[v, slot], slot = rows[v, slot + 1], distances[v, slot + 1], slot + 1
        rows[v, slot], distances[v, slot] = w, direct
    suspects.left[v], suspects.more[v] = count, count == _SUSPECTS


@outline
def _try_nearest(graph: Growth, suspects: _Suspects, search: Search, v: int) -> int:
    """Join v to its nearest suspect if need be, and drop those that the search clears; return the steps taken."""
    rows, distances, nearest, left = suspects.rows, suspects.distances, suspects.left[v] - 1, 0
    w, direct = wide(rows[v, nearest]), distances[v, nearest]
    steps = _explore(graph, search, v, graph.stretch * min(distances[v, 0], 2 * direct))
    for slot in range(nearest):
        if _too_long(search, wide(rows[v, slot]), graph.stretch * distances[v, slot]):
            rows[v, left], distances[v, left], left = rows[v, slot], distances[v, slot], left + 1
    suspects.left[v] = left
    if _too_long(search, w, graph.stretch * direct):
        join(graph, search, v, w, direct)
    return steps + _SUSPECTS


@kernel
def _advance(space: View, graph: Growth, suspects: _Suspects, queue: Search, search: Search) -> int:
    """Work for a moment, or until the graph is full; return how many rows ran out of suspects."""
    steps = finished = 0
    while steps < STEPS_A_CALL and has_room(graph) and not is_empty(queue):
        v = take(queue)
        if suspects.left[v]:
            steps += _try_nearest(graph, suspects, search, v)
        if not suspects.left[v] and suspects.more[v]:
            steps += _explore(graph, search, v, math.inf) + len(graph.first) - v
            _gather(space, graph.stretch, suspects, search, v)
        if suspects.left[v]:
            nearest = suspects.distances[v, suspects.left[v] - 1]
            offer(queue, v, nearest, nearest)
        else:
            finished += 1
    return finished
