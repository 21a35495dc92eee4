"""The spanner as it grows, and what is done for a pair whose path is too long.

An update also has *kept* edges at hand. One enters the spanner only when a pair needs it, and a new edge is made
only when they cannot serve.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hpwcore import Flags, Floats, Ints, Longs, Run
from hpwcore.baselines import require_edges
from hpwcore.kernels import (
    Search,
    clear,
    inline,
    is_empty,
    kernel,
    known_reach,
    least_key,
    new_search,
    offer,
    outline,
    take,
    wide,
)
from hpwplugins.baselines.greedy.edges import Measured

STEPS_A_CALL = 1 << 21
_END = -1
# A vertex with more edges than this is busy.
_BUSY = 16
_ARCS, _KEPT_SEEN = 0, 1


class Growth(NamedTuple):
    """Linked lists of arcs, where arcs 2e and 2e + 1 are the two directions of edge e.

    The kept edges come first, in lists of their own. One that is taken is copied to the end, like a new edge.

    Attributes:
        first: Each vertex's first arc in the spanner; `first_kept` is its first among the kept.
        taken: Whether each kept edge is in the spanner.
        arrival: The arc by which `_finds_path` reached each vertex.
        counts: The arcs in use, and the kept edges that `join` has passed.
        backward: Room for the second search of `has_path`.
    """

    stretch: float
    first: Longs
    first_kept: Longs
    degrees: Ints
    following: Longs
    heads: Ints
    lengths: Floats
    taken: Flags
    arrival: Longs
    counts: Longs
    backward: Search


def grow(
    n: int,
    stretch: float,
    kept: Measured,
    advance: Callable[[Growth], int],
    total: int,
    run: Run,
    begun: Callable[[], float] = lambda: 0,
) -> Ints:
    """The spanner's edges, after calling `advance` until the items that it finishes add up to `total`.

    `begun` gives the work done on the unfinished items, counted in items. It is only reported as progress.
    """
    held = 2 * len(kept.lengths)
    room = 2 * (n + held)
    lists = np.full(n, _END, np.int64), np.full(n, _END, np.int64), np.zeros(n, np.int32)
    arcs = np.empty(room, np.int64), np.empty(room, np.int32), np.empty(room)
    taken, arrival = np.zeros(held // 2, np.bool_), np.empty(n, np.int64)
    graph = Growth(stretch, *lists, *arcs, taken, arrival, np.zeros(2, np.int64), new_search(n))
    _hold(graph, kept)
    quiet, done = run.child(quiet=True), 0
    while done < total:
        run.check()
        done += quiet.call(advance, graph)
        require_edges((int(graph.counts[_ARCS]) - held) // 2, run)
        run.report(done + int(begun()), total)
        if not has_room(graph):
            following, heads, lengths = np.tile(graph.following, 2), np.tile(graph.heads, 2), np.tile(graph.lengths, 2)
            graph = graph._replace(following=following, heads=heads, lengths=lengths)
    return graph.heads[held : graph.counts[_ARCS]].reshape(-1, 2)


@inline
def arcs_used(graph: Growth) -> int:
    """Where the next edge's arcs will stand."""
    return int(graph.counts[_ARCS])


@inline
def has_room(graph: Growth) -> bool:
    """Whether one more `join` is sure to fit."""
    return bool(graph.counts[_ARCS] + 2 * len(graph.taken) + 2 <= len(graph.heads))


@inline
def begin(search: Search, source: int) -> None:
    """Start a search."""
    clear(search)
    offer(search, source, 0.0, 0.0)


@inline
def goes_on(search: Search, radius: float) -> bool:
    """Whether a vertex within the radius is yet to be settled."""
    return not is_empty(search) and least_key(search) <= radius


@outline
def expand(graph: Growth, search: Search) -> int:
    """Settle the next vertex of a search in the spanner, and return it."""
    v = take(search)
    arc = graph.first[v]
    while arc != _END:
        w, reach = wide(graph.heads[arc]), search.reach[v] + graph.lengths[arc]
        if reach < known_reach(search, w):
            offer(search, w, reach, reach)
        arc = graph.following[arc]
    return v


@inline
def next_degree(graph: Growth, search: Search) -> int:
    """What it will cost to expand a search that is not empty."""
    return wide(graph.degrees[search.waiting[1]])


@outline
def has_path(graph: Growth, search: Search, v: int, w: int, allowed: float) -> tuple[bool, int]:
    """Whether the spanner has a path from v to w of at most this length, and the steps taken to find out.

    `search` starts at v, and is left for the caller to go on with. Where it would have to pass a busy vertex, a second
    search from w goes first, as the two may meet there.
    """
    backward, steps, backward_steps = graph.backward, 0, 0
    begin(search, v)
    begin(backward, w)
    while not is_empty(backward) and goes_on(search, allowed - least_key(backward)):
        is_busy = next_degree(graph, search) > _BUSY + backward_steps + next_degree(graph, backward)
        side, other = (backward, search) if is_busy else (search, backward)
        u = expand(graph, side)
        steps, backward_steps = steps + graph.degrees[u], backward_steps + (graph.degrees[u] if is_busy else 0)
        arc = graph.first[u]
        while arc != _END:
            if side.reach[u] + graph.lengths[arc] + known_reach(other, wide(graph.heads[arc])) <= allowed:
                return True, steps
            arc = graph.following[arc]
    return False, steps


@outline
def join(graph: Growth, search: Search, v: int, w: int, direct: float) -> None:
    """Give a path within the stretch to a pair that has none, once all shorter pairs have theirs.

    The search is overwritten.
    """
    allowed, counts, has_changed = graph.stretch * direct, graph.counts, False
    # Of equally long pairs the kept go first, so that the order of the rows decides nothing that was decided before.
    while counts[_KEPT_SEEN] < len(graph.taken) and graph.lengths[2 * counts[_KEPT_SEEN]] <= direct:
        arc = 2 * counts[_KEPT_SEEN]
        counts[_KEPT_SEEN] += 1
        ends = wide(graph.heads[arc]), wide(graph.heads[arc + 1])
        if graph.lengths[arc] == direct and not has_path(graph, search, ends[0], ends[1], allowed)[0]:
            _take_kept(graph, arc)
            has_changed = True
    if has_changed and has_path(graph, search, v, w, allowed)[0]:
        return
    end = _finds_path(graph, search, v, w, allowed) if len(graph.taken) else _END
    if end == _END:
        _add_edge(graph, v, w, direct)
        return
    while graph.arrival[end] != _END:
        arc = graph.arrival[end]
        if arc < 2 * len(graph.taken):
            _take_kept(graph, arc)
        end = wide(graph.heads[arc ^ 1])


@outline
def _finds_path(graph: Growth, search: Search, v: int, w: int, allowed: float) -> int:
    """The end of a shortest path between v and w, or `_END` if it is too long. Kept edges count too."""
    source, target = (v, w) if graph.degrees[v] <= graph.degrees[w] else (w, v)
    begin(search, source)
    graph.arrival[source] = _END
    while goes_on(search, allowed):
        u = take(search)
        if u == target:
            return target
        for among_kept in range(2):
            arc = graph.first_kept[u] if among_kept else graph.first[u]
            while arc != _END:
                head, reach = wide(graph.heads[arc]), search.reach[u] + graph.lengths[arc]
                if reach <= allowed and reach < known_reach(search, head):
                    offer(search, head, reach, reach)
                    graph.arrival[head] = arc
                arc = graph.following[arc]
    return _END


@inline
def _list_edge(graph: Growth, first: Longs, v: int, w: int, length: float) -> None:
    arc = graph.counts[_ARCS]
    graph.following[arc], graph.heads[arc], graph.lengths[arc] = first[v], w, length
    graph.following[arc + 1], graph.heads[arc + 1], graph.lengths[arc + 1] = first[w], v, length
    first[v], first[w], graph.counts[_ARCS] = arc, arc + 1, arc + 2


@outline
def _add_edge(graph: Growth, v: int, w: int, length: float) -> None:
    _list_edge(graph, graph.first, v, w, length)
    graph.degrees[v] += 1
    graph.degrees[w] += 1


@inline
def _take_kept(graph: Growth, arc: int) -> None:
    if not graph.taken[arc >> 1]:
        graph.taken[arc >> 1] = True
        _add_edge(graph, wide(graph.heads[arc ^ 1]), wide(graph.heads[arc]), graph.lengths[arc])


@kernel
def _hold(graph: Growth, kept: Measured) -> None:
    for k in range(len(kept.lengths)):
        _list_edge(graph, graph.first_kept, wide(kept.ends[k, 0]), wide(kept.ends[k, 1]), kept.lengths[k])


@kernel
def enqueue_all(queue: Search) -> None:
    """Put every vertex in a queue, ahead of any distance."""
    for v in range(len(queue.place)):
        offer(queue, v, -1.0, -1.0)
