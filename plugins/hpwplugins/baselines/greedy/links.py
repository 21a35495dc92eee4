"""The path-greedy spanner of a graph: only its links are pairs, each with its own length."""

from typing import Any, NamedTuple

import numpy as np

from hpwcore import Flags, Floats, Ints, Longs, Run, require_memory
from hpwcore.kernels import Search, kernel, known_reach, new_search, outline, wide
from hpwplugins.baselines.greedy.edges import Measured
from hpwplugins.baselines.greedy.growth import STEPS_A_CALL, Growth, begin, expand, goes_on, grow, has_room, join

_BYTES_AN_ARC = 32


class _Links(NamedTuple):
    """A CSR graph, with each arc's reverse, and whether its path is known to be short enough.

    `queue` has one arc of each link, by length and then by rows, and `passed` holds how many are done.
    """

    offsets: Longs
    heads: Ints
    lengths: Floats
    twins: Longs
    cleared: Flags
    queue: Longs
    passed: Longs


def among_links(matrix: Any, stretch: float, kept: Measured, run: Run) -> Ints:
    """The spanner's edges, for at most one short search a link."""
    require_memory(_BYTES_AN_ARC * matrix.nnz, "The path-greedy spanner", "Use fewer links.")
    n, search = matrix.shape[0], new_search(matrix.shape[0])
    heads, lengths = np.require(matrix.indices, np.int32, ["C", "W"]), np.require(matrix.data, np.float64, ["C", "W"])
    twins = np.argsort(heads, kind="stable").astype(np.int64, copy=False)
    forward = np.flatnonzero(heads > heads[twins]).astype(np.int64, copy=False)
    queue = forward[np.argsort(lengths[forward], kind="stable")]
    progress = np.zeros(len(heads), np.bool_), queue, np.zeros(1, np.int64)
    links = _Links(matrix.indptr.astype(np.int64), heads, lengths, twins, *progress)
    return grow(n, stretch, kept, lambda graph: _advance(links, graph, search), len(queue), run)


@outline
def _try_link(links: _Links, graph: Growth, search: Search, v: int, w: int, direct: float) -> int:
    """Join v and w if need be, and clear the other links of v that the same search can; return the steps taken."""
    allowed, steps = graph.stretch * direct, 0
    begin(search, v)
    while goes_on(search, allowed) and known_reach(search, w) > allowed:
        steps += graph.degrees[expand(graph, search)]
    is_needed = known_reach(search, w) > allowed
    # Searching on is worth as much as it costs to look at v's links.
    budget = steps + 2 * (links.offsets[v + 1] - links.offsets[v])
    while goes_on(search, np.inf) and steps < budget:
        steps += graph.degrees[expand(graph, search)]
    for arc in range(links.offsets[v], links.offsets[v + 1]):
        links.cleared[arc] |= known_reach(search, wide(links.heads[arc])) <= graph.stretch * links.lengths[arc]
    if is_needed:
        join(graph, search, v, w, direct)
    return int(budget)


@kernel
def _advance(links: _Links, graph: Growth, search: Search) -> int:
    """Work for a moment, or until the graph is full; return how many links were passed."""
    steps, before = 0, links.passed[0]
    while steps < STEPS_A_CALL and has_room(graph) and links.passed[0] < len(links.queue):
        arc = links.queue[links.passed[0]]
        links.passed[0] += 1
        if not links.cleared[arc] and not links.cleared[links.twins[arc]]:
            v, w = wide(links.heads[links.twins[arc]]), wide(links.heads[arc])
            # A search from a hub costs its degree at once.
            v, w = (v, w) if graph.degrees[v] <= graph.degrees[w] else (w, v)
            steps += _try_link(links, graph, search, v, w, links.lengths[arc])
    return int(links.passed[0] - before)
