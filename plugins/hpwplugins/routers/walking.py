"""What the geometric routers share: each hop is chosen from a vertex, its neighbours and the target alone.

A router supplies a rule: a named tuple with a field `space`, which is a view of the metric. It also implements the
generic function `choose` for that tuple's type.
"""

import abc
import math
from typing import Any, ClassVar, NamedTuple

import numpy as np

from hpwcore import Floats, Graph, Ints, Overlay, Router, Run, Tables, ViaTables
from hpwcore.kernels import distance, edge_slot, generic, kernel, next_hop, outline, wide

LOST = -1
_UNKNOWN = -1
_NO_TABLES = Tables(np.empty(0, np.int64), np.empty((0, 2), np.int32), np.empty(0, np.int32))
_ROUTES_A_TASK = 1 << 9


@generic
def choose(rule: Any, graph: Graph, v: int, target: int) -> int:
    """The neighbour of v to go to, or `LOST`. The target is neither a neighbour nor a copy of v."""
    raise NotImplementedError


class _Ways(NamedTuple):
    """The edges, and the tables that route among copies of a point. The tables are empty if the network has none."""

    graph: Graph
    tables: Tables | ViaTables


class _Trail(NamedTuple):
    """The vertices of one walk, with the length of the hop from each, and a mark for each vertex."""

    path: Ints
    steps: Floats
    marks: Ints


class Walker(Router, abc.ABC):
    """A memoryless router. A message is lost where its rule finds no hop, or before it would revisit a vertex."""

    exhaustive_limit: ClassVar[int] = 10_000

    @abc.abstractmethod
    def rule(self, overlay: Overlay) -> Any:
        """The named tuple for `choose`. Raises if the network does not suit this router."""

    def path(self, overlay: Overlay, source: int, target: int) -> Ints:
        sources, targets = np.array([[source], [target]], np.int32)
        trail, hops = _new_trail(overlay), np.empty(1, np.int32)
        _walk_many(self.rule(overlay), _ways(overlay), trail, sources, targets, np.empty(1), hops)
        return trail.path[: hops[0] + 1].copy()

    def route_many(self, overlay: Overlay, sources: Ints, targets: Ints, run: Run) -> tuple[Floats, Ints]:
        rule, lengths, hops = self.rule(overlay), np.empty(len(sources)), np.empty(len(sources), np.int32)

        def work(part: slice) -> None:
            trail = _new_trail(overlay)
            _walk_many(rule, _ways(overlay), trail, sources[part], targets[part], lengths[part], hops[part])

        run.map_slices(work, len(sources), _ROUTES_A_TASK)
        return lengths, hops

    def route_to_each(self, overlay: Overlay, targets: range, run: Run) -> tuple[Floats, Ints]:
        rule, shape = self.rule(overlay), (len(targets), len(overlay))
        lengths, hops = np.empty(shape), np.full(shape, _UNKNOWN, np.int32)

        def work(row: int) -> None:
            _walk_to_one(rule, _ways(overlay), _new_trail(overlay), targets[row], lengths[row], hops[row])

        run.map(work, range(len(targets)))
        return lengths, hops


def _new_trail(overlay: Overlay) -> _Trail:
    return _Trail(np.empty(len(overlay), np.int32), np.empty(len(overlay)), np.zeros(len(overlay), np.int32))


def _ways(overlay: Overlay) -> _Ways:
    return _Ways(overlay.graph, overlay.tables if overlay.has_tables else _NO_TABLES)


@outline
def _hop(rule: Any, ways: _Ways, v: int, target: int) -> int:
    """The next hop. The rule chooses it, except for the last hop and for hops among copies of one point."""
    graph, tables = ways
    if edge_slot(graph.offsets, graph.neighbours, v, target) >= 0:
        return target
    arrived = distance(rule.space, v, target) == 0.0
    if arrived and len(tables.offsets):
        return next_hop(tables, v, target)
    hop = LOST if arrived else choose(rule, graph, v, target)
    if hop != LOST:
        return hop
    # Of several copies of a point, the lowest label has the edges to other points, in baselines too.
    for slot in range(graph.offsets[v], graph.offsets[v + 1]):
        w = wide(graph.neighbours[slot])
        if w < v and distance(rule.space, v, w) == 0.0:
            return w
    return LOST


@kernel
def _walk_many(
    rule: Any, ways: _Ways, trail: _Trail, sources: Ints, targets: Ints, lengths: Floats, hops: Ints
) -> None:
    for k in range(len(sources)):
        v, target, length, count = wide(sources[k]), wide(targets[k]), 0.0, 0
        trail.path[0] = v
        while v != target:
            trail.marks[v] = k + 1
            w = _hop(rule, ways, v, target)
            if w == LOST or trail.marks[w] == k + 1:
                length = math.inf
                break
            v, length, count = w, length + distance(rule.space, v, w), count + 1
            trail.path[count] = v
        lengths[k], hops[k] = length, count


@kernel
def _walk_to_one(rule: Any, ways: _Ways, trail: _Trail, target: int, lengths: Floats, hops: Ints) -> None:
    # Without memory, a route is one hop plus the route of the next vertex. A mark is a place on the trail, from 1.
    lengths[target], hops[target] = 0.0, 0
    for source in range(len(hops)):
        v, height = wide(source), 0
        while v != LOST and hops[v] == _UNKNOWN and not trail.marks[v]:
            w = _hop(rule, ways, v, target)
            trail.path[height], trail.steps[height] = v, 0.0 if w == LOST else distance(rule.space, v, w)
            trail.marks[v], v, height = height + 1, w, height + 1
        if v == LOST or hops[v] == _UNKNOWN:
            # From anywhere on a cycle a message goes once around; a dead end is a cycle of one vertex.
            start = height - 1 if v == LOST else trail.marks[v] - 1
            for place in range(start, height):
                lengths[trail.path[place]], hops[trail.path[place]] = math.inf, height - start - 1
            v, height = wide(trail.path[start]), start
        while height:
            height -= 1
            u = wide(trail.path[height])
            lengths[u], hops[u], v = lengths[v] + trail.steps[height], hops[v] + 1, u
