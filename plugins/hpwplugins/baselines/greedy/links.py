"""The path-greedy spanner of a graph: only its links are pairs, each with its own length."""

from typing import Any, NamedTuple

import numpy as np

from hpwcore import Flags, Floats, Ints, Longs, Run, require_memory
from hpwcore.kernels import Search, inline, is_empty, kernel, known_reach, new_search, outline, wide
from hpwplugins.baselines.greedy.edges import Measured
from hpwplugins.baselines.greedy.growth import (
    STEPS_A_CALL,
    Growth,
    begin,
    expand,
    goes_on,
    grow,
    has_path,
    has_room,
    join,
    next_degree,
)

_BYTES_AN_ARC = 32
# A link is lopsided if one end has this many times more links than the other.
_LOPSIDED = 8


class _Links(NamedTuple):
    """A CSR graph, with each arc's reverse, and whether its path is known to be short enough.

    Attributes:
        queue: One arc of each link, by length and then by rows.
        passed: How many of those are done.
        spent: For each vertex, the steps of the searches toward it since the last one from it.
        price: For each vertex, a guess at the steps of a whole search from it.
    """

    offsets: Longs
    heads: Ints
    lengths: Floats
    twins: Longs
    cleared: Flags
    queue: Longs
    passed: Longs
    spent: Longs
    price: Longs


def among_links(matrix: Any, stretch: float, kept: Measured, run: Run) -> Ints:
    """The spanner's edges, for at most one short search a link."""
    require_memory(_BYTES_AN_ARC * matrix.nnz, "The path-greedy spanner", "Use fewer links.")
    n, search = matrix.shape[0], new_search(matrix.shape[0])
    heads, lengths = np.require(matrix.indices, np.int32, ["C", "W"]), np.require(matrix.data, np.float64, ["C", "W"])
    twins = np.argsort(heads, kind="stable").astype(np.int64, copy=False)
    forward = np.flatnonzero(heads > heads[twins]).astype(np.int64, copy=False)
    queue = forward[np.argsort(lengths[forward], kind="stable")]
    progress = np.zeros(len(heads), np.bool_), queue, np.zeros(1, np.int64)
    offsets = matrix.indptr.astype(np.int64)
    links = _Links(offsets, heads, lengths, twins, *progress, np.zeros(n, np.int64), np.diff(offsets))
    return grow(n, stretch, kept, lambda graph: _advance(links, graph, search), len(queue), run)


@inline
def _link_count(links: _Links, v: int) -> int:
    return int(links.offsets[v + 1] - links.offsets[v])


@outline
def _clear_links(links: _Links, graph: Growth, search: Search, v: int, budget: int) -> int:
    """Go on with a search from v for up to `budget` steps, and clear the links of v that it can; return the steps."""
    steps = 0
    while goes_on(search, np.inf) and steps + next_degree(graph, search) <= budget:
        steps += graph.degrees[expand(graph, search)]
    for arc in range(links.offsets[v], links.offsets[v + 1]):
        links.cleared[arc] |= known_reach(search, wide(links.heads[arc])) <= graph.stretch * links.lengths[arc]
    return steps + _link_count(links, v)


@outline
def _try_link(links: _Links, graph: Growth, search: Search, v: int, w: int, direct: float) -> int:
    """Join v and w if need be, and clear the other links of v that the same search can; return the steps taken."""
    is_served, steps = has_path(graph, search, v, w, graph.stretch * direct)
    # Searching on is worth as much as it costs to look at v's links.
    steps += _clear_links(links, graph, search, v, 2 * _link_count(links, v))
    if not is_served:
        join(graph, search, v, w, direct)
    if _link_count(links, w) > _LOPSIDED * _link_count(links, v):
        steps += _search_back(links, graph, search, w, steps)
    return steps


@outline
def _search_back(links: _Links, graph: Growth, search: Search, w: int, spent: int) -> int:
    """Once the searches toward w have cost as much as one from w would, make that one, which clears many links.

    So the centre of a wheel is not sought from each vertex of the rim. This adds at most twice the work done so far.
    """
    links.spent[w] += spent
    if links.spent[w] < links.price[w]:
        return 0
    begin(search, w)
    steps = _clear_links(links, graph, search, w, links.spent[w])
    links.spent[w], links.price[w] = 0, steps if is_empty(search) else 2 * links.price[w]
    return steps


@kernel
def _advance(links: _Links, graph: Growth, search: Search) -> int:
    """Work for a moment, or until the graph is full; return how many links were passed."""
    steps, before = 0, links.passed[0]
    while steps < STEPS_A_CALL and has_room(graph) and links.passed[0] < len(links.queue):
        arc = links.queue[links.passed[0]]
        links.passed[0] += 1
        if not links.cleared[arc] and not links.cleared[links.twins[arc]]:
            v, w = wide(links.heads[links.twins[arc]]), wide(links.heads[arc])
            # A search from a busy vertex costs its degree at once.
            v, w = (v, w) if graph.degrees[v] <= graph.degrees[w] else (w, v)
            steps += _try_link(links, graph, search, v, w, links.lengths[arc])
    return int(links.passed[0] - before)
