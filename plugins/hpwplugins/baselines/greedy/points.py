"""The path-greedy spanner of points, which looks at few of the pairs.

Each point waits in a queue for the turn of its *suspect*: the nearest point to which it may yet need an edge. At
that turn it searches the spanner around itself, and takes as its next suspect the nearest point that the search
neither reaches nor bridges. Whole balls of far points are bridged at once, so most points soon have none left.
"""

import math
from typing import NamedTuple

import numpy as np

from hpwcore import Floats, Ints, Longs, Run, VectorSpace, require_memory
from hpwcore.kernels import (
    Normed,
    Search,
    distance,
    inline,
    is_empty,
    kernel,
    known_reach,
    new_search,
    offer,
    outline,
    reached,
    take,
    wide,
)
from hpwplugins.baselines.greedy.ball_tree import LEAF, BallTree, ball_tree, strike_off
from hpwplugins.baselines.greedy.bridges import (
    Bridges,
    covers_ball,
    covers_point,
    forget,
    is_bridge,
    is_full,
    new_bridges,
    remember,
)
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

_NONE = -1
_FIRST_EFFORT = 12.0
# A point whose search has passed this size tends to need much of the graph, so its effort grows faster.
_HARD_SEARCH, _GROWTH, _HARD_GROWTH = 500, 1.3, 3.0
# Paths are still too long for most pairs that lie this many times farther than the suspect.
_LOOKAHEAD = 1.3
# A scan for a new bridge costs as much as the search is large. Past this many, the point is simply a suspect.
_SCANS = 96
# For progress: how much of its work a point has done once a search from it may cover the graph.
_WHOLE_SEARCH_SHARE = 0.6
_ROUNDING = 1e-10
_BYTES_A_POINT, _BYTES_A_COORDINATE = 400, 80


class _Turns(NamedTuple):
    """What each position waits for, and the scratch space of a walk down the tree.

    Attributes:
        position: Each row's position. The queue holds rows, since those break ties.
        due: The distance to the suspect. All of a point's shorter pairs are known to need nothing more.
        effort: How many vertices its next search settles. It grows, so that a hard point needs few turns.
    """

    position: Ints
    suspect: Ints
    due: Floats
    effort: Floats
    nodes: Ints
    apart: Floats
    steps: Longs


def among_points(space: VectorSpace, stretch: float, kept: Measured, run: Run) -> Ints:
    """The spanner's edges, for points without copies."""
    n, dimensions = space.coordinates.shape
    size = n * (_BYTES_A_POINT + _BYTES_A_COORDINATE * dimensions)
    require_memory(size, "The path-greedy spanner", "Use fewer points.")
    view, tree = ball_tree(space, run)
    position, nodes = np.argsort(tree.order).astype(np.int32), len(tree.start)
    waiting = np.full(n, _NONE, np.int32), np.full(n, -1.0), np.full(n, _FIRST_EFFORT)
    turns = _Turns(position, *waiting, np.empty(nodes, np.int32), np.empty(nodes), np.zeros(1, np.int64))
    queue, search, bridges = new_search(n), new_search(n), new_bridges(dimensions)
    enqueue_all(queue)

    def advance(graph: Growth) -> int:
        return _advance(view, tree, graph, turns, bridges, queue, search)

    def begun() -> float:
        # On a circle, say, every point searches the whole graph a few times before the first of them is finished.
        return _WHOLE_SEARCH_SHARE * float(np.minimum(turns.effort[turns.due < math.inf] / n, 1).sum())

    edges: Ints = tree.order[grow(n, stretch, Measured(position[kept.ends], kept.lengths), advance, n, run, begun)]
    return edges


@inline
def _is_served(space: Normed, graph: Growth, search: Search, q: int, direct: float) -> bool:
    """Go on with a search until it reaches or bridges q within the stretch, or cannot."""
    allowed = graph.stretch * direct
    while goes_on(search, allowed):
        w = expand(graph, search)
        if known_reach(search, q) <= allowed or is_bridge(
            graph.stretch, search.reach[w], distance(space, w, q), direct
        ):
            return True
    return False


@outline
def _finds_bridge(space: Normed, stretch: float, search: Search, bridges: Bridges, v: int, q: int) -> bool:
    """Whether any vertex that the search has reached bridges the way to q. The best one is remembered."""
    best, least, its_rest = v, math.inf, 0.0
    for k in range(1, reached(search)):
        w = wide(search.touched[k])
        rest = distance(space, w, q)
        if search.reach[w] + stretch * rest < least:
            best, least, its_rest = w, search.reach[w] + stretch * rest, rest
    if best == v or not is_bridge(stretch, search.reach[best], its_rest, distance(space, v, q)):
        return False
    if not is_full(bridges):
        remember(space, bridges, stretch, v, best, search.reach[best])
    return True


@inline
def _next_suspect(
    space: Normed, tree: BallTree, stretch: float, turns: _Turns, bridges: Bridges, search: Search, v: int
) -> None:
    """Move on to the first point past v's suspect, by distance and then by row, for which nothing vouches."""
    n, rows, fuzz = len(tree.order), tree.order, _ROUNDING * space.radius
    passed, passed_row = turns.due[v], rows[turns.suspect[v]]
    best, least, height, scans, steps = _NONE, math.inf, 1, 0, 0
    turns.nodes[0], turns.apart[0] = 0, distance(space, v, n)
    forget(bridges)
    while height:
        height, steps = height - 1, steps + 1
        node, apart = wide(turns.nodes[height]), turns.apart[height]
        radius = tree.radius[node] + _ROUNDING * apart + fuzz
        if not tree.left[node] or apart - radius > least or apart + radius < passed:
            continue
        if covers_ball(space, bridges, v, n + node, apart, radius):
            continue
        if tree.second[node] != LEAF:
            near, far = node + 1, wide(tree.second[node])
            to_near, to_far = distance(space, v, n + near), distance(space, v, n + far)
            if to_far - tree.radius[far] < to_near - tree.radius[near]:
                near, far, to_near, to_far = far, near, to_far, to_near
            turns.nodes[height], turns.apart[height] = far, to_far
            turns.nodes[height + 1], turns.apart[height + 1], height = near, to_near, height + 2
            continue
        for q in range(wide(tree.start[node]), wide(tree.stop[node])):
            if q == v or turns.due[q] == math.inf:
                continue
            direct = distance(space, v, q)
            if direct < passed or (direct == passed and rows[q] <= passed_row) or direct < turns.due[q]:
                continue
            if direct > least or (direct == least and rows[q] > rows[best]):
                continue
            if known_reach(search, q) <= stretch * direct or covers_point(space, bridges, stretch, q, direct):
                continue
            scans += 1
            if scans > _SCANS or not _finds_bridge(space, stretch, search, bridges, v, q):
                best, least = q, direct
    turns.suspect[v], turns.due[v] = best, least
    turns.steps[0] += steps + reached(search)


@kernel
def _advance(
    space: Normed, tree: BallTree, graph: Growth, turns: _Turns, bridges: Bridges, queue: Search, search: Search
) -> int:
    """Work for a moment, or until the graph is full; return how many points ran out of suspects."""
    finished = turns.steps[0] = 0
    while turns.steps[0] < STEPS_A_CALL and has_room(graph) and not is_empty(queue):
        row = take(queue)
        v = wide(turns.position[row])
        q, direct = wide(turns.suspect[v]), turns.due[v]
        begin(search, v)
        if q != _NONE and turns.due[q] <= direct and not _is_served(space, graph, search, q, direct):
            turns.steps[0] += reached(search)
            join(graph, search, v, q, direct)
            begin(search, v)
        while goes_on(search, _LOOKAHEAD * graph.stretch * direct) and reached(search) < turns.effort[v]:
            expand(graph, search)
        growth = _GROWTH if reached(search) < _HARD_SEARCH else _HARD_GROWTH
        turns.effort[v] = max(turns.effort[v], growth * reached(search))
        _next_suspect(space, tree, graph.stretch, turns, bridges, search, v)
        if turns.suspect[v] == _NONE:
            strike_off(tree, v)
            finished += 1
        else:
            offer(queue, row, turns.due[v], turns.due[v])
    return finished
