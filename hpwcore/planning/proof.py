"""The check on a planner's answer, which is also the proof of its guarantee: every route is followed."""

from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats, Ints, as_indices
from hpwcore.errors import PluginError
from hpwcore.planning.interface import Problem, Routing
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import TOLERANCE

_PAIRS_A_PASS = 1 << 15


def checked_answer(routing: Routing, problem: Problem) -> tuple[Graph, Ints]:
    """The answer's graph and its next hops, with -1 on the diagonal. Raises `PluginError` if they break a rule."""
    n, rows = len(problem), np.arange(len(problem))
    try:
        links, given = np.asarray(routing.links), np.array(routing.next_hops)
    except ValueError as error:
        raise PluginError("links and next_hops must be arrays, not lists of several lengths.") from error
    if (links.size and links.shape[1:] != (2,)) or given.shape != (n, n):
        raise PluginError(f"links must be (m, 2) and next_hops ({n}, {n}), not {links.shape} and {given.shape}.")
    given[rows, rows] = rows
    next_hops = as_indices(given.ravel(), "next_hops", 0, n).reshape(n, n)
    graph = Graph.of_edges(as_indices(links.ravel(), "links", 0, n), n)
    is_link = graph.to_scipy(np.ones(len(graph.neighbours), np.bool_)).toarray()
    _refuse(is_link & (problem.lengths == np.inf), "It linked row {} to row {}, which is not allowed.")
    if (graph.degrees > problem.max_degree).any():
        raise PluginError(f"It gave row {(graph.degrees > problem.max_degree).argmax()} more links than max_degree.")
    for a, b in problem.required.tolist():
        if not is_link[a, b]:
            raise PluginError(f"It left out the required link from row {a} to row {b}.")
    if problem.previous and problem.previous.is_fixed and not np.array_equal(graph.edges(), problem.previous.links):
        raise PluginError("It changed the links after a loss, although they are fixed.")
    is_link[rows, rows] = True
    _refuse(~is_link[rows, next_hops], "For row {}, it gave row {} a next hop that is not its neighbour.")
    passing = ~problem.transit[next_hops] & (next_hops != rows[:, np.newaxis])
    _refuse(passing, "For row {}, it gave row {} a next hop that may not forward.")
    next_hops[rows, rows] = -1
    return graph, next_hops


def measured_bounds(next_hops: Ints, problem: Problem) -> tuple[float, int]:
    """The largest stretch and the most hops of all routes. Raises `PluginError` if they are not the problem's."""
    lengths, hops = follow_all(next_hops, problem.lengths)
    _refuse(hops < 0, "A message for row {} from row {} is not delivered.")
    _refuse(hops > (problem.max_hops or len(problem)), "The route to row {} from row {} has more hops than max_hops.")
    with np.errstate(all="ignore"):
        stretches = np.divide(lengths, problem.distances, out=lengths, where=lengths > 0)
    _refuse(stretches > problem.stretch * (1 + TOLERANCE / 2), "The route to row {} from row {} passes the stretch.")
    return float(stretches.max()), int(hops.max())


def follow_all(next_hops: Ints, link_lengths: Floats | None) -> tuple[Floats, Ints]:
    """The length and the hops of every route, with a row for each destination. A lost message has -1 hops."""
    n = len(next_hops)
    lengths, hops, everyone = np.zeros((n, n)), np.empty((n, n), np.int32), np.arange(n)
    for start in range(0, n, step := max(1, _PAIRS_A_PASS // n)):
        part = slice(start, start + step)
        targets, moves = everyone[part, np.newaxis], next_hops[part] >= 0
        firsts = (targets - start) * n
        ahead, count = np.where(moves, next_hops[part], everyone) + firsts, moves.astype(np.int32)
        if link_lengths is not None:
            lengths[part] = np.where(moves, link_lengths[everyone, next_hops[part]], 0)
        # Each round doubles the number of hops that `ahead` looks along a route.
        for _ in range(n.bit_length()):
            if not (further := count.take(ahead)).any():
                break
            count += further
            lengths[part] += lengths[part].take(ahead)
            ahead = ahead.take(ahead)
        hops[part] = np.where(ahead == firsts + targets, count, -1)
    return lengths, hops


def _refuse(wrong: Any, message: str) -> None:
    if wrong.any():
        raise PluginError(message.format(*divmod(int(wrong.argmax()), len(wrong))))
